"""mayday trace and mayday mutate: the gates themselves, and that they notice a weakened suite."""

import copy
import json

from harness import ROOT, mayday, read_json, vectors, write_json

ESNET = "24.229/5.2.10.2/3B"
FAILOVER = "24.229/5.2.10.2/failover"


def report(command, *arguments):
    done = mayday(command, "--format", "json", *arguments)
    return done.returncode, json.loads(done.stdout)


def suite_of(tmp_path, *chosen):
    return "--vectors", write_json(tmp_path / "suite.json", {"format": 1, "vectors": chosen})


def status_of(requirement, *arguments):
    status, traced = report("trace", requirement, *arguments)
    return status, traced["requirements"][0]["status"]


def test_every_requirement_is_verified_or_excluded_with_a_reason():
    status, traced = report("trace")
    entries = {entry["id"]: entry for entry in traced["requirements"]}
    stated = [one["id"] for path in ROOT.glob("spec/*/requirements.json") for one in read_json(path)["requirements"]]
    assert sorted(entries) == sorted(stated)
    assert [entry for entry in entries.values() if entry["status"] not in ("verified", "excluded")] == []
    assert all(entry["reason"] if entry["status"] == "excluded" else entry["evidence"] for entry in entries.values())
    assert status == 0


def test_no_mutant_survives():
    status, mutation = report("mutate")
    assert [mutant["id"] for mutant in mutation["mutants"] if mutant["fate"] == "survived"] == []
    assert (status, mutation["survived"], mutation["problems"]) == (0, 0, [])
    assert all(mutant["why"] for mutant in mutation["mutants"] if mutant["fate"] == "equivalent")
    killed = [mutant for mutant in mutation["mutants"] if mutant["fate"] == "killed"]
    assert {mutant["id"].rsplit("/", 1)[1] for mutant in killed} == {"drop", "negate", "redirect", "skip"}
    assert not any(vectors()[mutant["killed_by"]].get("generated") for mutant in killed)


def test_naming_a_requirement_does_not_verify_it(tmp_path):
    honest = vectors()["emergency/unregistered/adds-esnet"]
    assert status_of(ESNET, *suite_of(tmp_path, honest)) == (0, "verified")

    blind = {**honest, "requirements": [ESNET], "steps": [
        {"send": {"from": "ue", "request": "INVITE", "uri": "urn:service:sos"}},
        {"expect": {"to": "e-cscf-*", "sip": {"method": "INVITE"}}}]}
    assert status_of(ESNET, *suite_of(tmp_path, blind)) == (1, "untested")
    status, mutation = report("mutate", ESNET, *suite_of(tmp_path, blind))
    assert (status, mutation["killed"], mutation["survived"]) == (1, 0, 1)

    elsewhere = {**blind, "requirements": [FAILOVER]}
    assert status_of(FAILOVER, *suite_of(tmp_path, elsewhere)) == (1, "untested")


def test_a_vector_that_fails_without_a_mutant_kills_nothing(tmp_path):
    broken = copy.deepcopy(vectors()["emergency/unregistered/adds-esnet"])
    broken["steps"].append({"expect": {"to": "other", "sip": {"method": "INVITE"}}})
    status, mutation = report("mutate", ESNET, *suite_of(tmp_path, broken))
    assert (status, mutation["killed"]) == (1, 0) and mutation["problems"]


def test_a_failing_vector_unverifies_what_it_names(tmp_path):
    honest = vectors()["emergency/unregistered/adds-esnet"]
    broken = {**honest, "id": "test/broken", "steps": [{"expect": {"to": "other", "sip": {"method": "INVITE"}}}]}
    assert status_of(ESNET, *suite_of(tmp_path, honest, broken)) == (1, "untested")


def test_an_area_reports_the_steps_that_no_vector_reaches(tmp_path):
    _, mutation = report("mutate", "emergency", *suite_of(tmp_path, vectors()["emergency/unregistered/adds-esnet"]))
    assert any("reference/emergency/alternative_service.cpp" in problem for problem in mutation["problems"])
    assert not any("reference/sip/" in problem for problem in mutation["problems"])


def test_a_long_vector_does_not_kill_by_its_length(tmp_path):
    exchange = [{"send": {"from": "ue", "as": "out", "request": "MESSAGE", "uri": "urn:service:sos"}},
                {"expect": {"to": "e-cscf-*", "as": "in", "sip": {"method": "MESSAGE"}}},
                {"send": {"from": "in", "reply": 200}}]
    long = {**vectors()["emergency/unregistered/adds-esnet"], "steps": exchange * 200}
    _, mutation = report("mutate", "unregistered/forwarded+success/redirect", *suite_of(tmp_path, long))
    assert (mutation["killed"], mutation["equivalent"], mutation["problems"]) == (0, 1, [])


def test_roles_and_vectors_select_requirements():
    def chosen(selector):
        return {entry["id"] for entry in report("trace", selector)[1]["requirements"]}
    assert chosen("emergency/unregistered/adds-esn*") == {ESNET}
    assert ESNET in chosen("pcscf") and "RFC3966/3/tel" not in chosen("pcscf")
    assert report("mutate", "emergency/unregistered/adds-esn*")[1]["killed"] == 1


def test_a_selector_that_matches_nothing_cannot_pass():
    assert [mayday(command, "nothing").returncode for command in ("trace", "mutate")] == [2, 2]
