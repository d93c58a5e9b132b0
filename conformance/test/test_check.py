"""mayday check, its counterexamples, the second opinion from SPIN, and the files that are generated."""

import json
import re
import shlex
import subprocess

import pytest

from harness import ROOT, mayday, need_program, read_json, run

FINDINGS = [finding for path in sorted(ROOT.glob("spec/*/findings.json")) for finding in read_json(path)["findings"]]
# What the clauses lead to when they are taken at their word.
REFUTED = [
    ("unregistered", "exhaustion=literal", {"ends-in-an-outcome", "no-transaction-left", "no-e-cscf-twice"}),
    ("emergency-registered", "exhaustion=literal", {"ends-in-an-outcome", "no-transaction-left", "no-e-cscf-twice"}),
    ("registered", "after-cancel=literal", {"no-redial-after-cancel"}),
    ("registered", "late-answer=forward", {"at-most-one-outcome"}),
    ("unregistered", "transport-error=service-unavailable", {"no-refusal-while-untried"}),
    ("signed-priority", "replay=freshness-only", {"one-call-for-a-token"}),
    ("ibcf", "hidden-orig=literal", {"no-orig-from-outside"}),
    ("ibcf", "emergency-route=literal", {"emergency-goes-to-e-cscf"}),
    ("ibcf", "unknown-method-emergency=literal", {"emergency-goes-to-e-cscf"}),
    ("relay", "after-info=multicast-only", {"every-member-hears"}),
]


def check(*arguments):
    done = mayday("check", "--format", "json", *arguments)
    return done.returncode, {model["name"]: model for model in json.loads(done.stdout)["models"]}


def verdicts(model):
    return {one["name"]: one["verdict"] for one in model["properties"]}


def test_every_property_holds_under_the_default_readings():
    status, models = check()
    assert status == 0
    assert {"unregistered", "emergency-registered", "registered"} <= models.keys()
    for model in models.values():
        assert model["complete"] and model["assumptions"] and model["transitions"] > model["states"] > 1
        assert set(verdicts(model).values()) == {"holds"}
        assert all(one.get("witnessed", True) for one in model["properties"])


def test_a_larger_bound_explores_more():
    usual = check("unregistered")[1]["unregistered"]
    status, models = check("unregistered", "--bound", "e-cscfs=5")
    assert (status, usual["bounds"], models["unregistered"]["bounds"]) == (0, {"e-cscfs": 3}, {"e-cscfs": 5})
    assert models["unregistered"]["states"] > usual["states"]


@pytest.mark.parametrize("cap", [("--max-states", 1000), ("--max-memory", 1)])
def test_a_cap_is_not_a_pass(cap):
    status, models = check("unregistered", *cap)
    assert status == 2 and not models["unregistered"]["complete"]
    assert verdicts(models["unregistered"])["ends-in-an-outcome"] == "not decided"


@pytest.mark.parametrize("arguments, cause", [
    (["nothing"], "no model or area"),
    (["--reading", "exhaustion=never"], "last-response, alternative-service, literal"),
    (["--reading", "exhaustoin=literal"], 'did you mean "exhaustion"'),
    (["--bound", "e-cscfs=99"], "from 1 to 8"),
    (["--bound", "calls=2"], "no bound"),
])
def test_usage_errors(arguments, cause):
    done = mayday("check", *arguments)
    assert done.returncode == 2 and cause in done.stderr


@pytest.mark.parametrize("model, reading, violated", REFUTED)
def test_a_counterexample_replays_under_its_reading_only(tmp_path, model, reading, violated):
    status, models = check(model, "--reading", reading, "--counterexamples", tmp_path)
    assert status == 1
    assert {name for name, verdict in verdicts(models[model]).items() if verdict == "violated"} == violated
    assert len(run("--vectors", tmp_path).having("pass")) == len(violated)

    for path in tmp_path.iterdir():
        document = json.loads(path.read_text())
        del document["vectors"][0]["readings"][reading.split("=")[0]]
        path.write_text(json.dumps(document))
    assert len(run("--vectors", tmp_path).having("fail")) == len(violated)


def test_the_ladder_of_the_endless_failover_names_its_clause_and_its_loop():
    text = mayday("check", "unregistered", "--reading", "exhaustion=literal").stdout
    assert re.search(r"ue +pcscf +e-cscf-1 +e-cscf-2", text)
    assert "24.229/5.2.10.2/exhaustion" in text and "for ever" in text


@pytest.mark.parametrize("finding", FINDINGS, ids=lambda finding: finding["id"])
def test_each_finding_is_reproduced_by_its_command(finding):
    program, command, *arguments = shlex.split(finding["reproduce"])
    done = mayday(command, *arguments)
    assert program == "mayday"
    assert (done.returncode, "VIOLATED" in done.stdout) == ((1, True) if command == "check" else (0, False))
    assert "-->|" in done.stdout


@pytest.mark.parametrize("model, readings", [
    ("unregistered", []), ("unregistered", ["--reading", "exhaustion=literal"]),
    ("emergency-registered", []), ("registered", ["--reading", "after-cancel=literal"]),
    ("registration", []), ("proxy", []), ("authorisation", []), ("ibcf-session", []),
    ("signed-priority", ["--reading", "replay=freshness-only"]), ("ibcf", ["--reading", "hidden-orig=literal"]),
    ("set", []), ("set", ["--reading", "unknown-btid=literal"]), ("e-slp", []), ("key-exchange", []),
    ("registrant", []), ("relay", ["--reading", "after-info=multicast-only"]),
])
def test_spin_agrees(tmp_path, model, readings):
    bound = 1 if model == "registered" else 2
    status, models = check(model, "--bound", f"e-cscfs={bound}", "--promela", tmp_path, *readings)
    assert status == (1 if readings else 0)
    subprocess.run([need_program("spin"), "-a", f"{model}.pml"], cwd=tmp_path, check=True, capture_output=True)
    subprocess.run(["gcc", "-O1", "-w", "-DNOREDUCE", "-o", "pan", "pan.c"], cwd=tmp_path, check=True)

    claims = [one for one in models[model]["properties"] if "witnessed" in one]
    assert claims
    for claim in claims:
        output = subprocess.run(["./pan", "-a", "-m1000000", "-w20", "-N", claim["name"].replace("-", "_")],
                                cwd=tmp_path, capture_output=True, text=True).stdout
        assert "too small" not in output and "out of memory" not in output
        errors = int(re.search(r"errors: (\d+)", output)[1])
        assert ("violated" if errors else "holds") == claim["verdict"], claim["name"]
        if not errors:
            assert int(re.search(r"(\d+) states, stored", output)[1]) >= models[model]["states"]


def test_the_generated_files_are_up_to_date(tmp_path):
    assert mayday("generate", tmp_path).returncode == 0
    fresh = {path.relative_to(tmp_path): path.read_text() for path in tmp_path.rglob("*") if path.is_file()}
    kept = [*ROOT.glob("vectors/*/generated/*"), ROOT / "docs/findings.md", ROOT / "docs/machines.md"]
    assert fresh == {path.relative_to(ROOT): path.read_text() for path in kept}, "run ./dev generate"


@pytest.mark.parametrize("machine", re.findall(r"(?m)^## (\S+)$", (ROOT / "docs/machines.md").read_text()))
def test_graphviz_reads_each_diagram_and_mermaid_has_the_same_arrows(machine):
    drawn = subprocess.run([need_program("dot"), "-Tplain"], input=mayday("diagram", machine).stdout,
                           capture_output=True, text=True, check=True)
    arrows = set(re.findall(r"(?m)^edge (\w+) (\w+)", drawn.stdout))
    mermaid = mayday("diagram", machine, "--format", "mermaid").stdout
    assert len(arrows) > 3 and not drawn.stderr
    assert arrows == set(re.findall(r"(?m)^  (\w+).* --> (\w+)$", mermaid))
