"""mayday init: the target file that a vendor starts from."""

import collections
import re

import pytest

from harness import MAYDAY, ROOT, mayday, new_host, read_json, run, serving, vectors

CASTS = read_json(ROOT / "vectors/peers.json")
READINGS = {reading["name"]: reading for path in ROOT.glob("spec/*/readings.json")
            for reading in read_json(path)["readings"]}


def move_to_own_hosts(*paths):
    hosts = collections.defaultdict(new_host)
    for path in paths:
        path.write_text(re.sub(r"127\.0\.0\.\d+", lambda found: hosts[found[0]], path.read_text()))


@pytest.mark.parametrize("role", CASTS)
def test_the_file_names_all_that_the_role_has_and_reaches_the_reference(tmp_path, role):
    assert mayday("init", role, "--config", "config.json", cwd=tmp_path).returncode == 0
    target, config = tmp_path / "target.json", tmp_path / "config.json"
    text = target.read_text()
    prose = " ".join(text.replace("//", " ").split())
    own = [vector for vector in vectors().values() if vector.get("role") == role]
    names = {*CASTS[role]["peers"], *CASTS[role]["product"]}
    for vector in own:
        names |= {vector["profile"], *vector.get("needs", []), *vector.get("readings", {})}
    assert {name for name in names if f'"{name}"' not in text} == set()
    for reading in (READINGS[name] for vector in own for name in vector.get("readings", {})):
        assert reading["question"] in prose and all(f"{value}: " in prose for value in reading["values"])
    assert all(address.startswith("127.") for address in re.findall(r'"([\d.]+):\d+"', text))

    move_to_own_hosts(target, config)
    target.write_text(target.read_text().replace('"patience_ms": 2000', '"patience_ms": 300'))
    with serving(config, role=role):
        done = mayday("preflight", target)
        if "the commonest reason: " in done.stdout:
            # It loads, but no vector runs for a product that claims nothing.
            assert done.stdout.count("FAULT") == 1 and role not in ("pcscf", "ibcf")
            target.write_text(re.sub(r'// ("[a-z-]+",  // \d+ vector|"control")', r"\1", target.read_text()))
            done = mayday("preflight", target)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_setting_in_a_comment_can_be_switched_on(tmp_path):
    text = mayday("init", "pcscf", "--output", "-", cwd=tmp_path).stdout
    assert not list(tmp_path.iterdir())
    target = tmp_path / "target.json"
    text = re.sub(r'(?m)^( +)// ("(?!reconfigure)[a-z0-9-]+"[:,])', r"\1\2", text)
    target.write_text(text.replace("exec mayday", "exec " + MAYDAY))
    move_to_own_hosts(target)
    # Another profile, a capability, and a reading.
    wanted = ["emergency/registered/s-cscf-fails-over-on-480", "emergency/unregistered/adds-esnet",
              next(name for name, vector in vectors().items() if vector.get("readings") == {"keep": "response"})]
    assert run("--target", target, *wanted).verdicts == dict.fromkeys(wanted, "pass")


def test_it_takes_another_profile(tmp_path):
    assert mayday("init", "pcscf", "--profile", "no-esnet", "--config", "c.json", cwd=tmp_path).returncode == 0
    assert re.search(r'(?m)^ +"no-esnet",$', (tmp_path / "target.json").read_text())
    assert read_json(tmp_path / "c.json") == read_json(ROOT / "vectors/profiles/no-esnet.json")


@pytest.mark.parametrize("existing", ["target.json", "c.json"])
def test_it_replaces_a_file_only_when_forced(tmp_path, existing):
    (tmp_path / existing).write_text("mine")
    done = mayday("init", "ibcf", "--config", "c.json", cwd=tmp_path)
    assert done.returncode == 2 and existing in done.stderr and "--force" in done.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {existing: "mine"}
    assert mayday("init", "ibcf", "--config", "c.json", "--force", cwd=tmp_path).returncode == 0
    assert "127.0.0.1:5062" in (tmp_path / existing).read_text()


@pytest.mark.parametrize("arguments, words", [
    (["p-cscf"], 'did you mean "pcscf"'),
    (["ibcf", "--profile", "no-esnet"], "ibcf-entry"),
    (["ibcf", "--config", "./target.json"], "the same file"),
    (["ibcf", "--output", "absent/target.json"], "absent/target.json"),
])
def test_it_refuses_with_the_cause(tmp_path, arguments, words):
    done = mayday("init", *arguments, cwd=tmp_path)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert words in done.stderr
