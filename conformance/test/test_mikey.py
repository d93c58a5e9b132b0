"""mayday mikey and the cryptographic codecs, on our own keys and on what other implementations made."""

import base64
import json

import pytest

from harness import ROOT, external, mayday, read_json, write_json

LAB = ROOT / "vectors/keys/mcptt-lab.json"
ALICE, BOB = "sip:alice@mcptt.example", "sip:bob@mcptt.example"
NOW = 1800000000
NTP_AT_1970 = 2208988800


def output(*arguments, **options):
    done = mayday(*arguments, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def opened(message, keys, *arguments):
    return json.loads(output("mikey", "open", "-", "--keys", keys, *arguments, stdin=message.encode()))


def refusal(message, keys, *arguments):
    done = mayday("mikey", "open", "-", "--keys", keys, *arguments, stdin=message.encode())
    assert (done.returncode, done.stdout) == (1, "")
    return done.stderr


def sealed(keys=LAB, *arguments, now=NOW):
    return output("mikey", "seal", "--keys", keys, "--from", ALICE, "--to", BOB, "--now", now, *arguments)


def run_codec(codec, **values):
    return mayday("decode", codec, "-", stdin="".join(f"{name}: {value}\n" for name, value in values.items()).encode())


def answer(codec, **values):
    done = run_codec(codec, **values)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def data(name):
    return json.loads((external("mikey-sakke") / f"{name}.json").read_text())


@pytest.fixture(scope="module")
def kms(tmp_path_factory):
    path = tmp_path_factory.mktemp("kms") / "kms.json"
    path.write_text(output("mikey", "kms", "kms.example", "--period", 3600))
    return path


def issued(folder, kms, user):
    keys = json.loads(output("mikey", "issue", "--kms", kms, "--now", NOW, user))
    return write_json(folder / f"{user[4:7]}.json", keys)


@pytest.mark.parametrize("hide", [[], ["--hide"]])
def test_only_the_addressee_opens_what_was_sealed(tmp_path, kms, hide):
    alice, bob = issued(tmp_path, kms, ALICE), issued(tmp_path, kms, BOB)
    message = sealed(alice, "--key", "00" + "5a" * 15, "--key-id", "10000001", *hide)
    result = opened(message, bob)
    assert (result["key"], result["key_id"], result["unix_time"]) == ("00" + "5a" * 15, "10000001", NOW)
    assert (result["initiator"], result["responder"]) == (None if hide else ALICE, BOB)
    assert (b"alice" in base64.b64decode(message)) == (not hide)
    assert "there are no keys of" in refusal(message, alice)


def test_keys_serve_for_their_periods_and_no_longer(tmp_path, kms):
    alice, bob = issued(tmp_path, kms, ALICE), issued(tmp_path, kms, BOB)
    start = NOW - (NOW + NTP_AT_1970) % 3600
    assert f"from Unix time {start} until {start + 3600}" in output("mikey", "validate", "--keys", bob)
    uids = {opened(sealed(alice, now=start + late), bob)["responder_uid"] for late in (0, 3599, 3600, 7199)}
    assert len(uids) == 2
    for now in (start - 1, start + 7200):
        done = mayday("mikey", "seal", "--keys", alice, "--from", ALICE, "--to", BOB, "--now", now)
        assert done.returncode == 2 and "for key period" in done.stderr


def test_the_timestamp_is_checked_against_a_time_that_is_given():
    message = sealed()
    assert opened(message, LAB, "--now", NOW + 300) == opened(message, LAB, "--now", NOW + 900, "--skew", 900)
    assert "301 s in the past" in refusal(message, LAB, "--now", NOW + 301)


@pytest.mark.parametrize("member, cause", [("rsk", "RSK was not made"), ("ssk", "SSK and PVT were not made"),
                                           ("uid", "give another UID")])
def test_validation_finds_a_key_of_another_user(tmp_path, member, cause):
    keys = read_json(LAB)
    keys["users"] = keys["users"][:2]
    keys["users"][1][member] = keys["users"][0][member]
    done = mayday("mikey", "validate", "--keys", write_json(tmp_path / "keys.json", keys))
    assert done.returncode == 1 and cause in done.stderr and "keys.json:" in done.stderr
    assert keys["users"][0]["ssk"] not in done.stderr


def test_a_message_may_be_pasted_with_its_attribute_and_line_breaks(tmp_path):
    message = sealed().strip()
    lines = "\r\n".join(message[at:at + 76] for at in range(0, len(message), 76))
    (tmp_path / "saved").write_bytes(f"a=key-mgmt:mikey {lines}\r\n".encode("utf-16"))
    assert json.loads(output("mikey", "open", tmp_path / "saved", "--keys", LAB)) == opened(message, LAB)
    assert json.loads(output("decode", "mikey", tmp_path / "saved"))["unix_time"] == NOW


@pytest.mark.parametrize("text, cause", [("", "there is nothing"), ("AQ*A", ":1:3: expected base64"),
                                         ("ARoF", "at octet 3 of the MIKEY message: the message ends within HDR"),
                                         ("A" * 24000, "limit of 16 KiB")], ids=["empty", "alphabet", "short", "long"])
def test_a_bad_message_is_refused_with_its_cause(text, cause):
    assert cause in refusal(text, LAB)


@pytest.mark.parametrize("arguments, cause", [(["--key", "00"], "32 hexadecimal"), (["--key-id", "1"], "8 hexadecimal"),
                                              (["--to-kms", "nowhere"], "not in the key file")])
def test_usage_errors(arguments, cause):
    done = mayday("mikey", "seal", "--keys", LAB, "--from", ALICE, "--to", BOB, *arguments)
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr


def test_the_messages_of_another_implementation_open():
    path = external("mikey-sakke") / "imessages_streamwide.json"
    assert output("mikey", "validate", "--keys", path).count("valid:") == 4
    messages = data("imessages_streamwide")["messages"]
    assert len(messages) == 4
    for message in messages:
        result = opened(message["base64"], path)
        assert all(result[name] == message[name] for name in ("key", "key_id", "rand", "initiator", "responder"))
        decoded = json.loads(output("decode", "mikey", "-", stdin=message["base64"].encode()))
        assert all(decoded[name] == message["parsed"][name] for name in ("v", "prf", "csb_id", "n_cs", "map_type"))
        assert len(decoded["payloads"]) == len(message["parsed"]["order"])
        for name, master in message.get("derived_here", {}).items():
            assert master == answer("srtp", key=result["key"], key_id=result["key_id"], rand=result["rand"],
                                    cs_id=name[-1])


def test_a_signature_with_both_known_deviations_is_named(tmp_path):
    both = data("imessages_softil")
    message, checked = both["csk_message"], both["csk_message"]["checked"]
    names = {role: idr["text"] for role, idr in message["parsed"]["idr"].items()}
    keys = {"kms": checked | {"uri": names["6"]}, "users": [{"uri": names["2"], "rsk": checked["rsk"]}]}
    cause = refusal(message["base64"], write_json(tmp_path / "keys.json", keys))
    assert "SIGN header" in cause and "UID as hexadecimal text" in cause

    decoded = json.loads(output("decode", "mikey", "-", stdin=message["base64"].encode()))
    assert answer("sakke", z=checked["z"], id=checked["responder_uid"], rsk=checked["rsk"],
                  data=decoded["payloads"][-2]["hex"]) == {"ssv": checked["decapsulated_key"]}
    alone = both["sakke_only"]
    assert answer("sakke", z=alone["z"], id=alone["uid"], rsk=alone["rsk"],
                  data=alone["encapsulated_data"]) == {"ssv": alone["decapsulated_here"]}


@pytest.mark.parametrize("members", [("rsk",), ("ssk", "pvt")])
def test_keys_for_the_uid_as_text_are_named(tmp_path, members):
    given = data("keys_airbus_uid_as_text")
    [user] = [one for one in data("uid_vectors") if one["uid"] == given["uid"]]
    keys = {"kms": given | user | {"uri": user["kms_uri"]},
            "users": [{"uri": user["uri"]} | {name: given[name] for name in members}]}
    done = mayday("mikey", "validate", "--keys", write_json(tmp_path / "keys.json", keys))
    assert done.returncode == 1 and "valid for the UID as hexadecimal text" in done.stderr


def test_the_examples_of_the_rfcs(tmp_path):
    eccsi, sakke = data("rfc6507_eccsi"), data("rfc6508_sakke")
    signer = {"kpak": eccsi["KPAK"], "id": eccsi["ID"]}
    assert answer("eccsi", **signer, ssk=eccsi["SSK"], pvt=eccsi["PVT"]) == {"valid": True}
    assert answer("eccsi", **signer, message=eccsi["M"], signature=eccsi["Sig"]) == {"valid": True}
    receiver = {"z": "04" + sakke["Zx"] + sakke["Zy"], "id": sakke["b"]}
    assert answer("sakke", **receiver, ssv=sakke["SSV"]) == {"data": sakke["encapsulated_data"]}
    assert answer("sakke", **receiver, rsk="04" + sakke["Kbx"] + sakke["Kby"],
                  data=sakke["encapsulated_data"]) == {"ssv": sakke["SSV"]}

    secrets = {"uri": "kms", "period": 1, "sakke_secret": sakke["z"], "ksak": eccsi["KSAK"]}
    public = json.loads(output("mikey", "issue", "--kms", write_json(tmp_path / "kms.json", secrets), "user"))["kms"]
    assert (public["z"], public["kpak"]) == (receiver["z"], eccsi["KPAK"])

    # With z as 1, Z is P; with the identifier 0, the RSK is P too, and is valid exactly if <P,P> is g.
    params = data("rfc6509_params")
    point = "04" + params["Px"] + params["Py"]
    assert answer("sakke", z=point, id="00", rsk=point) == {"valid": True}


def test_leading_zeros():
    given = data("sakke_leading_zero")
    assert len(given["cases"]) == 6
    for case in given["cases"]:
        receiver = {"z": given["z"], "id": case["identifier"]}
        assert answer("sakke", **receiver, ssv=case["ssv"]) == {"data": case["encapsulated_data"]}
        assert answer("sakke", **receiver, rsk=case["rsk"], data=case["encapsulated_data"]) == {"ssv": case["ssv"]}


def test_uids_and_srtp_keys_of_other_implementations():
    uids, masters = data("uid_vectors"), data("srtp_kdf_vectors")
    assert (len(uids), len(masters)) == (8, 5)
    for one in uids:
        assert answer("uid", user=one["uri"], kms=one["kms_uri"], period=one["period"], offset=one["offset"],
                      ntp_seconds=one["offset"] + one["period"] * one["period_no"])["uid"] == one["uid"]
    for one in masters:
        assert answer("srtp", key=one["tgk"], key_id=one["csb_id"], rand=one["rand"], cs_id=one["cs_id"]) == {
            name: one[name] for name in ("master_key", "master_salt")}


def test_the_packet_of_rfc_7714_is_made_as_ours_are():
    """The RFC gives session keys, and libsrtp2 takes only master keys, so one function has to explain both."""
    from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
    from cryptography.hazmat.primitives.ciphers.aead import AESGCM

    def protect(key, salt, rtp):
        iv = bytes(a ^ b for a, b in zip(bytes(2) + rtp[8:12] + bytes(4) + rtp[2:4], salt))
        return rtp[:12] + AESGCM(key).encrypt(iv, rtp[12:], rtp[:12])

    example = data("rfc7714_srtp_gcm")
    key, salt, rtp, srtp = (bytes.fromhex(example[name]) for name in ("session_key", "session_salt", "rtp", "srtp"))
    assert protect(key, salt, rtp) == srtp

    pck = {"key": "11" * 16, "key_id": "10000001", "rand": "22" * 16, "cs_id": 0}
    master = {name: bytes.fromhex(value) for name, value in answer("srtp", **pck).items()}

    def derive(label, size):
        counter = bytearray(master["master_salt"] + bytes(4))
        counter[7] ^= label
        return Cipher(algorithms.AES(master["master_key"]), modes.CTR(bytes(counter))).encryptor().update(bytes(size))

    packet = protect(derive(0, 16), derive(2, 12), rtp).hex() + pck["key_id"]
    assert answer("srtp", **pck, packet=packet)["rtp"] == example["rtp"]
