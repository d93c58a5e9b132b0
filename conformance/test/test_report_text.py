"""Whatever a product says stays text in the terminal, JSON, JUnit and CSV."""

import csv
import io
import json
import re
import xml.etree.ElementTree as xml

import pytest

from harness import mayday, vectors
from report_lab import ACTIVE, ESNET, MARKUP, product, report

HOSTILE = MARKUP + "\x1b[2J\x9b\u202e\u2066\u2028\uffff"
CODEC = min(name for name, vector in vectors().items() if "codec" in vector)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text, newline=""), strict=True))


@pytest.mark.parametrize("plan, vector", [
    ({"hello": {"name": HOSTILE + "\r\n"}, "error": HOSTILE + "\r\n\x00"}, ESNET),
    ({"hello": {"readings": {HOSTILE: "x"}}}, ESNET),
    ({"refused": HOSTILE + "\r\n"}, CODEC),
    ({"replace": (b"esnet.1", HOSTILE.encode() + b"\xff\xc0")}, ESNET),
    ({"replace": (b"INVITE urn:service:sos", b"INVITE urn:\xff" + HOSTILE.encode().replace(b" ", b"_"))}, ESNET),
], ids=["name-and-error", "declaration", "refusal", "field", "request-line"])
def test_nothing_active_is_written(tmp_path, plan, vector):
    done = mayday("run", "--verbose", "--report", tmp_path / "out", *product(tmp_path, **plan), vector)
    written = {path.name: path.read_bytes().decode() for path in (tmp_path / "out").glob("[rji]*.*")}
    assert len(written) == 4
    for name, text in (written | {"terminal": done.stdout + done.stderr}).items():
        assert not ACTIVE.search(text.replace("\r\n", "\n") if name == "results.csv" else text), name
    assert "</script><!--<img" in done.stdout and "\\u202e" in done.stdout
    junit = xml.fromstring(written["junit.xml"])
    assert {node.tag for node in junit.iter()} <= {"testsuites", "testsuite", "testcase", "failure", "error"}
    assert "</script><!--<img" in "".join(junit.itertext())
    assert "<img" not in written["index.html"]
    [row] = rows_of(written["results.csv"])
    [result] = json.loads(written["results.json"])["results"]
    assert row["verdict"] == result["verdict"] != "pass"


def test_json_keeps_the_name_whole(tmp_path):
    done = mayday("run", "--format", "json", *product(tmp_path, hello={"name": HOSTILE}), ESNET)
    assert not ACTIVE.search(done.stdout)
    assert json.loads(done.stdout)["product"] == HOSTILE


@pytest.mark.parametrize("name, cell", [
    ("=1+1", "'=1+1"), ("+1", "'+1"), ("-1", "'-1"), (" @SUM(A1)", " '@SUM(A1)"), ("\t=1", "\\x09=1"),
    ('a","=1', 'a","=1'), ("a\r\n=1", "a\\x0d\\x0a=1"), ("a;=1", "a;'=1"), ("a=b-c", "a=b-c"),
])
def test_no_cell_is_a_formula(tmp_path, name, cell):
    [row] = rows_of(mayday("run", "--format", "csv", *product(tmp_path, hello={"name": name}), ESNET).stdout)
    assert row["product"] == cell and None not in row


def test_a_binary_message_is_dumped_in_hexadecimal(tmp_path):
    datagram = {"kind": "bytes", "transport": "udp", "local": "127.0.0.1:5062", "remote": "127.0.0.1:5070",
                "hex": (b"\x00\x1b[2J" + bytes(range(0x41, 0x4d))).hex()}
    arguments = product(tmp_path, (b"esnet.1", b"wps.1"), add=[datagram])
    text = mayday("run", "--verbose", *arguments, ESNET).stdout
    assert "0000  00 1b 5b 32 4a 41 42 43 44 45 46 47 48 49 4a 4b  ..[2JABCDEFGHIJK\n" in text
    assert re.search(r"0010  4c +L\n", text)
    assert "0010  4c" in (report(tmp_path, *arguments, ESNET) / "index.html").read_text()
