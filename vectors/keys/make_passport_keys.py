"""Makes the published test keys and certificates for signed priority, in this folder. They protect nothing."""

from datetime import datetime
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

FOLDER = Path(__file__).resolve().parent
TN_AUTH_LIST = x509.ObjectIdentifier("1.3.6.1.5.5.7.1.26")
Holder = tuple[ec.EllipticCurvePrivateKey, x509.Certificate]


def der(tag: int, *contents: bytes) -> bytes:
    content = b"".join(contents)
    return bytes([tag, len(content)]) + content


def provider(code: str) -> bytes:
    """RFC 8226 9, as are the numbers below."""
    return der(0x30, der(0xA0, der(0x16, code.encode())))


def numbers(start: str, count: int) -> bytes:
    return der(0x30, der(0xA1, der(0x30, der(0x16, start.encode()), der(0x02, bytes([count])))))


def issue(name: str, issuer: Holder | None, tn_auth_list: bytes = b"", last_year: int = 2098) -> Holder:
    """Without a TNAuthList, the certificate is a CA's."""
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, f"mayday test {name}")])
    builder = x509.CertificateBuilder(issuer[1].subject if issuer else subject, subject, key.public_key(),
                                      x509.random_serial_number(), datetime(2020, 1, 1), datetime(last_year, 12, 31))
    builder = builder.add_extension(x509.BasicConstraints(not tn_auth_list, None), critical=True)
    if tn_auth_list:
        builder = builder.add_extension(x509.UnrecognizedExtension(TN_AUTH_LIST, tn_auth_list), critical=False)
    return key, builder.sign(issuer[0] if issuer else key, hashes.SHA256())


def save(name: str, *chain: Holder, with_key: bool = True) -> None:
    pem = serialization.Encoding.PEM
    (FOLDER / f"{name}.pem").write_bytes(b"".join(certificate.public_bytes(pem) for _, certificate in chain))
    if with_key:
        key = chain[0][0].private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        (FOLDER / f"{name}.key").write_bytes(key)


def main() -> None:
    root = issue("root", None)
    intermediate = issue("intermediate", root)
    save("root", root, with_key=False)
    save("origin", issue("origin", root, provider("1001")))
    save("wps-only", issue("wps-only", root, provider("2002")))
    save("numbers", issue("numbers", root, numbers("15550100", 10)))
    save("chained", issue("chained", intermediate, provider("1001")), intermediate)
    save("expired", issue("expired", root, provider("1001"), last_year=2021))
    save("rogue", issue("rogue", issue("root", None), provider("1001")))
    save("remote", issue("remote", root, provider("1001")))


if __name__ == "__main__":
    main()
