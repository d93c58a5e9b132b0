"""decode ulp and gba derive against other implementations' data, and our own PDUs against tshark."""

import codecs
import hmac
import json
import socket
import ssl
import struct
from xml.etree import ElementTree

import pytest

from harness import external, mayday, need_program, new_host, read_json, wait_until
from supl_lab import FQDN, IMSI, KEYS, configuration, output_of, read_pdu, served

END = "0007020000" "1490"


def decode(pdu, *options):
    return mayday("decode", "ulp", "-", *options, stdin=pdu)


@pytest.mark.parametrize("name, count", [("ulp_emergency", 8), ("ulp_third_party", 12)])
def test_pdus_of_other_implementations_decode_alike_and_encode_to_the_same_bytes(name, count):
    samples = read_json(external("supl") / f"{name}.json")
    assert len(samples) == count
    for sample in samples:
        done = decode(bytes.fromhex(sample["hex"]))
        assert json.loads(done.stdout) == sample["decoded_jer"], sample["id"]
        assert ("the length field says" in done.stderr) == (not sample.get("length_field_ok", True))
        assert decode(sample["hex"].encode(), "--reencode").stdout == sample["hex"] + "\n"


def test_gba_derive_gives_the_known_answers():
    samples = read_json(external("supl") / "gba.json")
    assert len(samples) == 3
    for one in samples:
        done = mayday("gba", "derive", "--ks", one["ks"], "--rand", one["rand"], "--impi", one["impi"],
                      "--naf", one["naf_fqdn"], "--ua-id", one["ua_id"])
        assert json.loads(done.stdout)["ks_naf"] == one["ks_naf"]


@pytest.mark.parametrize("option, value, cause", [
    ("--ks", "00" * 31, "64 hexadecimal digits"), ("--rand", "x" * 32, "32 hexadecimal digits"),
    ("--naf", "a b", "host name"), ("--ua-id", "03", "10 hexadecimal digits"),
])
def test_gba_derive_names_the_option_at_fault(option, value, cause):
    options = {"--ks": "00" * 32, "--rand": "00" * 16, "--impi": "a@b", "--naf": "a", option: value}
    done = mayday("gba", "derive", *(word for pair in options.items() for word in pair))
    assert done.returncode == 2 and option in done.stderr and cause in done.stderr


@pytest.mark.parametrize("saved", [
    END.encode(), END.upper().encode("utf-8-sig") + b"\r\n", codecs.BOM_UTF16_LE + f"{END}\r\n".encode("utf-16-le"),
    bytes.fromhex(END).hex(" ").encode(), bytes.fromhex(END).hex(":").encode(), bytes.fromhex(END),
])
def test_a_pdu_is_read_however_it_was_saved(saved):
    assert json.loads(decode(saved).stdout)["message"] == {"msSUPLEND": {"statusCode": "authNetFailure"}}


@pytest.mark.parametrize("given, cause", [
    (END[:-2] + "94", "octet 6: message.msSUPLEND.statusCode: the index 20 is outside the range 0 to 19"),
    (END[:-2], "the input ends"), (END + "00", "left over"), (END + "0", "odd"), ("00 0g", ":1:5: expected a hex"),
    ("", "octet 0: length"), ("0006020000" "18", "msSUPLAUTHREQ: this message is not supported"),
    ("00" * 70000, "limit of 64 KiB"),
], ids=range(8))
def test_a_bad_pdu_is_refused_with_its_place(given, cause):
    done = decode(given.encode())
    assert (done.returncode, done.stdout) == (1, "") and cause in done.stderr


def position_from(terminal, e_slp, init, context=None):
    """The SET's answer to a SUPL INIT, taken with Python's TLS if there is a context."""
    with terminal.socket(socket.SOCK_DGRAM) as sender:
        sender.sendto(init, (terminal.host, 7275))
    connection = e_slp.accept()[0]
    with context.wrap_socket(connection, server_side=True) if context else connection as link:
        with link.makefile("rb") as stream:
            return read_pdu(stream)


def positions(folder, name, inits, **changes):
    host = new_host()
    names = [FQDN, FQDN.replace("3gppnetwork", "3gpp2network")]
    context = None
    if name != "supl-set-insecure":
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.set_ciphers("AES128-GCM-SHA256")
        context.load_cert_chain(KEYS / "supl-e-slp.pem", KEYS / "supl-e-slp.key")
    config = configuration(name, host, hosts=dict.fromkeys(names, f"{host}:7000"), answer_timeout_ms=60000, **changes)
    with served(folder, "set", config) as terminal, terminal.socket(port=7000) as e_slp:
        e_slp.listen()
        terminal.stimulate("call-started")
        terminal.stimulate("so that it is known to have arrived")
        terminal.wait_for("bad-stimulus")
        answers = []
        for count, init in enumerate(inits, 1):
            answers.append(position_from(terminal, e_slp, init, context))
            wait_until(lambda: len(terminal.lines("init-done")) == count, "the SET to go on")
        return answers


@pytest.mark.parametrize("reading", ["sha-256", "sha-1"])
def test_the_hash_of_other_implementations_inits(tmp_path, reading):
    samples = [one for one in read_json(external("supl") / "ulp_emergency.json") if "ver_key" in one]
    answers = positions(tmp_path, "supl-set-insecure", [bytes.fromhex(one["hex"]) for one in samples],
                        readings={"ver-hash": reading})
    hashes = [json.loads(decode(answer).stdout)["message"]["msSUPLPOSINIT"]["ver"] for answer in answers]
    assert len(hashes) == 3 and hashes == [one[f"ver_hmac_{reading.replace('-', '')}_64"] for one in samples]


def every_kind_of_pdu(folder):
    """Each form of SUPL INIT, SUPL POS INIT and SUPL END that the roles can send."""
    pdus = []
    for changes in ({}, {"announce": "address"}, {"announce": "nothing"},
                    {"readings": {"emergency-init": "draft", "not-authorised": "auth-net-failure"}}):
        host = new_host()
        with (served(folder, "e-slp", configuration("supl-e-slp-insecure", host, **changes)) as e_slp,
              e_slp.socket(socket.SOCK_DGRAM, 7000) as terminal):
            e_slp.stimulate("locate", set=IMSI, ip=host, deliver_to=f"{host}:7000")
            pdus.append(terminal.recv(65536))
            if "announce" in changes:
                continue
            [position] = positions(folder, "supl-set-aca", pdus[-1:])
            assert hmac.digest(FQDN.encode(), pdus[-1], "sha256")[:8].hex() in decode(position).stdout
            pdus.append(position)
            # Served; no longer outstanding; SUPL RESPONSE is unexpected; malformed.
            for request in position, position, bytes.fromhex("0007020000" "080c"), b"\x00\x03\x02":
                with e_slp.socket() as link, link.makefile("rb") as stream:
                    link.connect((host, 7275))
                    link.sendall(request)
                    pdus.append(read_pdu(stream))
    version_1 = bytes.fromhex("0008010000" "000300")
    return pdus + positions(folder, "supl-set-insecure", [version_1], cell={"bearer": "3gpp2", "plmn": "00101"})


def leaves(value, name=None):
    if isinstance(value, dict):
        return [leaf for key, inner in value.items() for leaf in leaves(inner, key)]
    return [(name, value)]


def agrees(value, field):
    if value is None:
        return True
    if isinstance(value, int):
        return field.get("show") == str(int(value))
    spellings = field.get("show").replace(":", "").lower(), field.get("value", "")
    return value.lower() in spellings or f": {value} (".lower() in field.get("showname").lower()


def test_tshark_reads_every_pdu_that_we_send_with_the_same_values(tmp_path):
    tshark = need_program("tshark")
    pdus = every_kind_of_pdu(tmp_path)
    capture = tmp_path / "ulp.pcap"
    capture.write_bytes(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 147)
                        + b"".join(struct.pack("<IIII", 0, 0, len(pdu), len(pdu)) + pdu for pdu in pdus))
    pdml = output_of(tshark, "-n", "-r", capture, "-T", "pdml",
                     "-o", 'uat:user_dlts:"User 0 (DLT=147)","ulp","0","","0",""', text=True).stdout
    assert "_ws.malformed" not in pdml and "_ws.expert" not in pdml
    statuses = set()
    for pdu, packet in zip(pdus, ElementTree.fromstring(pdml), strict=True):
        fields = (field for field in packet.iter("field") if field.get("name").startswith("ulp."))
        ours = leaves(json.loads(decode(pdu).stdout))
        for name, value in ours:
            # The search goes on from the last field, so the order has to agree as well.
            wanted = f"ulp.{name}{'_element' if value is None else ''}".lower()
            field = next(one for one in fields if one.get("name").lower() == wanted)
            assert agrees(value, field), (name, value, field.attrib)
        statuses.add(dict(ours).get("statusCode"))
    assert statuses == {None, "invalidSessionId", "authNetFailure", "unexpectedMessage", "protocolError"}
