"""mayday passport verify, on tokens that other programs signed."""

import subprocess

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import PrivateFormat
from jwcrypto.common import base64url_encode

from harness import PATIENCE, need_program
from passport_lab import CLAIMS, HEADER, ISSUER, PARAMS, ROOT_CA, SIGNER, X5U, Lab, canonical, carrying, invite, token
from pki import NOW, Holder, der, id_pe, number_range, one_number, spc, tn_auth_list

TOKEN = token()
PARTS = TOKEN.split(".")
ESNET = {"auth": ["esnet.1"]}
CALLBACK = token(rph=ESNET, sph="psap-callback")
SOS = token(rph=ESNET, dest={"uri": ["urn:service:sos"]})
KEYED = token(mky=[{"alg": "sha-256", "dig": "4AAD"}])


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


def with_header(signature=PARTS[2], **members):
    return f"{base64url_encode(canonical(HEADER | members))}.{PARTS[1]}.{signature}"


REQUESTS = {
    "verified": {
        "plain": carrying(TOKEN),
        "ppt quoted": carrying(TOKEN, params=f';info=<{X5U}>;alg=ES256;ppt="rph"'),
        "alg absent": carrying(TOKEN, params=f";info=<{X5U}>;ppt=rph"),
        "compact name, folded": invite(f"y: {TOKEN}\r\n {PARAMS}"),
        "beside unknown ppt": invite(f"Identity: a.b.c;info=<{X5U}>;ppt=shaken", f"Identity: {TOKEN}{PARAMS}"),
        "beside a bad one": invite(f"Identity: {token(iat=1)}{PARAMS}", "Identity: ?", f"Identity: {TOKEN}{PARAMS}"),
        "two tokens": carrying(token(rph={"auth": ["ets.0"]}), f"Identity: {token(rph={'auth': ['wps.0']})}{PARAMS}"),
        "r-values in any case and order": carrying(TOKEN, "Resource-Priority: ETS.0", priority="wps.0"),
        "trunk group": carrying(TOKEN, orig="<sip:+12155550112;tgrp=1;trunk-context=a.example@a.example;user=phone>"),
        "one of several dest": carrying(token(dest={"tn": ["1", "12125550113"], "uri": ["sip:a@b.example"]})),
        "not canonical": carrying(token(text=canonical(CLAIMS).replace(",", ", "))),
        "unknown claim": carrying(token(bar="beyond")),
        "60 s old": carrying(token(iat=NOW - 60)),
        "60 s ahead": carrying(token(iat=NOW + 60)),
        "Date changed": carrying(TOKEN, "Date: Fri, 25 Sep 2015 19:12:25 GMT"),
        "callback": carrying(CALLBACK, "Priority: psap-callback", priority="esnet.1"),
        "sos": carrying(SOS, dest="<urn:service:sos>", priority="esnet.1"),
        "sub-service": carrying(SOS, dest="<urn:service:sos.fire>", priority="esnet.1"),
        "dial string": carrying(token(rph=ESNET, dest={"tn": ["911"]}), dest="<sip:911@a.example>", priority="esnet.1"),
        "mky": carrying(KEYED, body="a=fingerprint:sha-256 4A:AD\r\n"),
    },
    "bad-request 400": {
        "second From": carrying(TOKEN, "From: <tel:+1>;tag=b"),
        "namespace twice": carrying(TOKEN, priority="ets.0, wps.0, ets.1"),
        "no r-value": carrying(TOKEN, priority="ets.0, wps"),
        "not a field": carrying(TOKEN, "Resource-Priority dsn.flash"),
        "response": carrying(TOKEN).replace(b"INVITE sip:callee@b.example SIP/2.0", b"SIP/2.0 200 OK"),
        "empty": b"",
    },
    "no-identity 428": {
        "none": invite(),
        "unknown ppt": carrying(TOKEN, params=PARAMS.replace("=rph", "=foo")),
        "no extension": carrying(token(header={"alg": "ES256", "typ": "passport", "x5u": X5U}),
                                 params=f";info=<{X5U}>"),
    },
    "malformed-identity 438": {
        "no info": carrying(TOKEN, params=";alg=ES256;ppt=rph"),
        "ppt twice": carrying(TOKEN, params=PARAMS + ";ppt=shaken"),
    },
    "malformed-token 438": {
        "iat as a string": carrying(token(iat=str(NOW))),
        "iat far away": carrying(token(iat=-2**63)),
        "empty auth": carrying(token(rph={"auth": []})),
        "typ": carrying(token(header=HEADER | {"typ": "JWT"})),
        "crit": carrying(with_header(crit=["ppt"])),
        "short signature": carrying(TOKEN[:-2]),
    },
    "duplicate-member 438": {"iat": carrying(token(text='{"iat":1,' + canonical(CLAIMS)[1:]))},
    "compact-form 438": {"rph": carrying(".." + PARTS[2])},
    "header-mismatch 438": {
        "info": carrying(TOKEN, params=PARAMS.replace("signer", "other")),
        "alg": carrying(TOKEN, params=PARAMS.replace("ES256", "ES384")),
        "no ppt parameter": carrying(TOKEN, params=f";info=<{X5U}>"),
        "token of another type": carrying(token(header=HEADER | {"ppt": "shaken"})),
        "token's ppt in capitals": carrying(token(header=HEADER | {"ppt": "RPH"})),
    },
    "unsupported-algorithm 437": {
        "none": carrying(with_header("", alg="none"), params=PARAMS.replace("ES256", "none")),
        "HS256": carrying(with_header(alg="HS256"), params=PARAMS.replace("ES256", "HS256")),
    },
    "stale 403": {"old": carrying(token(iat=NOW - 61)), "ahead": carrying(token(iat=NOW + 61))},
    "bad-signature 438": {
        "another key": carrying(token(Holder("signer", ISSUER))),
        "payload changed": carrying(TOKEN.replace(PARTS[1], token(iat=NOW + 1).split(".")[1])),
        "zeros": carrying(with_header("A" * 86)),
    },
    "orig-mismatch 438": {"From": carrying(TOKEN, orig="<tel:+12155550119>")},
    "dest-mismatch 438": {
        "To": carrying(TOKEN, dest="<tel:+12125550119>"),
        "another service": carrying(SOS, dest="<urn:service:sosx>", priority="esnet.1"),
    },
    "mky-mismatch 438": {"changed": carrying(KEYED, body="a=fingerprint:sha-256 4A:AE\r\n")},
    "bad-sph 438": {
        "no Priority": carrying(CALLBACK, priority="esnet.1"),
        "value": carrying(token(rph=ESNET, sph="urgent"), "Priority: psap-callback", priority="esnet.1"),
        "no esnet": carrying(token(sph="psap-callback"), "Priority: psap-callback"),
    },
    "r-value-absent 438": {
        "changed": carrying(TOKEN, priority="ets.0, wps.1"),
        "dropped": carrying(TOKEN, priority="ets.0"),
        "stripped": carrying(TOKEN, priority=None),
    },
    "r-value-uncovered 438": {
        "added": carrying(TOKEN, priority="ets.0, wps.0, dsn.flash"),
        "in another field": carrying(TOKEN, "Resource-Priority: dsn.flash"),
    },
}


@pytest.mark.parametrize("verdict, name", [(verdict, name) for verdict in REQUESTS for name in REQUESTS[verdict]])
def test_one_change_to_the_request(lab, verdict, name):
    assert lab.verdict(REQUESTS[verdict][name]) == verdict


def issued(*extensions, by=ISSUER, **options):
    return Holder("signer", by, *extensions, **options)


SIGNERS = {
    "verified": {
        "no TNAuthList": issued(),
        "first second": issued(start=NOW),
        "last second": issued(end=NOW),
        "number": issued(tn_auth_list(one_number("12155550112"))),
        "end of a range": issued(tn_auth_list(number_range("12155550100", 13))),
    },
    "certificate-untrusted 437": {
        "self-signed": issued(by=None),
        "another root of that name": issued(by=Holder("root", ca=True)),
        "issuer is no CA": issued(by=Holder("issuer", ROOT_CA)),
    },
    "certificate-not-valid 437": {
        "expired": issued(end=NOW - 1),
        "early": issued(start=NOW + 1),
        "issuer expired": issued(by=Holder("issuer", ROOT_CA, ca=True, end=NOW - 1)),
    },
    "certificate-unsupported 437": {
        "empty TNAuthList": issued(tn_auth_list()),
        "key usage": issued(x509.KeyUsage(False, False, False, False, True, False, False, False, False)),
        "claim constraints": issued(id_pe(27, der(0x30, der(0xA0, der(0x30, der(0x16, b"confidence")))))),
    },
    "number-not-authorised 437": {
        "past a range": issued(tn_auth_list(number_range("12155550100", 12))),
        "issuer's list": issued(tn_auth_list(spc("1")),
                                by=Holder("issuer", ROOT_CA, tn_auth_list(one_number("1")), ca=True)),
    },
}


@pytest.mark.parametrize("verdict, name", [(verdict, name) for verdict in SIGNERS for name in SIGNERS[verdict]])
def test_one_change_to_the_certificate(lab, verdict, name):
    signer = SIGNERS[verdict][name]
    assert lab.verdict(carrying(token(signer)), chain=signer.chain) == verdict


def test_the_chain(lab):
    assert lab.verdict(carrying(TOKEN), chain=SIGNER.pem) == "certificate-untrusted 437"
    assert lab.verdict(carrying(TOKEN), chain=SIGNER.pem, trust=ISSUER.pem) == "verified"
    assert lab.verdict(carrying(TOKEN), chain=issued(curve=ec.SECP384R1).chain) == "certificate-unsupported 437"
    new = issued(start=NOW)
    assert lab.verdict(carrying(token(new, iat=NOW - 1)), chain=new.chain) == "certificate-not-valid 437"


def test_authority_over_namespaces(lab):
    assert "any trusted signer may assert any namespace" in lab.verify(carrying(TOKEN)).stdout
    for authority in "spc:1234=ets,WPS", f"sha256:{SIGNER.sha256.upper()}=ets,wps":
        assert lab.verdict(carrying(TOKEN), "--authority", authority) == "verified"
    for authority in "spc:1234=ets", "spc:4321=ets,wps", f"sha256:{ISSUER.sha256}=ets,wps":
        assert lab.verdict(carrying(TOKEN), "--authority", authority) == "namespace-not-authorised 437"
    for authority in "", "1234=ets", "spc:1234=", "spc:1234=ets.0", "sha256:12=ets":
        assert lab.verify(carrying(TOKEN), "--authority", authority).returncode == 2


def test_the_report_holds_only_what_was_signed(lab):
    [assertion] = lab.report(carrying(TOKEN, "Priority: psap-callback"))["assertions"]
    assert assertion["signer"] == {"subject": "CN=signer", "sha256": SIGNER.sha256, "provider_codes": ["1234"],
                                   "numbers": []}
    assert [assertion[name] for name in ("r_values", "orig", "dest", "iat", "psap_callback")] == [
        ["ets.0", "wps.0"], "12155550112", "12125550113", NOW, False]
    assert lab.report(carrying(TOKEN))["assertions"][0]["digest"] == assertion["digest"]
    assert lab.report(carrying(token()))["assertions"][0]["digest"] != assertion["digest"]


def test_the_asserted_identity_counts_only_when_asked_for(lab):
    request = carrying(TOKEN, "P-Asserted-Identity: <sip:ada@a.example>, <tel:+12155550112>",
                       orig="<sip:anonymous@anonymous.invalid>")
    assert lab.verdict(request) == "orig-mismatch 438"
    assert lab.verdict(request, "--asserted-identity") == "verified"


def test_what_cannot_run_gives_no_verdict(lab):
    for setting in {"chain": b""}, {"trust": b"x"}, {"chain": SIGNER.chain[:-100]}, {"now": "-1"}, {"now": "soon"}:
        done = lab.verify(carrying(TOKEN), **setting)
        assert (done.returncode, done.stdout) == (2, "")


def test_a_token_of_secsipidx_verifies(lab):
    key = lab.save("sec1.pem", SIGNER.key_pem(PrivateFormat.TraditionalOpenSSL))
    command = [need_program("secsipidx"), "-sign", "-fprvkey", key, "-header", canonical(HEADER),
               "-payload", canonical(CLAIMS)]
    signed = subprocess.run(command, capture_output=True, text=True, check=True, timeout=PATIENCE).stdout.split()[-1]
    assert lab.verdict(carrying(signed)) == "verified"
