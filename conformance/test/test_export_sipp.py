"""mayday export sipp: SIPp itself plays the scenarios against mayday serve."""

import re
import subprocess
from xml.etree import ElementTree

import pytest

from harness import MAYDAY, PROFILE, in_parallel, mayday, need_program, run, target_for, vectors, write_json

TIMES = {"t1_ms": 500, "t2_ms": 4000, "t4_ms": 5000, "patience_ms": 2000, "quiet_ms": 300}
SERVE = f'exec {MAYDAY} serve pcscf --config "$MAYDAY_CONFIG"'
CALL = "emergency/unregistered/forwards-urn"


def export(folder, *arguments, **changes):
    target = target_for(folder, "pcscf", **TIMES | changes)
    output = target.with_suffix(".sipp")
    done = mayday("export", "sipp", "--target", target, "--output", output, *arguments)
    assert done.returncode == 0, done.stdout + done.stderr
    return output


def play(output, *names, launch=SERVE):
    need_program("sipp")
    done = subprocess.run([output / "run.sh", "--launch", launch, *names], capture_output=True, text=True, timeout=300)
    done.verdicts = {name: verdict for verdict, name in re.findall(r"(?m)^(PASS|FAIL|ERROR) ([^\s:]+)", done.stdout)}
    return done


def edited(script):
    """The reference, set up otherwise than the vector assumes."""
    return f"sed -i '{script}' \"$MAYDAY_CONFIG\"; {SERVE}"


def test_every_vector_is_accounted_for(tmp_path):
    done = mayday("export", "sipp", "--output", tmp_path, "--in-order")
    report = (tmp_path / "report.txt").read_text()
    exported = re.findall(r"(?m)^exported (\S+)$", report)
    left_out = dict(re.findall(r"(?m)^left out (\S+): (.+)$", report))
    assert done.returncode == 0 and sorted([*exported, *left_out]) == sorted(vectors())
    assert exported == (tmp_path / "vectors.txt").read_text().split() and len(exported) > 500
    assert "zzpart" not in report
    for name in exported:
        scenarios = list((tmp_path / name).glob("*.xml"))
        assert scenarios and all(ElementTree.parse(path).getroot().tag == "scenario" for path in scenarios)
        steps = str(vectors()[name]["steps"])
        if "'xml':" in steps or "'passport':" in steps or "'at_least':" in steps:
            assert f"exported {name}\n" in report and (tmp_path / name / "not-checked.txt").read_text().strip()
    assert all(name in left_out for name, vector in vectors().items() if vector.get("transport") == "tcp")
    assert subprocess.run([need_program("shellcheck"), tmp_path / "run.sh"]).returncode == 0


def test_exported_scenarios_pass_against_the_reference(tmp_path):
    """An even sample of all that can be exported for the role."""
    names = (export(tmp_path, "pcscf", "--in-order") / "vectors.txt").read_text().split()
    sample = names[::len(names) // 30]
    outputs = [export(tmp_path, *sample[share::3], "--in-order") for share in range(3)]
    results = in_parallel(play, outputs)
    assert [done.returncode for done in results] == [0] * 3, [done.stdout for done in results]
    verdicts = {name: verdict for done in results for name, verdict in done.verdicts.items()}
    assert verdicts == dict.fromkeys(sample, "PASS")


def test_a_product_that_does_not_start_is_an_error(tmp_path):
    done = play(export(tmp_path, CALL), launch="exit 1")
    assert (done.returncode, done.verdicts) == (2, {CALL: "ERROR"})


@pytest.mark.parametrize("name, launch", [
    ("emergency/unregistered/adds-esnet", edited("/esnet[.]1/d")),
    ("emergency/unregistered/fails-over-on-480", edited("s/:6002/:6009/")),
    (CALL, edited("/allow_unregistered/s/true/false/")),
], ids=["no-esnet", "no-second-e-cscf", "no-unregistered"])
def test_they_fail_against_a_product_that_is_set_up_wrongly(tmp_path, name, launch):
    output = export(tmp_path, name, "--in-order", patience_ms=600)
    assert play(output).verdicts == {name: "PASS"}
    done = play(output, launch=launch)
    assert (done.returncode, done.verdicts) == (1, {name: "FAIL"})


def test_the_product_may_choose_either_e_cscf(tmp_path):
    output = export(tmp_path, CALL)
    assert play(output, launch=edited("s/:6001/:x/; s/:6002/:6001/; s/:x/:6002/")).verdicts == {CALL: "PASS"}
    assert "INVITE" in (output / CALL / "logs/e-cscf-2.messages").read_text()


def own_vector(name, *steps):
    invite = {"from": "ue", "as": "invite", "request": "INVITE", "uri": "urn:service:sos", "body": "audio", "headers": [
        'Contact: <sip:a@one.example;x=1>;purpose=icon, "B, c" <sip:b@two.example>', "s: Smoke [2nd floor]",
        "Contact: <tel:+1-555-0100>;purpose=card"]}
    return {"id": f"emergency/own/{name}", "why": "A test.", "requirements": ["24.229/5.2.10.2/3B"], "role": "pcscf",
            "profile": "one-e-cscf", "steps": [{"send": invite}, *steps]}


def forwarded(**test):
    return {"expect": {"to": "e-cscf-1", "as": "in", "sip": {"method": "INVITE", **test}}}


# For each kind of test: one that the forwarded INVITE meets, and one that it does not.
CHECKS = {
    "absent": ("Subject", {"absent": False}, {"absent": True}),
    "equals": ("Subject", {"first": {"equals": "smoke [2nd  floor]"}}, {"first": {"equals": "smoke"}}),
    "count": ("Contact", {"count": 3}, {"count": 4}),
    "count-exceeded": ("Via", {"count": 2}, {"count": 1}),
    "last": ("Contact", {"last": {"uri": "tel:+15550100"}}, {"last": {"uri": "sip:b@two.example"}}),
    "any": ("Contact", {"any": {"uri": "sip:b@TWO.example"}}, {"any": {"uri": "sip:b@two.example.com"}}),
    "none": ("Contact", {"none": {"params": {"x": True}}}, {"none": {"uri_params": {"x": "1"}}}),
    "one": ("Contact", {"one": {"params": {"purpose": "card"}}}, {"one": {"params": {"purpose": True}}}),
    "values": ("Via", {"values": [{"at": "pcscf"}, {"at": "ue"}]}, {"values": [{"at": "ue"}, {"at": "pcscf"}]}),
    "not": ("Route", {"first": {"not": {"at": "ue"}}}, {"first": {"not": {"at": "e-cscf-1"}}}),
    "namespace": ("Resource-Priority", {"any": {"namespace": "esnet"}}, {"any": {"namespace": "es"}}),
}
REFUSED = [forwarded(), {"send": {"from": "in", "reply": 603}}]


def test_sipp_and_the_runner_agree_on_each_kind_of_check(tmp_path):
    own = [own_vector("holds", forwarded(request_uri="urn:service:sos", body={"same_as": "invite", "lacks": "video"}),
                      *({"check": {"message": "in", "sip": {"headers": {field: holds}}}}
                        for field, holds, _ in CHECKS.values()),
                      {"expect_none": {"to": "ue", "sip": {"status": "final"}}}, {"expect_none": {"to": "s-cscf"}})]
    own += [own_vector(name, forwarded(headers={field: fails})) for name, (field, _, fails) in CHECKS.items()]
    own += [own_vector("uri", forwarded(request_uri="urn:service:so")),
            own_vector("body", forwarded(body={"lacks": "audio"})),
            own_vector("response", *REFUSED,
                       {"expect_none": {"to": "ue", "sip": {"answers": "invite", "status": 603}}}),
            own_vector("request", {"expect": {"to": "ue", "sip": {"answers": "invite", "status": 100}}},
                       {"expect_none": {"to": "e-cscf-1", "sip": {"method": "INVITE"}}})]
    file = write_json(tmp_path / "own.json", {"format": 1, "vectors": own})
    wanted = {vector["id"]: "pass" if vector is own[0] else "fail" for vector in own}
    assert run("--vectors", file).verdicts == wanted
    output = export(tmp_path, "--vectors", file)
    assert not list(output.rglob("not-checked.txt"))
    assert {name: verdict.lower() for name, verdict in play(output).verdicts.items()} == wanted


def test_failover_is_left_out_unless_an_order_may_be_assumed(tmp_path):
    name = "emergency/unregistered/fails-over-on-480"
    done = mayday("export", "sipp", name, "--output", tmp_path / "any")
    assert done.returncode == 2 and "--in-order" in done.stdout
    assert mayday("export", "sipp", name, "--output", tmp_path / "ordered", "--in-order").returncode == 0
    assert f"exported {name}\n  assumes: " in (tmp_path / "ordered/report.txt").read_text()


def test_it_writes_into_no_folder_that_holds_something(tmp_path):
    (tmp_path / "run.sh").write_text("mine")
    done = mayday("export", "sipp", CALL, "--output", tmp_path)
    assert (done.returncode, (tmp_path / "run.sh").read_text()) == (2, "mine")


def test_the_script_plays_several_vectors_only_with_fresh_products(tmp_path):
    output = export(tmp_path, "5.2.10.2", profiles=[PROFILE])
    for arguments, words in ([], "--launch"), (["emergency/absent"], "was not exported"):
        done = subprocess.run([output / "run.sh", *arguments], capture_output=True, text=True)
        assert done.returncode == 2 and words in done.stderr
