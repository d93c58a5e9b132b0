"""Why a target cannot be reached: mayday preflight, and the same causes in mayday run."""

import contextlib
import shlex
import socket
import subprocess
import threading

import pytest

from harness import (BINARY, MAYDAY, PATIENCE, PROFILE, Message, mayday, need_program, new_host, run, serving,
                     write_json)

CALLS = ["emergency/unregistered/fails-over-on-480", "emergency/unregistered/forwards-urn"]
FOREIGN = "192.0.2.1"  # RFC 5737. It is only ever bound, which sends nothing.


@pytest.fixture
def target(tmp_path, host):
    def write(**changes):
        return write_json(tmp_path / "target.json", {
            "role": "pcscf", "product": f"{host}:5062", "profiles": PROFILE, "patience_ms": 200, "quiet_ms": 50,
            "peers": {"ue": f"{host}:0", "e-cscf-1": f"{host}:6001", "e-cscf-2": f"{host}:6002"}} | changes)
    return write


@contextlib.contextmanager
def bound(host, port, kind):
    with socket.socket(type=kind) as own:
        own.bind((host, port))
        own.settimeout(PATIENCE)
        if kind == socket.SOCK_STREAM:
            own.listen(16)
        yield own


def fault(target):
    done = mayday("preflight", target)
    assert done.returncode == 1 and "no fault" not in done.stdout, done.stdout + done.stderr
    return done.stdout


def error(target):
    report = run("--target", target, *CALLS)
    assert (report.status, report.having("error")) == (2, set(CALLS))
    reasons = {result["reason"] for result in report.results.values()}
    assert len(reasons) == 1
    return reasons.pop()


def test_the_reference_is_reached_and_forwards_no_probe(tmp_path, target, host):
    config = write_json(tmp_path / "c.json", {"listen": f"{host}:5062", "e_cscfs": [f"sip:{host}:6003;lr"]})
    with serving(config), bound(host, 6003, socket.SOCK_DGRAM) as e_cscf:
        done = mayday("preflight", target(patience_ms=5000))
        e_cscf.setblocking(False)
        with pytest.raises(BlockingIOError):
            e_cscf.recv(1)
    assert done.returncode == 0
    assert "answers OPTIONS with SIP/2.0 " in done.stdout and "takes connections" in done.stdout


def test_a_launched_product_is_reached_and_stopped(target, host):
    assert mayday("preflight", target(launch=f'exec {MAYDAY} serve pcscf --config "$MAYDAY_CONFIG"')).returncode == 0
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection((host, 5062))


def test_a_product_need_not_answer_options(target, host):
    with bound(host, 5062, socket.SOCK_DGRAM) as udp, bound(host, 5062, socket.SOCK_STREAM):
        done = mayday("preflight", target())
        probe = Message(udp.recv(4096))
        assert (done.returncode, probe.start.split()[0], probe.values("Max-Forwards")) == (0, "OPTIONS", ["0"])
        assert f"note  UDP {host}:5062 is silent" in done.stdout
        assert "is silent" in error(target())


def test_a_product_that_answers_is_never_probed_in_a_run(target, host):
    seen = []

    def refuse_all():
        while (arrived := udp.recvfrom(4096))[0] != b"stop":
            seen.append(Message(arrived[0]))
            if seen[-1].start.startswith("INVITE"):
                udp.sendto(seen[-1].reply(403), arrived[1])

    with bound(host, 5062, socket.SOCK_DGRAM) as udp:
        product = threading.Thread(target=refuse_all)
        product.start()
        report = run("--target", target(patience_ms=1000), CALLS[1])
        udp.sendto(b"stop", udp.getsockname())
        product.join()
    assert report.verdicts == {CALLS[1]: "fail"}
    assert seen and not [message for message in seen if message.start.startswith("OPTIONS")]


def test_nothing_listens(target, host):
    for text in fault(target()), error(target()):
        assert f"UDP {host}:5062 is refused" in text and f"TCP {host}:5062 is refused" in text
        assert "start the product" in text


def test_a_run_goes_on_once_the_product_has_come_up(tmp_path, target, host):
    """The second profile has the reconfigure command start it."""
    pid = tmp_path / "pid"
    start = (f'[ "$MAYDAY_PROFILE" = {PROFILE} ] || exit 0; mkfifo ready; '
             f'{MAYDAY} serve pcscf --config "$MAYDAY_CONFIG" >ready 2>&1 & echo $! >pid; read -r line <ready')
    first = "emergency/registered/s-cscf-fails-over-on-480"
    peers = {name: f"{host}:{6000 + index}" for index, name in enumerate(["ue", "e-cscf-1", "e-cscf-2", "s-cscf"])}
    try:
        report = run("--target", target(reconfigure=start, profiles="all", capabilities="all", peers=peers,
                                        patience_ms=1000), first, CALLS[1])
    finally:
        if pid.exists():
            subprocess.run(["sh", "-c", f"kill {pid.read_text()}"], check=True)
    assert report.verdicts == {first: "error", CALLS[1]: "pass"}


def test_only_the_listed_transports_count(target, host):
    with bound(host, 5062, socket.SOCK_DGRAM):
        assert f"FAULT TCP {host}:5062 is refused" in fault(target())
        assert mayday("preflight", target(transports="udp")).returncode == 0


def test_tcp_is_silent(target, host):
    """The kernel drops a SYN for a socket whose queue is full."""
    with bound(host, 5062, socket.SOCK_STREAM) as tcp:
        tcp.listen(0)
        with socket.create_connection((host, 5062)):
            text = fault(target(transports="tcp"))
    assert f"TCP {host}:5062 is silent" in text and "firewall" in text


@pytest.mark.parametrize("kind", [socket.SOCK_DGRAM, socket.SOCK_STREAM], ids=["udp", "tcp"])
def test_a_peers_address_is_in_use(target, host, kind):
    with bound(host, 6002, kind):
        for text in fault(target()), error(target()):
            assert f"the peer e-cscf-2 cannot listen on {host}:6002" in text and "it is in use" in text


def test_a_peers_address_is_not_ours(target):
    file = target(peers={"ue": f"{FOREIGN}:0", "e-cscf-1": f"{FOREIGN}:6001", "e-cscf-2": f"{FOREIGN}:6002"})
    for text in fault(file), error(file):
        assert FOREIGN in text and "no address of this machine" in text


def test_there_is_no_route(target):
    """In a network namespace of the test's own, which has no way out."""
    unshare, ip = need_program("unshare"), need_program("ip")
    set_up = f"{ip} link set lo up && {ip} address add {FOREIGN}/32 dev lo"
    if subprocess.run([unshare, "-rn", "sh", "-c", set_up], capture_output=True).returncode != 0:
        pytest.skip("network namespaces are not permitted")
    file = target(product="192.0.2.2:5062", peers={"ue": f"{FOREIGN}:0", "e-cscf-1": f"{FOREIGN}:6001"})
    for status, arguments in (1, ["preflight", file]), (2, ["run", CALLS[1], "--target", file]):
        command = f"{set_up} && exec {shlex.join([BINARY, *map(str, arguments)])}"
        done = subprocess.run([unshare, "-rn", "sh", "-c", command], capture_output=True, text=True)
        assert done.returncode == status and f"no route from {FOREIGN} to 192.0.2.2:5062" in done.stdout


def test_the_reply_comes_from_an_unlisted_address(target, host):
    other = new_host()

    def answer():
        data, source = udp.recvfrom(4096)
        elsewhere.sendto(Message(data).reply(200).replace(b"Reply", b"\x1b[2J"), source)

    def preflight(product):
        thread = threading.Thread(target=answer)
        thread.start()
        done = mayday("preflight", target(transports="udp", product=product, patience_ms=5000))
        thread.join()
        return done

    with bound(host, 5062, socket.SOCK_DGRAM) as udp, bound(other, 5062, socket.SOCK_DGRAM) as elsewhere:
        done = preflight(f"{host}:5062")
        assert done.returncode == 1 and f"came from {other}" in done.stdout and f'"{other}:5062"' in done.stdout
        done = preflight({"pcscf": f"{host}:5062", "other": f"{other}:5062"})
        assert done.returncode == 0 and "SIP/2.0 200" in done.stdout and "\x1b" not in done.stdout


def test_the_launch_command_dies(target):
    file = target(launch="echo no licence >&2; exit 3")
    for text in fault(file), error(file):
        assert "exited with status 3" in text and "no licence" in text and "foreground" in text


def test_a_file_that_is_of_no_use(target):
    assert "none of the" in fault(target(profiles="transit-plain"))
    done = mayday("preflight", target(role="pscf"))
    assert done.returncode == 2 and "target.json:2:" in done.stderr
