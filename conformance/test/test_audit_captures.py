"""Reading captures: formats, link types, reassembly and damage.

Every message here lacks its To field, so the report names the frame of each one that was found.
"""

import random
import struct
import subprocess

import pytest

from audit_packets import (ACK, ETHERNET, FIN, RAW, SYN, Audit, block, ether_type, ethernet, fragments, interface, ip,
                           packet_block, pcap, section, sip_frames, tcp, udp, udp_header)
from harness import external, mayday, need_program, request

A, B = "192.0.2.1:5070", "192.0.2.2:5060"
A6, B6 = "[2001:db8::1]:5070", "[2001:db8::2]:5060"
GTP = ("198.51.100.1:2152", "198.51.100.2:2152")
REORDERING = ("-o", "tcp.reassemble_out_of_order:TRUE")


def message(name, size=0):
    body = {"fields": ["Content-Type: text/plain"], "body": b"x" * size} if size else {}
    return request("OPTIONS", "sip:b.example", call=name, **body).replace(b"To: <sip:b.example>\r\n", b"")


ONE, TWO, LONG = message("one"), message("two"), message("long", 3000)


def frames_of(audit):
    assert {(one["requirement"], one["actual"]) for one in audit["violations"]} <= {
        ("RFC3261/8.1.1/mandatory", "the To header field is missing")}
    assert len(audit["violations"]) == audit["messages"]
    return [frame for _, frame in audit.found()]


def gtp(packet, extensions=b""):
    optional = b"\0\0\0\x85" + extensions if extensions else b""
    return struct.pack("!BBHI", 0x34 if extensions else 0x30, 0xFF, len(optional + packet), 1) + optional + packet


def both():
    return udp(A, B, ONE), udp(A6, B6, TWO)


LINKS = {
    "ethernet": (ETHERNET, ethernet),
    "padded": (ETHERNET, lambda packet: ethernet(packet) + b"\xde\xad\xbe\xef"),
    "vlan": (ETHERNET, lambda packet: ethernet(packet, b"\x81\x00\x00\x05")),
    "qinq": (ETHERNET, lambda packet: ethernet(packet, b"\x88\xa8\x00\x07\x81\x00\x00\x05")),
    "cooked": (113, lambda packet: struct.pack("!HHH8x", 0, 1, 6) + ether_type(packet) + packet),
    "cooked-2": (276, lambda packet: ether_type(packet) + struct.pack("!HIHBB8x", 0, 1, 1, 0, 6) + packet),
    "raw": (RAW, lambda packet: packet),
    "bsd-loopback": (0, lambda packet: struct.pack("<I", 2 if packet[0] >> 4 == 4 else 30) + packet),
    "openbsd-loopback": (108, lambda packet: struct.pack("!I", 2 if packet[0] >> 4 == 4 else 24) + packet),
    "gtp-u": (RAW, lambda packet: udp(*GTP, gtp(packet))),
    "gtp-u-extension": (RAW, lambda packet: udp(*GTP, gtp(packet, b"\x01\x10\x09\x00"))),
    "ip-in-ip": (RAW, lambda packet: ip(*GTP, 4 if packet[0] >> 4 == 4 else 41, packet)),
}


def segments(port, *pieces, stream=ONE + LONG + TWO, first=1000, syn=True):
    """Each piece is the start and the end of a segment."""
    source = f"192.0.2.1:{20000 + port}"
    opening = [tcp(source, B, first - 1, flags=SYN), tcp(B, source, 0, b"", SYN | ACK, first)] if syn else []
    return opening + [tcp(source, B, first + start, stream[start:end], ACK, 1) for start, end in pieces]


def with_extension_headers():
    hop_by_hop, options = bytes([60, 0, 1, 4, 0, 0, 0, 0]), bytes([17, 1, 1, 12]) + bytes(12)
    return [ip(A6, B6, 0, hop_by_hop + options + udp_header(A6, B6, ONE))]


END = len(ONE + LONG + TWO)
# The packets, and the frames among them that complete a message.
REASSEMBLY = {
    "fragments": (fragments(A, B, LONG, 1200, 1), [3]),
    "fragments-backwards": (fragments(A, B, LONG, 1200, 2)[::-1], [3]),
    "fragments-overlapping": (fragments(A, B, LONG, 1200, 3)[:1] + fragments(A, B, LONG, 800, 3)[1:], [5]),
    "fragments-v6": (fragments(A6, B6, LONG, 1200, 4), [3]),
    "fragments-v6-backwards": (fragments(A6, B6, LONG, 1200, 5)[::-1], [3]),
    "fragments-interleaved": ([one for pair in zip(fragments(A, B, LONG, 2000, 6), fragments(A, B, LONG, 2000, 7))
                               for one in pair], [3, 4]),
    "fragments-in-gtp-u": ([udp(*GTP, gtp(one)) for one in fragments(A, B, LONG, 1200, 8)], [3]),
    "gtp-u-in-fragments": (fragments(*GTP, gtp(udp(A, B, LONG)), 1200, 9), [3]),
    "extension-headers": (with_extension_headers(), [1]),
    "one-segment": (segments(1, (0, END)), [3, 3, 3]),
    "split": (segments(2, (0, 100), (100, 1000), (1000, END - 2), (END - 2, END)), [4, 5, 6]),
    "out-of-order": (segments(3, (0, 1000), (2000, END), (1000, 2000)), [3, 5, 5]),
    "retransmitted": (segments(4, (0, 1000), (0, 1000), (1000, END), (1000, END)), [3, 5, 5]),
    "overlapping": (segments(5, (0, 1000), (500, 2000), (1500, END)), [3, 5, 5]),
    "sequence-wraps": (segments(6, (0, 1000), (1000, END), first=2**32 - 500), [3, 4, 4]),
    "joined-at-a-message": (segments(7, (len(ONE), END), syn=False), [1, 1]),
    "joined-within-a-message": (segments(8, (1000, END - len(TWO)), (END - len(TWO), END), syn=False), [2]),
    "port-used-again": (segments(9, (0, len(ONE))) + segments(9, (0, len(ONE)), first=70000), [3, 6]),
}


@pytest.mark.parametrize("name", LINKS)
@pytest.mark.parametrize("order, nano", [("<", False), (">", True)])
def test_link_types_in_pcap(name, order, nano):
    link, wrap = LINKS[name]
    audit = Audit(pcap(map(wrap, both()), link, order=order, nano=nano))
    assert frames_of(audit) == [1, 2]
    assert [one["sender"] for one in audit["violations"]] == [A, A6]


def test_one_pcapng_with_every_link_type_has_the_frames_of_tshark(tmp_path):
    data, time = b"", 0
    for order, resolution, per_second in (("<", None, 10**6), (">", 9, 10**9), ("<", 0x8A, 1024)):
        data += section(order) + b"".join(interface(link, order, resolution) for link, _ in LINKS.values())
        data += block(0xBAD, struct.pack(order + "I", 32473) + b"note", order) + block(4, bytes(4), order)
        for index, (_, wrap) in enumerate(LINKS.values()):
            for packet in both():
                time += 1
                data += packet_block(time, wrap(packet), index, order, per_second)
        frame = ethernet(udp(A, B, TWO))
        data += block(3, struct.pack(order + "I", len(frame)) + frame, order)
    (tmp_path / "all.pcapng").write_bytes(data)
    audit = Audit(tmp_path / "all.pcapng")
    assert frames_of(audit) == sip_frames(tmp_path / "all.pcapng")
    assert audit["messages"] == 3 * (2 * len(LINKS) + 1)
    assert not any("clock" in note for note in audit["notes"])


@pytest.mark.parametrize("name", REASSEMBLY)
def test_reassembly(name):
    packets, frames = REASSEMBLY[name]
    audit = Audit(pcap(packets))
    assert frames_of(audit) == frames
    assert audit["incomplete"] == []


def test_tshark_reassembles_at_the_same_frames(tmp_path):
    packets, expected = [], []
    for own, frames in REASSEMBLY.values():
        expected += [len(packets) + frame for frame in frames]
        packets += own
    (tmp_path / "all.pcap").write_bytes(pcap(packets))
    assert frames_of(Audit(tmp_path / "all.pcap")) == sip_frames(tmp_path / "all.pcap", REORDERING) == expected


@pytest.mark.parametrize("pieces, frames", [
    ([(start, start + 1) for start in range(len(ONE))], [len(ONE)]),
    ([(1000, END)], [1]),
    ([(50, 100), (0, 50), (100, END)], [3, 3, 3]),
    ([(len(ONE), END), (0, len(ONE)), (0, len(ONE))], [1, 1, 2]),
], ids=["byte-by-byte", "message-right-after-a-body", "first-segment-overtaken", "first-message-overtaken"])
def test_a_stream_that_is_joined_late(pieces, frames):
    assert frames_of(Audit(pcap(segments(1, *pieces, syn=False)))) == frames


@pytest.mark.parametrize("packets, snap, frames, reason", [
    (segments(1, (0, 1000), (2000, END)), 65535, [3, 4], "bytes of a SIP connection are missing"),
    (segments(1, (0, len(ONE))) + [tcp(B, "192.0.2.1:20001", 1, b"", ACK, 1000 + END)], 65535, [3], "are missing"),
    (segments(1, (0, 1000)), 65535, [3], "are missing"),
    (segments(1, (0, len(ONE)), (len(ONE), END - len(TWO)), (END - len(TWO), END)), 400, [3, 5], "snap length"),
    ([udp(A, B, LONG), udp(A, B, ONE)], 400, [2], "snap length"),
    (fragments(A, B, LONG, 1200)[:2] + [udp(A, B, ONE)], 65535, [3], "lack of a fragment"),
    ([ip(A, B, 50, bytes(64)), udp(A, B, ONE)], 65535, [2], "encrypted"),
    ([tcp(A, "192.0.2.2:5061", 1, b"\x17\x03\x03\x00\x01x"), udp(A, B, ONE)], 65535, [2], "encrypted"),
    (segments(1, *[(at, at + 50000) for at in range(0, 350000, 50000)], stream=message("big", 300000) + ONE), 65535,
     [9], "limit of 256 KiB"),
], ids=["hole", "acknowledged-only", "unfinished", "snapped-tcp", "snapped-udp", "fragment", "esp", "tls", "too-large"])
def test_what_cannot_be_read_is_said_and_the_rest_is_read(packets, snap, frames, reason):
    audit = Audit(pcap(packets, snap=snap))
    assert frames_of(audit) == frames
    assert len(audit["incomplete"]) == 1 and reason in audit["incomplete"][0] and reason in audit.stderr


def test_a_message_that_its_sender_breaks_off_is_malformed_and_not_lost():
    audit = Audit(pcap(segments(1, (0, 1000), stream=LONG) + [tcp("192.0.2.1:20001", B, 2000, b"", FIN | ACK, 1)]))
    assert audit.found() == [("RFC3261/18.3/length", 3)] and audit["incomplete"] == []


def test_a_packet_seen_on_two_interfaces_counts_once_and_a_repetition_counts(tmp_path):
    packets = [(0, udp(A, B, ONE)), (0.5, udp(A, B, ONE)), (1, udp(A6, B6, ONE)), (1.5, udp(A6, B6, ONE)),
               *((2, one) for one in fragments(A, B, LONG, 1200)), *((3, one) for one in segments(1, (0, END)))]
    (tmp_path / "a.pcap").write_bytes(pcap(packets))
    copies = [(time + 0.001, ethernet(one)) for time, one in packets]
    (tmp_path / "b.pcap").write_bytes(pcap(copies, ETHERNET, nano=True))
    subprocess.run([need_program("mergecap"), "-w", "both.pcapng", "a.pcap", "b.pcap"], cwd=tmp_path, check=True)
    audit = Audit(tmp_path / "both.pcapng")
    assert (audit["frames"], audit["messages"], audit["duplicates"]) == (2 * len(packets), 8, 4)
    assert audit["notes"] == ["no node was named, so the messages alone were checked"] and audit["incomplete"] == []


def test_the_lab_captures_have_the_messages_that_tshark_counts():
    captures = sorted(external("ng911-lab").glob("*.pcap"))
    assert captures
    for capture in captures:
        audit = Audit(capture)
        assert audit["messages"] == len(sip_frames(capture)) > 0
        assert audit["incomplete"] == []


GOOD = udp(A, B, request())
NG = section() + interface(RAW) + packet_block(0, GOOD)


@pytest.mark.parametrize("data, status, messages, reason", [
    (b"", 1, 0, "it is empty"),
    (request(), 1, 0, "magic number"),
    (b"\x1f\x8b\x08\x00", 1, 0, "zcat"),
    (pcap([])[:20], 1, 0, "cut off"),
    (pcap([]), 2, 0, "no SIP"),
    (pcap([udp(A, B, b"\x80\x00 RTP")]), 2, 0, "no SIP"),
    (pcap([GOOD], link=147), 2, 0, "link type"),
    (pcap([GOOD, GOOD])[:-1], 1, 1, f"byte {40 + len(GOOD)}, after frame 1: the file is cut off"),
    (pcap([GOOD]) + struct.pack("<4I", 0, 0, 2**31, 2**31), 1, 1, "limit of 16 MiB"),
    (NG + packet_block(1, GOOD)[:-4], 1, 1, f"byte {len(NG)}, after frame 1: the file is cut off"),
    (NG + packet_block(1, GOOD)[:-4] + bytes(4), 1, 1, "lengths of a block differ"),
    (NG + struct.pack("<3I", 6, 0, 0), 1, 1, "block length"),
    (NG + packet_block(1, GOOD, index=1), 1, 1, "interface 1 has not been described"),
    (NG + block(6, struct.pack("<5I", 0, 0, 0, 99, 99)), 1, 1, "longer than its block"),
    (NG + block(5, struct.pack("<3IHHQ", 0, 0, 0, 5, 8, 3)), 2, 1, "3 packets were dropped"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_an_empty_or_damaged_file_is_never_0_and_says_why(data, status, messages, reason):
    audit = Audit(data)
    assert (audit.status, audit["messages"]) == (status, messages)
    assert reason in audit["incomplete"][0] and reason in audit.stderr


def test_random_damage_always_ends_in_a_report():
    generator = random.Random(24229)
    packets = [packet for own, _ in REASSEMBLY.values() for packet in own]
    whole = section() + interface(RAW) + b"".join(packet_block(index, one) for index, one in enumerate(packets))
    headers = [at for at in range(len(whole)) if whole[at] != ord("x")]
    for _ in range(40):
        data = bytearray(whole)
        for at in generator.sample(headers, 12):
            data[at] = generator.randrange(256)
        run = mayday("audit", "-", "--node", B, stdin=bytes(data))
        assert run.returncode in (0, 1, 2) and "SIP messages" in run.stdout
