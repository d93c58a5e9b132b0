"""The three drivers agree about the reference."""

import json
import os
import re
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import (MAYDAY, PATIENCE, PROFILE, ROOT, Report, free_port, in_parallel, mayday, need_ipv6, new_host,
                     profile, read_json, run, run_shards, serving, target_for, vectors, wait_until, write_json)

CAST = read_json(ROOT / "vectors/peers.json")["pcscf"]
TIMERS = {"t1_ms": 50, "t2_ms": 400, "t4_ms": 500}
WAITS = {"patience_ms": 5000, "quiet_ms": 100, "max_wait_s": 20}
CALL = "emergency/unregistered/forwards-urn"


def launched_target(folder, host, **changes):
    """The shipped example, on another address."""
    example = read_json(ROOT / "conformance/examples/reference/target.json")
    target = json.loads(json.dumps(example).replace("127.0.0.1", host))
    target["launch"] = target["launch"].replace("exec mayday", f"exec {MAYDAY}")
    return write_json(folder / f"{host}.json", target | TIMERS | WAITS | changes)


def fixed_target(host):
    """Peers that a profile names have their ports; a UE has a fresh one for each vector."""
    cast = json.loads(json.dumps(CAST).replace("127.0.0.1", host))
    cast["peers"] |= {name: f"{host}:0" for name in cast["peers"] if name.startswith("ue")}
    return cast | TIMERS | WAITS | {"role": "pcscf", "capabilities": "all", "control": f"{host}:5061"}


def default_readings():
    readings = [reading for path in ROOT.glob("spec/*/readings.json") for reading in read_json(path)["readings"]]
    return {reading["name"]: reading["default"] for reading in readings}


def takes_long(name):
    """Whether a duration of the vector, which no T1 shortens, is above max_wait_s."""
    seconds = re.findall(r'"(\d+)s["+]', json.dumps(vectors()[name]))
    return sum(map(int, seconds)) > WAITS["max_wait_s"]


def needs_virtual_time(name):
    vector = vectors()[name]
    return "codec" in vector or "config" in vector or any("undeliverable" in step for step in vector["steps"])


def assert_agrees(report, reference):
    assert report.other_than("pass", "skip") == []
    assert report.having("pass") <= reference.having("pass")
    skipped = report.other_than("pass")
    assert all(result["reason"] for result in skipped)
    assert [result for result in skipped
            if not (needs_virtual_time(result["id"]) or takes_long(result["id"]))] == []
    assert report.status == 0


@pytest.fixture(scope="module")
def reference():
    return run()


def test_the_reference_passes_the_vectors_for_its_own_settings_and_leniencies():
    report = run("--vectors", ROOT / "conformance/test/reference_only.json")
    assert (report.other_than("pass"), report.status) == ([], 0)


def test_the_reference_passes_every_vector_in_process(reference):
    assert reference.other_than("pass") == []
    assert set(reference.results) == set(vectors())
    assert reference.status == 0


def test_the_adapter_gives_the_same_verdicts(reference):
    report = run("--strict", "--adapter", f"{MAYDAY} adapter", "--adapter-timeout", 60)
    assert report.verdicts == reference.verdicts
    assert report.status == 0


def test_every_vector_for_the_p_cscf_over_udp(reference, tmp_path):
    report = run_shards([launched_target(tmp_path, new_host()) for _ in range(12)], "--strict", "pcscf")
    assert set(report.results) == {name for name, vector in vectors().items() if vector.get("role") == "pcscf"}
    assert_agrees(report, reference)


def test_the_emergency_area_over_tcp(reference, tmp_path):
    targets = [launched_target(tmp_path, new_host(), transports=["tcp", "udp"]) for _ in range(12)]
    report = run_shards(targets, "--strict", "emergency")
    assert set(report.results) == {name for name in vectors() if name.startswith("emergency/")}
    assert_agrees(report, reference)


@pytest.mark.parametrize("role", ["ibcf", "s-cscf", "priority-as", "signer", "transit", "verifier"])
@pytest.mark.parametrize("transports", [["udp", "tcp"], ["tcp", "udp"]], ids=["udp", "tcp"])
def test_every_vector_for_another_proxy(reference, tmp_path, role, transports):
    names = [name for name, vector in vectors().items() if vector.get("role") == role and "generated" not in vector]
    shares = [(target_for(tmp_path, role, transports=transports), names[index::8]) for index in range(8)]
    report = Report(*in_parallel(
        lambda share: mayday("run", "--strict", "--format", "json", "--target", share[0], *share[1]), shares))
    assert set(report.results) == set(names)
    assert_agrees(report, reference)


def test_peers_that_a_product_tells_apart_cannot_share_an_address(tmp_path, host):
    target = target_for(tmp_path, "ibcf", peers={"trusted": f"{host}:0", "untrusted": f"{host}:0"})
    done = mayday("run", "--target", target, "ibcf")
    assert done.returncode == 2 and "by its IP address" in done.stderr


@pytest.mark.parametrize("transports", [["udp", "tcp"], ["tcp", "udp"]], ids=["udp", "tcp"])
def test_a_sample_over_ipv6(reference, tmp_path, transports):
    need_ipv6()
    targets = [write_json(tmp_path / f"{index}.json", TIMERS | WAITS | {
        "role": "pcscf", "launch": f'exec {MAYDAY} serve pcscf --config "$MAYDAY_CONFIG"',
        "product": f"[::1]:{free_port('::1')}", "peers": dict.fromkeys(CAST["peers"], "[::1]:0"),
        "transports": transports, "readings": "all", "capabilities": "all"}) for index in range(4)]
    report = run_shards(targets, "--strict", "emergency/unregistered", "emergency/*identity*")
    assert_agrees(report, reference)
    assert len(report.having("pass")) > 50


def test_one_server_lives_through_every_vector_of_a_profile(reference, tmp_path):
    readings = default_readings()
    chosen = [name for name, vector in vectors().items()
              if vector.get("profile") == PROFILE and vector.get("readings", {}).items() <= readings.items()]

    def share(names):
        host = new_host()
        config = json.loads(json.dumps(profile(PROFILE)).replace("127.0.0.1", host)) | TIMERS
        target = write_json(tmp_path / f"{host}.json", fixed_target(host) | {"profiles": PROFILE, "readings": readings})
        with serving(write_json(tmp_path / f"{host}-config.json", config), "--control", f"{host}:5061") as server:
            done = mayday("run", "--strict", "--format", "json", "--target", target, *names)
            assert server.poll() is None
        return done

    report = Report(*in_parallel(share, [chosen[index::10] for index in range(10)]))
    assert set(report.results) == set(chosen)
    assert_agrees(report, reference)


def test_a_registration_does_not_outlive_its_vector(tmp_path, host):
    """With a fixed UE port, a registration left behind would give the second vector's caller an identity."""
    names = ["emergency/unregistered/asserts-no-identity", "emergency/unregistered/non-emergency-forbidden"]
    registering = [{"id": f"emergency/a/{fixture}", "why": "Leaves a registration and a call behind.", "role": "pcscf",
                    "requirements": ["24.229/5.2.10.2/2"], "profile": PROFILE,
                    "steps": [{"include": fixture},
                              {"send": {"from": "ue", "request": "INVITE", "uri": "urn:service:sos"}},
                              {"expect": {"to": "e-cscf-*", "sip": {"method": "INVITE"}}}]}
                   for fixture in ("registered", "emergency-registered")]
    config = json.loads(json.dumps(profile(PROFILE)).replace("127.0.0.1", host)) | TIMERS
    target = fixed_target(host) | {"profiles": PROFILE, "readings": default_readings(), "quiet_ms": 1000}
    target["peers"]["ue"] = f"{host}:5070"
    path = write_json(tmp_path / "target.json", target)
    with serving(write_json(tmp_path / "config.json", config)):
        for vector in registering:
            own = write_json(tmp_path / "own.json", {"format": 1, "vectors": [vector]})
            assert run("--strict", "--target", path, "--vectors", own).other_than("pass") == []
            assert run("--strict", "--target", path, *names).other_than("pass") == []


def test_reconfigure_runs_when_the_configuration_changes(tmp_path, host):
    (tmp_path / "restart.sh").write_text(f"""
        echo "$MAYDAY_PROFILE" >>profiles
        if [ -f pid ]; then kill -KILL "$(cat pid)"; fi
        until : >out && {{ {MAYDAY} serve pcscf --config "$MAYDAY_CONFIG" >out 2>&1 & echo $! >pid; }} &&
              until [ -s out ]; do sleep 0.02; done && grep -q ^listening out; do sleep 0.02; done
    """)
    sequence = [CALL, "emergency/unregistered/maps-numbers", "emergency/unregistered/no-esnet",
                "emergency/unregistered/only-e-cscf-unavailable", "emergency/unregistered/adds-esnet"]
    own = [vectors()[name] | {"id": f"emergency/own/n{index}"} for index, name in enumerate(sequence)]
    target = write_json(tmp_path / "target.json", fixed_target(host) | {"reconfigure": "sh restart.sh"})
    try:
        report = run("--strict", "--target", target, "--vectors",
                     write_json(tmp_path / "own.json", {"format": 1, "vectors": own}))
    finally:
        os.kill(int((tmp_path / "pid").read_text()), signal.SIGKILL)
    assert report.other_than("pass") == []
    assert (tmp_path / "profiles").read_text().split() == [PROFILE, "no-esnet", "one-e-cscf", PROFILE]


def test_a_failing_reconfigure_is_an_error(tmp_path, host):
    target = write_json(tmp_path / "target.json", fixed_target(host) | {"reconfigure": "echo no licence; exit 3"})
    report = run("--target", target, CALL)
    assert (report.status, report.verdicts) == (2, {CALL: "error"})
    assert "no licence" in report.results[CALL]["reason"]


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_a_dead_target_is_an_error(tmp_path, host, transport):
    target = fixed_target(host) | {"profiles": PROFILE, "patience_ms": 200, "transports": [transport]}
    report = run("--target", write_json(tmp_path / "target.json", target), CALL, "emergency/unregistered/near-miss-*")
    assert (report.status, report.other_than("error")) == (2, [])


def test_a_product_that_exits_at_launch_is_an_error(tmp_path, host):
    report = run("--target", launched_target(tmp_path, host, launch="echo bad script; exit 1"), CALL)
    assert (report.status, report.verdicts) == (2, {CALL: "error"})
    assert "bad script" in report.results[CALL]["reason"]


def test_a_leftover_server_is_not_judged_in_place_of_the_launched_product(tmp_path, host):
    config = json.loads(json.dumps(profile(PROFILE)).replace("127.0.0.1", host))
    target = write_json(tmp_path / "target.json", fixed_target(host) | {"launch": "exec sleep 60"})
    with serving(write_json(tmp_path / "config.json", config)):
        report = run("--target", target, CALL)
    assert (report.status, report.verdicts) == (2, {CALL: "error"})


def test_a_product_that_dies_after_it_was_heard_is_an_error(tmp_path, host):
    config = json.loads(json.dumps(profile(PROFILE)).replace("127.0.0.1", host)) | TIMERS
    with serving(write_json(tmp_path / "config.json", config)) as server:
        # The second vector has another profile, which is the moment to end the server.
        command = f'[ "$MAYDAY_PROFILE" = {PROFILE} ] || kill -KILL {server.pid}'
        own = [vectors()[CALL] | {"id": "emergency/own/n1"},
               vectors()[CALL] | {"id": "emergency/own/n2", "profile": "one-e-cscf"}]
        target = write_json(tmp_path / "target.json", fixed_target(host) | {"reconfigure": command})
        report = run("--target", target, "--vectors", write_json(tmp_path / "own.json", {"format": 1, "vectors": own}))
    assert report.verdicts == {"emergency/own/n1": "pass", "emergency/own/n2": "error"}


def test_a_product_that_sends_from_an_unlisted_address_is_an_error(tmp_path, host):
    stranger = new_host()
    target = write_json(tmp_path / "target.json", fixed_target(host) | {"profiles": PROFILE})
    with socket.socket(type=socket.SOCK_DGRAM) as front, socket.socket(type=socket.SOCK_DGRAM) as back:
        front.bind((host, 5062))
        front.settimeout(PATIENCE)
        back.bind((stranger, 0))
        with ThreadPoolExecutor() as pool:
            pool.submit(lambda: back.sendto(front.recv(65535), (host, 6001)))
            report = run("--target", target, CALL)
    assert report.verdicts == {CALL: "error"}
    assert stranger in report.results[CALL]["reason"]


@pytest.mark.parametrize("opens, verdict", [(True, "pass"), (False, "fail")], ids=["late", "never"])
def test_a_launched_product_gets_time_to_open_its_second_address(tmp_path, host, opens, verdict):
    for port in (5062, 5060):
        write_json(tmp_path / f"{port}.json", {"listen": f"{host}:{port}", "e_cscfs": [f"sip:{host}:6001;lr"]})
    serve = f"{MAYDAY} serve pcscf --config"
    launch = f"{serve} 5062.json & " + (f"sleep 0.5; exec {serve} 5060.json" if opens else "wait")
    target = fixed_target(host) | {"launch": launch, "patience_ms": 10000 if opens else 300}
    report = run("--target", write_json(tmp_path / "target.json", target), "emergency/general/default-port")
    assert list(report.verdicts.values()) == [verdict]


def test_a_launched_product_is_gone_after_the_run(tmp_path, host):
    assert run("--target", launched_target(tmp_path, host), CALL).verdicts == {CALL: "pass"}

    def is_gone():
        with socket.socket() as probe:
            return probe.connect_ex((host, 5062)) != 0
    wait_until(is_gone, "the product to end")
