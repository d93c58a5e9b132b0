"""Messages that others wrote. Their addresses are data, so the P-CSCF gets them through the adapter only."""

import json
import re
import subprocess

import pytest

from harness import BINARY, Message, external, mayday, read_line, request, started

PCSCF, UE, E_CSCF, S_CSCF = (f"127.0.0.1:{port}" for port in (5062, 5070, 6001, 6010))

VALID = ["wsinv", "intmeth", "esc01", "escnull", "esc02", "lwsdisp", "longreq", "dblreq", "semiuri", "transports",
         "mpart01", "unreason", "noreason"]
# RFC 4475 3.1.2: how the line with the defect starts (None for the first line), and what the cause must mention.
INVALID = {
    "badinv01": ("Via", "Via"), "clerr": ("Content-Length", "Content-Length"),
    "ncl": ("Content-Length", "Content-Length"), "scalar02": ("CSeq", "CSeq"), "scalarlg": ("CSeq", "CSeq"),
    "quotbal": ("To", "To"), "ltgtruri": (None, "URI"), "lwsruri": (None, "URI|version"),
    "lwsstart": (None, "URI|space"), "trws": (None, "CRLF|space"), "escruri": (None, "header"),
    "baddate": ("Date", "GMT"), "regbadct": ("Contact", "Contact"), "badaspec": ("To", "To"),
    "baddn": ("From", "From"), "badvers": (None, "version"), "mismatch01": ("CSeq", "method"),
    "mismatch02": ("CSeq", "method"), "bigcode": (None, "status"),
}
REFUSED = {
    **dict.fromkeys(["badinv01", "clerr", "ncl", "scalar02", "quotbal", "ltgtruri", "lwsruri", "lwsstart", "trws",
                     "escruri", "regbadct", "badaspec", "baddn", "mismatch01", "insuf", "multi01", "mcl01"], {400}),
    "badvers": {505}, "mismatch02": {501, 400}, "unkscm": {416}, "novelsc": {416, 404}, "bext01": {420},
    "zeromf": {483},
    "wsinv": {481},  # Valid, but its To tag names a dialog that the P-CSCF does not hold.
}
DISCARDED = ["scalarlg", "bigcode", "bcast", "unreason", "noreason"]
# With the field that must arrive as it was. baddate is here because a proxy has no use for Date (3.1.2.12).
FORWARDED = {
    "baddate": "Date", "badbranch": "To", "unksm2": "Contact", "invut": "Content-Type", "regaut01": "Authorization",
    "cparam01": "Contact", "cparam02": "Contact", "regescrt": "Contact", "sdp01": "Accept", "inv2543": "From",
    "intmeth": "To", "esc01": "Contact", "escnull": "Contact", "esc02": "Contact", "lwsdisp": "From",
    "dblreq": "Contact", "semiuri": "Accept", "transports": "Accept", "mpart01": "Identity", "longreq": "To",
}


class Pcscf:
    def __init__(self, process):
        self.process = process
        self.ask(op="hello", protocol=1)
        self.ask(op="reset", role="pcscf", profile="own", seed="1",
                 config={"listen": PCSCF, "e_cscfs": [f"sip:{E_CSCF};lr"], "registrar": f"sip:{S_CSCF};lr"})

    def ask(self, **members):
        self.process.stdin.write(json.dumps({"id": 1, **members}).encode() + b"\n")
        self.process.stdin.flush()
        reply = json.loads(read_line(self.process.stdout))
        assert "error" not in reply
        return reply

    def decode(self, data):
        return self.ask(op="decode", codec="sip", hex=data.hex())

    def give(self, data, source=UE, transport="udp"):
        """What it sends in return, 100 (Trying) aside, as pairs of destination and message."""
        flow = {"kind": "bytes", "transport": transport, "local": PCSCF, "remote": source}
        self.outputs = self.ask(op="input", now_ms=0, input=flow | {"hex": data.hex()})["outputs"]
        sent = [(out["remote"], Message(bytes.fromhex(out["hex"]) if "hex" in out else out["text"].encode()))
                for out in self.outputs if out["kind"] == "bytes"]
        return [(to, message) for to, message in sent if message.status != 100]

    def register(self):
        contact = f"Contact: <sip:alice@{UE}>;expires=600"
        data = request("REGISTER", "sip:ims.example", fields=[contact]).replace(b"To: <sip:", b"To: <sip:alice@")
        [(_, forwarded)] = self.give(data)
        sent = self.give(forwarded.reply(200, contact, "P-Associated-URI: <sip:alice@ims.example>",
                                         f"Service-Route: <sip:orig@{S_CSCF};lr>"), S_CSCF)
        assert (UE, 200) in [(to, message.status) for to, message in sent]


@pytest.fixture
def pcscf():
    with started([BINARY, "adapter"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        yield Pcscf(process)


def torture(name):
    data = (external("rfc4475") / f"{name}.dat").read_bytes()
    # The RFC's archive leaves the closing empty line out of baddn, which is not the defect that it is about.
    return data + b"\r\n" if name == "baddn" else data


def decode(data):
    return mayday("decode", "sip", "-", stdin=data)


def test_every_torture_message_has_a_test():
    assert (len(VALID), len(INVALID)) == (13, 19)
    assert {path.stem for path in external("rfc4475").glob("*.dat")} == {*REFUSED, *DISCARDED, *FORWARDED}


@pytest.mark.parametrize("name", VALID + ["badbranch", "unkscm", "novelsc", "unksm2", "bext01", "invut", "regaut01",
                                          "bcast", "zeromf", "cparam01", "cparam02", "regescrt", "sdp01"])
def test_a_well_formed_torture_message_decodes(name):
    done = decode(torture(name))
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["fields"]["Call-ID"] == Message(torture(name)).values("Call-ID")


@pytest.mark.parametrize("name, pointer, value", [
    ("wsinv", "fields/CSeq/0/number", 9),
    ("wsinv", "fields/Max-Forwards/0", 68),
    ("wsinv", "fields/Via/2/params/branch", "z9hG4bK30239"),
    ("esc01", "request_uri/user", "sips:user@example.com"),
    ("escnull", "fields/To/0/uri/user", "null-\0-null"),
    ("esc02", "method", "RE%47IST%45R"),
    ("semiuri", "request_uri/user", "user;par=u@example.net"),
    ("dblreq", "method", "REGISTER"),
    ("mpart01", "body/parts/0/text", "Hello"),
    ("noreason", "reason", ""),
    ("cparam01", "fields/Contact/0/params/unknownparam", True),
    ("cparam02", "fields/Contact/0/uri/params/unknownparam", True),
])
def test_a_torture_message_means_what_the_rfc_says(name, pointer, value):
    found = json.loads(decode(torture(name)).stdout)
    for key in pointer.split("/"):
        found = found[int(key)] if key.isdigit() else found[key]
    assert found == value


@pytest.mark.parametrize("name", INVALID)
def test_an_invalid_torture_message_is_refused_for_its_defect(name):
    field, words = INVALID[name]
    done = decode(torture(name))
    assert (done.returncode, done.stdout) == (1, "")
    line, cause = re.search(r":(\d+):\d+: (.*)", done.stderr).groups()
    assert torture(name).split(b"\r\n")[int(line) - 1].startswith(field.encode()) if field else line == "1", done.stderr
    assert re.search(words, cause)


@pytest.mark.parametrize("name", REFUSED)
def test_the_proxy_refuses(pcscf, name):
    pcscf.register()
    [(to, response)] = pcscf.give(torture(name))
    assert response.status in REFUSED[name]
    assert to.startswith("127.0.0.1:")  # RFC 3261 18.2.2: to where it came from, whatever the Via claims.
    if name == "bext01":
        assert re.findall(r"\w+", " ".join(response.values("Unsupported"))) == [
            "noProxiesSupportThis", "norDoAnyProxiesSupportThis"]


@pytest.mark.parametrize("name", ["ncl", "mcl01"])
def test_the_proxy_closes_a_connection_that_cannot_be_framed(pcscf, name):
    assert [message.status for _, message in pcscf.give(torture(name), transport="tcp")] == [400]
    assert pcscf.outputs[-1]["kind"] == "close"


def test_the_proxy_waits_for_the_rest_of_a_body_on_a_stream(pcscf):
    pcscf.give(torture("clerr"), transport="tcp")
    assert pcscf.outputs == []


@pytest.mark.parametrize("name", DISCARDED)
def test_the_proxy_discards_a_stray_response(pcscf, name):
    pcscf.give(torture(name), S_CSCF)
    assert [output for output in pcscf.outputs if output["kind"] != "signal"] == []


@pytest.mark.parametrize("name", FORWARDED)
def test_the_proxy_forwards(pcscf, name):
    pcscf.register()
    original = Message(torture(name))
    [(to, forwarded)] = pcscf.give(torture(name))
    assert (to, forwarded.start) == (S_CSCF, original.start)
    assert forwarded.values(FORWARDED[name]) == original.values(FORWARDED[name]) != []
    assert forwarded.body == (b"" if name == "dblreq" else original.body)


IPV6 = {
    "ipv6-good": ("[2001:db8::10]", None), "port-ambiguous": ("[2001:db8::10:5070]", None),
    "port-unambiguous": ("[2001:db8::10]", 5070), "via-received-param-with-delim": ("[2001:db8::10]", None),
    "via-received-param-no-delim": ("[2001:db8::10]", None), "ipv6-in-sdp": ("[2001:db8::10]", None),
    "mult-ip-in-header": ("host.example.net", None), "mult-ip-in-sdp": ("[2001:db8::10]", None),
    "ipv4-mapped-ipv6": ("example.com", None), "ipv6-bug-abnf-3-colons": ("[2001:db8:::192.0.2.1]", None),
    "ipv6-correct-abnf-2-colons": ("[2001:db8::192.0.2.1]", None),
}


def repaired(data):
    """With CRLF, the closing empty line and the true Content-Length."""
    head, _, body = data.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n").partition(b"\r\n\r\n")
    lines = [line for line in head.rstrip().split(b"\r\n") if not line.startswith(b"Content-Length")]
    return b"\r\n".join([*lines, b"Content-Length: %d" % len(body), b"", body])


@pytest.mark.parametrize("name", IPV6)
def test_an_rfc5118_message_decodes_once_repaired(pcscf, name):
    data = (external("rfc5118") / name).read_bytes()
    assert "refused" in pcscf.decode(data)  # The wire takes no bare LF.
    decoded = pcscf.decode(repaired(data))["decoded"]
    assert (decoded["request_uri"]["host"], decoded["request_uri"].get("port")) == IPV6[name]
    if b"\ns=\n" in data:  # RFC 4566 5.3 forbids an empty session name. The SIP message is valid all the same.
        assert [warning[:6] for warning in decoded["warnings"]] == ["SDP:3:"]
        data = data.replace(b"\ns=\n", b"\ns=-\n")
        decoded = pcscf.decode(repaired(data))["decoded"]
    assert not decoded.get("warnings")
    if b"\nv=0" in data:
        assert len(decoded["body"]["sdp"]["media"]) == data.count(b"\nm=")


@pytest.mark.parametrize("name", [name for name in IPV6 if not name.endswith(("-colons", "-in-sdp"))])
def test_an_rfc5118_file_with_only_bare_line_ends_decodes_as_saved(name):
    done = mayday("decode", "sip", external("rfc5118") / name)
    assert done.returncode == 0, done.stderr


def test_an_ipv6_address_without_brackets_is_refused(pcscf):
    data = repaired((external("rfc5118") / "ipv6-bad").read_bytes())
    assert ":1:" in decode(data).stderr
    assert [message.status for _, message in pcscf.give(data)] == [400]


def lab_messages(pattern):
    paths = sorted(external("ng911-lab").glob(pattern))
    assert paths
    return paths


def test_the_ng911_messages_decode():
    results = {path.name: mayday("decode", "sip", path) for path in lab_messages("*.sip") if "lendiff" not in path.name}
    assert {name: done.stderr for name, done in results.items() if done.returncode != 0} == {}


def test_the_ng911_message_that_was_cut_short_is_refused():
    [path] = lab_messages("*-lendiff.sip")
    assert b"\r\n\r\n" not in path.read_bytes()
    done = mayday("decode", "sip", path)
    assert done.returncode == 1 and "empty line" in done.stderr


def test_the_ng911_emergency_calls_are_forwarded_with_their_bodies(pcscf):
    for path in lab_messages("*-INVITE.sip"):
        pcscf = Pcscf(pcscf.process)  # Afresh, since the captures repeat their branches.
        original = Message(path.read_bytes())
        transport = "tcp" if "/TCP" in original.values("Via")[0] else "udp"
        [(to, forwarded)] = pcscf.give(path.read_bytes(), transport=transport)
        assert (to, forwarded.start, forwarded.body) == (E_CSCF, original.start, original.body), path.name
        for name in ("Geolocation", "Call-Info", "Content-Type"):
            assert forwarded.values(name) == original.values(name), path.name
