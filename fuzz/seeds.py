"""The first inputs of each fuzz target, made from the vectors."""

import base64
import json
import random
from collections.abc import Iterator
from pathlib import Path

VECTORS = Path(__file__).resolve().parent.parent / "vectors"


def joined(lines: list[str]) -> bytes:
    return "".join(line + "\r\n" for line in lines).encode()


def codec_inputs(codec: str) -> Iterator[bytes]:
    """The input of each vector of this codec, and its negative twin."""
    for path in sorted(VECTORS.glob("*/*.json")):
        for vector in json.loads(path.read_bytes()).get("vectors", []):
            if vector.get("codec") == codec:
                text = joined(vector["input"])
                yield text
                if broken := vector.get("broken"):
                    yield text.replace(broken["replace"].encode(), broken["with"].encode())


def fixture_bodies() -> Iterator[tuple[bytes, bytes]]:
    for path in sorted(VECTORS.rglob("fixtures.json")):
        for body in json.loads(path.read_bytes()).get("bodies", {}).values():
            yield body["type"].encode(), joined(body["lines"])


def values(message: bytes) -> Iterator[bytes]:
    start, *fields = message.partition(b"\r\n\r\n")[0].split(b"\r\n")
    yield from start.split(b" ")[1:2]
    for field in fields:
        yield field.partition(b":")[2].strip()


def typed_bodies(message: bytes) -> Iterator[tuple[bytes, bytes]]:
    header, _, body = message.partition(b"\r\n\r\n")
    for field in header.split(b"\r\n"):
        name, _, value = field.partition(b":")
        if name.lower() == b"content-type":
            yield value.strip(), body


def framed(message: bytes) -> bytes:
    header, _, body = message.partition(b"\r\n\r\n")
    return message if b"content-length" in header.lower() else b"%s\r\nl: %d\r\n\r\n%s" % (header, len(body), body)


def identity_inputs() -> Iterator[bytes]:
    """Fields, the payloads inside them, and a TNAuthList with an entry of each kind."""
    for field in codec_inputs("identity"):
        yield field
        if len(parts := field.partition(b";")[0].split(b".")) == 3:
            yield base64.urlsafe_b64decode(parts[1] + b"==")
    yield bytes.fromhex("301a a006160431323334 a10a30081603313030020105 a20416022a39")


def mikey_inputs() -> Iterator[bytes]:
    """I_MESSAGEs in base64 and as octets, and SRTP packets."""
    for text in codec_inputs("mikey"):
        yield text
        if b"*" not in text:
            yield base64.b64decode(text)
    for text in codec_inputs("srtp"):
        yield bytes.fromhex(text.partition(b"packet:")[2].decode())


def seeds() -> dict[str, list[bytes]]:
    messages = list(codec_inputs("sip"))
    bodies = [*fixture_bodies(), *(body for message in messages for body in typed_bodies(message))]
    # Any bytes are a valid series of moves around a role.
    moves = random.Random(24229)
    return {
        "message": messages,
        "values": [value for message in messages for value in values(message)],
        "stream": [b"\x00\x02\x10\x50" + framed(a) + b"\r\n\r\n" + framed(b) for a, b in zip(messages, messages[1:])],
        "multipart": [kind + b"\r\n" + body for kind, body in bodies],
        "sdp": [*codec_inputs("sdp"), *(body for kind, body in bodies if kind == b"application/sdp")],
        "identity": list(identity_inputs()),
        "pcscf": [moves.randbytes(size) for size in range(60, 260)],
        "proxies": [moves.randbytes(size) for size in range(60, 260)],
        "ulp": [bytes.fromhex(text.decode()) for text in codec_inputs("ulp")],
        "supl": [moves.randbytes(size) for size in range(20, 80)],
        "mikey": list(mikey_inputs()),
        "mcptt": [moves.randbytes(size) for size in range(100, 140)],
        "relay": [moves.randbytes(size) for size in range(100, 160)],
    }
