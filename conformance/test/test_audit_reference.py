"""The reference's traffic under every vector is clean, and with a fault put in, it breaks that fault's requirement."""

import random

import pytest

from audit_breaches import BREACHES
from audit_traffic import record
from harness import vectors

TRIES = 40


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    recordings = record(tmp_path_factory.mktemp("recordings")).values()
    return [(recording, recording.audit("--complete")) for recording in recordings]


def test_the_reference_is_clean(audited):
    assert len(audited) > 1000
    assert {recording.name: audit["violations"] for recording, audit in audited if audit["violations"]} == {}


def test_no_loss_of_a_packet_or_of_a_start_or_a_leg_makes_it_fail(audited):
    generator = random.Random(24229)
    wrong = {}
    for recording, _ in generator.sample(audited, 60):
        events = recording.events
        index = generator.randrange(len(events))
        # Without its bytes, a connection would look whole.
        lost = [one for one in events if one is not events[index] or one.transport == "tcp"]
        one_leg = [one for one in events if one.remote == events[index].remote]
        for name, kept in (("lost", lost), ("late", events[index:]), ("one leg", one_leg)):
            if found := recording.audit(events=kept, strict=False).found():
                wrong[recording.name, name, index] = found
    assert wrong == {}


def breaks(audited, requirement):
    """Whether the fault breaks the requirement in some traffic in which it held."""
    def rank(recording):
        return requirement not in vectors()[recording.name]["requirements"], len(recording.events)

    twins = [recording for recording, audit in audited if audit.verdicts.get(requirement, {}).get("held")]
    twins.sort(key=rank)
    faulty = ((twin, events) for twin in twins if (events := BREACHES[requirement](twin.events)) != twin.events)
    for _, (twin, events) in zip(range(TRIES), faulty):
        audit = twin.audit("--complete", events=events)
        if requirement in dict(audit.found()):
            return audit.status == 1
    return False


def test_each_fault_breaks_its_requirement(audited):
    assert [requirement for requirement in BREACHES if not breaks(audited, requirement)] == []


def test_each_requirement_has_a_fault_or_is_said_never_to_be_judged(audited):
    verdicts = [verdict for _, audit in audited for verdict in audit.verdicts.values()]
    never = {verdict["id"] for verdict in verdicts if verdict.get("reason", "").startswith("never judged")}
    assert not never & {verdict["id"] for verdict in verdicts if verdict["status"] != "not observed"}
    # No vector states udp_limit, so test_audit.py has the fault for that one.
    assert {verdict["id"] for verdict in verdicts} - never == {*BREACHES, "RFC3261/18.1.1/large"}
