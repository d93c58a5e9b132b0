"""What run --report writes, what it leaves alone, and the conformance statement."""

import collections
import csv
import hashlib
import json
import shutil
import subprocess
import xml.etree.ElementTree as xml

import pytest

from harness import ROOT, mayday, target_for, vectors, write_json
from report_lab import CALL, ESNET, page_data, product, report, without_esnet

ALWAYS = {".mayday-files", "index.html", "results.csv", "results.json", "junit.xml"}
CAPTURE = "pcap/emergency_unregistered_adds-esnet.pcap"


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def statement_in(folder):
    return json.loads((folder / "results.json").read_text())["statement"]


def test_every_format_has_the_same_verdicts(tmp_path):
    folder = report(tmp_path, *without_esnet(tmp_path), CALL, ESNET)
    assert files_in(folder) == ALWAYS | {CAPTURE}
    wanted = {CALL: "pass", ESNET: "fail"}
    with (folder / "results.csv").open(newline="") as file:
        rows = {row["id"]: row for row in csv.DictReader(file)}
    for results in (rows.values(), json.loads((folder / "results.json").read_text())["results"],
                    page_data(folder)["results"]):
        assert {result["id"]: result["verdict"] for result in results} == wanted
    cases = xml.parse(folder / "junit.xml").iter("testcase")
    assert {case.get("name"): "pass" if case.find("failure") is None else "fail" for case in cases} == wanted
    assert [rows[ESNET][name] for name in ("area", "step", "blamed", "actual")] == [
        "emergency", "2", "24.229/5.2.10.2/3B", "no Resource-Priority header"]


def test_standard_output_holds_only_the_chosen_format(tmp_path):
    done = mayday("run", "--format", "csv", "--report", tmp_path, CALL)
    assert [row[:3] for row in csv.reader(done.stdout.splitlines())] == [
        ["id", "area", "verdict"], [CALL, "emergency", "pass"]]
    assert done.stdout.count("\r\n") == 2


def test_a_rerun_removes_what_is_stale_and_nothing_else(tmp_path):
    folder = report(tmp_path, *without_esnet(tmp_path), ESNET)
    theirs = {"notes.txt", "pcap/lab.pcap", "pcap/emergency_unregistered_other.pcap"}
    for name in theirs:
        shutil.copy(folder / CAPTURE, folder / name)
    report(tmp_path, CALL, status=0)
    assert files_in(folder) == ALWAYS | theirs


@pytest.mark.parametrize("name", ["index.html", CAPTURE])
def test_a_changed_file_stops_the_run_before_it_starts(tmp_path, name):
    folder = report(tmp_path, *without_esnet(tmp_path), ESNET)
    (folder / name).write_text("mine")
    done = mayday("run", "--report", folder, ESNET)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"{folder / name}: cannot write: it is not as mayday left it" in done.stderr
    assert (folder / name).read_text() == "mine" and files_in(folder) == ALWAYS | {CAPTURE}


def test_a_ledger_reaches_nothing_outside_its_folder(tmp_path):
    outside, folder = tmp_path / "outside", tmp_path / "report"
    outside.write_text("mine")
    folder.mkdir()
    (folder / "link").symlink_to(tmp_path)
    digest = hashlib.sha256(b"mine").hexdigest()
    names = ("../outside", outside, "link/outside")
    (folder / ".mayday-files").write_text("".join(f"{digest}  {name}\n" for name in names))
    report(tmp_path, CALL, status=0)
    assert outside.read_text() == "mine"


@pytest.mark.parametrize("obstacle, folder", [("file", "file"), ("file", "file/below"), ("pcap", ".")])
def test_a_folder_that_cannot_be_written_is_found_before_the_run(tmp_path, obstacle, folder):
    (tmp_path / obstacle).touch()
    done = mayday("run", "--verbose", "--report", folder, CALL, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert obstacle in done.stderr and "cannot write" in done.stderr


def test_the_statement_of_an_adapter(tmp_path):
    declared = {"roles": ["pcscf"], "codecs": [], "profiles": ["visited-two-e-cscfs"], "capabilities": ["any-method"],
                "readings": {"exhaustion": ["last-response"]}}
    other_role = min(name for name, vector in vectors().items() if vector.get("role") == "ibcf")
    arguments = product(tmp_path, hello=declared | {"name": "Gateway 7"})
    statement = statement_in(report(tmp_path, *arguments, CALL, ESNET, other_role, "--exclude", ESNET, status=0))
    assert [statement[key] for key in ("product", "driver", "strict", "declared", "skipped")] == [
        "Gateway 7", "adapter", False, declared, {"the product is no ibcf": 1}]
    left_out = collections.Counter(name.split("/")[0] for name in vectors() if name not in (CALL, other_role))
    assert statement["selection"] == {"selectors": [CALL, ESNET, other_role], "exclusions": [ESNET], "shard": None,
                                      "available": len(vectors()), "selected": 2, "left_out": left_out}


def test_the_statement_of_a_target(tmp_path):
    target = target_for(tmp_path, "pcscf", name="Lab", capabilities=["any-method"])
    statement = statement_in(report(tmp_path, "--strict", "--target", target, CALL, status=0))
    assert [statement[key] for key in ("product", "driver", "strict")] == ["Lab", "target", True]
    assert [statement["declared"][key] for key in ("roles", "profiles", "capabilities")] == [
        ["pcscf"], "all", ["any-method"]]


def test_an_adapter_that_never_spoke_declares_nothing(tmp_path):
    folder = report(tmp_path, "--adapter", "true", CALL, status=2)
    assert statement_in(folder)["declared"] is None and files_in(folder) == ALWAYS


def test_the_digest_is_what_the_manual_computes(tmp_path):
    command = next(line for line in (ROOT / "docs/report.md").read_text().splitlines() if "sha256sum |" in line)
    digest = subprocess.check_output(command, shell=True, cwd=ROOT / "vectors", text=True).split()[0]
    version = mayday("--version").stdout.split()[1]
    statement = statement_in(report(tmp_path, CALL, status=0))
    assert statement["suite"] == version
    assert statement["vectors"] == {"format": 1, "version": version, "sha256": digest, "own": []}


def test_changed_vectors_do_not_claim_the_version(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "vectors", tmp_path / "vectors")
    with (tmp_path / "vectors/peers.json").open("a") as file:
        file.write("\n")
    monkeypatch.setenv("MAYDAY_VECTORS", str(tmp_path / "vectors"))
    own = write_json(tmp_path / "own.json", {"format": 1, "vectors": [vectors()[ESNET] | {"id": "own/" + "x" * 300}]})
    folder = report(tmp_path, *without_esnet(tmp_path), "--vectors", own)
    described = statement_in(folder)["vectors"]
    assert described["version"] is None
    assert described["own"] == [{"path": str(own), "sha256": hashlib.sha256(own.read_bytes()).hexdigest()}]
    assert len(list(folder.glob("pcap/own_x*.pcap"))) == 1
