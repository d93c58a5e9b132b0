"""mayday decode identity, and the tokens that others have published."""

import json

import pytest
from jwcrypto.common import base64url_decode

from harness import external, mayday
from passport_lab import CLAIMS, HEADER, PARAMS, X5U, Lab, carrying, token


def decode(data):
    return mayday("decode", "identity", "-", stdin=data)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("before, after", [("Identity: ", PARAMS + "\r\n"), ("\ny:", "\n " + PARAMS), ("", PARAMS),
                                           ("", "\n\n")])
def test_a_line_its_value_or_a_bare_token(before, after, encoding):
    decoded = json.loads(decode((before + token() + after).encode(encoding)).stdout)
    assert (decoded["header"], decoded["claims"], decoded["canonical"]) == (HEADER, CLAIMS, True)
    assert decoded.get("info") == (X5U if PARAMS in after else None)


def test_other_json_than_the_canonical_is_pointed_out():
    assert json.loads(decode(token(text=json.dumps(CLAIMS)).encode()).stdout)["canonical"] is False


def test_an_error_gives_its_place():
    done = decode(b"Identity: a.b.c\n ;info=https://a.example/\n")
    assert done.returncode == 1
    assert "standard input:2:8: expected < before the URI" in done.stderr
    assert decode(b"").returncode == 1


def check_decoded(path):
    header, claims, signature = map(base64url_decode, path.read_text().strip().split("."))
    decoded = json.loads(decode(path.read_bytes()).stdout)
    assert (decoded["header"], decoded["claims"]) == (json.loads(header), json.loads(claims))
    assert decoded["signature"] == signature.hex()
    return decoded


@pytest.mark.parametrize("name, cause", [("rfc8224-body", "iat"), ("rfc8225-body", "iat"),
                                         ("rfc8443-body", "not valid JSON")])
def test_the_defective_examples_of_the_rfcs_are_refused(name, cause):
    done = decode((external("passport-rfc") / f"{name}.jwt").read_bytes())
    assert done.returncode == 1
    assert cause in done.stderr


def test_the_example_whose_only_defect_is_its_signature_decodes():
    assert check_decoded(external("passport-rfc") / "rfc8225-appendixA.jwt")["canonical"]


def test_a_vendors_tokens_decode_but_do_not_verify_with_another_certificate(tmp_path):
    paths = sorted(external("passport-vendor").glob("*.jwt"))
    assert paths
    for path in paths:
        decoded = check_decoded(path)
        request = carrying(path.read_text().strip(), params=f";info=<{decoded['header']['x5u']}>;ppt=rph")
        assert Lab(tmp_path).verdict(request) == "stale 403"
