"""The reference's traffic under the vectors, as captures."""

import collections
import dataclasses
import json
import shlex
import sys
from pathlib import Path

from audit_packets import ACK, FIN, RST, SYN, Audit, pcap, tcp, udp
from harness import BINARY, run, vectors, write_json

ROLES = ("pcscf", "ibcf", "verifier")


@dataclasses.dataclass
class Event:
    """`kind` is bytes, close, or refused for a connection that could not be opened."""
    time: float
    sent: bool
    kind: str
    transport: str
    local: str
    remote: str
    data: bytes


@dataclasses.dataclass
class Recording:
    name: str
    config: Path
    start: int
    end: float
    events: list

    def audit(self, *arguments, events=None, strict=True):
        capture = pcap([*packets(self.events if events is None else events), (self.end, b"")], start=self.start)
        return Audit(capture, "--config", self.config, *(["--strict"] if strict else []), *arguments)


def read_events(raw):
    events = []
    for time, direction, one in raw:
        data = one["text"].encode() if "text" in one else bytes.fromhex(one.get("hex", ""))
        if one["kind"] == "unreachable" and one["transport"] == "tcp":
            next(event for event in reversed(events) if event.data == data and event.kind == "bytes").kind = "refused"
        elif one["kind"] in ("bytes", "close"):
            events.append(Event(time / 1000, direction == "out", one["kind"], one["transport"], one["local"],
                                one["remote"], data))
    return events


def packets(events):
    """A connection that the node opens is from a port at which it does not listen."""
    sequence, ends = collections.Counter(), {}
    for index, event in enumerate(events):
        flow, local = (event.local, event.remote), event.local
        opens = event.transport == "tcp" and flow not in ends
        if opens and event.kind == "close":
            continue
        if event.transport == "tcp":
            local = ends.setdefault(flow, f"{local.rpartition(':')[0]}:{40000 + index}" if event.sent else local)
        way = (local, event.remote) if event.sent else (event.remote, local)
        if event.transport == "udp":
            yield event.time, udp(*way, event.data)
            continue
        if opens:
            sequence[way] = sequence[way[::-1]] = 1000 * index + 1
            yield event.time, tcp(*way, 1000 * index, flags=SYN)
            yield event.time, tcp(*way[::-1], 1000 * index, b"", RST if event.kind == "refused" else SYN | ACK)
        if event.kind == "bytes":
            for at in range(0, len(event.data), 60000):
                yield event.time, tcp(*way, sequence[way] + at, event.data[at:at + 60000], ACK, sequence[way[::-1]])
            sequence[way] += len(event.data)
        else:
            del ends[flow]
        if event.kind == "close":
            yield event.time, tcp(*way, sequence[way], b"", FIN | ACK, sequence[way[::-1]])


def record(folder):
    """By vector id, for every vector of the three roles."""
    log = folder / "recordings.json"
    command = shlex.join([sys.executable, str(Path(__file__).with_name("audit_recorder.py")), BINARY, str(log)])
    report = run(*ROLES, "--adapter", command, "--adapter-timeout", 60)
    assert report.other_than("pass") == []
    names = [name for name in report.results if "steps" in vectors()[name]]
    lines = log.read_text().splitlines()
    assert len(names) - len(lines) in (0, 1), "only the last may be missing, if the recorder was stopped early"
    recordings, configs = {}, {}
    for name, one in zip(names, map(json.loads, lines)):
        text = json.dumps(one["config"])
        if text not in configs:
            configs[text] = write_json(folder / f"{len(configs)}.json", one["config"])
        if vectors()[name]["role"] in ROLES:
            recordings[name] = Recording(name, configs[text], one["unix_time"], one["end_ms"] / 1000,
                                         read_events(one["events"]))
    return recordings
