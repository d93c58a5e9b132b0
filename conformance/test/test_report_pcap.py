"""tshark reads the captures of failures, and finds what was sent."""

import json
import random
import subprocess

import pytest

from harness import need_program, read_json, request, target_for, vectors
from report_lab import ESNET, page_data, product, report, without_esnet

CHECKS = [word for layer in ("ip", "udp", "tcp") for word in ("-o", f"{layer}.check_checksum:TRUE")]
# Wireshark remarks on a second connection between the same ports, which is no fault.
FAULTS = ["_ws.malformed", "tcp.analysis.lost_segment", "tcp.analysis.ack_lost_segment", "tcp.analysis.retransmission",
          "tcp.analysis.out_of_order", "tcp.analysis.window_full", "tcp.analysis.duplicate_ack", "ip.fragment.error"]
STATUSES = ["ip.checksum.status", "udp.checksum.status", "tcp.checksum.status"]


def dissect(folder, *fields, hints=True):
    """The frames of a vector's capture, each as the first value of each field, after checking that they are sound."""
    [result] = page_data(folder)["results"]
    wanted = dict.fromkeys(["frame.len", "frame.protocols", *FAULTS, *STATUSES, *fields])
    options = [*CHECKS, *(result["dissectors"].split() if hints else []), *(w for one in wanted for w in ("-e", one))]
    done = subprocess.run([need_program("tshark"), "-n", "-r", folder / result["capture"], "-T", "json", *options],
                          capture_output=True, check=True)
    frames = [{key: values[0] for key, values in frame["_source"]["layers"].items()}
              for frame in json.loads(done.stdout)]
    for frame in frames:
        assert not frame.keys() & FAULTS and int(frame["frame.len"]) <= 1500, frame
        assert {frame.get(status, "1") for status in STATUSES} == {"1"}, frame
    assert any(frame.keys() & STATUSES[1:] for frame in frames)
    return frames


def values(frames, field):
    return [frame[field] for frame in frames if field in frame]


def passing_as_failures(tmp_path, *names):
    """A listed known failure that passes is a failure, with all of its traffic."""
    (tmp_path / "known").write_text("*\n")
    return report(tmp_path, "--known-failures", tmp_path / "known", *names)


def output(transport, local, remote, data):
    return {"kind": "bytes", "transport": transport, "local": local, "remote": remote, "hex": data.hex()}


def test_a_failure_over_udp(tmp_path):
    frames = dissect(report(tmp_path, *without_esnet(tmp_path), ESNET), "udp.srcport", "udp.dstport", "sip.Method",
                     "sip.msg_hdr", "frame.time_epoch", hints=False)
    invites = [frame for frame in frames if frame.get("sip.Method") == "INVITE"]
    assert [(frame["udp.srcport"], frame["udp.dstport"]) for frame in invites] == [("5070", "5062"), ("5062", "6001")]
    assert "X-Priority: esnet.1" in invites[1]["sip.msg_hdr"]
    assert float(frames[0]["frame.time_epoch"]) == 1_800_000_000


def test_a_product_on_the_network_over_tcp(tmp_path):
    target = target_for(tmp_path, "pcscf", transports=["tcp"])
    frames = dissect(passing_as_failures(tmp_path, "--target", target, ESNET), "ip.dst", "tcp.dstport", "tcp.flags",
                     "sip.Method")
    assert [int(flags, 16) for flags in values(frames, "tcp.flags")[:3]] == [0x02, 0x12, 0x10]
    assert "{ip}:{port}".format(ip=frames[3]["ip.dst"], port=frames[3]["tcp.dstport"]) == read_json(
        target)["product"]["pcscf"]
    assert frames[3]["sip.Method"] == "INVITE"


@pytest.mark.parametrize("transport, local, remote, size", [
    ("udp", "127.0.0.1:5062", "127.0.0.1:5071", 60_001),
    ("udp", "[::1]:5062", "[::1]:5071", 60_001),
    ("udp", "127.0.0.1:5062", "[::1]:5071", 10),
    ("tcp", "127.0.0.1:5062", "127.0.0.1:6030", 200_001),
], ids=["ipv4-fragments", "ipv6-fragments", "mixed", "segments"])
def test_a_message_of_any_size_is_put_together_again(tmp_path, transport, local, remote, size):
    body = random.Random(size).randbytes(size)
    message = request("MESSAGE", "sip:bob@ims.example", fields=["Content-Type: application/octet-stream"], body=body)
    folder = report(tmp_path, *without_esnet(tmp_path, add=[output(transport, local, remote, message)]), ESNET)
    field = "udp.payload" if transport == "udp" else "tcp.reassembled.data"
    [found] = [frame for frame in dissect(folder, "sip.Method", field) if frame.get("sip.Method") == "MESSAGE"]
    assert bytes.fromhex(found[field]) == message


def test_a_datagram_that_no_network_carries_loses_no_byte(tmp_path):
    data = b"\x00" + random.Random(1).randbytes(70_000)
    arguments = without_esnet(tmp_path, add=[output("udp", "127.0.0.1:40000", "127.0.0.1:40001", data)])
    frames = dissect(report(tmp_path, *arguments, ESNET), "udp.dstport", "udp.payload")
    assert "".join(frame["udp.payload"] for frame in frames if frame.get("udp.dstport") == "40001") == data.hex()


def test_supl_has_ulp_tls_and_http(tmp_path):
    folder = passing_as_failures(tmp_path, "supl/set/gba/completes")
    frames = dissect(folder, "tls.handshake.type", "http.response.code", "tcp.flags.fin")
    assert any(protocols.endswith("udp:ulp") for protocols in values(frames, "frame.protocols"))
    assert values(frames, "tls.handshake.type")[:2] == ["1", "2"]
    assert values(frames, "http.response.code") == ["401", "200"]
    assert "1" in values(frames, "tcp.flags.fin")


def test_the_frames_of_the_relay_are_there(tmp_path):
    name = "relay/relay/adds-the-cell"
    assert vectors()[name]["role"] == "relay"
    frames = dissect(passing_as_failures(tmp_path, name), "ip.src", "udp.dstport", "udp.payload", "sip.Method")
    assert any((frame["ip.src"], frame["udp.dstport"]) == ("127.0.0.11", "5064") for frame in frames)
    assert "REGISTER" in values(frames, "sip.Method")


def test_a_warning_has_a_capture_and_a_decoder_has_none(tmp_path):
    codec = min(name for name, vector in vectors().items() if "codec" in vector)
    folder = report(tmp_path, *product(tmp_path, (b"Record-Route:", b"X-Route:")), "*/unregistered/record-routes",
                    status=0)
    assert len(list(folder.glob("pcap/*"))) == 1
    report(tmp_path, *product(tmp_path, refused="no"), codec)
    assert not (folder / "pcap").exists()
