"""Runs the mayday command and reads the repository's data, for the end-to-end tests."""

import collections
import contextlib
import functools
import itertools
import json
import os
import re
import select
import shlex
import shutil
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BINARY = str(Path(os.environ.get("MAYDAY_BINARY", ROOT / "build/mayday")).resolve())
MAYDAY = shlex.quote(BINARY)
PROFILE = "visited-two-e-cscfs"
PATIENCE = 30  # Seconds for what should take milliseconds; only a failing test waits this long.

_hosts = itertools.count()


def mayday(*arguments, stdin=b"", timeout=400, **options):
    done = subprocess.run([BINARY, *map(str, arguments)], input=stdin, capture_output=True, timeout=timeout, **options)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    return done


class Report:
    """The results of one or more runs, by vector id."""

    def __init__(self, *runs):
        assert all(run.stdout for run in runs), [run.stderr for run in runs]
        self.status = max(run.returncode for run in runs)
        results = [result for run in runs for result in json.loads(run.stdout)["results"]]
        self.results = {result["id"]: result for result in results}
        assert len(self.results) == len(results)

    def having(self, *verdicts):
        return {name for name, result in self.results.items() if result["verdict"] in verdicts}

    def other_than(self, *verdicts):
        return [result for result in self.results.values() if result["verdict"] not in verdicts]

    @property
    def verdicts(self):
        return {name: result["verdict"] for name, result in self.results.items()}


def run(*arguments):
    return Report(mayday("run", "--format", "json", *arguments))


def in_parallel(work, items):
    """Runs on the wire mostly sleep, so many fit on few cores."""
    with ThreadPoolExecutor(len(items)) as pool:
        return list(pool.map(work, items))


def run_shards(targets, *arguments):
    """One shard against each target file."""
    def shard(index):
        return mayday("run", "--format", "json", "--target", targets[index], "--shard", f"{index + 1}/{len(targets)}",
                      *arguments)
    return Report(*in_parallel(shard, range(len(targets))))


def target_for(folder, role, **changes):
    """A target file that launches the reference in this role, on loopback addresses of its own."""
    cast = read_json(ROOT / "vectors/peers.json")[role]
    hosts = collections.defaultdict(new_host)
    host = hosts["127.0.0.1"]
    return write_json(folder / f"{host}.json", {
        "role": role, "control": f"{host}:5061", "readings": "all", "capabilities": "all",
        "product": {name: address.replace("127.0.0.1", host) for name, address in cast["product"].items()},
        "launch": f'exec {MAYDAY} serve {role} --config "$MAYDAY_CONFIG" --control {host}:5061',
        "peers": {name: hosts[address.split(":")[0]] + ":0" for name, address in cast["peers"].items()},
        "t1_ms": 50, "t2_ms": 400, "t4_ms": 500, "patience_ms": 5000, "quiet_ms": 100, "max_wait_s": 20} | changes)


def new_host():
    """A loopback address that no other test has, even in another pytest process."""
    process = os.getpid() % (100 * 256)
    return f"127.{128 + process // 256}.{process % 256}.{1 + next(_hosts) % 254}"


def free_port(host):
    """A port that is free for UDP and TCP, from below the range that the kernel hands out."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    while True:
        port = 10000 + (os.getpid() * 16 + next(_hosts)) % 20000
        with socket.socket(family, socket.SOCK_DGRAM) as udp, socket.socket(family) as tcp:
            with contextlib.suppress(OSError):
                udp.bind((host, port))
                tcp.bind((host, port))
                return port


def need_ipv6():
    try:
        with socket.socket(socket.AF_INET6) as probe:
            probe.bind(("::1", 0))
    except OSError:
        pytest.skip("this machine has no ::1")


def need_program(name):
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if path is None:
        pytest.skip(f"{name} is not installed")
    return path


def external(name):
    folder = os.environ.get("MAYDAY_EXTERNAL_DATA")
    if not folder or not (Path(folder) / name).is_dir():
        pytest.skip(f"MAYDAY_EXTERNAL_DATA does not name a folder that holds {name}")
    return Path(folder) / name


def read_json(path):
    """JSON whose comments are on lines of their own."""
    return json.loads(re.sub(r"(?m)^\s*//.*$", "", path.read_text()))


def write_json(path, value):
    path.write_text(json.dumps(value, indent=1))
    return path


def profile(name):
    return read_json(ROOT / "vectors/profiles" / f"{name}.json")


def vector_files():
    files = (ROOT / "vectors").rglob("*.json")
    return sorted(path for path in files if path.parent.name not in ("profiles", "keys")
                  and path.stem not in ("schema", "peers"))


@functools.cache
def vectors():
    return {vector["id"]: vector for path in vector_files() for vector in read_json(path).get("vectors", [])}


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)


def read_line(pipe):
    assert select.select([pipe], [], [], PATIENCE)[0], "no line came"
    return pipe.readline().decode()


@contextlib.contextmanager
def started(command, **options):
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def serving(config, *arguments, role="pcscf", **options):
    """mayday serve, once it is ready. Its first line is kept as `greeting`."""
    with started([BINARY, "serve", role, "--config", config, *arguments], stdout=subprocess.PIPE, **options) as process:
        process.greeting = read_line(process.stdout)
        assert process.greeting.startswith("listening")
        yield process


def request(method="INVITE", uri="urn:service:sos", via="UDP 127.0.0.1:5070", call="call", fields=(), body=b""):
    """A request with seven header fields, and those given."""
    lines = [f"{method} {uri} SIP/2.0", f"Via: SIP/2.0/{via};branch=z9hG4bK{call}", "Max-Forwards: 70",
             "From: <sip:alice@ims.example>;tag=a", f"To: <{uri}>", f"Call-ID: {call}", f"CSeq: 1 {method}", *fields,
             f"Content-Length: {len(body)}", "", ""]
    return "\r\n".join(lines).encode() + body


class Message:
    """Just enough of a SIP parser to check mayday's output without mayday's help."""

    LONG = {"v": "via", "f": "from", "t": "to", "i": "call-id", "m": "contact", "l": "content-length",
            "c": "content-type"}

    def __init__(self, data):
        head, _, self.body = data.partition(b"\r\n\r\n")
        self.start, *self.lines = re.sub(r"\r\n[ \t]+", " ", head.decode("latin-1")).split("\r\n")
        self.status = int(self.start.split()[1]) if self.start.startswith("SIP/") else None

    def values(self, name):
        fields = [(key.strip().lower(), value) for key, _, value in (line.partition(":") for line in self.lines)]
        return [value.strip(" \t") for key, value in fields if self.LONG.get(key, key) == name.lower()]

    def reply(self, status, *fields):
        copied = [f"{name}: {value}" for name in ("Via", "Record-Route", "Path", "From", "Call-ID", "CSeq")
                  for value in self.values(name)]
        to = self.values("To")[0]
        lines = [f"SIP/2.0 {status} Reply", *copied, f"To: {to}" + ("" if ";tag=" in to else ";tag=b"), *fields]
        return "\r\n".join([*lines, "Content-Length: 0", "", ""]).encode("latin-1")
