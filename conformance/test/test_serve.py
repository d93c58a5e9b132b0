"""mayday serve pcscf on real sockets."""

import contextlib
import random
import signal
import socket

import pytest

from harness import PATIENCE, Message, free_port, mayday, need_ipv6, request, serving, write_json


def config_for(folder, host, **changes):
    config = {"listen": f"{host}:5060", "e_cscfs": [f"sip:{host}:6001;lr"], "t1_ms": 60000, "t2_ms": 60000}
    return write_json(folder / "config.json", config | changes)


def udp(host, port=0):
    peer = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_DGRAM)
    peer.bind((host, port))
    peer.settimeout(PATIENCE)
    return peer


def tcp(host):
    return socket.create_connection((host, 5060), PATIENCE, (host, 0))


def final_response(connection):
    """None if the connection ends first. These responses have no body."""
    data = b""
    while byte := connection.recv(1):
        data += byte
        if data.endswith(b"\r\n\r\n"):
            if Message(data).status >= 200:
                return Message(data)
            data = b""
    return None


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_it_says_where_it_listens_and_stops_cleanly(tmp_path, host, stop):
    config = config_for(tmp_path, host, listen=[f"{host}:5060", f"{host}:5062"])
    for _ in range(2):  # The second time shows that the ports are free again at once.
        with serving(config) as server, tcp(host) as connection:
            assert f"{host}:5060" in server.greeting and f"{host}:5062" in server.greeting
            connection.sendall(b"\r\n\r\n")
            assert connection.recv(2) == b"\r\n"
            server.send_signal(stop)
            assert server.wait(PATIENCE) == 0


def test_a_call_over_ipv6(tmp_path):
    need_ipv6()
    port = free_port("::1")
    with udp("::1") as ue, udp("::1") as e_cscf:
        config = config_for(tmp_path, "", listen=f"[::1]:{port}", e_cscfs=[f"sip:[::1]:{e_cscf.getsockname()[1]};lr"])
        with serving(config) as server:
            assert f"[::1]:{port}" in server.greeting
            ue.sendto(request("MESSAGE", via=f"UDP [::1]:{ue.getsockname()[1]}"), ("::1", port))
            forwarded = Message(e_cscf.recv(65535))
            assert forwarded.values("Via")[0].startswith(f"SIP/2.0/UDP [::1]:{port};")
            e_cscf.sendto(forwarded.reply(200), ("::1", port))
            assert Message(ue.recv(65535)).status == 200


@pytest.mark.parametrize("kind", [socket.SOCK_DGRAM, socket.SOCK_STREAM], ids=["udp", "tcp"])
def test_a_port_in_use(tmp_path, host, kind):
    with socket.socket(type=kind) as holder:
        holder.bind((host, 5060))
        if kind == socket.SOCK_STREAM:
            holder.listen()
        done = mayday("serve", "pcscf", "--config", config_for(tmp_path, host), timeout=PATIENCE)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"{host}:5060" in done.stderr and "in use" in done.stderr


def test_a_second_server_cannot_share_the_address(tmp_path, host):
    with serving(config_for(tmp_path, host)):
        assert mayday("serve", "pcscf", "--config", tmp_path / "config.json", timeout=PATIENCE).returncode == 2


@pytest.mark.parametrize("changes, limit", [
    ({"body": b"x" * 256 * 1024}, "256 KiB"),
    ({"fields": ["Subject: " + "x" * 256 * 1024]}, "256 KiB"),
    ({"fields": ["X: y"] * 506}, "512"),
], ids=["body", "header", "fields"])
def test_a_request_above_a_limit_gets_513(tmp_path, host, changes, limit):
    with serving(config_for(tmp_path, host)), tcp(host) as connection:
        connection.sendall(request(via=f"TCP {host}:5070", **changes))
        response = final_response(connection)
    assert response.status == 513
    assert limit in response.values("Warning")[0]


def test_malformed_traffic_does_not_disturb_another_call(tmp_path, host):
    noise = random.Random(4475)
    good = request(via=f"TCP {host}:5071", call="bad")
    with serving(config_for(tmp_path, host)) as server, udp(host, 6001) as e_cscf, tcp(host) as ue:
        ue.sendall(request(via=f"TCP {host}:5070", fields=[f"Contact: <sip:alice@{host}:5070;transport=tcp>"]))
        offer = Message(e_cscf.recv(65535))

        with tcp(host) as stalled, tcp(host) as other, udp(host) as sender:
            stalled.sendall(good[:50])
            other.sendall(good.replace(b"CSeq: 1", b"CSeq: one"))
            assert final_response(other).status == 400
            other.sendall(good.replace(b"bad", b"worse").replace(b"Content-Length: 0", b"Content-Length: -1"))
            assert final_response(other).status == 400
            assert final_response(other) is None  # RFC 4475 3.1.2.3: without framing the connection is closed.
            for size in (1, 100, 1400, 70000):
                sender.sendto(noise.randbytes(min(size, 9000)), (host, 5060))
                with tcp(host) as garbled, contextlib.suppress(ConnectionError):
                    garbled.sendall(noise.randbytes(size) + b"\r\n\r\n")

            e_cscf.sendto(offer.reply(200, f"Contact: <sip:psap@{host}:6001>"), (host, 5060))
            answer = final_response(ue)
            assert (answer.status, answer.values("Call-ID")) == (200, ["call"])
        assert server.poll() is None
