"""The first inputs of each fuzz target, made from the vectors."""

import base64
import random
from collections.abc import Iterator
from functools import cache

import capture_seeds
import file_seeds
import packet_seeds
from shipped import codec_inputs, fixture_bodies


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


@cache
def seeds() -> dict[str, list[bytes]]:
    messages = list(codec_inputs("sip"))
    bodies = [*fixture_bodies(), *(body for message in messages for body in typed_bodies(message))]
    # Any bytes are a valid series of moves around a role.
    moves = random.Random(24229)
    return {
        "message": messages + [text.replace(b"\r\n", b"\n") for text in messages if b"v=0" in text],
        "values": [value for message in messages for value in values(message)],
        "stream": [b"\x00\x02\x10\x50" + framed(a) + b"\r\n\r\n" + framed(b) for a, b in zip(messages, messages[1:])],
        "multipart": [kind + b"\r\n" + body for kind, body in bodies],
        "sdp": [*codec_inputs("sdp"), *(body for kind, body in bodies if kind == b"application/sdp")],
        "identity": list(identity_inputs()),
        "pcscf": [moves.randbytes(size) for size in range(60, 260)],
        "proxies": [moves.randbytes(size) for size in range(60, 260)],
        "ulp": [bytes.fromhex(text.decode()) for text in codec_inputs("ulp")] + [bytes(range(256))],
        "supl": [moves.randbytes(size) for size in range(20, 80)],
        "mikey": list(mikey_inputs()),
        "mcptt": [moves.randbytes(size) for size in range(100, 140)],
        "relay": [moves.randbytes(size) for size in range(100, 160)],
        "bodies": list(packet_seeds.bodies()),
        "packets": list(packet_seeds.packets()),
        "capture": list(capture_seeds.captures()),
        "files": list(file_seeds.files()),
        "adapter": list(file_seeds.adapter()),
    }
