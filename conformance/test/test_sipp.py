"""SIPp calls through mayday serve pcscf, and tshark reads what went by."""

import contextlib
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from harness import PATIENCE, need_program, new_host, serving, started, wait_until, write_json

SCENARIOS = Path(__file__).parent / "sipp"
OWN = (["-sf", SCENARIOS / "ue.xml"], ["-sf", SCENARIOS / "e-cscf.xml"])
BUILT_IN = (["-sn", "uac", "-s", "112"], ["-sn", "uas"])


def is_bound(host, port, transport):
    """Asks the kernel, since a probe would count as a call."""
    address = f"{int.from_bytes(socket.inet_aton(host), 'little'):08X}:{port:04X}"
    return any(line.split()[1] == address for line in Path("/proc/net", transport).read_text().splitlines())


def call(folder, hosts, scenarios, transport):
    ue, pcscf, e_cscf = hosts

    @contextlib.contextmanager
    def sipp(scenario, host, *more):
        command = [need_program("sipp"), *scenario, "-t", transport[0] + "1", "-i", host, "-p", 5060, "-bind_local",
                   "-mi", host, "-ci", host, "-m", 1, "-nostdin", *more]
        with (folder / f"{host}.log").open("w") as log, started(command, cwd=folder, stdout=log, stderr=log) as process:
            yield process

    config = {"listen": f"{pcscf}:5060", "e_cscfs": [f"sip:{e_cscf}:5060;transport={transport};lr"],
              "esnet": "esnet.1", "emergency_numbers": {"112": "urn:service:sos"}}
    with serving(write_json(folder / "config.json", config)), sipp(scenarios[1], e_cscf) as callee:
        wait_until(lambda: is_bound(e_cscf, 5060, transport), "SIPp to listen")
        with sipp(scenarios[0], ue, f"{pcscf}:5060") as caller:
            assert caller.wait(PATIENCE) == 0, (folder / f"{ue}.log").read_text()
            assert callee.wait(PATIENCE) == 0, (folder / f"{e_cscf}.log").read_text()


@pytest.fixture
def hosts():
    return [new_host() for _ in range(3)]


@pytest.mark.parametrize("scenarios, transport", [(OWN, "udp"), (OWN, "tcp"), (BUILT_IN, "udp")],
                         ids=["udp", "tcp", "built-in"])
def test_sipp_completes_an_emergency_call(tmp_path, hosts, scenarios, transport):
    call(tmp_path, hosts, scenarios, transport)


@contextlib.contextmanager
def capturing(path, host):
    log = path.with_suffix(".log")
    command = [need_program("dumpcap"), "-q", "-p", "-i", "lo", "-f", f"host {host}", "-w", path]
    own = socket.socket(type=socket.SOCK_DGRAM)
    with own, log.open("w") as errors, started(command, stderr=errors) as process:
        own.bind((host, 0))

        def has_caught_up(mark):
            own.sendto(mark, own.getsockname())
            return process.poll() is not None or (path.exists() and mark in path.read_bytes())

        wait_until(lambda: has_caught_up(b"start of the capture"), "the capture to start")
        if process.poll() is not None:
            pytest.skip(f"capturing on lo is not permitted: {' '.join(log.read_text().split())[:200]}")
        yield
        wait_until(lambda: has_caught_up(b"end of the capture"), "the capture to be written")
        process.send_signal(signal.SIGTERM)
        process.wait(PATIENCE)


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_tshark_finds_the_call_and_nothing_malformed(tmp_path, hosts, transport):
    tshark = need_program("tshark")
    ue, pcscf, e_cscf = hosts
    with capturing(tmp_path / "call.pcapng", pcscf):
        call(tmp_path, hosts, OWN, transport)

    def read(condition, *fields):
        command = [tshark, "-n", "-r", tmp_path / "call.pcapng", "-Y", f"{transport}.port == 5060 && ({condition})",
                   "-T", "fields", *(f"-e{field}" for field in fields)]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()

    assert read('_ws.malformed || _ws.expert.group == "Malformed" || sip.unrecognized_header', "frame.number",
                "_ws.expert.message") == []
    sent = set()
    for row in read(f"sip && ip.src == {pcscf}", "ip.dst", "sip.Request-Line", "sip.Status-Code"):
        to, requests, statuses = row.split("\t")  # A segment may hold several messages.
        sent |= {(to, what) for what in f"{requests},{statuses}".split(",") if what not in ("", "100")}
    target = f"sip:psap@{e_cscf}:5060;transport={transport.upper()}"
    assert sent == {(e_cscf, "INVITE urn:service:sos SIP/2.0"), (ue, "180"), (ue, "200"),
                    (e_cscf, f"ACK {target} SIP/2.0"), (e_cscf, f"BYE {target} SIP/2.0")}
