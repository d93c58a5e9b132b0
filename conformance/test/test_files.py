"""Files that people save: their encodings, their mistakes and their limits."""

import codecs
import copy
import json

import jsonschema
import pytest

from harness import (MAYDAY, PATIENCE, PROFILE, ROOT, mayday, read_json, request, run, serving, vector_files, vectors,
                     write_json)

CALL = "emergency/unregistered/forwards-urn"
SDP = "v=0\no=- 1 1 IN IP4 127.0.0.1\ns=Zo\u00eb\nc=IN IP4 127.0.0.1\nt=0 0\nm=audio 49170 RTP/AVP 0\n"
FORMS = {
    "plain": lambda text: text.encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16le-crlf": lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
    "utf-16be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-unmarked": lambda text: text.encode("utf-16-le"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
}


@pytest.fixture(params=FORMS)
def save(request, tmp_path):
    def write(text):
        (tmp_path / "saved").write_bytes(FORMS[request.param](text))
        return tmp_path / "saved"
    return write


def test_a_saved_configuration(save, host):
    text = f'// Zo\u00eb\n{{"listen": "{host}:5099", // Ours.\n"e_cscfs": ["sip:{host}:6001;lr"]}}\n'
    with serving(save(text)) as server:
        assert f"{host}:5099" in server.greeting


def test_a_mistake_has_the_same_place_however_the_file_was_saved(save):
    done = mayday("serve", "pcscf", "--config", save('// A\n{"e_cscfs": [],\n"description": "\u00eb", oops}\n'))
    assert "saved:3:21:" in done.stderr


def test_a_saved_target(save, host):
    target = {"name": "Zo\u00eb", "role": "pcscf", "product": f"{host}:5062",
              "launch": f'exec {MAYDAY} serve pcscf --config "$MAYDAY_CONFIG"',
              "peers": dict.fromkeys(["ue", "e-cscf-1", "e-cscf-2", "s-cscf"], f"{host}:0")}
    text = "// Lab\n" + json.dumps(target, indent=1, ensure_ascii=False)
    report = json.loads(mayday("run", "--format", "json", "--target", save(text), CALL).stdout)
    assert (report["product"], report["summary"]["pass"]) == ("Zo\u00eb", 1)


def test_a_saved_vector_file(save):
    text = json.dumps({"format": 1, "vectors": [vectors()[CALL]]}, indent=1)
    assert run("--vectors", save(text)).verdicts == {CALL: "pass"}


def test_saved_known_failures(save):
    assert run("--known-failures", save(f"# Why\n{CALL}\n"), CALL).verdicts == {CALL: "fail"}


def test_a_saved_sip_message(save):
    body = SDP.replace("\n", "\r\n")
    text = request(fields=["Content-Type: application/sdp"], body=body.encode()).decode().replace("\r\n", "\n")
    decoded = json.loads(mayday("decode", "sip", save(text)).stdout)
    assert (decoded["method"], decoded["body"]["text"]) == ("INVITE", body)


def test_a_saved_sdp(save):
    decoded = json.loads(mayday("decode", "sdp", save(SDP)).stdout)
    assert (decoded["name"], decoded["media"][0]["port"]) == ("Zo\u00eb", 49170)


@pytest.mark.parametrize("line, culprit, hint", [
    ('"alow_unregistered": true', '"alow', '"allow_unregistered"'),
    ('"network": {"domians": []}', '"domians', '"domains"'),
    ('"allow_unregistered": "yes"', '"allow', "true"),
    ('"t1_ms": -5', '"t1', "t1_ms"),
    ('"esnet": "esnet.9"', '"esnet', "esnet.4"),
    ('"reject_emergency": "dialed"', '"reject', "dialled"),
    ('"readings": {"exhaustion": "literall"}', '"exhaustion', "last-response"),
    ('"emergency_numbers": {"112": "urn:service:pizza"}', '"112', "sos"),
    ('"t1_ms" 5', "5", "expected"),
])
def test_a_mistake_in_a_configuration(tmp_path, host, line, culprit, hint):
    (tmp_path / "c.json").write_text(f'{{"listen": "{host}:5060", "e_cscfs": ["sip:{host}:6001;lr"],\n\n  {line}}}\n')
    done = mayday("serve", "pcscf", "--config", "c.json", cwd=tmp_path, timeout=PATIENCE)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"c.json:3:{3 + line.index(culprit)}:" in done.stderr
    assert hint in done.stderr


@pytest.mark.parametrize("changes, hint", [
    ({"quiet": 5}, "quiet_ms"),
    ({"profiles": "one-ecscf"}, "one-e-cscf"),
    ({"profiles": "all"}, "reconfigure"),
    ({"capabilities": ["registation"]}, "registration"),
    ({"peers": {"ecscf-1": "127.0.0.1:0"}}, "e-cscf-1"),
])
def test_a_mistake_in_a_target(tmp_path, host, changes, hint):
    target = {"role": "pcscf", "product": f"{host}:5062", "peers": {"ue": f"{host}:0"}, "profiles": PROFILE}
    write_json(tmp_path / "t.json", target | changes)
    done = mayday("run", "--target", "t.json", CALL, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "t.json:" in done.stderr and hint in done.stderr


def of_size(size):
    head = len(request(fields=["Content-Type: text/plain"], body=b"x" * 100000)) - 100000
    return request(fields=["Content-Type: text/plain"], body=b"x" * (size - head))


def with_fields(count):
    return request(fields=["X-Filler: y"] * (count - 7))


def with_nested_parts(depth):
    kind, body = "text/plain", "x"
    for level in range(depth):
        boundary = f"b{level:03}"
        body = f"--{boundary}\r\nContent-Type: {kind}\r\n\r\n{body}\r\n--{boundary}--"
        kind = f"multipart/mixed;boundary={boundary}"
    return request(fields=[f"Content-Type: {kind}"], body=body.encode())


def with_nested_comments(depth):
    return request(fields=["Retry-After: 5 " + "(" * depth + ")" * depth])


@pytest.mark.parametrize("make, limit, name", [
    (of_size, 256 * 1024, "256 KiB"), (with_fields, 512, "512"), (with_nested_parts, 32, "32"),
    (with_nested_comments, 32, "32")])
def test_a_sip_limit_is_exact_and_named(make, limit, name):
    assert mayday("decode", "sip", "-", stdin=make(limit)).stderr == ""
    done = mayday("decode", "sip", "-", stdin=make(limit + 1))
    assert done.returncode == 1
    assert name in done.stderr.split(": ", 2)[2]


@pytest.mark.parametrize("depth", [33, 100000])
def test_deeply_nested_json(tmp_path, depth):
    (tmp_path / "deep.json").write_text("[" * depth + "]" * depth)
    done = mayday("run", "--vectors", "deep.json", cwd=tmp_path)
    assert done.returncode == 2
    assert "32" in done.stderr.split(": ", 2)[2]


@pytest.fixture(scope="module")
def schema():
    document = read_json(ROOT / "vectors/schema.json")
    jsonschema.Draft202012Validator.check_schema(document)
    return jsonschema.Draft202012Validator(document)


@pytest.mark.parametrize("path", vector_files(), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_vector_file_is_plain_json_under_the_schema(schema, path):
    schema.validate(json.loads(path.read_text()))


BREAKAGES = {
    "format": lambda file, vector: file.update(format=2),
    "no-why": lambda file, vector: vector.pop("why"),
    "no-requirements": lambda file, vector: vector.update(requirements=[]),
    "no-steps": lambda file, vector: vector.update(steps=[]),
    "unknown-key": lambda file, vector: vector.update(profil=PROFILE),
    "transport": lambda file, vector: vector.update(transport="sctp"),
    "two-actions": lambda file, vector: vector["steps"][0].update(wait="T1"),
    "two-messages": lambda file, vector: vector["steps"][0]["send"].update(reply=200),
    "duration": lambda file, vector: vector["steps"].append({"wait": "soon"}),
    "status": lambda file, vector: vector["steps"][1]["expect"].update(sip={"status": "good"}),
    "misspelt-test": lambda file, vector: vector["steps"][1]["expect"]["sip"].update(headers={"To": {"absnt": True}}),
}


@pytest.mark.parametrize("breakage", BREAKAGES)
def test_the_schema_and_mayday_both_refuse_a_broken_vector(schema, tmp_path, breakage):
    file = {"format": 1, "vectors": [copy.deepcopy(vectors()[CALL])]}
    assert schema.is_valid(file)
    BREAKAGES[breakage](file, file["vectors"][0])
    assert not schema.is_valid(file)
    done = mayday("run", "--vectors", write_json(tmp_path / "broken.json", file))
    assert (done.returncode, done.stdout) == (2, "")
    assert "broken.json:" in done.stderr
