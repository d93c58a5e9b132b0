"""Slow, half-open and flooding peers of mayday serve do not keep another from being served."""

import contextlib
import resource
import socket
import ssl
import threading

import pytest

from harness import PATIENCE, Message, new_host, request, serving, wait_until, write_json
from supl_lab import configuration, served


@contextlib.contextmanager
def pcscf(folder, host, descriptors=None, **changes):
    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (descriptors, descriptors))

    config = {"listen": f"{host}:5060", "e_cscfs": [f"sip:{host}:6001;lr"], "t1_ms": 60000, "t2_ms": 60000} | changes
    with serving(write_json(folder / "config.json", config), preexec_fn=limit if descriptors else None) as server:
        yield
        assert server.poll() is None


def connect(host, source, port=5060):
    return socket.create_connection((host, port), PATIENCE, (source, 0))


def first_status(connection, source, call="wanted"):
    connection.sendall(request(via=f"TCP {source}:5070", call=call))
    return Message(connection.recv(65535)).status


@pytest.mark.parametrize("opening", [b"", b"INVITE urn:service:sos SIP/2.0\r\nVia: SIP"], ids=["silent", "slow"])
def test_more_connections_than_there_are_descriptors(tmp_path, host, opening):
    flooder, earlier, later = new_host(), new_host(), new_host()
    with pcscf(tmp_path, host, descriptors=128), contextlib.ExitStack() as connections:
        established = connections.enter_context(connect(host, earlier))
        assert first_status(established, earlier, "before") == 100
        for _ in range(400):
            with contextlib.suppress(ConnectionError):
                connections.enter_context(connect(host, flooder)).sendall(opening)
        assert first_status(connections.enter_context(connect(host, later)), later) == 100
        assert first_status(established, earlier, "after") == 100


def test_a_peer_that_never_reads_is_dropped(tmp_path, host):
    deaf, caller = new_host(), new_host()
    # Its response repeats the long Via.
    unanswerable = request("BYE", via=f"TCP {deaf}:5070;x={'x' * 60000}").replace(b"CSeq: 1", b"CSeq: one")
    with pcscf(tmp_path, host), connect(host, deaf) as connection:
        with pytest.raises(ConnectionError):
            for _ in range(2000):
                connection.sendall(unanswerable)
        with connect(host, caller) as other:
            assert first_status(other, caller) == 100


@pytest.mark.parametrize("kind", [socket.SOCK_DGRAM, socket.SOCK_STREAM], ids=["udp", "tcp"])
def test_a_call_gets_through_a_flood_that_has_filled_the_cap(tmp_path, host, kind):
    flooder, caller = new_host(), new_host()
    over = threading.Event()
    with pcscf(tmp_path, host, max_transactions=200), socket.socket(type=kind) as peer:
        peer.bind((flooder, 0))
        peer.settimeout(PATIENCE)
        peer.connect((host, 5060))
        via = f"{'UDP' if kind == socket.SOCK_DGRAM else 'TCP'} {flooder}:{peer.getsockname()[1]}"

        def flood():
            for number in range(10**9):
                if over.is_set():
                    return
                peer.sendall(request(via=via, call=str(number)))

        thread = threading.Thread(target=flood)
        thread.start()
        try:
            while b"SIP/2.0 503" not in peer.recv(65535):
                pass
            with connect(host, caller) as other:
                assert first_status(other, caller) == 100
        finally:
            over.set()
            thread.join()


def test_unfinished_handshakes_do_not_fill_the_e_slp(tmp_path, host):
    flooder = new_host()
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    context.set_ciphers("ALL:@SECLEVEL=0")
    config = configuration("supl-e-slp-aca", host, max_sessions=4, answer_timeout_ms=600_000)
    with served(tmp_path, "e-slp", config) as e_slp, contextlib.ExitStack() as connections:
        e_slp.stimulate("locate", set="caller", ip=host, deliver_to=f"{host}:7999")
        e_slp.wait_for("to udp")
        for _ in range(4):
            connections.enter_context(connect(host, flooder, 7275)).sendall(b"\x16")
        wait_until(lambda: len(e_slp.lines("from tcp")) == 4, "the E-SLP to fill")
        with connect(host, flooder, 7275) as refused:
            refused.sendall(b"\x16")
            assert refused.recv(1) == b""
        with context.wrap_socket(connect(host, host, 7275)) as secured:
            assert secured.cipher()
