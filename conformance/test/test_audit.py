"""The audit command: options, verdicts, reports, and what a capture cannot show."""

import json

import pytest

from audit_packets import RAW, SYN, Audit, interface, ip, packet_block, pcap, section, tcp, udp
from harness import Message, mayday, request, write_json

UE, NODE, FIRST, SECOND = "192.0.2.9:5070", "192.0.2.1:5060", "192.0.2.2:5060", "192.0.2.3:5060"
CONFIG = {"listen": NODE, "esnet": "esnet.1", "e_cscfs": [f"sip:{FIRST};lr", f"sip:{SECOND};lr"]}
ESNET, FAILOVER, TRYING = "24.229/5.2.10.2/3B", "24.229/5.2.10.2/failover", "RFC3261/17.2.1/trying"
MARKED = ["Record-Route: <sip:192.0.2.1;lr>", "P-Charging-Vector: icid-value=1", "Resource-Priority: esnet.1"]
IDLE = udp(UE, FIRST, b"no SIP")


def invite(name="call", fields=()):
    return request(via=f"UDP {UE}", call=name, fields=fields)


def forwarded(message, to=FIRST, fields=MARKED):
    lines = [f"Via: SIP/2.0/UDP {NODE};branch=z9hG4bK{to[8]}", f"Route: <sip:{to};lr>", *fields]
    added = "".join(f"{line}\r\n" for line in lines)
    return message.replace(b"\r\n", b"\r\n" + added.encode(), 1).replace(b"Max-Forwards: 70", b"Max-Forwards: 69")


def call(name="call", fields=MARKED, given=(), status=200, at=10, answer_at=0.01):
    """Five packets: the INVITE, its 100, the INVITE going on, and the answer coming and going on."""
    came = invite(name, given)
    went = forwarded(came, fields=fields)
    return [(at, udp(UE, NODE, came)), (at, udp(NODE, UE, Message(came).reply(100))), (at, udp(NODE, FIRST, went)),
            (at + answer_at, udp(FIRST, NODE, Message(went).reply(status))),
            (at + answer_at, udp(NODE, UE, Message(came).reply(status)))]


def slow_call(name, at):
    packets = call(name, at=at, answer_at=1)
    return [packets[0], *packets[2:]]


@pytest.fixture
def audit(tmp_path):
    def run(packets, *arguments, **config):
        """The packets are frames 2 and on."""
        capture = pcap([(0, IDLE), *packets, (packets[-1][0] + 5, IDLE)])
        return Audit(capture, "--config", write_json(tmp_path / "config.json", CONFIG | config), *arguments)
    return run


def test_a_correct_call_is_clean_and_says_what_was_not_observed(audit):
    report = audit(call())
    assert (report.status, report["role"], report["messages"], report["violations"]) == (0, "pcscf", 5, [])
    assert report.verdicts[ESNET]["held"] == 1 and report.status_of(FAILOVER) == "not observed"


def test_a_violation_has_its_frames_and_what_was_expected(audit):
    report = audit(call(fields=MARKED[:2]))
    assert report.status == 1
    assert report["violations"] == [{
        "requirement": ESNET, "frame": 4, "frames": [2, 4], "sender": NODE, "call_id": "call",
        "expected": "Resource-Priority in the namespace esnet",
        "actual": f"INVITE to {FIRST}: no Resource-Priority header field"}]


def test_what_is_known_second_hand_only_warns_unless_strict(audit):
    packets, found = call(fields=MARKED[1:]), [("24.229/5.2.10.2/3", 4)]
    lenient, strict = audit(packets), audit(packets, "--strict")
    assert (lenient.status, lenient.found(), lenient.found("warnings")) == (0, [], found)
    assert (strict.status, strict.found(), strict.found("warnings")) == (1, found, [])


@pytest.mark.parametrize("readings, warnings", [
    ({}, []), ({"exhaustion": "last-response"}, []),
    ({"exhaustion": "alternative-service"}, [("24.229/5.2.10.2/exhaustion", 6)])])
def test_a_reading_is_expected_only_if_declared_and_never_fails(audit, readings, warnings):
    report = audit(call(status=480), e_cscfs=CONFIG["e_cscfs"][:1], readings=readings)
    assert (report.status, report.found("warnings")) == (0, warnings)


def test_failover_is_not_observed_where_an_attempt_may_be_hidden(audit):
    failed = call(status=480)
    assert audit(failed).found() == [(FAILOVER, 6)]
    for hint in (tcp("192.0.2.1:40000", SECOND, 1, flags=SYN), ip(NODE, SECOND, 50, bytes(64)),
                 udp(SECOND, NODE, Message(forwarded(invite(), SECOND)).reply(480))):
        report = audit([*failed[:4], (10.01, hint), failed[4]])
        assert report.found() == [] and report.status_of(FAILOVER) == "not observed"


def test_a_slow_node_is_judged_from_the_first_frame(tmp_path):
    came, trying, *rest = call(status=480)
    capture = pcap([came, trying, *((time + 0.4, packet) for time, packet in rest)])
    assert Audit(capture, "--config", write_json(tmp_path / "config.json", CONFIG)).found() == [(FAILOVER, 5)]


def test_a_capture_that_ends_before_a_timer_shows_no_failover(audit):
    unanswered = call()[:3]
    repeats = [(10 + delay, udp(NODE, FIRST, forwarded(invite()))) for delay in (0.5, 1.5, 3.5, 7.5, 15.5, 31.5)]
    early = audit([*unanswered, *repeats[:4]])
    assert early.found() == [] and "ends too soon" in early.verdicts[FAILOVER]["reason"]
    late = [*unanswered, *repeats, (50, IDLE)]
    assert audit(late).found() == []
    assert audit([*late, (51, udp(NODE, SECOND, request("OPTIONS", via=f"UDP {NODE}", call="ping")))]).found() == [
        (FAILOVER, 4)]


def test_a_node_that_falls_silent_may_have_been_stopped(audit):
    stopped = [*call()[:3], *((10 + delay, udp(NODE, FIRST, forwarded(invite()))) for delay in (0.5, 1.5)), (90, IDLE)]
    assert audit(stopped).found() == []
    assert audit(stopped, "--complete").found() == [(FAILOVER, 4)]


def test_one_lacking_packet_counts_only_if_it_always_lacks_or_the_capture_is_complete(audit):
    assert audit(slow_call("a", 10)).status_of(TRYING) == "not observed"
    assert audit(slow_call("a", 10), "--complete").found() == [(TRYING, 2)]
    assert audit(slow_call("a", 10) + slow_call("b", 20)).found() == [(TRYING, 2), (TRYING, 6)]
    assert audit(slow_call("a", 10) + slow_call("b", 20) + call("c", at=30)).found() == []


def test_a_refusal_counts_only_if_the_other_leg_is_shown(audit):
    refused = [(20, udp(UE, NODE, invite("b"))), (20, udp(NODE, UE, Message(invite("b")).reply(403)))]
    assert audit(refused).status_of("24.229/5.2.10.2/identifiers") == "not observed"
    assert audit(call() + refused).found() == [("24.229/5.2.10.2/identifiers", 8)]


def test_a_caller_who_may_have_registered_earlier_earns_no_pass(audit):
    asserted = ["P-Asserted-Identity: <sip:alice@ims.example>"]
    report = audit(call(fields=MARKED + asserted))
    assert report.found() == []
    assert {report.status_of(name) for name in (ESNET, "24.229/5.2.10.4/3")} == {"not observed"}
    assert audit(call(fields=MARKED[:2] + asserted)).found() == [("24.229/5.2.10.4/3", 4)]
    complete = audit(call(fields=MARKED + asserted), "--complete")
    assert complete.found() == [("24.229/5.2.10.2/3-no-asserted-identity", 4)]


def test_a_large_datagram_fails_only_if_a_limit_is_stated(audit):
    packets = call(given=["Subject: " + "x" * 1200])
    assert audit(packets).status_of("RFC3261/18.1.1/large") == "not observed"
    assert audit(packets, udp_limit=1300).found() == [("RFC3261/18.1.1/large", 4)]


def test_a_malformed_message_is_laid_at_its_maker(audit):
    passed_on = audit(call(given=["Date: today"]))
    assert passed_on.status == 0
    assert [(one["frame"], one["sender"]) for one in passed_on["malformed"]] == [(2, UE), (4, NODE)]
    assert audit(call(fields=[*MARKED, "Date: today"])).found() == [("RFC3261/25.1/fields", 4)]


def test_without_the_node_the_messages_alone_are_checked(audit):
    clean = audit(call(fields=[]), listen="192.0.2.77:5060")
    assert (clean.status, clean["role"]) == (0, None) and "messages alone" in clean["notes"][0]
    assert audit(call(given=["Date: today"]), listen="192.0.2.77:5060").found() == [("RFC3261/25.1/fields", frame)
                                                                                    for frame in (2, 4)]


@pytest.mark.parametrize("node, status", [("192.0.2.1", 1), (NODE, 1), ("192.0.2.77", 2)])
def test_node_takes_the_place_of_listen(audit, node, status):
    assert audit(call(fields=MARKED[:2]), "--node", node, listen="127.0.0.1:5060").status == status


def test_one_direction_alone_is_partial(audit):
    report = audit([call()[0], call()[3]])
    assert report.status == 2 and "none from it" in report["incomplete"][0]


def test_frames_in_batches_by_interface_are_put_in_order(tmp_path):
    came, trying, went, answer, passed = (packet for _, packet in call(fields=MARKED[:2]))
    capture = section() + 2 * interface(RAW) + b"".join(packet_block(*one) for one in [
        (0.002, went, 1), (0.003, answer, 1), (0, came, 0), (0.001, trying, 0), (0.004, passed, 0)])
    assert Audit(capture, "--config", write_json(tmp_path / "config.json", CONFIG)).found() == [(ESNET, 1)]


def test_the_report_lists_100_of_a_requirement_and_counts_the_rest(audit):
    report = audit([packet for index in range(130) for packet in call(f"c{index}", MARKED[:2], at=10 + index)])
    assert report.found() == [(ESNET, 4 + 5 * index) for index in range(100)]
    assert report.verdicts[ESNET]["failed"] == 130


def test_calls_that_are_judged_sooner_under_load_are_judged_alike(audit):
    large = ["Subject: " + "x" * 30000]
    calls = [call(f"c{index}", MARKED[:2], large, at=10 + index / 50) for index in range(400)]
    report = audit([packet for one in calls for packet in one])
    assert {name: one["failed"] for name, one in report.verdicts.items() if one["failed"]} == {ESNET: 400}
    assert report["incomplete"] == []


def test_output_gets_the_format_and_the_terminal_harmless_text(tmp_path):
    (tmp_path / "call.pcap").write_bytes(pcap(call(fields=[*MARKED[:2], 'Resource-Priority: "\x1b[2J'])))
    write_json(tmp_path / "config.json", CONFIG)
    run = mayday("audit", "call.pcap", "--config", "config.json", "--format", "json", "-o", "report.json", cwd=tmp_path)
    assert run.returncode == 1 and f"FAIL {ESNET}" in run.stdout and f"frame 3 from {NODE}" in run.stdout
    assert "\x1b" not in run.stdout and "\\x1b[2j" in run.stdout.lower()
    assert json.loads((tmp_path / "report.json").read_text())["messages"] == 5


@pytest.mark.parametrize("arguments, words", [
    (["missing.pcap"], "missing.pcap: No such file"),
    (["."], "folder"),
    (["call.pcap", "-o", "call.pcap"], "overwrite"),
    (["call.pcap", "--config", "typo.json"], 'did you mean "esnet"'),
    (["call.pcap", "--config", "other.json"], "expected the configuration of a pcscf"),
    (["call.pcap", "--config", "config.json", "--role", "ibcf"], "config.json"),
    (["call.pcap", "--role", "pcscf"], "needs --config"),
    (["call.pcap", "--node", "pcscf.example"], "expected an IP address"),
    (["-", "--config", "-"], "both"),
])
def test_it_cannot_run(tmp_path, arguments, words):
    (tmp_path / "call.pcap").write_bytes(pcap(call()))
    for name, config in (("config", CONFIG), ("typo", CONFIG | {"esnett": 1}), ("other", {"listen": NODE})):
        write_json(tmp_path / f"{name}.json", config)
    run = mayday("audit", *arguments, cwd=tmp_path)
    assert run.returncode == 2 and words in run.stderr and run.stdout == ""
