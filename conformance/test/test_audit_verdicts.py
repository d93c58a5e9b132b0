"""Traffic that is easily misjudged. Each case has a twin that differs in one point and gets the other verdict."""

import collections
import json
import re

import pytest

from audit_packets import SYN, Audit, ethernet, pcap, tcp, udp
from harness import ROOT, Message, mayday, request, write_json

NODE, UE, PEER = "192.0.2.1:5060", "192.0.2.9:5070", "192.0.2.20:5060"
E_CSCF, CORE, STRANGER = "192.0.2.2:6001", "192.0.2.4:6060", "192.0.2.30:5060"
SOS, BOB, ALICE = "urn:service:sos", "sip:bob@ims.example", "sip:alice@ims.example"
KEYS = ROOT / "vectors" / "keys"
PCSCF = {"listen": NODE, "esnet": "esnet.1", "e_cscfs": [f"sip:{E_CSCF};lr"], "registrar": f"sip:{CORE};lr"}
IBCF = {"listen": NODE, "i_cscf": f"sip:{CORE};lr", "e_cscf": f"sip:{E_CSCF};lr",
        "neighbours": [{"hosts": ["192.0.2.20"]}]}
VERIFIER = {"listen": NODE, "next_hop": f"sip:{CORE}", "trust": str(KEYS / "root.pem"),
            "certificates": {"https://certs.example/origin.pem": str(KEYS / "origin.pem")}}
OWN, TO_CORE, TO_E_CSCF = (f"Route: <sip:{address};lr>" for address in (NODE, CORE, E_CSCF))
ON_PATH, ESNET = f"Record-Route: <sip:{NODE};lr>", "Resource-Priority: esnet.1"
ASSERTED, PREFERRED = f"P-Asserted-Identity: <{ALICE}>", f"P-Preferred-Identity: <{ALICE}>"
TREATED = [TO_E_CSCF, ESNET, "P-Charging-Vector: icid-value=1"]
STEP_2C = "24.229/5.10.3.2/2C"

Step = collections.namedtuple("Step", "time source target data transport", defaults=["UDP"])


def reply(message, status, *fields):
    return Message(message).reply(status, *fields)


def onward(message, branch="n", transport="UDP"):
    via = f"\r\nVia: SIP/2.0/{transport} {NODE};branch=z9hG4bK{branch}\r\n"
    return message.replace(b"\r\n", via.encode(), 1).replace(b"Max-Forwards: 70", b"Max-Forwards: 69")


def own(method, branch, uri=BOB, fields=()):
    """The node's CANCEL or ACK for a branch."""
    message = request(method, uri, f"UDP {NODE}", fields=fields).replace(b"z9hG4bKcall", f"z9hG4bK{branch}".encode())
    return tagged(message) if method == "ACK" else message


def tagged(message):
    return message.replace(b">\r\nCall-ID", b">;tag=b\r\nCall-ID")


def relay(given=(), passed=(), uri=SOS, source=UE, target=E_CSCF, at=0, name="call", method="INVITE", status=200,
          transport="UDP", sent_by=None, answer=()):
    """A request comes, gets a 100 if it is an INVITE, and goes on; its answer comes and goes on."""
    via = f"{transport} {sent_by or source}"
    came, went = request(method, uri, via, name, given), onward(request(method, uri, via, name, passed), name)
    trying = [Step(at + 0.001, NODE, source, reply(came, 100), transport)] if method == "INVITE" else []
    return [Step(at, source, NODE, came, transport), *trying, Step(at + 0.01, NODE, target, went),
            Step(at + 0.1, target, NODE, reply(went, status, *answer)),
            Step(at + 0.11, NODE, source, reply(came, status, *answer), transport)]


def registration(at=0, seconds=600, **how):
    contact = f"Contact: <sip:alice@{UE}>;expires={seconds}"
    return relay([contact], [contact, f"Path: <sip:{NODE};lr>"], ALICE, target=CORE, at=at, name=f"register{at}",
                 method="REGISTER", sent_by=UE, answer=[contact], **how)


def registered_call(at, **how):
    return relay([PREFERRED], [*TREATED, ON_PATH, ASSERTED], at=at, **how)


def capture(steps, extra=(), end=60):
    sequence, packets = collections.Counter(), list(extra)
    for time, source, target, data, transport in sorted(steps):
        over_tcp = transport == "TCP"
        packets.append((time, tcp(source, target, sequence[source, target], data, 0x08) if over_tcp
                        else udp(source, target, data)))
        sequence[source, target] += len(data) * over_tcp
    packets.sort(key=lambda one: one[0])
    return pcap([(0, b""), *((10 + time, data) for time, data in packets), (10 + packets[-1][0] + end, b"")])


@pytest.fixture
def audit(tmp_path):
    def run(steps, config, *arguments, **form):
        subject = ["--config", write_json(tmp_path / "config.json", config)] if config else ["--node", NODE]
        return Audit(capture(steps, **form), *subject, *arguments)
    return run


def broken(report):
    return {name for name, _ in report.found() + report.found("warnings")}


@pytest.mark.parametrize("rule, name, given, respelt, other", [
    ("24.229/5.10.3.2/charging-vector", "P-Charging-Vector", "icid-value=a; orig-ioi=b", 'icid-value="a"',
     "icid-value=c;orig-ioi=b"),
    ("24.229/5.10.3.2/charging-addresses", "P-Charging-Function-Addresses", "ccf=a; ecf=b", "ecf=b;ccf=a", "ccf=c"),
    ("24.229/5.10.3.2/feature-caps", "Feature-Caps", "*; +g.a", "*;+g.a", "*;+g.b"),
    ("RFC3325/5/untrusted-domain", "P-Asserted-Identity", f'"Alice" <{ALICE}>', f"<{ALICE}>", f"<{BOB}>"),
])
def test_a_field_that_is_spelt_anew_is_not_removed(audit, rule, name, given, respelt, other):
    def verdict(value):
        steps = relay([OWN, f"{name}: {given}"], [TO_CORE, f"{name}: {value}"], BOB, PEER, CORE)
        return audit(steps, IBCF).status_of(rule)
    assert (verdict(respelt), verdict(other)) == ("violated", "held")


@pytest.mark.parametrize("rule, name, given, respelt, other, verdicts", [
    ("24.229/5.2.6.3/network-claims", "P-Access-Network-Info", "ADSL; network-provided", "ADSL;network-provided",
     "VDSL;network-provided", ("violated", "held")),
    ("RFC3261/16.6/copy", "Accept-Language", "da; q=0.8", "da;q=0.8", "en;q=0.8", ("held", "violated")),
])
def test_the_pcscf_is_judged_on_values_and_not_on_their_spelling(audit, rule, name, given, respelt, other, verdicts):
    def verdict(value):
        return audit(relay([f"{name}: {given}"], [*TREATED, f"{name}: {value}"]), PCSCF).status_of(rule)
    assert (verdict(respelt), verdict(other)) == verdicts


@pytest.mark.parametrize("refresh, arguments", [
    ([], []), (registration(300)[1:], ["--complete"]),
    (registration(300, source="192.0.2.9:41000", transport="TCP"), ["--complete"])], ids=["unseen", "lost", "tcp"])
def test_a_registration_that_may_have_been_refreshed_has_not_ended(audit, refresh, arguments):
    report = audit(registration() + refresh + registered_call(700), PCSCF, *arguments)
    assert not {name for name in broken(report) if "5.2.10.2" in name or "binding" in name}


@pytest.mark.parametrize("ending, arguments", [([], ["--complete"]), (registration(300, 0), [])])
def test_a_registration_that_is_known_to_have_ended_gives_no_identity(audit, ending, arguments):
    report = audit(registration() + ending + registered_call(700), PCSCF, *arguments)
    assert "24.229/5.2.2/binding-ends" in broken(report)


@pytest.mark.parametrize("source, fails", [("192.0.2.9:41000", False), ("192.0.2.10:41000", True)])
def test_a_connection_from_a_registered_host_may_be_its_user(audit, source, fails):
    report = audit(registration() + registered_call(5, source=source, transport="TCP"), PCSCF, "--complete")
    assert ("24.229/5.2.10.2/3-no-asserted-identity" in broken(report)) == fails


@pytest.mark.parametrize("before, source, config, answers, rule", [
    ([], UE, PCSCF, [100], "24.229/5.2.10.2/identifiers"),
    (registration(), UE, PCSCF, [], "24.229/5.2.10.4/local-list"),
    ([], PEER, IBCF, [], STEP_2C), ([], PEER, IBCF, [], "24.229/5.10.3.2/1"),
    ([], PEER, IBCF, [100], STEP_2C), ([], PEER, IBCF, [100, 404], STEP_2C)])
def test_an_emergency_call_that_is_swallowed_fails_if_the_capture_is_complete(audit, before, source, config, answers,
                                                                              rule):
    came = request(via=f"UDP {source}")
    steps = [*before, Step(5, source, NODE, came), *(Step(5.01, NODE, source, reply(came, one)) for one in answers)]
    assert (rule, len(before) + 2 + 2 * (404 in answers)) in audit(steps, config, "--complete").found()
    assert audit(steps, config).status_of(rule) == "not observed"


def test_a_call_is_not_swallowed_while_the_node_may_be_at_work_on_it(audit):
    taken = relay()[:2]
    assert audit(taken, PCSCF, "--complete").status == 1
    assert audit(taken, PCSCF, "--complete", end=10).status == 0
    assert audit(taken, PCSCF, "--complete", extra=[(0.01, tcp("192.0.2.1:40000", E_CSCF, 1, flags=SYN))]).status == 0


CALL = relay(passed=[*TREATED, ON_PATH])
CAME, TRYING, WENT, ANSWERED, PASSED = CALL
TLS = b"\x17\x03\x03\x00\x01x"


@pytest.mark.parametrize("steps, extra", [
    ([CAME, TRYING, PASSED, WENT._replace(data=request(via=f"UDP {NODE}", call="other"))], []),
    ([CAME, TRYING, WENT._replace(source="192.0.2.101:5060")], []),
    ([CAME, TRYING, WENT._replace(time=-0.001), ANSWERED, PASSED], []),
    ([CAME, TRYING, PASSED], [(0.01, udp("192.0.2.1:40000", "192.0.2.8:4789",
                                         b"\x08" + bytes(7) + ethernet(udp(NODE, E_CSCF, WENT.data))))]),
    ([WENT, ANSWERED], []),
], ids=["b2bua", "two-addresses", "skew", "tunnel", "one-leg"])
def test_requests_that_are_not_paired_make_the_audit_partial(audit, steps, extra):
    report = audit(steps, PCSCF, extra=extra)
    assert report.status == 2 and "only one side" in report["incomplete"][0]


def test_what_the_start_cuts_or_the_node_answers_or_originates_is_not_unpaired(audit):
    ping, text = request("OPTIONS", BOB, f"UDP {UE}", "ping"), request("MESSAGE", BOB, f"UDP {NODE}", "text")
    cut = relay(passed=TREATED, name="cut", at=-9)[2:]
    others = [Step(40, UE, NODE, ping), Step(40, NODE, UE, reply(ping, 200)), Step(50, NODE, CORE, text)]
    assert audit(cut + CALL + others, PCSCF)["incomplete"] == []
    assert audit(cut + CALL + others, PCSCF, "--complete")["incomplete"] != []


@pytest.mark.parametrize("peer, status", [(E_CSCF, 2), ("192.0.2.2:7000", 2), ("192.0.2.77:443", 0)])
def test_tls_counts_on_any_port_of_a_configured_element(audit, peer, status):
    assert audit(CALL, PCSCF, extra=[(20, tcp("192.0.2.1:40000", peer, 1, TLS))]).status == status


@pytest.mark.parametrize("sent_by, status", [(CORE, 0), ("192.0.2.4:7000", 1)])
def test_the_verifiers_next_hop_is_known_from_any_port(audit, sent_by, status):
    marked = ["Resource-Priority: ets.0, wps.0"]
    steps = relay(marked, marked, BOB, "192.0.2.4:41000", PEER, transport="TCP", sent_by=sent_by)
    assert audit(steps, VERIFIER).status == status


@pytest.mark.parametrize("opener, verdict", [("i-cscf", "held"), ("node", "violated")])
def test_a_connection_that_the_i_cscf_opened_leads_to_it(audit, opener, verdict):
    far = "192.0.2.4:41000"
    steps = relay([OWN], [TO_CORE], BOB, PEER, far)
    steps[2:4] = [one._replace(transport="TCP") for one in steps[2:4]]
    opening = tcp(*((NODE, far) if opener == "node" else (far, NODE)), -1, flags=SYN)
    report = audit(steps, IBCF, "--complete", extra=[(-1, opening)])
    assert report.status_of("24.229/5.10.3.2/4-preconfigured") == verdict


@pytest.mark.parametrize("given, fails", [(["Security-Verify: ipsec-3gpp;alg=hmac-sha-1-96"], False), ([], True)])
def test_rport_does_not_bind_under_a_security_association(audit, given, fails):
    steps = relay(given, TREATED, sent_by=f"{UE};rport")
    steps[0] = steps[0]._replace(source="192.0.2.9:7001")
    assert ("RFC3581/4/rport" in broken(audit(steps, PCSCF))) == fails


def fork():
    came = request(uri=BOB, via=f"UDP {UE}")
    first, second = onward(came, "1"), onward(came, "2")
    return came, first, second, [Step(0, UE, NODE, came), Step(0.001, NODE, UE, reply(came, 100)),
                                 Step(0.01, NODE, E_CSCF, first), Step(0.011, NODE, CORE, second),
                                 Step(0.1, E_CSCF, NODE, reply(first, 100)), Step(0.1, CORE, NODE, reply(second, 100))]


def test_a_fork_owes_its_final_response_when_every_branch_has_ended(audit):
    _, first, second, steps = fork()
    steps += [Step(1, CORE, NODE, reply(second, 486)), Step(1.01, NODE, CORE, own("ACK", "2"))]
    assert broken(audit(steps, None, "--complete")) == set()
    steps += [Step(2, E_CSCF, NODE, reply(first, 486)), Step(2.01, NODE, E_CSCF, own("ACK", "1"))]
    assert broken(audit(steps, None, "--complete")) == {"RFC3261/16.7/final"}


def test_each_branch_of_a_fork_is_cancelled(audit):
    cancel = request("CANCEL", BOB, f"UDP {UE}")
    steps = [*fork()[3], Step(2, UE, NODE, cancel), Step(2.01, NODE, UE, reply(cancel, 200)),
             Step(2.02, NODE, CORE, own("CANCEL", "2"))]
    assert broken(audit(steps, None, "--complete")) == {"RFC3261/16.10/cancel"}
    assert broken(audit([*steps, Step(2.02, NODE, E_CSCF, own("CANCEL", "1"))], None, "--complete")) == set()


def test_each_branch_of_a_fork_has_its_responses_passed_on(audit):
    came, first, _, steps = fork()
    steps.append(Step(1, E_CSCF, NODE, reply(first, 180)))
    assert broken(audit(steps, None, "--complete")) == {"RFC3261/16.7/provisional"}
    assert broken(audit([*steps, Step(1.01, NODE, UE, reply(came, 180))], None, "--complete")) == set()


@pytest.mark.parametrize("steps, verdict", [
    (relay(uri=BOB, source=STRANGER, target=UE, method="MESSAGE"), "not observed"),
    (relay(passed=TREATED, method="MESSAGE"), "violated")])
def test_only_responses_to_a_ue_have_to_leave_where_their_request_came(audit, steps, verdict):
    report = audit([*steps[:-1], steps[-1]._replace(source="192.0.2.1:33000")], PCSCF)
    assert report.status_of("24.229/5.2.10.1/response-source") == verdict


def test_a_hidden_305_excuses_the_route_of_one_call_and_never_its_marking(audit):
    def astray(count, *marks):
        passed = [ON_PATH, *marks]
        steps = [step for at in range(count) for step in relay([OWN], passed, SOS, PEER, STRANGER, at, f"call{at}")]
        return broken(audit(steps, IBCF | {"esnet": "esnet.1"}))
    assert (astray(1, ESNET), astray(1), astray(2, ESNET)) == (set(), {STEP_2C + "-esnet"}, {STEP_2C})


@pytest.mark.parametrize("padding, crowded", [(";a" * 20000, True), (";a=" + "b" * 40000, False)], ids=["many", "one"])
def test_parsed_parameters_count_towards_the_budgets(audit, padding, crowded):
    steps = [Step(at, UE, NODE, request(via=f"UDP {UE}{padding}", call=f"call{at}")) for at in range(30)]
    assert any("32 MiB" in note for note in audit(steps, None)["notes"]) == crowded


@pytest.mark.parametrize("after, transport, verdict", [
    (0.3, "UDP", "violated"), (2.5, "UDP", "violated"), (3.5, "UDP", "held"), (0.3, "TCP", "held")])
def test_a_100_to_a_non_invite_waits_for_timer_e_to_reach_t2(audit, after, transport, verdict):
    came, went, answered, passed = relay(uri=BOB, method="MESSAGE", transport=transport)
    steps = [came, went, passed._replace(time=after, data=reply(came.data, 100)), answered._replace(time=5),
             passed._replace(time=5.01)]
    assert audit(steps, None).status_of("RFC4320/4.1/provisional") == verdict


def test_a_stateless_proxy_passes_the_ack_on(audit):
    came, trying, *rest = relay(uri=BOB, status=486)
    ack = tagged(request("ACK", BOB, f"UDP {UE}"))
    stateless = [came, *rest, Step(0.2, UE, NODE, ack), Step(0.21, NODE, E_CSCF, onward(ack, "call"))]
    assert broken(audit(stateless, None, "--complete")) == set()
    assert "RFC3261/17.1.1.3/ack" in broken(audit([*stateless, trying], None, "--complete"))


def test_a_380_that_may_have_been_passed_on_is_not_the_nodes(audit):
    came, trying, went, _, passed = registered_call(5, status=380)
    steps = [*registration(), came, trying, went, passed]
    ack = Step(5.101, NODE, E_CSCF, own("ACK", "call", SOS, [TO_E_CSCF]))
    assert broken(audit(steps, PCSCF)) == broken(audit([*steps, ack], PCSCF)) == set()
    assert "24.229/5.2.10.5/body" in broken(audit(steps, PCSCF, "--complete"))


@pytest.mark.parametrize("listen, absent", [(NODE, False), (STRANGER, True)])
def test_the_last_line_says_if_no_node_was_judged(tmp_path, listen, absent):
    config = write_json(tmp_path / "config.json", PCSCF | {"listen": listen})
    run = mayday("audit", "-", "--config", config, stdin=capture(CALL))
    assert run.returncode == 0 and run.stdout.endswith("no node was judged\n") == absent


@pytest.mark.parametrize("character, shown", [("\u202e", "\\u202e"), ("\u00e9", "\u00e9")])
def test_characters_that_reorder_a_line_are_escaped(tmp_path, character, shown):
    steps = relay(["Subject: a"], [*TREATED, f"Subject: a{character}b"])
    config, output = write_json(tmp_path / "config.json", PCSCF), tmp_path / "report.json"
    run = mayday("audit", "-", "--config", config, "--format", "json", "-o", output, stdin=capture(steps))
    assert f"Subject: a{shown}b" in run.stdout
    assert json.loads(output.read_text())["violations"][0]["actual"].endswith(f"Subject: a{shown}b")


@pytest.mark.parametrize("signed_at, verdict", [(-1, "not observed"), (9, "violated")])
def test_a_token_that_may_have_been_used_before_the_capture_need_not_be_admitted(audit, signed_at, verdict):
    now = 1_800_000_000
    came, *rest = relay(["Resource-Priority: ets.0, wps.0"], [], BOB, PEER, CORE)
    signed = mayday("passport", "sign", "-", "--key", KEYS / "origin.key", "--x5u", *VERIFIER["certificates"],
                    "--now", now + signed_at, stdin=came.data)
    assert signed.returncode == 0, signed.stderr
    steps = [came._replace(data=re.sub(r"\r?\n", "\r\n", signed.stdout).encode()), *rest]
    assert audit(steps, VERIFIER, "--now", now).status_of("MPS/x.1.3/7-admitted") == verdict
    assert audit(steps, VERIFIER, "--now", now, "--complete").status_of("MPS/x.1.3/7-admitted") == "violated"
