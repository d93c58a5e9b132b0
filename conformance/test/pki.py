"""Keys and certificates for the tests, made without mayday's help."""

from datetime import datetime, timezone

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

NOW = 1_800_000_000
DAY = 86400
PEM = serialization.Encoding.PEM


def der(tag, *parts):
    content = b"".join(parts)
    assert len(content) < 128
    return bytes([tag, len(content)]) + content


def spc(code):
    return der(0xA0, der(0x16, code.encode()))


def number_range(start, count):
    return der(0xA1, der(0x30, der(0x16, start.encode()), der(2, bytes([count]))))


def one_number(number):
    return der(0xA2, der(0x16, number.encode()))


def id_pe(arc, value):
    return x509.UnrecognizedExtension(x509.ObjectIdentifier(f"1.3.6.1.5.5.7.1.{arc}"), value)


def tn_auth_list(*entries):
    return id_pe(26, der(0x30, *entries))


class Holder:
    """A key and its certificate, which is self-signed unless there is an issuer."""

    def __init__(self, name, issuer=None, *extensions, ca=False, start=NOW - DAY, end=NOW + DAY, curve=ec.SECP256R1):
        self.key = ec.generate_private_key(curve())
        self.name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
        builder = x509.CertificateBuilder(
            issuer_name=(issuer or self).name, subject_name=self.name, public_key=self.key.public_key(),
            serial_number=x509.random_serial_number())
        builder = builder.not_valid_before(datetime.fromtimestamp(start, timezone.utc))
        builder = builder.not_valid_after(datetime.fromtimestamp(end, timezone.utc))
        builder = builder.add_extension(x509.BasicConstraints(ca, None), critical=True)
        for extension in extensions:
            builder = builder.add_extension(extension, critical=False)
        certificate = builder.sign((issuer or self).key, hashes.SHA256())
        self.sha256 = certificate.fingerprint(hashes.SHA256()).hex()
        self.pem = certificate.public_bytes(PEM)
        self.chain = self.pem + (issuer.chain if issuer else b"")

    def key_pem(self, form=serialization.PrivateFormat.PKCS8, passphrase=None):
        cipher = serialization.BestAvailableEncryption(passphrase) if passphrase else serialization.NoEncryption()
        return self.key.private_bytes(PEM, form, cipher)
