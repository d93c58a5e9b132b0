"""The seeds of the targets bodies and packets. The vectors name HTTP and TLS messages, but lack their bytes."""

import base64
import re
from collections.abc import Iterator

from shipped import codec_inputs, fixture_bodies, joined

GRANT = ('<?xml version="1.0"?><BootstrappingInfo xmlns="uri:3gpp-gba"><btid>AAEC@bsf.example</btid>'
         "<lifetime>2027-01-15T08:00:00.5+01:00</lifetime></BootstrappingInfo>")
CREDENTIALS = ('Digest username="a\\"b", realm="ims.example", nonce="AAEC", uri="/", response="00", qop=auth-int, '
               'nc=00000001, cnonce="1", auts="AAECAw=="')


def bodies() -> Iterator[bytes]:
    letters = {b"application/reginfo+xml": b"r", b"application/vnd.mayday.delivery+xml": b"d", b"application/sdp": b"s"}
    for kind, template in fixture_bodies():
        body = re.sub(rb"\$\{[^}]*\}", b"sip:alice@192.0.2.1" if b"xml" in kind + template else b"1", template)
        yield letters.get(kind, b"m\x01\x40x" + kind + b"\r\n") + body
    yield from (b"s" + text for text in codec_inputs("sdp"))
    yield b"g" + GRANT.encode()
    yield from (b"r" + b"<a>" * depth + b"</a>" * depth for depth in (32, 33))
    yield b"r" + b'<!DOCTYPE a [<!ENTITY b "cccccccc">]><a>&b;&#65;<![CDATA[<]]></a>'
    yield b"r" + "<reginfo><registration state='terminated'/></reginfo>".encode("utf-16")


def counted(octets: int, content: bytes) -> bytes:
    return len(content).to_bytes(octets, "big") + content


def packets() -> Iterator[bytes]:
    nonce = base64.b64encode(bytes(range(32))).decode()
    yield b"q" + joined(["GET / HTTP/1.1", f"Authorization: {CREDENTIALS}", ""]) * 2
    yield b"q" + joined(["POST /zn HTTP/1.0", "Transfer-Encoding: chunked", "", "2", "{}", "0", ""])
    yield b"r" + joined(["HTTP/1.1 401 Unauthorized", "Content-Length: 0",
                         f'WWW-Authenticate: Digest realm="r", nonce="{nonce}", algorithm=AKAv1-MD5, '
                         'qop="auth,auth-int", opaque="o"', ""])
    yield b"r" + joined(["HTTP/1.1 200 OK", 'Authentication-Info: qop=auth-int, rspauth="00"', "", GRANT])
    yield b"d" + CREDENTIALS.encode()
    yield b"s" + bytes.fromhex("0001 0000 2112a442") + bytes(range(12))
    hello = b"\x03\x03" + bytes(32) + counted(1, b"session")
    extensions = b"\x00\x00" + counted(2, counted(2, b"\x00" + counted(2, b"e-slp.example"))) + b"\x00\x23\x00\x01t"
    yield b"h" + hello + counted(2, b"\x00\x8c\x00\x2f") + counted(1, b"\x00") + counted(2, extensions)
    yield b"H" + hello + b"\x00\x8c\x00"
    yield b"p" + counted(2, b"3GPP-bootstrapping")
    yield b"c" + counted(3, counted(3, b"first") + counted(3, b"second"))
    yield b"f" + bytes.fromhex("01 07 000001 0000f0") + b"192.0.2.1:5060 [2001:db8::1]:5060\ndata"
