#!/usr/bin/env python3
"""Peak memory of `mayday audit` on a capture of emergency calls, and on one ten times as long."""

import argparse
import json
import struct
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

Address = tuple[bytes, int]

PCSCF: Address = (bytes([192, 0, 2, 1]), 5060)
E_CSCF: Address = (bytes([192, 0, 2, 2]), 5060)
CONFIG = {"listen": "192.0.2.1:5060", "esnet": "esnet.1", "e_cscfs": ["sip:192.0.2.2;lr"]}
OWN_ROUTE = "Record-Route: <sip:192.0.2.1;lr>"


def datagram(source: Address, destination: Address, lines: list[str]) -> bytes:
    payload = "\r\n".join([*lines, "Content-Length: 0", "", ""]).encode()
    header = struct.pack("!BBHHHBBH", 0x45, 0, 28 + len(payload), 0, 0, 64, 17, 0) + source[0] + destination[0]
    return header + struct.pack("!HHHH", source[1], destination[1], 8 + len(payload), 0) + payload


def call(number: int, marked: bool) -> Iterator[bytes]:
    """INVITE, ACK and BYE through the P-CSCF, from a UE with an address of its own."""
    ue: Address = (struct.pack("!I", 10 << 24 | number % 2**24), 5060)
    host = ".".join(map(str, ue[0]))
    for sequence, method in ((1, "INVITE"), (1, "ACK"), (2, "BYE")):
        initial = method == "INVITE"
        start = f"{method} {'urn:service:sos' if initial else 'sip:psap@192.0.2.2'} SIP/2.0"
        theirs = f"Via: SIP/2.0/UDP {host};branch=z9hG4bK{number}{method}"
        ours = f"Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bKp{number}{method}"
        common = [f"From: <sip:{number}@ims.example>;tag=a", f"Call-ID: {number}", f"CSeq: {sequence} {method}"]
        answered = "To: <urn:service:sos>;tag=b"
        to = "To: <urn:service:sos>" if initial else answered
        added = [OWN_ROUTE, "Route: <sip:192.0.2.2;lr>", f"P-Charging-Vector: icid-value={number}"] if initial else []
        added += ["Resource-Priority: esnet.1"] if marked else []
        yield datagram(ue, PCSCF, [start, theirs, "Max-Forwards: 70", to, *common])
        if initial:
            yield datagram(PCSCF, ue, ["SIP/2.0 100 Trying", theirs, to, *common])
        yield datagram(PCSCF, E_CSCF, [start, ours, theirs, "Max-Forwards: 69", to, *common, *added])
        if method != "ACK":
            rest = [theirs, answered, *common, *([OWN_ROUTE] if initial else [])]
            yield datagram(E_CSCF, PCSCF, ["SIP/2.0 200 OK", ours, *rest])
            yield datagram(PCSCF, ue, ["SIP/2.0 200 OK", *rest])


def measure(binary: str, calls: int, rate: int, folder: Path) -> int:
    """Returns the peak resident set in KiB. Every tenth call lacks esnet, so the report has to stay bounded too."""
    capture, config, peak = folder / "calls.pcap", folder / "pcscf.json", folder / "peak"
    config.write_text(json.dumps(CONFIG))
    with capture.open("wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101))
        for number in range(calls):
            for index, packet in enumerate(call(number, number % 10 != 0)):
                seconds, micros = divmod(number * 10**6 // rate + index, 10**6)
                file.write(struct.pack("<IIII", seconds, micros, len(packet), len(packet)) + packet)
    began = time.monotonic()
    # A child of this interpreter would inherit its peak, so GNU time stands between them.
    command = [binary, "audit", str(capture), "--config", str(config), "--format", "json"]
    done = subprocess.run(["/usr/bin/time", "-q", "-f", "%M", "-o", str(peak), *command], capture_output=True)
    took = time.monotonic() - began
    report = json.loads(done.stdout)
    failed = {one["id"]: one["failed"] for one in report["requirements"] if one["failed"]}
    unmarked = (calls + 9) // 10
    if report["messages"] != 11 * calls or failed != {"24.229/5.2.10.2/3B": unmarked,
                                                      "24.229/5.2.10.2/subsequent-esnet": 2 * unmarked}:
        raise SystemExit(f"the audit is wrong: {report['messages']} messages, failed {failed}")
    kibibytes = int(peak.read_text())
    print(f"{calls:8} calls  {capture.stat().st_size / 2**20:7.1f} MiB of capture  {took:6.1f} s  "
          f"peak {kibibytes / 1024:6.1f} MiB")
    return kibibytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mayday", default=str(Path(__file__).resolve().parents[2] / "build/mayday"))
    parser.add_argument("--calls", type=int, default=5000, help="in the shorter capture")
    parser.add_argument("--rate", type=int, default=20, help="calls a second")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        short, long = (measure(arguments.mayday, arguments.calls * times, arguments.rate, Path(folder))
                       for times in (1, 10))
    print(f"ratio {long / short:.2f}")


if __name__ == "__main__":
    main()
