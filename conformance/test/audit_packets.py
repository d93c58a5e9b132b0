"""Builds packets and capture files, and audits them."""

import ipaddress
import itertools
import json
import struct
import subprocess

from harness import mayday, need_program

START = 1_700_000_000
ETHERNET, RAW = 1, 101
FIN, SYN, RST, ACK = 0x01, 0x02, 0x04, 0x10

_ids = itertools.count(1)


def split(address):
    host, _, port = address.rpartition(":")
    return ipaddress.ip_address(host.strip("[]")).packed, int(port)


def ip(source, destination, protocol, payload, identifier=None, offset=0, more=False):
    """`source` and `destination` have ports, which are not used here."""
    source, destination = split(source)[0], split(destination)[0]
    identifier = next(_ids) % 65536 if identifier is None else identifier
    if len(source) == 4:
        return struct.pack("!BBHHHBBH", 0x45, 0, 20 + len(payload), identifier, more << 13 | offset // 8, 64, protocol,
                           0) + source + destination + payload
    if offset or more:
        protocol, payload = 44, struct.pack("!BBHI", protocol, 0, offset | more, identifier) + payload
    return struct.pack("!IHBB", 6 << 28, len(payload), protocol, 64) + source + destination + payload


def udp_header(source, destination, payload):
    return struct.pack("!HHHH", split(source)[1], split(destination)[1], 8 + len(payload), 0) + payload


def udp(source, destination, payload):
    return ip(source, destination, 17, udp_header(source, destination, payload))


def fragments(source, destination, payload, size, identifier=7):
    whole = udp_header(source, destination, payload)
    return [ip(source, destination, 17, whole[at:at + size], identifier, at, at + size < len(whole))
            for at in range(0, len(whole), size)]


def tcp(source, destination, sequence, payload=b"", flags=ACK, acknowledged=0):
    header = struct.pack("!HHIIBBHHH", split(source)[1], split(destination)[1], sequence % 2**32, acknowledged % 2**32,
                         5 << 4, flags, 65535, 0, 0)
    return ip(source, destination, 6, header + payload)


def ether_type(packet):
    return b"\x08\x00" if packet[0] >> 4 == 4 else b"\x86\xdd"


def ethernet(packet, tags=b""):
    return bytes(range(2, 14)) + tags + ether_type(packet) + packet


def timed(packets):
    """Pairs of seconds and bytes; packets without a time come 100 ms apart."""
    return [one if isinstance(one, tuple) else (index / 10, one) for index, one in enumerate(packets)]


def pcap_header(link=RAW, order="<", nano=False, snap=262144):
    return struct.pack(order + "IHHiIII", 0xA1B23C4D if nano else 0xA1B2C3D4, 2, 4, 0, 0, snap, link)


def pcap_record(time, data, order="<", nano=False, snap=262144, start=START):
    seconds, micros = divmod(round(time * 1e6), 10**6)
    kept = data[:snap]
    return struct.pack(order + "IIII", start + seconds, micros * (1000 if nano else 1), len(kept), len(data)) + kept


def pcap(packets, link=RAW, start=START, **form):
    return pcap_header(link, **form) + b"".join(pcap_record(*one, start=start, **form) for one in timed(packets))


def block(kind, body, order="<"):
    body += bytes(-len(body) % 4)
    return struct.pack(order + "II", kind, len(body) + 12) + body + struct.pack(order + "I", len(body) + 12)


def section(order="<"):
    return block(0x0A0D0D0A, struct.pack(order + "IHHq", 0x1A2B3C4D, 1, 0, -1), order)


def interface(link, order="<", resolution=None):
    options = b"" if resolution is None else struct.pack(order + "HHB3xI", 9, 1, resolution, 0)
    return block(1, struct.pack(order + "HHI", link, 0, 0) + options, order)


def packet_block(time, data, index=0, order="<", per_second=10**6):
    ticks = START * per_second + round(time * per_second)
    return block(6, struct.pack(order + "5I", index, ticks >> 32, ticks % 2**32, len(data), len(data)) + data, order)


class Audit:
    """The JSON report on a capture, which is a path or bytes."""

    def __init__(self, capture, *arguments):
        piped = isinstance(capture, bytes)
        path, stdin = ("-", capture) if piped else (capture, b"")
        run = mayday("audit", path, "--format", "json", *arguments, stdin=stdin)
        assert run.stdout, run.stderr
        self.status, self.stderr, self.report = run.returncode, run.stderr, json.loads(run.stdout)
        self.verdicts = {verdict["id"]: verdict for verdict in self.report["requirements"]}

    def __getitem__(self, key):
        return self.report[key]

    def found(self, kind="violations"):
        return [(one["requirement"], one["frame"]) for one in self.report[kind]]

    def status_of(self, requirement):
        return self.verdicts[requirement]["status"]


def tshark(capture, display_filter, *fields, options=()):
    """One list of fields for each frame that matches."""
    command = [need_program("tshark"), "-n", "-r", str(capture), "-Y", display_filter, "-T", "fields", *options]
    done = subprocess.run([*command, *(word for field in fields for word in ("-e", field))], capture_output=True,
                          text=True, check=True)
    return [line.split("\t") for line in done.stdout.splitlines()]


def sip_frames(capture, options=()):
    """The frame of each SIP message, as tshark has it."""
    rows = tshark(capture, "sip and not icmp", "frame.number", "sip.CSeq.seq", options=options)
    return [int(frame) for frame, sequences in rows for one in sequences.split(",") if one]
