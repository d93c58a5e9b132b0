"""The example adapter in Python passes the vectors of its role, and broken copies of it do not."""

import copy
import shlex
import sys

import pytest

from harness import ROOT, run, vectors, write_json

EXAMPLE = ROOT / "conformance/examples/adapter/transit.py"


def judge(path, *arguments):
    """-I -S leaves the program nothing but the standard library."""
    return run("transit", "--strict", "--adapter", shlex.join([sys.executable, "-I", "-S", str(path)]), *arguments)


def test_it_passes_every_written_vector_of_its_profiles():
    wanted = {name for name, vector in vectors().items() if not vector.get("generated")
              and vector.get("profile") in ("transit-plain", "transit-no-agreement")}
    report = judge(EXAMPLE)
    assert (report.status, report.other_than("pass", "skip")) == (0, [])
    assert report.having("pass") == wanted and len(wanted) >= 4


def test_it_passes_over_tcp_with_messages_in_pieces(tmp_path):
    vector = copy.deepcopy(vectors()["priority/transit/no-agreement"]) | {"transport": "tcp"}
    for step in vector["steps"]:
        step.get("send", {})["split"] = [7, 150]
    own = write_json(tmp_path / "own.json", {"format": 1, "vectors": [vector]})
    assert judge(EXAMPLE, "--vectors", own).verdicts == {vector["id"]: "pass"}


@pytest.mark.parametrize("old, new, caught_by", [
    ("if not self.pass_markings:", "if False:", {"no-agreement"}),
    ("if not self.pass_markings:", "if True:", {"does-not-verify", "passes-markings", "transparent-dialog"}),
], ids=["keeps-markings", "removes-markings"])
def test_a_broken_copy_fails(tmp_path, old, new, caught_by):
    broken = tmp_path / "broken.py"
    broken.write_text(EXAMPLE.read_text().replace(old, new))
    report = judge(broken)
    assert (report.status, report.having("fail")) == (1, {f"priority/transit/{name}" for name in caught_by})
