"""A broken adapter gets errors or failures, never passes."""

import pytest

from faulty_adapter import command
from harness import BINARY, run, vectors

CODEC = sorted(name for name, vector in vectors().items() if "codec" in vector)
SCENARIOS = sorted(set(vectors()) - set(CODEC))
SAMPLE = ["emergency/unregistered/forwards-urn", "emergency/unregistered/near-miss-urns", CODEC[0]]


def run_with(fault, *arguments, timeout=60):
    return run("--adapter", command(BINARY, *fault), "--adapter-timeout", timeout, *arguments)


@pytest.mark.parametrize("adapter", ["true", "exit 3", "./no-such-program", "cat", "yes", "echo '{}'", "echo '[]'",
                                     "printf '\\377\\000\\n'", "kill -KILL $$"])
def test_a_program_that_is_no_adapter(adapter):
    report = run("--adapter", adapter)
    assert set(report.results) == set(vectors())
    assert (report.status, report.other_than("error")) == (2, [])


def test_silence_from_the_start_costs_one_timeout():
    report = run("--adapter", "sleep 600", "--adapter-timeout", 1)
    assert (report.status, report.having("error")) == (2, set(vectors()))


def test_an_endless_line_is_cut_off_at_the_limit():
    report = run("--adapter", "yes | tr -d '\\n'", "--adapter-timeout", 60, *SAMPLE)
    assert (report.status, report.having("error")) == (2, set(SAMPLE))
    assert all("4 MiB" in result["reason"] for result in report.results.values())


@pytest.mark.parametrize("fault", ["exits", "echoes", "garbage", "stale-id", "empty-reply"])
def test_a_fault_after_a_good_hello(fault):
    report = run_with([fault], *SAMPLE)
    assert (report.status, report.having("error")) == (2, set(SAMPLE))


def test_an_adapter_that_keeps_hanging_is_given_up():
    report = run_with(["hangs"], timeout=1.5)
    assert (report.status, report.having("error")) == (2, set(vectors()))


def test_timers_that_never_rest():
    report = run_with(["never-rests"], SAMPLE[0])
    assert (report.status, report.verdicts) == (2, {SAMPLE[0]: "error"})


def test_a_death_costs_one_vector_and_the_adapter_is_restarted(tmp_path):
    report = run_with(["dies-in-third-vector", tmp_path / "starts"], *SCENARIOS[:7])
    assert list(report.verdicts.values()) == ["pass", "pass", "error", "pass", "pass", "error", "pass"]
    assert len((tmp_path / "starts").read_text().splitlines()) == 3
    assert report.status == 2


def test_no_scenario_passes_without_outputs():
    report = run_with(["no-outputs"], "--strict", "*", *(word for name in CODEC for word in ("--exclude", name)))
    assert report.having("fail", "error") == set(SCENARIOS)


def test_no_codec_vector_passes_if_everything_is_refused():
    report = run_with(["refuses-all"], "--strict", *CODEC)
    assert (report.status, report.having("fail")) == (1, set(CODEC))


def test_every_negative_twin_fails_if_everything_is_accepted():
    report = run_with(["accepts-all"], "--strict", *CODEC)
    assert (report.status, report.having("fail")) == (1, {name for name in CODEC if "broken" in vectors()[name]})


def test_a_repeated_srtp_nonce_is_named():
    name = "first-to-answer/media/answerer-protects"
    report = run_with(["one-sequence-number"], name)
    assert report.verdicts == {name: "fail"}
    assert "sequence number of an earlier packet" in str(report.results[name])


def test_an_adapter_that_declares_nothing_does_not_succeed():
    report = run_with(["declares-nothing"])
    assert (report.status, report.having("pass")) == (2, set())


def test_a_known_failure_does_not_excuse_an_error(tmp_path):
    (tmp_path / "known").write_text("*\n")
    report = run_with(["exits"], "--known-failures", tmp_path / "known", *SAMPLE)
    assert (report.status, report.having("error")) == (2, set(SAMPLE))
