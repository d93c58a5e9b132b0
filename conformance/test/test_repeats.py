"""A repeat counts only for the step that it belongs to, however slow the runner or patient the target."""

import copy

import pytest

from faulty_adapter import command
from harness import BINARY, PROFILE, run, vectors, write_json

PROCEEDING = "sip/transaction/non-invite-client/proceeding-retransmits"
COMPLETED = "sip/transaction/invite-server/repeat-gets-failure"
ABSORBED = "sip/transaction/invite-server/completed-absorbs-invite"


def result_of(folder, vector, *arguments):
    report = run("--vectors", write_json(folder / "changed.json", {"format": 1, "vectors": [vector]}), *arguments)
    return report.results[vector["id"]]


def with_late_trying(delay):
    vector = copy.deepcopy(vectors()[PROCEEDING])
    trying = next(at for at, step in enumerate(vector["steps"]) if step.get("send", {}).get("reply") == 100)
    vector["steps"].insert(trying, {"wait": delay})
    return vector


def with_patience(name):
    vector = copy.deepcopy(vectors()[name])
    for step in vector["steps"]:
        step.get("expect", {}).setdefault("within", "2*T2")
    return vector


def test_repeats_that_a_slow_peer_drew_do_not_stand_for_the_next_request(tmp_path):
    def vector(name, *last_steps):
        return {"id": name, "why": "The first INVITE is answered late.", "requirements": ["RFC3261/17.1.1.2/timer-a"],
                "role": "pcscf", "profile": PROFILE, "transport": "udp", "steps": [
                    {"send": {"from": "ue", "as": "invite", "request": "INVITE", "uri": "urn:service:sos"}},
                    {"expect": {"to": "e-cscf-*", "as": "offer", "sip": {"method": "INVITE"}}},
                    {"wait": "2*T1"},
                    {"send": {"from": "offer", "reply": 200, "prepend": ["Record-Route: <sip:${self};lr>"]}},
                    {"expect": {"to": "ue", "as": "ok", "sip": {"answers": "invite", "status": 200}}},
                    {"send": {"from": "ue", "request": "ACK", "dialog": "ok"}},
                    {"send": {"from": "ue", "as": "reinvite", "request": "INVITE", "dialog": "ok"}},
                    {"expect": {"to": "offer", "as": "reoffer", "sip": {"method": "INVITE"}}},
                    *last_steps]}

    repeat = {"to": "offer", "sip": {"method": "INVITE"}, "retransmission": True, "within": "2*T1"}
    report = run("--vectors", write_json(tmp_path / "slow.json", {"format": 1, "vectors": [
        vector("slow/repeated", {"expect": repeat | {"not_before": "0.75*T1", "since": "reinvite"}}),
        vector("slow/not-repeated", {"send": {"from": "reoffer", "reply": 100}}, {"expect": repeat})]}))
    assert report.verdicts == {"slow/repeated": "pass", "slow/not-repeated": "fail"}


@pytest.mark.parametrize("delay", ["2*T1", "4*T1", "8*T1", "16*T1"])
def test_a_late_100_fails_no_correct_product(tmp_path, delay):
    assert result_of(tmp_path, with_late_trying(delay))["verdict"] == "pass"


def test_repeats_from_before_a_late_100_do_not_hide_that_a_product_stops_at_it(tmp_path):
    result = result_of(tmp_path, with_late_trying("16*T1"), "--adapter", command(BINARY, "silent-after-100"))
    assert result["verdict"] == "fail"
    assert result["deviations"][0]["actual"].startswith("none within")


def test_a_product_that_goes_on_doubling_after_a_100_fails(tmp_path):
    result = result_of(tmp_path, vectors()[PROCEEDING], "--adapter", command(BINARY, "ignores-100"))
    assert result["verdict"] == "fail"
    assert "no sooner than" in result["deviations"][0]["expected"]


@pytest.mark.parametrize("name", [COMPLETED, ABSORBED])
def test_forwarding_a_repeated_invite_anew_is_more_than_a_warning(tmp_path, name):
    result = result_of(tmp_path, with_patience(name), "--adapter", command(BINARY, "forwards-repeats"))
    assert result["verdict"] == "fail"
    assert result["deviations"][0]["expected"].startswith("no INVITE")


@pytest.mark.parametrize("name", [COMPLETED, ABSORBED] + ["sip/transaction/" + name for name in (
    "invite-server/repeat-gets-latest", "invite-server/failure-over-tcp", "invite-server/confirmed-absorbs-repeats",
    "invite-server/accepted-absorbs-invite", "invite-server/accepted-lasts", "invite-server/accepted-passes-ack",
    "non-invite-server/late-trying", "non-invite-server/repeat-gets-final",
    "matching/rfc2543-invite", "matching/rfc2543-non-invite")])
def test_forwarding_a_repeat_with_the_same_branch_fails(tmp_path, name):
    vector = {"transport": "udp"} | vectors()[name]
    result = result_of(tmp_path, vector, "--adapter", command(BINARY, "forwards-copies"))
    assert result["verdict"] == "fail"
    assert result["deviations"][0]["actual"].startswith(("INVITE", "INFO", "MESSAGE"))


def test_repeats_that_a_late_failure_drew_are_not_taken_for_forwarding(tmp_path):
    vector = copy.deepcopy(vectors()[ABSORBED])
    vector["steps"].insert(2, {"wait": "4*T1"})
    assert result_of(tmp_path, vector)["verdict"] == "pass"
    vector["steps"][-2]["expect_none"]["repeats_after"] = "offer"
    assert result_of(tmp_path, vector)["verdict"] == "fail"
    vector["steps"][-2]["expect_none"]["repeats_after"] = "nothing"
    assert result_of(tmp_path, vector)["verdict"] == "error"


def test_timer_g_does_not_stand_for_the_answer_to_a_repeated_invite(tmp_path):
    vector = with_patience(COMPLETED)
    assert result_of(tmp_path, vector)["verdict"] == "pass"
    assert result_of(tmp_path, vector, "--adapter", command(BINARY, "ignores-repeats"))["verdict"] == "warn"


def test_after_needs_a_label_of_an_earlier_step(tmp_path):
    vector = with_late_trying("T1")
    next(step["expect"] for step in vector["steps"] if "after" in step.get("expect", {}))["after"] = "nothing"
    assert result_of(tmp_path, vector)["verdict"] == "error"
