"""Whole emergency calls from SIPp through a proxy on loopback, and what the proxy's processes spend on them."""

import contextlib
import csv
import json
import os
import re
import signal
import socket
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
UE, PROXY, E_CSCF = (f"127.0.9.{number}" for number in (1, 2, 3))
PORT = 5060
RECEIVE_BUFFER = 4 << 20  # As mayday's. With less, a pause of the machine loses datagrams.


@dataclass
class Proxy:
    name: str
    command: list[str]
    edits_messages: bool = True
    environment: dict[str, str] | None = None


def proxies(build: Path, folder: Path) -> dict[str, Proxy]:
    """All have the timers of RFC 3261, one E-CSCF, and as much memory as they need."""
    config = folder / "pcscf.json"
    config.write_text(json.dumps({
        "listen": f"{PROXY}:{PORT}", "e_cscfs": [f"sip:{E_CSCF}:{PORT};lr"], "esnet": "esnet.1", "t1_ms": 500,
        "t2_ms": 4000, "emergency_numbers": {"112": "urn:service:sos"}, "max_transactions": 2_000_000}))
    launch = ROOT / "conformance/examples/kamailio/launch.sh"
    script = (launch.parent / "pcscf.cfg").read_text()
    # The example's table of callers is sized for a conformance run. Left so, its chains would be what is measured.
    (folder / "pcscf.cfg").write_text(script.replace("callers=>size=8", "callers=>size=18"))
    variables = {"MAYDAY_CONFIG": str(config), "MAYDAY_PROFILE": "one-e-cscf", "MAYDAY_TEMP": str(folder),
                 "MAYDAY_PCSCF": f"{PROXY}:{PORT}", "MAYDAY_E_CSCF_1": f"{E_CSCF}:{PORT}", "MAYDAY_E_CSCF_2": ""}
    addresses = [f"{host}:{PORT}" for host in (PROXY, UE, E_CSCF)]
    return {proxy.name: proxy for proxy in (
        Proxy("forwarder", [str(build / "conformance/forwarder"), *addresses], edits_messages=False),
        Proxy("mayday", [str(build / "mayday"), "serve", "pcscf", "--config", str(config)]),
        Proxy("Kamailio", [str(launch), "-m", "4096", "-b", str(RECEIVE_BUFFER)], environment=variables))}


@contextlib.contextmanager
def running(command: list[str], host: str, folder: Path, variables: dict[str, str] | None = None) -> Iterator[int]:
    """Starts a process group, waits until it has bound its UDP port, and gives its id."""
    log = folder / f"{host}.log"
    bound = f"{int.from_bytes(socket.inet_aton(host), 'little'):08X}:{PORT:04X}"
    with log.open("w") as output, subprocess.Popen(command, cwd=folder, env=os.environ | (variables or {}),
                                                   stdout=output, stderr=output, start_new_session=True) as process:
        try:
            while not any(line.split()[1] == bound for line in Path("/proc/net/udp").read_text().splitlines()):
                if process.poll() is not None:
                    raise SystemExit(f"{command[0]} exited: {log.read_text()[-2000:]}")
                time.sleep(0.05)
            time.sleep(1)
            yield process.pid
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def cpu_seconds(group: int) -> float:
    """User and system time of every thread in the process group, by the scheduler's own clock."""
    total = 0
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if os.getpgid(int(process.name)) == group:
                total += sum(int(path.read_text().split()[0]) for path in process.glob("task/*/schedstat"))
    return total / 1e9


def resident_mib(process: int) -> float:
    return int(Path(f"/proc/{process}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def sipp(scenario: str, host: str, proxy: Proxy, folder: Path) -> list[str]:
    text = (ROOT / "conformance/test/sipp" / scenario).read_text()
    if not proxy.edits_messages:
        text = re.sub(r"(?s)<action>.*?</action>", "", text)
    (folder / scenario).write_text(text)
    return ["sipp", "-sf", scenario, "-i", host, "-p", str(PORT), "-bind_local", "-mi", host, "-ci", host, "-nostdin",
            "-buff_size", str(RECEIVE_BUFFER)]


@contextlib.contextmanager
def between_peers(proxy: Proxy, folder: Path) -> Iterator[int]:
    with running(sipp("e-cscf.xml", E_CSCF, proxy, folder), E_CSCF, folder):
        with running(proxy.command, PROXY, folder, proxy.environment) as group:
            yield group


def call(proxy: Proxy, folder: Path, calls: int, rate: int) -> int:
    """Returns how many of the calls were completed."""
    statistics = folder / "statistics.csv"
    statistics.unlink(missing_ok=True)
    subprocess.run([*sipp("ue.xml", UE, proxy, folder), f"{PROXY}:{PORT}", "-m", str(calls), "-r", str(rate),
                    "-recv_timeout", "40000", "-trace_stat", "-stf", str(statistics)], cwd=folder, capture_output=True)
    with statistics.open() as rows:
        return int(list(csv.DictReader(rows, delimiter=";"))[-1]["SuccessfulCall(C)"])
