"""The area supl on the wire, its counterexamples, and what a vendor is told."""

import collections
import copy
import json
import re

import pytest

from harness import (MAYDAY, PATIENCE, ROOT, mayday, need_program, new_host, read_json, run, run_shards, vectors,
                     write_json)
from supl_lab import KEYS, configuration, served

WAITS = {"patience_ms": 4000, "quiet_ms": 800, "max_wait_s": 4}


def target(role, host, **changes):
    """The shipped example, with its addresses moved to those around a host of its own."""
    text = (ROOT / f"conformance/examples/reference/{role}-target.json").read_text()
    hosts = collections.defaultdict(new_host, {"127.0.0.1": host})
    text = re.sub(r"127\.0\.0\.\d+", lambda found: hosts[found[0]], text)
    example = json.loads(re.sub(r"(?m)^//.*$", "", text).replace("exec mayday", f"exec {MAYDAY}"))
    return {key: value for key, value in (example | WAITS | changes).items() if value is not None}


def cannot_run_on_the_wire(name):
    vector = vectors()[name]
    waits = re.findall(r'"(\d+)(m?)s"', json.dumps(vector))
    return "config" in vector or sum(int(time) / (1000 if milli else 1) for time, milli in waits) > WAITS["max_wait_s"]


@pytest.mark.parametrize("role, shards", [("set", 12), ("e-slp", 8), ("bsf", 1)])
def test_every_vector_on_the_wire(tmp_path, role, shards):
    targets = [write_json(tmp_path / f"{index}.json", target(role, new_host())) for index in range(shards)]
    report = run_shards(targets, "--strict", role)
    own = {name for name, vector in vectors().items() if vector.get("role") == role}
    assert report.other_than("pass", "skip") == []
    assert report.having("pass") == {name for name in own if not cannot_run_on_the_wire(name)}


def test_a_set_that_lives_on_is_restarted_between_vectors(tmp_path, host):
    lab = target("set", host, launch=None, profiles="supl-set", readings={"ua-id": "oma"}, control=f"{host}:7276")
    lab["peers"] = {name: address.replace(":0", ":7000") for name, address in lab["peers"].items()}
    lab["peers"]["bsf"] = f"{host}:8080"
    usual = {address: name for name, address in read_json(ROOT / "vectors/peers.json")["set"]["peers"].items()}
    config = configuration("supl-set", host)
    config["hosts"] = {name: lab["peers"][usual[address]] for name, address in config["hosts"].items()}
    with served(tmp_path, "set", config) as product:
        report = run("--strict", "--target", write_json(tmp_path / "lab.json", lab), "supl/set/ub")
    assert report.other_than("pass") == [] and len(report.results) > 3
    # A SET that loses the BSF falls back, and its new ClientHello could reach the next vector.
    failures = product.lines("bootstrapping-failed")
    assert failures and [line for line in failures if "no response" in line] == []


def test_a_product_with_the_other_naf_id_is_judged_by_it_and_one_that_does_not_say_is_not_failed(tmp_path):
    def verdict(readings):
        lab = write_json(tmp_path / "lab.json", target("set", new_host(), readings=readings))
        return run("--target", lab, "supl/set/keys/reused").results["supl/set/keys/reused"]
    assert verdict({"ua-id": "per-suite"})["verdict"] == "pass"
    assert verdict({})["verdict"] == "error" and "ua-id" in verdict({})["reason"]


@pytest.mark.parametrize("name, change, actual", [
    ("supl/set/call/window-over", {"emergency_window_s": 3600}, "ClientHello"),
    ("supl/set/order/listed-first", {"whitelists": []}, "to e-slp-c"),
    ("supl/e-slp/aca/no-agreement", {"homes": []}, "method=psk"),
    ("supl/e-slp/gba/completes", {"bootstrapped": {}}, "Zn request"),
])
def test_a_product_that_is_set_up_wrongly_fails_with_what_it_did(tmp_path, name, change, actual):
    own = write_json(tmp_path / "own.json", {"format": 1, "vectors": [vectors()[name] | {"config": change}]})
    done = mayday("run", "--vectors", own)
    assert done.returncode == 1 and re.search(f"actual .*{actual}", done.stdout)


@pytest.mark.parametrize("options, failed", [
    ("-no_ticket -no_cache -cipher AES128-SHA", set()),
    ("-no_ticket -no_cache -cipher AES128-SHA -verify 1", {"no-certificate-request"}),
    ("-no_ticket -no_cache", {"no-key-exchange"}),
    ("-cipher AES128-SHA", {"not-resumable"}),
], ids=["sound", "asks-for-a-certificate", "ephemeral", "resumes"])
def test_the_handshake_of_another_server_is_judged(tmp_path, host, options, failed):
    chosen = [copy.deepcopy(vectors()[f"supl/e-slp/aca/{name}"])
              for name in ("certificate", "hello-done", "no-certificate-request", "no-key-exchange", "not-resumable")]
    # s_server has no sessions to be told of, and takes one connection at a time.
    for vector in chosen:
        del vector["steps"][0]
    chosen[-1]["steps"].insert(3, {"send": {"from": "set", "message": "close"}})
    launch = (f'exec {need_program("openssl")} s_server -quiet -www -accept "$MAYDAY_E_SLP" {options} '
              f"-cert {KEYS}/supl-e-slp.pem -key {KEYS}/supl-e-slp.key")
    lab = write_json(tmp_path / "lab.json", target("e-slp", host, launch=launch, quiet_ms=100))
    own = write_json(tmp_path / "own.json", {"format": 1, "vectors": chosen})
    report = run("--strict", "--target", lab, "--vectors", own)
    assert {result["id"].split("/")[-1]: result["verdict"] for result in report.other_than("pass")} == dict.fromkeys(
        failed, "fail")


@pytest.mark.parametrize("step, cause", [
    ({"expect_none": {"to": "e-slp", "message": "SUPL POSINIT"}}, "expected one of"),
    ({"expect_none": {"to": "e-slp", "message": "ClientHello", "with": {"pks": True}}}, "pks"),
    ({"expect_none": {"to": "e-slp", "message": "ClientHello", "with": {"psk": "yes"}}}, "true, false"),
    ({"send": {"from": "bsf", "message": "ServerHello"}}, "this peer sends no ServerHello"),
])
def test_a_slip_in_a_vector_is_an_error_and_no_pass(tmp_path, step, cause):
    vector = copy.deepcopy(vectors()["supl/set/call/takes-init"])
    vector["steps"].append(step)
    done = mayday("run", "--vectors", write_json(tmp_path / "own.json", {"format": 1, "vectors": [vector]}))
    assert done.returncode == 2 and cause in done.stderr and "own.json:" in done.stderr


@pytest.mark.parametrize("role, name, change, cause", [
    ("set", "supl-set", {"roots": "none.pem"}, "none.pem"),
    ("set", "supl-set", {"insecure": True}, "without a subscriber"),
    ("set", "supl-set", {"cell": {"plmn": "001-01"}}, "five or six digits"),
    ("set", "supl-set", {"bootstrap_timeout_ms": 10000}, "below answer_timeout_ms"),
    ("e-slp", "supl-e-slp", {"private_key": str(KEYS / "supl-root.pem")}, "expected a private key"),
    ("e-slp", "supl-e-slp", {"certificate": str(KEYS / "supl-root.pem")}, "not the key of the certificate"),
    ("e-slp", "supl-e-slp", {"bootstrapped": {"a@b": "5ec2e7"}}, "64 hexadecimal digits"),
    ("e-slp", "supl-e-slp", {"fqnd": "a"}, 'did you mean "fqdn"'),
    ("bsf", "supl-bsf", {"subscribers": "config.json"}, "config.json:"),
])
def test_a_mistake_in_a_configuration(tmp_path, host, role, name, change, cause):
    config = write_json(tmp_path / "config.json", configuration(name, host, **change))
    done = mayday("serve", role, "--config", config, timeout=PATIENCE)
    assert done.returncode == 2 and cause in done.stderr and re.search(r"config.json:\d+:\d+", done.stderr)
    assert "5ec2e7" not in done.stderr


@pytest.mark.parametrize("model, reading, violated", [
    ("set", "unknown-btid=literal", "genuine-e-slp-is-reached"),
    ("e-slp", "unknown-address=refuse", "caller-is-not-refused"),
])
def test_a_counterexample_replays_under_its_reading_only(tmp_path, model, reading, violated):
    done = mayday("check", model, "--reading", reading, "--counterexamples", tmp_path)
    assert (done.returncode, re.findall(r"VIOLATED +(\S+)", done.stdout)) == (1, [violated])
    assert ("the B-TID expires" in done.stdout) == (model == "set")
    assert len(run("--vectors", tmp_path).having("pass")) == 1

    [path] = tmp_path.iterdir()
    document = read_json(path)
    del document["vectors"][0]["readings"][reading.split("=")[0]]
    assert len(run("--vectors", write_json(path, document)).having("fail")) == 1
