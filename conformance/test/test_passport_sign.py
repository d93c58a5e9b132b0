"""mayday passport sign, judged by jwcrypto."""

import time
from email.utils import formatdate

import pytest
from cryptography.hazmat.primitives.asymmetric import ec
from jwcrypto import jwk, jws

from harness import Message
from passport_lab import CLAIMS, HEADER, PARAMS, ROOT_CA, SIGNER, Lab, canonical, invite
from pki import DAY, NOW, Holder

ESNET = {"rph": {"auth": ["esnet.1"]}}
FINGERPRINTS = "v=0\r\na=fingerprint:sha-256 4A:AD\r\na=fingerprint:sha-256 02:1A\r\n"


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


def payload_of(done):
    assert done.returncode == 0, done.stderr
    value = Message(done.stdout.encode()).values("Identity")[-1]
    assert value.endswith(PARAMS)
    signed = jws.JWS()
    signed.deserialize(value.removesuffix(PARAMS), jwk.JWK.from_pem(SIGNER.pem), "ES256")
    assert signed.objects["protected"] == canonical(HEADER)
    return signed.payload.decode()


@pytest.mark.parametrize("request_, claims", [
    (invite(), {}),
    (invite(orig='"A" <sip:%41da:pw@A.example:5070;x=1>'), {"orig": {"uri": "sip:ada@a.example"}}),
    (invite(dest="<sip:1001@b.example>"), {"dest": {"uri": ["sip:1001@b.example"]}}),
    (invite(dest="<urn:service:SOS>", priority="esnet.1"), ESNET | {"dest": {"uri": ["urn:service:sos"]}}),
    (invite(dest="<sip:911@a.example>", priority="esnet.1"), ESNET | {"dest": {"tn": ["911"]}}),
    (invite(dest="<tel:112;phone-context=+49>", priority="esnet.1"), ESNET | {"dest": {"tn": ["112"]}}),
    (invite("Priority: psap-callback", priority="esnet.1"), ESNET | {"sph": "psap-callback"}),
    (invite("Priority: psap-callback"), {}),
    (invite(body=FINGERPRINTS), {"mky": [{"alg": "sha-256", "dig": "021A"}, {"alg": "sha-256", "dig": "4AAD"}]}),
], ids=["numbers", "uri", "extension", "sos", "911", "112", "callback", "callback without esnet", "mky"])
def test_jwcrypto_verifies_the_token(lab, request_, claims):
    done = lab.sign(request_)
    assert payload_of(done) == canonical(CLAIMS | claims)
    assert lab.verdict(done.stdout.encode()) == "verified"


def test_only_date_and_identity_are_added(lab):
    lines = lab.sign(invite(body=FINGERPRINTS)).stdout.split("\r\n")
    lines.remove(f"Date: {formatdate(NOW, usegmt=True)}")
    kept = [line for line in lines if not line.startswith("Identity: ")]
    assert "\r\n".join(kept).encode() == invite(body=FINGERPRINTS)


def test_each_authority_signs_its_namespace(lab):
    first = lab.sign(invite(), "--namespace", "ETS")
    assert payload_of(first) == canonical(CLAIMS | {"rph": {"auth": ["ets.0"]}})
    assert lab.verdict(lab.sign(first.stdout.encode(), "--namespace", "wps").stdout.encode()) == "verified"


def test_the_clock_is_the_default(lab):
    signer = Holder("signer", start=time.time() - DAY, end=time.time() + DAY)
    signed = lab.sign(invite(), key=signer.key_pem(), now=None).stdout.encode()
    for now in None, int(time.time()):
        assert lab.verdict(signed, chain=signer.pem, trust=signer.pem, now=now) == "verified"


@pytest.mark.parametrize("encoding, line_end", [("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("utf-8", "\r")])
def test_files_are_read_as_people_save_them(lab, encoding, line_end):
    def saved(data):
        return data.decode().replace("\r\n", "\n").replace("\n", line_end).encode(encoding)
    signed = lab.sign(saved(invite(body=FINGERPRINTS)), key=saved(SIGNER.key_pem())).stdout.encode()
    assert lab.verdict(saved(signed), chain=saved(SIGNER.chain), trust=saved(ROOT_CA.pem)) == "verified"


@pytest.mark.parametrize("request_, cause", [
    (invite(priority=None), "no-priority"),
    (invite(f"Date: {formatdate(NOW - 61, usegmt=True)}"), "stale"),
    (invite("Date: yesterday"), "bad-request"),
    (invite(*["X: 1"] * 504), "limit of 256 KiB or 512"),
], ids=["no priority", "old date", "bad date", "too many fields"])
def test_a_request_that_cannot_be_signed(lab, request_, cause):
    done = lab.sign(request_)
    assert (done.returncode, done.stdout) == (1, "")
    assert cause in done.stderr


@pytest.mark.parametrize("setting, cause", [
    ({"key": Holder("a", curve=ec.SECP256K1).key_pem()}, "P-256"),
    ({"key": SIGNER.key_pem(passphrase=b"secret")}, "not encrypted"),
    ({"key": SIGNER.pem}, "private key"),
    ({"x5u": "https://a.invalid/>;ppt=x"}, "cannot-sign"),
], ids=["curve", "encrypted", "certificate", "x5u"])
def test_a_setting_that_cannot_be_used(lab, setting, cause):
    done = lab.sign(invite(), **setting)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
