"""mayday run and mayday explain, as a user meets them."""

import json
import os
import pty
import re
import shlex
import subprocess
import xml.etree.ElementTree as xml

import pytest

from faulty_adapter import command
from harness import BINARY, MAYDAY, ROOT, mayday, read_json, run, started, vectors

CALL = "emergency/unregistered/forwards-urn"
ESNET = "emergency/unregistered/adds-esnet"
RECORD_ROUTE = "emergency/unregistered/record-routes"  # Its requirement is known second-hand, so it only warns.
HOSTILE = '</error><b a="&amp;">]]> \x01\x1b[2J\r\u00e9\uffff'


def replacing(old, new):
    return ["--adapter-timeout", 60, "--adapter", command(BINARY, "replaces", json.dumps([old, new]))]


NO_ESNET = replacing("Resource-Priority:", "X-Priority:")
NO_RECORD_ROUTE = replacing("Record-Route:", "X-Route:")


def listed(*arguments):
    done = mayday("run", "--list", *arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def citing(prefix):
    return {name for name, vector in vectors().items()
            if any((requirement + "/").startswith(prefix + "/") for requirement in vector["requirements"])}


@pytest.mark.parametrize("arguments, status", [
    (["run", CALL], 0),
    (["run", ESNET, *NO_ESNET], 1),
    (["--version"], 0),
    (["run", "--help"], 0),
    ([], 2),
    (["walk"], 2),
    (["run", "--no-such-option"], 2),
    (["run", "--format", "yaml"], 2),
    (["run", CALL, "no-such-vector"], 2),
    (["run", ""], 2),
    (["run", CALL, "--exclude", "no-such-vector"], 2),
    (["run", CALL, "--exclude", CALL], 2),
    (["run", CALL, "--shard", "2/2"], 2),
    (["run", "--adapter", ""], 2),
    (["run", "--target", ""], 2),
    (["run", "--target", "missing.json"], 2),
    (["run", "--target", "missing.json", "--adapter", "cat"], 2),
    (["run", "--vectors", "missing.json"], 2),
    (["run", CALL, "--known-failures", "missing"], 2),
    (["run", CALL, "--output", "missing/report"], 2),
    (["decode", "sip", "-"], 1),
    (["decode", "sip", "missing"], 2),
    (["decode", "smtp", "-"], 2),
    (["explain", "nothing-of-the-kind"], 2),
    (["serve", "pcscf"], 2),
])
def test_exit_status(tmp_path, arguments, status):
    done = mayday(*arguments, cwd=tmp_path)
    assert done.returncode == status
    assert done.stderr if status == 2 else done.stdout + done.stderr


def test_a_report_that_cannot_be_written_is_no_success():
    with open("/dev/full", "w") as full:
        assert subprocess.run([BINARY, "run", CALL], stdout=full, stderr=subprocess.DEVNULL).returncode == 2


@pytest.mark.parametrize("selectors, expected", [
    ([], set(vectors())),
    (["emergency"], {name for name in vectors() if name.startswith("emergency/")}),
    (["pcscf"], {name for name, vector in vectors().items() if vector.get("role") == "pcscf"}),
    (["24.229/5.2.10.2"], citing("24.229/5.2.10.2")),
    (["5.2.10.3"], citing("24.229/5.2.10.3")),
    (["24.229/5.2.10.2/3"], citing("24.229/5.2.10.2/3")),
    (["*/fails-over-*"], {name for name in vectors() if "/fails-over-" in name}),
    ([CALL, ESNET, CALL], {CALL, ESNET}),
    (["--exclude", "24.229/5.2.10.2/failover", "5.2.10.2", "--exclude", CALL],
     citing("24.229/5.2.10.2") - citing("24.229/5.2.10.2/failover") - {CALL}),
])
def test_selectors(selectors, expected):
    assert sorted(listed(*selectors)) == sorted(expected)


def test_a_misspelt_selector_gets_a_suggestion():
    assert '"emergency"' in mayday("run", "emergancy").stderr


def test_list_runs_nothing(tmp_path):
    done = mayday("run", "--list", "--format", "json", "--adapter", "touch started", CALL, cwd=tmp_path)
    assert json.loads(done.stdout)["vectors"] == [{key: vectors()[CALL][key] for key in ("id", "why", "requirements")}]
    assert not (tmp_path / "started").exists()


@pytest.mark.parametrize("count", [1, 2, 7])
def test_shards_are_an_even_partition(count):
    shards = [listed("--shard", f"{index + 1}/{count}") for index in range(count)]
    assert sorted(sum(shards, [])) == sorted(vectors())
    assert max(map(len, shards)) - min(map(len, shards)) <= 1


@pytest.mark.parametrize("shard", ["0/2", "3/2", "1/0", "1", "1/2/3", "a/b", "-1/2", "1/99999999999999999999"])
def test_a_bad_shard_is_refused(shard):
    done = mayday("run", f"--shard={shard}")
    assert (done.returncode, done.stdout) == (2, "")
    assert "--shard" in done.stderr


def test_a_known_failure_does_not_fail_the_run(tmp_path):
    (tmp_path / "known").write_text(f"# Ticket 7\n\n{ESNET}  # Planned.\n")
    report = run("--known-failures", tmp_path / "known", *NO_ESNET, ESNET, CALL)
    assert (report.status, report.verdicts) == (0, {ESNET: "known", CALL: "pass"})
    assert run("--known-failures", tmp_path / "known", *NO_ESNET, "24.229/5.2.10.2/3B").status == 1


def test_a_known_failure_that_passes_fails_the_run(tmp_path):
    (tmp_path / "known").write_text(ESNET)
    report = run("--known-failures", tmp_path / "known", ESNET, CALL)
    assert (report.status, report.verdicts) == (1, {ESNET: "fail", CALL: "pass"})


def test_a_misspelt_known_failure_is_located(tmp_path):
    (tmp_path / "known").write_text(f"# First\n  {ESNET}t\n")
    done = mayday("run", "--known-failures", "known", cwd=tmp_path)
    assert done.returncode == 2
    assert "known:2:3:" in done.stderr and f'"{ESNET}"' in done.stderr


def test_strict_turns_a_warning_into_a_failure():
    lenient, strict = run(*NO_RECORD_ROUTE, RECORD_ROUTE), run(*NO_RECORD_ROUTE, RECORD_ROUTE, "--strict")
    assert (lenient.status, lenient.verdicts) == (0, {RECORD_ROUTE: "warn"})
    assert (strict.status, strict.verdicts) == (1, {RECORD_ROUTE: "fail"})


def test_a_failure_names_its_clause_and_its_rerun_command_works():
    done = mayday("run", *NO_ESNET, ESNET, CALL)
    assert re.match(rf"FAIL {ESNET} .*5\.2\.10\.2", done.stdout)
    assert done.stdout.endswith("1 passed, 1 failed, 0 skipped\n")
    again = mayday(*shlex.split(re.search(r"rerun: mayday (.*)", done.stdout)[1]))
    assert again.returncode == 1
    assert "X-Priority: esnet.1" in again.stdout


def test_the_json_report():
    document = json.loads(mayday("run", "--format", "json", *NO_ESNET, ESNET, CALL).stdout)
    assert document["summary"].items() >= {"pass": 1, "fail": 1, "skip": 0, "error": 0}.items()
    assert {result["id"]: (result["verdict"], result["requirements"]) for result in document["results"]} == {
        ESNET: ("fail", vectors()[ESNET]["requirements"]), CALL: ("pass", vectors()[CALL]["requirements"])}


def test_the_junit_report_goes_to_a_file_and_text_to_the_terminal(tmp_path):
    known = "emergency/unregistered/esnet-in-dialog"
    (tmp_path / "known").write_text(known)
    done = mayday("run", "--format", "junit", "-o", "report.xml", "--known-failures", "known", *NO_ESNET, ESNET, CALL,
                  known, cwd=tmp_path)
    assert done.returncode == 1 and f"FAIL {ESNET}" in done.stdout
    suite = xml.parse(tmp_path / "report.xml").find("testsuite")
    assert [suite.get(name) for name in ("tests", "failures", "errors", "skipped")] == ["3", "1", "0", "1"]
    assert {case.get("name"): [child.tag for child in case] for case in suite} == {
        ESNET: ["failure"], CALL: [], known: ["skipped"]}


@pytest.mark.parametrize("product", [
    ["--adapter-timeout", 60, "--adapter", command(BINARY, "hostile-text", HOSTILE)],
    replacing("INVITE urn:service:sos", "INVITE urn:" + HOSTILE),
    replacing("esnet.1", HOSTILE),
], ids=["name-and-error", "request-line", "field"])
def test_what_a_product_says_stays_text(product):
    text = mayday("run", "--verbose", *product, ESNET).stdout
    assert '</error><b a="&amp;">' in text
    assert not re.search(r"[\x00-\x08\x0b-\x1f]", text)
    assert run(*product, ESNET).having("fail", "error") == {ESNET}
    document = xml.fromstring(mayday("run", "--format", "junit", *product, ESNET).stdout)
    assert document.find(".//b") is None
    assert '</error><b a="&amp;">' in "".join(document.itertext())


def test_progress_shows_on_a_terminal_only():
    assert mayday("run", CALL, ESNET).stderr == ""
    ours, theirs = pty.openpty()
    shown = b""
    with started([BINARY, "run", "--format", "json", CALL, ESNET], stdout=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        assert json.load(process.stdout)["summary"]["pass"] == 2
        with pytest.raises(OSError):  # How a terminal reports that its other side has closed.
            while True:
                shown += os.read(ours, 4096)
    os.close(ours)
    assert re.findall(rb"\[(\d/\d)\] emergency/", shown) == [b"1/2", b"2/2"]
    assert shown.endswith(b"\r\x1b[K")


def test_a_pipe_that_closes_early_is_no_success():
    script = f"set -o pipefail; {MAYDAY} run --verbose | head -c 1"
    assert subprocess.run(["bash", "-c", script], capture_output=True).returncode != 0


def explained(name):
    done = mayday("explain", name)
    assert done.returncode == 0, done.stderr
    return " ".join(done.stdout.split())


def test_explain_a_requirement():
    text = explained("24.229/5.2.10.2/3B")
    assert all(name in text for name in citing("24.229/5.2.10.2/3B"))
    places = re.findall(r"([\w/]+\.[ch]pp):(\d+)", text)
    assert places
    for path, line in places:
        assert "3B" in (ROOT / path).read_text().splitlines()[int(line) - 1]


def test_explain_a_clause():
    text = explained("5.2.10.3")
    wanted = {name for vector in vectors().values() for name in vector["requirements"] if "/5.2.10.3/" in name}
    assert [name for name in wanted if name not in text] == []


def test_explain_a_vector():
    name = "emergency/unregistered/fails-over-on-480"
    text = explained(name)
    assert vectors()[name]["why"] in text
    assert all(word in text for word in ("e-cscf-1", "e-cscf-2", "INVITE", "480"))


def test_explain_each_reading():
    for reading in read_json(ROOT / "spec/emergency/readings.json")["readings"]:
        text = explained(reading["name"])
        assert reading["question"] in text and all(value in text for value in reading["values"])


def test_explain_each_finding():
    for finding in read_json(ROOT / "spec/emergency/findings.json")["findings"]:
        text = explained(finding["id"])
        assert finding["title"] in text and finding["proposal"] in text


def test_explain_suggests_the_nearest_id():
    assert "endless-failover" in mayday("explain", "endles-failover").stderr
