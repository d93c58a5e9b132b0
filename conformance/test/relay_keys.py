"""The keys of docs/relay.md worked out without mayday: Milenage, SA-1, sealed keys and SRTP."""

import base64
import hmac

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.ciphers.aead import AESGCM


def xor(one, other):
    return bytes(a ^ b for a, b in zip(one, other, strict=True))


def aes(key, block):
    return Cipher(algorithms.AES(key), modes.ECB()).encryptor().update(block)


def association(usim, nonce):
    """From f3 and f4 of TS 35.206 4.1, for the RAND in a nonce."""
    k, opc = bytes.fromhex(usim["k"]), bytes.fromhex(usim["opc"])
    mixed = xor(aes(k, xor(base64.b64decode(nonce)[:16], opc)), opc)
    ck, ik = (xor(aes(k, xor(mixed[turn:] + mixed[:turn], constant.to_bytes(16, "big"))), opc)
              for turn, constant in ((4, 2), (8, 4)))
    return hmac.digest(ck + ik, b"mayday SA-1", "sha256")[:16]


def attempt(key, iv, data, covered=None):
    try:
        return AESGCM(key).decrypt(iv, data, covered)
    except InvalidTag:
        return None


def unseal(key, sealed):
    data = base64.b64decode(sealed)
    return attempt(key, data[:12], data[12:])


def unprotect(opened, packet):
    """The payload of one of the server's packets (RFC 3830 4.1.3, RFC 3711 4.3, RFC 7714 8), or None."""
    def derive(constant):
        label = bytes.fromhex(constant) + b"\0" + opened[16:]
        return hmac.digest(opened[:16], hmac.digest(opened[:16], label, "sha256") + label, "sha256")

    master, salt = derive("2ad01c64")[:16], derive("39a2c14b")[:12] + bytes(4)
    key, session_salt = (aes(master, xor(salt, bytes(7) + bytes([label]) + bytes(8))) for label in (0, 2))
    iv = xor(bytes(2) + packet[8:12] + bytes(4) + packet[2:4], session_salt[:12])
    return attempt(key, iv, packet[12:-4], packet[:12])
