"""Real captures of an independent product, whole and with a part taken out."""

import shutil
import socket
import subprocess

import pytest

from audit_packets import Audit, sip_frames, tshark
from harness import (PROFILE, in_parallel, need_program, new_host, profile, read_json, run, started, vectors,
                     wait_until, write_json)
from test_kamailio import CLAUSE, EXAMPLE, applicable

SHARDS = 4
FAILOVER, ESNET, LATER_ESNET = (f"{CLAUSE}/{part}" for part in ("failover", "3B", "subsequent-esnet"))


def capture(folder, names, without=None):
    """Plays the vectors against Kamailio. Returns the capture, and the configuration that describes the product."""
    need_program("kamailio")
    shutil.copytree(EXAMPLE, folder)
    if without:
        script = (EXAMPLE / "pcscf.cfg").read_text()
        (folder / "pcscf.cfg").write_text(script.replace(f"#!define {without}\n", ""))
    host, example, path = new_host(), read_json(EXAMPLE / "target.json"), folder / "traffic.pcapng"
    peers = dict.fromkeys(example["peers"], f"{host}:0") | {"e-cscf-1": f"{host}:6001", "e-cscf-2": f"{host}:6002"}
    moved = {"product": f"{host}:5062", "peers": peers, "patience_ms": 3000}
    target = write_json(folder / "target.json", example | moved)
    with started([need_program("dumpcap"), "-q", "-i", "lo", "-f", f"host {host}", "-w", path],
                 stderr=subprocess.PIPE) as dumpcap:
        wait_until(lambda: dumpcap.poll() is not None or (path.exists() and path.stat().st_size), "dumpcap")
        if dumpcap.poll() is not None:
            pytest.skip("dumpcap may not capture here: " + dumpcap.stderr.read().decode())
        report = run("--target", target, *names)
        assert report.other_than("pass", "skip", "fail", "warn") == []
        mark_the_end(host, path)
        dumpcap.terminate()
        dumpcap.wait()
    config = profile(PROFILE) | {"listen": f"{host}:5062", "e_cscfs": [f"sip:{host}:6001;lr", f"sip:{host}:6002;lr"],
                                 "readings": example["readings"], "t1_ms": example["t1_ms"], "t2_ms": example["t2_ms"]}
    return path, write_json(folder / "config.json", config)


def mark_the_end(host, path):
    """dumpcap writes in batches, and what it has not written when it is stopped is lost."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as own:
        own.bind((host, 0))
        own.sendto(b"the end of the capture", own.getsockname())
    wait_until(lambda: b"the end of the capture" in path.read_bytes(), "the last packet")


def frames(path, display_filter):
    return [int(frame) for frame, in tshark(path, display_filter, "frame.number")]


def test_the_example_is_clean(tmp_path):
    names = sorted(name for name in applicable() if vectors()[name]["profile"] == PROFILE)
    captures = in_parallel(lambda shard: capture(tmp_path / str(shard), names[shard::SHARDS]), range(SHARDS))
    held = set()
    for path, config in captures:
        audit = Audit(path, "--config", config)
        assert audit["violations"] == [] and audit["incomplete"] == [] and audit.status == 0
        held |= {name for name in audit.verdicts if audit.status_of(name) == "held"}
    assert audit["messages"] + audit["duplicates"] == len(sip_frames(path))
    assert held >= {FAILOVER, ESNET, LATER_ESNET, *(f"{CLAUSE}/{step}" for step in ("1-urn", "1-number", "2", "3A"))}


def test_without_failover_the_failure_that_reaches_the_caller_is_named(tmp_path):
    names = ["emergency/unregistered/fails-over-on-480", "emergency/unregistered/adds-esnet"]
    path, config = capture(tmp_path / "lab", names, without="WITH_FAILOVER")
    audit = Audit(path, "--config", config)
    assert audit.found() == [(FAILOVER, frames(path, "sip.Status-Code == 480 and udp.srcport == 5062")[0])]
    assert audit["violations"][0]["frames"][-2] == frames(path, "sip.Status-Code == 480 and udp.srcport == 6001")[0]
    assert audit.status == 1


def test_without_esnet_each_unmarked_request_is_named(tmp_path):
    names = ["emergency/unregistered/adds-esnet", LATER_ESNET]
    path, config = capture(tmp_path / "lab", names, without="WITH_ESNET")
    audit = Audit(path, "--config", config)
    rows = tshark(path, 'sip.Method and udp.srcport == 5062 and udp.dstport in {6001, 6002} and count(sip.Via) == 2'
                  ' and not lower(sip.Resource-Priority) contains "esnet"',
                  "frame.number", "sip.to.tag", "sip.Via.branch", "sip.CSeq")
    firsts = {(branch, sequence): (LATER_ESNET if tag else ESNET, int(frame))
              for frame, tag, branch, sequence in rows[::-1]}
    assert {found for found in audit.found() if found[0] != "24.229/4.11/esnet-from-ue"} == set(firsts.values())
    assert {ESNET, LATER_ESNET} <= {requirement for requirement, _ in audit.found()}
    assert audit.status == 1
