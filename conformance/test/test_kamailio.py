"""An independent product passes, and fails exactly the vectors for what is taken out of it."""

import shutil

import pytest

from harness import ROOT, need_program, new_host, profile, read_json, run_shards, vectors, write_json

EXAMPLE = ROOT / "conformance/examples/kamailio"
CLAUSE = "24.229/5.2.10.2"


def judge(folder, without=None):
    need_program("kamailio")
    shutil.copytree(EXAMPLE, folder, dirs_exist_ok=True)
    if without:
        script = (EXAMPLE / "pcscf.cfg").read_text()
        assert f"#!define {without}\n" in script
        (folder / "pcscf.cfg").write_text(script.replace(f"#!define {without}\n", ""))
    example = read_json(EXAMPLE / "target.json")
    targets = []
    for host in (new_host() for _ in range(10)):
        moved = {"product": f"{host}:5062", "peers": dict.fromkeys(example["peers"], f"{host}:0"), "patience_ms": 3000}
        targets.append(write_json(folder / f"{host}.json", example | moved))
    report = run_shards(targets, "--strict", CLAUSE)
    assert set(report.results) == applicable() | report.having("skip")
    assert not applicable() & report.having("skip")
    return report


def applicable():
    """Every vector of the clause but the generated ones and those for another reading."""
    readings = read_json(EXAMPLE / "target.json")["readings"]
    return {name for name, vector in vectors().items()
            if any(requirement.startswith(CLAUSE + "/") for requirement in vector["requirements"])
            and not vector.get("generated") and vector.get("readings", {}).items() <= readings.items()}


def test_the_example_passes(tmp_path):
    report = judge(tmp_path)
    assert report.other_than("pass", "skip") == []
    assert report.status == 0


@pytest.mark.parametrize("switch, parts, setting", [
    ("WITH_FAILOVER", ["failover"], "e_cscfs"),
    ("WITH_ESNET", ["3B", "subsequent-esnet"], "esnet"),
], ids=["failover", "esnet"])
def test_exactly_the_vectors_for_a_missing_part_fail(tmp_path, switch, parts, setting):
    missing = {f"{CLAUSE}/{part}" for part in parts}
    # A profile that does not use the feature asks for its absence, which still holds.
    expected = {name for name in applicable()
                if missing & set(vectors()[name]["requirements"]) and profile(vectors()[name]["profile"])[setting]}
    report = judge(tmp_path, without=switch)
    assert report.other_than("pass", "skip", "fail") == []
    assert report.having("fail") == expected
    for name in expected:
        assert missing & set(report.results[name]["deviations"][-1]["requirements"]), report.results[name]
    assert report.status == 1
