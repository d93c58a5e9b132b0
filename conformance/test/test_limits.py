"""Each documented limit, far exceeded, with little memory and CPU time to refuse it in."""

import base64
import json
import resource
from pathlib import Path

import pytest

from harness import BINARY, ROOT, mayday, profile, request

MIB = 2**20
DEEP = 200_000


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (256 * MIB, 256 * MIB))
    resource.setrlimit(resource.RLIMIT_STACK, (MIB, MIB))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


def refusal(status, *arguments, **options):
    # ASan reserves terabytes of address space, and has its own caps.
    sanitised = b"__asan_init" in Path(BINARY).read_bytes()
    done = mayday(*arguments, preexec_fn=None if sanitised else capped, **options)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def nested_multipart(depth):
    kind, body = "text/plain", "x"
    for level in range(depth):
        body = f"--{level}\r\nContent-Type: {kind}\r\n\r\n{body}\r\n--{level}--"
        kind = f"multipart/mixed;boundary={level}"
    return request(fields=[f"Content-Type: {kind}"], body=body.encode())


def token(payload):
    header = json.dumps({"alg": "ES256", "ppt": "rph", "typ": "passport", "x5u": "https://a.example/"}).encode()
    return b".".join(base64.urlsafe_b64encode(part).rstrip(b"=") for part in (header, payload, bytes(64)))


INPUTS = {
    "sip-body": ("sip", lambda: request(body=bytes(12 * MIB)), "256 KiB"),
    "sip-line": ("sip", lambda: request(fields=["Subject: " + "x" * 12 * MIB]), "256 KiB"),
    "sip-fields": ("sip", lambda: request(fields=["Xy:"] * 50_000), "512"),
    "comments": ("sip", lambda: request(fields=["Retry-After: 1 " + "(" * DEEP]), "32"),
    "mime": ("sip", lambda: nested_multipart(3000), "32"),
    "json": ("identity", lambda: token(b'{"a":' + b"[" * 150_000), "32"),
    "ulp": ("ulp", lambda: b"\xff" * 12 * MIB, "64 KiB"),
    "mikey": ("mikey", lambda: base64.b64encode(b"\x01" * 9 * MIB), "16 KiB"),
}


@pytest.mark.parametrize("name", INPUTS)
def test_a_message(name):
    codec, make, limit = INPUTS[name]
    assert f"limit of {limit}" in refusal(1, "decode", codec, "-", stdin=make())


@pytest.mark.parametrize("arguments", [("serve", "pcscf", "--config"), ("run", "--vectors"), ("run", "--target")])
def test_a_deeply_nested_file(tmp_path, arguments):
    (tmp_path / "deep.json").write_text("[" * DEEP)
    assert "limit of 32" in refusal(2, *arguments, tmp_path / "deep.json")


@pytest.mark.parametrize("status, arguments", [(2, ("serve", "pcscf", "--config")), (2, ("run", "--target")),
                                               (1, ("decode", "sip"))])
def test_an_endless_file(status, arguments):
    assert "16 MiB" in refusal(status, *arguments, "/dev/zero")


def test_an_endless_line_from_an_adapter():
    assert "4 MiB" in refusal(2, "run", "emergency/unregistered/adds-esnet", "--adapter", "exec cat /dev/zero")


def test_an_endless_line_to_the_adapter():
    lines = b"x" * 300 * MIB + b'\n{"op": "hello", "id": 1, "protocol": 1}\n'
    refused, hello = refusal(0, "adapter", stdin=lines).splitlines()
    assert "4 MiB" in json.loads(refused)["error"]
    assert json.loads(hello)["reply_to"] == 1


ENTITIES = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(12))


@pytest.mark.parametrize("xml", ["<a>" * 35_000 + "</a>" * 35_000,
                                 f'<!DOCTYPE a [<!ENTITY e0 "ha">{ENTITIES}]><a>&e12;</a>'],
                         ids=["nesting", "entities"])
def test_xml_from_a_peer(xml):
    """The server reads the body, finds no invitees in it, and says so."""
    invite = request(uri="sip:mcptt@mcptt.example", via="TCP 127.0.0.1:5070", body=xml.encode(), fields=[
        "Contact: <sip:127.0.0.1:5070>", "Content-Type: application/vnd.3gpp.mcptt-info+xml"])
    config = json.loads(json.dumps(profile("mcptt-server")).replace("../keys", str(ROOT / "vectors/keys")))
    flow = {"kind": "bytes", "transport": "tcp", "local": config["listen"], "remote": "127.0.0.1:5070"}
    lines = [{"op": "reset", "id": 1, "role": "mcptt-server", "profile": "", "config": config, "seed": "1"},
             {"op": "input", "id": 2, "now_ms": 0, "input": flow | {"text": invite.decode()}}]
    replies = refusal(0, "adapter", stdin="".join(json.dumps(line) + "\n" for line in lines).encode())
    assert "SIP/2.0 4" in replies
    assert ("limit of 32" in replies) == xml.startswith("<a>")
