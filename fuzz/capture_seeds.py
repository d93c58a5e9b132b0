"""The seeds of the target capture: a message of the vectors and a call, in each file format and kind of packet."""

import random
import struct
from collections.abc import Iterator

from shipped import codec_inputs, joined

NODE, CALLER, NEXT_HOP = (1, 5062), (11, 7001), (1, 6001)
End = tuple[int, int]  # The last octet of a loopback address, and a port.


def ipv4(protocol: int, payload: bytes, source: int = 11, to: int = 1, fragment: int = 0) -> bytes:
    return struct.pack(">HHHHBBH", 0x4500, 20 + len(payload), 1, fragment, 64, protocol, 0) + bytes(
        [127, 0, 0, source, 127, 0, 0, to]) + payload


def udp(payload: bytes, source: End = CALLER, to: End = NODE) -> bytes:
    return ipv4(17, struct.pack(">4H", source[1], to[1], 8 + len(payload), 0) + payload, source[0], to[0])


def tcp(flags: int, sequence: int, payload: bytes = b"", ack: int = 0, source: End = CALLER, to: End = NODE) -> bytes:
    header = struct.pack(">HHIIHHI", source[1], to[1], sequence, ack, 0x5000 | flags, 65535, 0)
    return ipv4(6, header + payload, source[0], to[0])


def pcap(frames: list[bytes], link: int = 101, order: str = "<", magic: int = 0xA1B2C3D4, pace: int = 0) -> bytes:
    return struct.pack(f"{order}IHH4I", magic, 2, 4, 0, 0, 65535, link) + b"".join(
        struct.pack(f"{order}4I", 1_800_000_000 + pace * index, index, len(frame), len(frame)) + frame
        for index, frame in enumerate(frames))


def pcapng(frame: bytes, order: str) -> bytes:
    def block(kind: int, layout: str, *fields: int | bytes) -> bytes:
        body = struct.pack(order + layout, *fields)
        return struct.pack(f"{order}II", kind, len(body) + 12) + body + struct.pack(f"{order}I", len(body) + 12)

    size, padded = len(frame), f"{len(frame) + -len(frame) % 4}s"
    return (block(0x0A0D0D0A, "IHHq", 0x1A2B3C4D, 1, 0, -1) + block(1, "HHIHH4sHHq", 101, 0, 0, 9, 1, b"\x09", 14, 8, 1)
            + block(6, f"5I{padded}HHQ", 0, 1, 1, size, size, frame, 4, 8, 1) + block(3, f"I{padded}", size, frame)
            + block(2, f"HH4I{padded}", 0, 0, 1, 1, size, size, frame) + block(5, "3IHHQ", 0, 0, 0, 5, 8, 1)
            + block(0xBAD, "I", 0))


def call(status: str) -> list[bytes]:
    """An emergency call through the node, for the audit to judge."""
    def message(start: str, method: str, *more: str, tag: str = "") -> bytes:
        return joined([start, *more, "Via: SIP/2.0/UDP 127.0.0.11:7001;branch=z9hG4bK1", "From: <tel:+15550100>;tag=1",
                       f"To: <urn:service:sos>{tag}", "Call-ID: a", f"CSeq: 1 {method}", "Max-Forwards: 9",
                       "Contact: <sip:127.0.0.11:7001>", ""])

    invite, answer = "INVITE urn:service:sos SIP/2.0", f"SIP/2.0 {status}"
    via = "Via: SIP/2.0/UDP 127.0.0.1:5062;branch=z9hG4bK2"
    added = ("Route: <sip:127.0.0.1:6001;lr>", "Record-Route: <sip:127.0.0.1:5062;lr>", "Resource-Priority: esnet.1")
    return [udp(message(invite, "INVITE")), udp(message(invite, "INVITE", via, *added), NODE, NEXT_HOP),
            udp(message("CANCEL urn:service:sos SIP/2.0", "CANCEL")),
            udp(message(answer, "INVITE", via, tag=";tag=2"), NEXT_HOP, NODE),
            udp(message(answer, "INVITE", tag=";tag=2"), NODE, CALLER),
            udp(message("BYE sip:127.0.0.1:6001 SIP/2.0", "BYE", "Route: <sip:127.0.0.1:5062;lr>", tag=";tag=2"))]


def captures() -> Iterator[bytes]:
    text = min((text for text in codec_inputs("sip") if text.startswith(b"INVITE ")), key=len)
    packet, end = udp(text), 1 + len(text)
    for status, pace in (("200 OK", 0), ("480 Away", 0), ("180 Ringing", 40)):
        file = pcap(call(status), pace=pace)
        yield from (file[:8] + bytes([role]) + file[9:] for role in range(4))
    yield from (pcapng(packet, order) for order in "<>")
    for link, header in {0: bytes(4), 1: bytes(12) + b"\x81\x00\x00\x01\x08\x00", 113: bytes(14) + b"\x08\x00",
                         276: b"\x08\x00" + bytes(18), 147: b""}.items():
        yield pcap([header + packet] * 2, link, ">", 0xA1B23C4D)
    extension = b"\x11\x00" + bytes(6)
    yield pcap([struct.pack(">IHBB", 0x6000_0000, len(packet) - 12, 0, 64) + bytes(32) + extension + packet[20:]])
    yield pcap([udp(bytes.fromhex("34ff 0000 00000001 0000 00 85 01000000") + packet, (11, 2152), (1, 2152))])
    yield pcap([ipv4(4, packet), ipv4(50, bytes(16)), ipv4(132, b"\x13\xc4" * 8), ipv4(51, extension + packet[20:])])
    yield pcap([packet[:60], packet[:30], ipv4(17, packet[20:60], fragment=0x2000), packet], pace=70)
    yield pcap([tcp(2, 0), tcp(16, 1, text[:40]), tcp(16, 41, text[40:]), tcp(17, end), tcp(2, 9)])
    yield pcap([tcp(16, 41, text[40:]), tcp(16, 1, text[:40]), tcp(16, end + 9, text),
                tcp(16, 1, ack=2 * end + 9, source=NODE, to=CALLER), tcp(16, 3 * end, text)[:80], packet], pace=15)
    yield pcap([tcp(16, 1, b"\x16\x03\x03\x00\x00", to=(1, 5061)), tcp(2, 0), tcp(16, 1, b"GET / HTTP/1.1\r\n\r\n")])
    yield pcap([tcp(2, 0), tcp(16, 1, b"SIP/2.0 200 OK\r\nl: 999999\r\n\r\n" + text[:60]), tcp(17, 90)])
    choices = random.Random(24229)
    yield from (b"w" + choices.randbytes(100) for _ in range(30))
