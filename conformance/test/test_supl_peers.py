"""The SET, the E-SLP and the BSF against other people's TLS and Milenage, on loopback."""

import base64
import contextlib
import hashlib
import hmac
import http.client
import json
import re
import socket
import subprocess

import pytest

from harness import PATIENCE, free_port, mayday, need_program, profile, started, wait_until
from supl_lab import BTID, FQDN, IMSI, KEYS, KS_NAF, configuration, output_of, read_pdu, served

IDENTITY = f"3GPP-bootstrapping;{BTID}"
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
SUBSCRIBER = profile("supl-set")["subscriber"]
# ULP 2, no session id, a GSM cell. A preloaded SET needs to name no session.
POS_INIT = bytes.fromhex("0013020000" "0c00480000200800080009")


def framed(pdu):
    return len(pdu).to_bytes(2, "big") + pdu[2:]


def kdf(ks, *parameters):
    text = b"\x01" + b"".join(one + len(one).to_bytes(2, "big") for one in parameters)
    return hmac.digest(ks, text, "sha256")


def aka(rand, sqn=64):
    """RES, Ks and AUTN, as osmo-auc-gen makes them."""
    text = output_of(need_program("osmo-auc-gen"), "-3", "-a", "MILENAGE", "-k", SUBSCRIBER["k"],
                     "-o", SUBSCRIBER["opc"], "-f", "0000", "-s", sqn, "-r", rand.hex(), text=True).stdout
    found = {name: bytes.fromhex(value) for name, value in re.findall(r"(?m)^(RES|CK|IK|AUTN):\t(\w+)$", text)}
    return found["RES"], found["CK"] + found["IK"], found["AUTN"]


def ks_naf(rand):
    return kdf(aka(rand)[1], b"gba-me", rand, SUBSCRIBER["impi"].encode(), FQDN.encode() + bytes.fromhex("0300000001"))


def md5(*parts):
    return hashlib.md5(b":".join(part if isinstance(part, bytes) else part.encode() for part in parts)).hexdigest()


def digest(res, fields, method, body=b""):
    return md5(md5(fields["username"], fields["realm"], res), fields["nonce"], fields["nc"], fields["cnonce"],
               "auth-int", md5(method, "/", md5(body)))


def parameters(value):
    return {name: quoted or bare for name, quoted, bare in re.findall(r'(\w+)=(?:"([^"]*)"|([^\s,]+))', value)}


def s_client(port, version, psk=None, identity=IDENTITY, name=FQDN, root="root"):
    method = ["-psk", psk, "-psk_identity", identity] if psk else [
        "-CAfile", KEYS / f"supl-{root}.pem", "-verify_hostname", name, "-verify_return_error"]
    return [need_program("openssl"), "s_client", "-quiet", "-connect", port, *method,
            "-cipher", ("PSK-AES128-CBC-SHA" if psk else "AES128-SHA") + ":@SECLEVEL=0",
            {"1.0": "-tls1", "1.1": "-tls1_1", "1.2": "-tls1_2"}[version]]


def gnutls_cli(port, version, psk=None, identity=IDENTITY, name=FQDN, root="root"):
    method = ["--pskkey", psk, "--pskusername", identity] if psk else [
        "--x509cafile", KEYS / f"supl-{root}.pem", "--verify-hostname", name]
    return [need_program("gnutls-cli"), "--logfile", "/dev/stderr", "--port", port.split(":")[1], *method, "--priority",
            f"NORMAL:-VERS-ALL:+VERS-TLS{version}:-KX-ALL:+{'PSK' if psk else 'RSA'}", port.split(":")[0]]


def answer_to(command):
    """The SUPL END that a client gets for POS_INIT, decoded; None if it gets none."""
    with started(command, bufsize=0, **PIPES) as client:
        with contextlib.suppress(BrokenPipeError):
            client.stdin.write(framed(POS_INIT))
        reply = client.stdout.readall()
    return json.loads(mayday("decode", "ulp", "-", stdin=reply).stdout)["message"]["msSUPLEND"] if reply else None


@pytest.fixture
def e_slp(tmp_path, host):
    with served(tmp_path, "e-slp", configuration("supl-e-slp", host)):
        yield f"{host}:7275"


@pytest.mark.parametrize("client", [s_client, gnutls_cli])
def test_other_clients_complete_both_methods(e_slp, client):
    for version in "1.0", "1.1", "1.2":
        assert answer_to(client(e_slp, version, psk=KS_NAF)) == {}
        assert answer_to(client(e_slp, version)) == {"statusCode": "invalidSessionId"}


@pytest.mark.parametrize("client", [s_client, gnutls_cli])
def test_a_wrong_key_btid_name_or_root_fails(e_slp, client):
    for flaw in ({"psk": "00" * 32}, {"psk": KS_NAF, "identity": IDENTITY.replace("I1U8", "AAAA")},
                 {"name": "a.e-slp.example"}, {"root": "others"}):
        assert answer_to(client(e_slp, "1.2", **flaw)) is None, flaw


def play_bsf(listener, rand):
    """Ub without any of mayday's code. The SET's response has to be the one that osmo-auc-gen's RES gives."""
    res, _, autn = aka(rand)
    for turn in range(2):
        connection, _ = listener.accept()
        with connection, connection.makefile("rb") as stream:
            assert stream.readline() == b"GET / HTTP/1.1\r\n"
            fields = parameters(http.client.parse_headers(stream)["Authorization"])
            assert fields["username"] == SUBSCRIBER["impi"]
            if turn == 0:
                nonce = base64.b64encode(rand + autn).decode()
                head, body = (f'401 Unauthorized\r\nWWW-Authenticate: Digest realm="bsf.example", nonce="{nonce}", '
                              'algorithm=AKAv1-MD5, qop="auth,auth-int", opaque="o"'), ""
            else:
                assert (fields["response"], fields["opaque"]) == (digest(res, fields, "GET"), "o")
                body = (f'<BootstrappingInfo xmlns="uri:3gpp-gba"><btid>{BTID}</btid>'
                        "<lifetime>2119-01-01T00:00:00Z</lifetime></BootstrappingInfo>")
                head = f'200 OK\r\nAuthentication-Info: qop=auth-int, rspauth="{digest(res, fields, "", body)}"'
            connection.sendall(f"HTTP/1.1 {head}\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode())


def is_listening(host, port):
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


RAND = bytes(range(16))


def psk_server(key, identity=IDENTITY):
    return ["-nocert", "-psk", key.hex(), "-psk_identity", identity, "-psk_hint", "3GPP-bootstrapping"]


def certificate_server(name):
    return ["-cert", KEYS / f"supl-{name}.pem", "-key", KEYS / "supl-e-slp.key"]


@pytest.mark.parametrize("method, version, outcome", [
    *((method, version, "located") for method in ("gba", "e-slp") for version in ("tls1", "tls1_1", "tls1_2")),
    ("wrong-key", "tls1_2", "TLS alert"), ("others", "tls1_2", "another name"), ("untrusted", "tls1_2", "known root"),
])
def test_the_set_against_s_server(tmp_path, host, method, version, outcome):
    port = free_port(host)
    gba = method in ("gba", "wrong-key")
    options = psk_server(ks_naf(RAND) if method == "gba" else bytes(32)) if gba else certificate_server(method)
    command = [need_program("openssl"), "s_server", "-quiet", "-accept", f"{host}:{port}", f"-{version}", "-no_dhe",
               "-cipher", "PSK-AES128-CBC-SHA:AES128-SHA:@SECLEVEL=0" if gba else "AES128-SHA:@SECLEVEL=0", *options]
    config = configuration("supl-set", host, hosts={FQDN: f"{host}:{port}"}, answer_timeout_ms=2000 * PATIENCE)
    # An emergency SUPL INIT without an address, in the draft's form.
    init = framed(bytes.fromhex("0000020000" "000300"))
    with (started(command, **PIPES) as server,
          served(tmp_path, "set", config) as terminal, terminal.socket(port=8080) as bsf):
        bsf.listen()
        wait_until(lambda: is_listening(host, port), "s_server")
        terminal.stimulate("call-started")
        with terminal.socket(socket.SOCK_DGRAM) as sender:
            # The stimulus may be overtaken; a repeat of a SUPL INIT that has been taken does nothing.
            wait_until(lambda: sender.sendto(init, (host, 7275)) and terminal.lines("to tcp"), "a connection")
        if gba:
            play_bsf(bsf, RAND)
        if outcome == "located":
            position = json.loads(mayday("decode", "ulp", "-", stdin=read_pdu(server.stdout)).stdout)
            assert position["message"]["msSUPLPOSINIT"]["ver"] == hmac.digest(FQDN.encode(), init, "sha256")[:8].hex()
            server.stdin.write(framed(bytes.fromhex("0000020000" "1400")))
            server.stdin.flush()
        assert outcome in terminal.wait_for("init-done")


def test_the_bsf_against_osmo_auc_gen(tmp_path, host):
    with served(tmp_path, "bsf", configuration("supl-bsf", host, nafs={FQDN: host})):
        connection = http.client.HTTPConnection(host, 8080, timeout=PATIENCE, source_address=(host, 0))

        def ask(method, target, body=None, **fields):
            value = "Digest " + ", ".join(f'{name}="{text}"' for name, text in fields.items())
            connection.request(method, target, body, {"Authorization": value} if fields else {})
            response = connection.getresponse()
            return response, response.read()

        fields = {"username": SUBSCRIBER["impi"], "realm": "ims.example", "uri": "/", "nonce": "", "response": ""}
        challenge = parameters(ask("GET", "/", **fields)[0].headers["WWW-Authenticate"])
        rand = base64.b64decode(challenge["nonce"])[:16]
        res, _, autn = aka(rand)
        assert base64.b64decode(challenge["nonce"]) == rand + autn
        fields |= challenge | {"nc": "00000001", "cnonce": "c"}
        response, body = ask("GET", "/", **fields | {"response": digest(res, fields, "GET")})
        assert parameters(response.headers["Authentication-Info"])["rspauth"] == digest(res, fields, "", body)
        btid = re.search(r"<btid>(.*)</btid>", body.decode())[1]
        assert btid == f"{base64.b64encode(rand).decode()}@{profile('supl-bsf')['domain']}"
        answer = ask("POST", "/zn", json.dumps({"btid": btid, "naf_id": FQDN.encode().hex() + "0300000001"}))[1]
        assert json.loads(answer)["ks_naf"] == ks_naf(rand).hex()
        connection.close()


def test_the_three_roles_locate_a_caller_and_log_no_key(tmp_path, host):
    home = {"plmn": "00101", "bsf_domain": profile("supl-bsf")["domain"], "bsf": f"{host}:8080"}
    slow = {"answer_timeout_ms": 4000 * PATIENCE}
    with (served(tmp_path, "bsf", configuration("supl-bsf", host, nafs={FQDN: host})) as bsf,
          served(tmp_path, "e-slp", configuration("supl-e-slp", host, homes=[home], **slow)) as e_slp,
          served(tmp_path, "set", configuration("supl-set", host, listen=f"{host}:7300", hosts={FQDN: f"{host}:7275"},
                                                **slow)) as terminal):
        terminal.stimulate("call-started")
        terminal.stimulate("so that it is known to have arrived")
        terminal.wait_for("bad-stimulus")
        e_slp.stimulate("locate", set=IMSI, deliver_to=f"{host}:7300")
        assert f"set: {IMSI}" in e_slp.wait_for("located") and "authenticated-by: key" in e_slp.wait_for("located")
        assert "located" in terminal.wait_for("init-done")
        rand = base64.b64decode(re.search(r"btid: (\S+)@", bsf.wait_for("bootstrapped"))[1])
    logs = "".join(role.log.read_text() for role in (bsf, e_slp, terminal))
    assert ks_naf(rand).hex()[:16] not in logs and SUBSCRIBER["k"] not in logs
