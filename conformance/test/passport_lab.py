"""A valid signed request whose parts can be changed one at a time, and the passport commands."""

import json

from jwcrypto import jwk, jws

from harness import mayday
from pki import NOW, Holder, spc, tn_auth_list

X5U = "https://certificates.invalid/signer.pem"
ROOT_CA = Holder("root", ca=True)
ISSUER = Holder("issuer", ROOT_CA, ca=True)
SIGNER = Holder("signer", ISSUER, tn_auth_list(spc("1234")))

HEADER = {"alg": "ES256", "ppt": "rph", "typ": "passport", "x5u": X5U}
CLAIMS = {"dest": {"tn": ["12125550113"]}, "iat": NOW, "orig": {"tn": "12155550112"},
          "rph": {"auth": ["ets.0", "wps.0"]}}
PARAMS = f";info=<{X5U}>;alg=ES256;ppt=rph"


def canonical(value):
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def token(signer=SIGNER, header=HEADER, text=None, **claims):
    """Signed by jwcrypto."""
    signed = jws.JWS((text or canonical(CLAIMS | claims)).encode())
    signed.add_signature(jwk.JWK.from_pem(signer.key_pem()), None, canonical(header))
    return signed.serialize(compact=True)


def invite(*fields, orig="<sip:+1-215-555-0112@a.example;user=phone>", dest="<tel:+12125550113>",
           priority="ets.0, wps.0", body=""):
    lines = ["INVITE sip:callee@b.example SIP/2.0", "Via: SIP/2.0/UDP a.example;branch=z9hG4bK1", f"From: {orig};tag=a",
             f"To: {dest}", "Call-ID: c1", "CSeq: 1 INVITE", *([f"Resource-Priority: {priority}"] if priority else []),
             *fields, f"Content-Length: {len(body)}", "", body]
    return "\r\n".join(lines).encode()


def carrying(jwt, *fields, params=PARAMS, **parts):
    return invite(f"Identity: {jwt}{params}", *fields, **parts)


class Lab:
    def __init__(self, folder):
        self.folder = folder

    def save(self, name, content):
        (self.folder / name).write_bytes(content)
        return self.folder / name

    def sign(self, request, *options, key=SIGNER.key_pem(), x5u=X5U, now=NOW):
        return mayday("passport", "sign", "-", "--key", self.save("key.pem", key), "--x5u", x5u,
                      *(["--now", now] if now else []), *options, stdin=request)

    def verify(self, request, *options, chain=SIGNER.chain, trust=ROOT_CA.pem, now=NOW):
        return mayday("passport", "verify", "-", "--certificate", self.save("chain.pem", chain), "--trust",
                      self.save("trust.pem", trust), *(["--now", now] if now else []), *options, stdin=request)

    def report(self, request, *options, **setting):
        done = self.verify(request, "--format", "json", *options, **setting)
        report = json.loads(done.stdout)
        assert done.returncode == {"verified": 0, "refused": 1}[report["verdict"]]
        return report

    def verdict(self, request, *options, **setting):
        report = self.report(request, *options, **setting)
        return f"{report['cause']} {report['status']}" if "cause" in report else report["verdict"]
