"""Priority across serve processes on loopback, with certificates from an HTTPS server and a PIN from SIPp."""

import contextlib
import http.server
import ipaddress
import json
import socket
import ssl
import subprocess
import threading
import time
from pathlib import Path

import pytest
from cryptography import x509
from jwcrypto import jwk, jws

from harness import (PATIENCE, ROOT, Message, mayday, need_program, new_host, profile, read_json, read_line, request,
                     serving, started, write_json)
from pki import DAY, Holder

EXAMPLES = ROOT / "conformance/examples/priority"
KEYS = ROOT / "vectors/keys"


def example(folder, host, role, **changes):
    text = json.dumps(read_json(EXAMPLES / f"{role}.json")).replace("127.0.0.1", host).replace("../../..", str(ROOT))
    return write_json(folder / f"{role}.json", json.loads(text) | {"udp_limit": 60000} | changes)


class Phone(socket.socket):
    def __init__(self, host, port):
        super().__init__(type=socket.SOCK_DGRAM)
        self.bind((host, port))
        self.settimeout(PATIENCE)

    def invite(self, port, call="call"):
        host, own = self.getsockname()
        fields = ["Resource-Priority: ets.2", f"Contact: <sip:{host}:{own}>"]
        self.sendto(request(uri="tel:+15550199", via=f"UDP {host}:{own}", call=call, fields=fields), (host, port))

    def take(self, start, call="call"):
        while True:
            data, self.sender = self.recvfrom(65535)
            if data.startswith(start.encode()) and Message(data).values("Call-ID") == [call]:
                return data

    def answer(self, call="call"):
        invite = Message(self.take("INVITE", call))
        self.sendto(invite.reply(200, "Contact: <sip:%s:%d>" % self.getsockname()), self.sender)
        return invite


def verdict(invite):
    return invite.values("Resource-Priority"), invite.values("Priority-Verstat")


VERIFIED = (["ets.2"], ["RPH-Validation-Passed"])
ORDINARY = ([], ["RPH-Validation-Failed"])


@contextlib.contextmanager
def networks(folder, host, signer={}, transit={}, verifier={}):
    with (serving(example(folder, host, "signer", **signer), role="signer"),
          serving(example(folder, host, "transit", **transit), role="transit"),
          serving(example(folder, host, "verifier", **verifier), role="verifier", stderr=subprocess.PIPE) as last,
          Phone(host, 5080) as caller, Phone(host, 5084) as callee):
        yield caller, callee, last.stderr


def test_a_call_crosses_three_networks_and_arrives_verified(tmp_path, host):
    with networks(tmp_path, host) as (caller, callee, _):
        caller.invite(5081)
        invite = callee.answer()
        ok = Message(caller.take("SIP/2.0 200"))
        assert verdict(invite) == VERIFIED and len(ok.values("Record-Route")) == 3

        lines = [f"BYE sip:{host}:5084 SIP/2.0", f"Via: SIP/2.0/UDP {host}:5080;branch=z9hG4bKbye", "CSeq: 2 BYE",
                 *(f"Route: {route}" for route in reversed(ok.values("Record-Route"))), "Resource-Priority: ets.2",
                 *(f"{name}: {ok.values(name)[0]}" for name in ("From", "To", "Call-ID")), "Content-Length: 0", "", ""]
        caller.sendto("\r\n".join(lines).encode(), (host, 5081))
        assert verdict(Message(callee.take("BYE"))) == (["ets.2"], [])

    token = jws.JWS()
    token.deserialize(invite.values("Identity")[0].split(";")[0], jwk.JWK.from_pem((KEYS / "origin.pem").read_bytes()))
    assert json.loads(token.payload)["rph"] == {"auth": ["ets.2"]}


@pytest.mark.parametrize("old, new, cause", [
    (b"ets.2", b"ets.0", "r-value-absent"),
    (b"ets.2", b"ets.2, wps.0", "r-value-uncovered"),
    (b"To: <tel:+15550199>", b"To: <tel:+15550198>", "dest-mismatch"),
    (b"sip:alice@", b"sip:carol@", "orig-mismatch"),
])
def test_a_call_that_is_changed_in_transit_arrives_ordinary(tmp_path, host, old, new, cause):
    with networks(tmp_path, host, transit={"next_hop": f"sip:{host}:5085"}) as (caller, callee, log):
        with Phone(host, 5085) as wire:
            caller.invite(5081)
            wire.sendto(wire.take("INVITE").replace(old, new).replace(b":5085", b":5083"), (host, 5083))
            assert verdict(callee.answer()) == ORDINARY
            assert caller.take("SIP/2.0 200")
            assert f"cause: {cause}" in read_line(log)


class Repository(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        pem = (KEYS / "origin.pem").read_bytes()
        self.send_response({"/moved": 302, "/absent": 404}.get(self.path, 200))
        if self.path == "/moved":
            self.send_header("Location", "/origin.pem")
        if self.path in ("/origin.pem", "/large"):
            self.send_header("Content-Length", len(pem) + (9000 if self.path == "/large" else 0))
        self.end_headers()
        with contextlib.suppress(OSError):
            self.wfile.write({"/text": b"no certificate"}.get(self.path, pem))
            while self.path in ("/large", "/endless", "/slow") and not self.server.done.wait(
                    0.2 if self.path == "/slow" else 0):
                self.wfile.write(b"\n" * (1 if self.path == "/slow" else 9000))

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def repository(folder, host, name):
    """Yields the server, and the verifier's settings for it."""
    valid = {"start": int(time.time()) - DAY, "end": int(time.time()) + DAY}
    root = Holder("web root", ca=True, **valid)
    names = [x509.DNSName(name), x509.IPAddress(ipaddress.ip_address(host))]
    leaf = Holder("web", root, x509.SubjectAlternativeName(names), **valid)
    (folder / "web.pem").write_bytes(leaf.pem + leaf.key_pem())
    (folder / "web-root.pem").write_bytes(root.pem)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "web.pem")
    with http.server.ThreadingHTTPServer((host, 8443), Repository, bind_and_activate=False) as server:
        server.allow_reuse_address = True
        server.socket.bind((host, 8443))  # server_bind would look the host's name up.
        server.server_activate()
        server.socket = context.wrap_socket(server.socket, server_side=True)
        server.asked, server.done = [], threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield server, {"certificates": {}, "hosts": {"certs.example": host}, "fetch": {
                "hosts": ["certs.example:8443", f"{host}:8443"], "trust": "web-root.pem", "max_bytes": 4096,
                "timeout_ms": 20000}}
        finally:
            server.done.set()
            server.shutdown()


@pytest.mark.parametrize("by_name, path", [(True, "/origin.pem"), (False, "/until-closed?v=1")])
def test_a_certificate_is_fetched_once(tmp_path, host, by_name, path):
    url = f"https://{'certs.example' if by_name else host}:8443{path}"
    with repository(tmp_path, host, "certs.example") as (server, settings):
        with networks(tmp_path, host, signer={"x5u": url}, verifier=settings) as (caller, callee, _):
            for call in ("first", "second"):
                caller.invite(5081, call)
                assert verdict(callee.answer(call)) == VERIFIED
        assert server.asked == [path]


@pytest.mark.parametrize("url, name, fetch, asked, cause", [
    ("https://certs.example:8443/absent", "certs.example", {}, 1, "no 200 response"),
    ("https://certs.example:8443/moved", "certs.example", {}, 1, "no 200 response"),
    ("https://certs.example:8443/text", "certs.example", {}, 1, "expected one or more certificates"),
    ("https://certs.example:8443/large", "certs.example", {}, 1, "limit"),
    ("https://certs.example:8443/endless", "certs.example", {}, 1, "limit of 4096 bytes"),
    ("https://certs.example:8443/slow", "certs.example", {"timeout_ms": 700}, None, "within 700 ms"),
    ("https://certs.example:8443/origin.pem", "other.example", {}, 0, "hostname mismatch"),
    ("https://certs.example:8443/origin.pem", "certs.example", {"trust": str(KEYS / "root.pem")}, 0, "is refused"),
    ("https://certs.example:8443/origin.pem", "certs.example", {"hosts": ["certs.example"]}, 0, "no https URL"),
    ("https://user@certs.example:8443/origin.pem", "certs.example", {}, 0, "no https URL"),
    ("http://certs.example:8443/origin.pem", "certs.example", {}, 0, "no https URL"),
])
def test_a_fetch_that_fails_leaves_an_ordinary_call(tmp_path, host, url, name, fetch, asked, cause):
    with repository(tmp_path, host, name) as (server, settings):
        settings["fetch"] |= fetch
        with networks(tmp_path, host, signer={"x5u": url}, verifier=settings) as (caller, callee, log):
            caller.invite(5081)
            assert verdict(callee.answer()) == ORDINARY
            line = read_line(log)
        assert "cause: certificate-unavailable" in line and cause in line
        assert asked in (None, len(server.asked))


@pytest.mark.parametrize("pin, granted", [("271828182845", True), ("271828182846", False)])
def test_sipp_answers_the_challenge_for_a_pin(tmp_path, host, pin, granted):
    configs = {role: json.loads(json.dumps(profile(name)).replace("127.0.0.11", host).replace("127.0.0.1", host))
               for role, name in (("s-cscf", "s-cscf-any-user"), ("priority-as", "priority-as"))}
    configs["priority-as"]["listen"] = f"{host}:6050"
    ue = new_host()
    command = [need_program("sipp"), "-sf", Path(__file__).parent / "sipp/pin.xml", "-i", ue, "-p", 5060, "-bind_local",
               "-mi", ue, "-ci", ue, "-m", 1, "-nostdin", "-au", 4001, "-ap", pin, f"{host}:5062"]
    with (serving(write_json(tmp_path / "s.json", configs["s-cscf"]), role="s-cscf"),
          serving(write_json(tmp_path / "as.json", configs["priority-as"]), role="priority-as"),
          Phone(host, 6060) as callee,
          started([*command, "-cid_str", "call"], cwd=tmp_path, stdout=subprocess.DEVNULL) as sipp):
        if granted:
            invite = callee.answer()
            assert invite.start == "INVITE sip:5550199@ims.example SIP/2.0"
            assert (verdict(invite), invite.values("Proxy-Authorization")) == ((["ets.0, wps.1"], []), [])
        assert (sipp.wait(PATIENCE) == 0) == granted


@pytest.mark.parametrize("role, changes, cause", [
    ("signer", {"private_key": "absent.key"}, "absent.key"),
    ("signer", {"certificate": str(KEYS / "rogue.pem")}, "not for"),
    ("signer", {"private_key": str(KEYS / "origin.pem")}, "expected a private key"),
    ("signer", {"originators": []}, "at least one"),
    ("verifier", {"authority": {"1001": "ets"}}, "spc:CODE"),
    ("verifier", {"on_falure": "reject"}, 'did you mean "on_failure"'),
    ("verifier", {"fetch": {"hosts": ["https://certs.example"]}}, "expected a host"),
    ("verifier", {"priority": {"namespaces": ["ets.1", "ets.0"]}}, "not below"),
    ("transit", {"trust": "root.pem"}, "trust"),
])
def test_a_bad_configuration_names_its_place_and_cause(tmp_path, host, role, changes, cause):
    done = mayday("serve", role, "--config", example(tmp_path, host, role, **changes), timeout=PATIENCE)
    assert done.returncode == 2 and f"{role}.json:" in done.stderr and cause in done.stderr
