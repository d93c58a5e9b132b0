"""First-to-answer calls on real sockets: between serve processes, under the runner, and as other programs read them."""

import base64
import contextlib
import hmac
import json
import re
import select
import socket
import struct
import subprocess
import threading

import pytest

from harness import (ROOT, Message, Report, in_parallel, mayday, need_program, new_host, profile, read_json, serving,
                     target_for, vectors, wait_until, write_json)

EXAMPLES = ROOT / "conformance/examples/mcptt"
KEYS = ROOT / "vectors/keys"
USERS = ["alice", "bob", "carol"]
DESIGNS = ["answerer", "caller"]


def id_of(user):
    return f"sip:{user}@mcptt.example"


class Call:
    """The example's server and clients, each client with only its own keys, and a tap on the links of bob and carol.

    The tap keeps CANCEL and BYE from carol, so that she answers late and goes on listening. It also draws the media for
    bob to itself, and hands each packet to both of them.
    """

    def __init__(self, stack, folder, design):
        self.host, self.folder, self.sip, self.media = new_host(), folder, [], []
        self.taps = {self.bind(stack, 5161): 5071, self.bind(stack, 5162): 5072, self.bind(stack, 6110): None}
        self.control = self.bind(stack, 0)
        (folder / "kms.json").write_text(mayday("mikey", "kms", "kms.example").stdout)
        server = self.example("server", design)
        for index, (user, entry) in enumerate(zip(USERS, server["users"])):
            (folder / f"{user}-keys.json").write_text(
                mayday("mikey", "issue", "--kms", folder / "kms.json", id_of(user)).stdout)
            entry["csk"] = str(KEYS / f"mcptt-csk-{user}.json")
            config = self.example(user, design) | {"keys": f"{user}-keys.json", "csk": entry["csk"]}
            if index > 0:
                entry["contact"] = config["server"] = f"sip:{self.host}:{5160 + index}"
            self.serve(stack, user, config, "mcptt-client", "--control", f"{self.host}:{5080 + index}")
        self.serve(stack, "server", server, "mcptt-server")
        self.done = threading.Event()
        thread = threading.Thread(target=self.forward)
        thread.start()
        stack.callback(thread.join)
        stack.callback(self.done.set)

    def bind(self, stack, port):
        tap = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        tap.bind((self.host, port))
        return tap

    def example(self, name, design):
        config = json.loads(json.dumps(read_json(EXAMPLES / f"{name}.json")).replace("127.0.0.1", self.host))
        return config | {"udp_limit": 65535, "readings": {"pck-maker": design}}

    def serve(self, stack, name, config, role, *arguments):
        log = stack.enter_context((self.folder / f"{name}.log").open("w"))
        stack.enter_context(serving(write_json(self.folder / f"{name}.json", config), "--verbose", *arguments,
                                    role=role, stderr=log))

    def forward(self):
        while not self.done.is_set():
            for tap in select.select(list(self.taps), [], [], 0.05)[0]:
                data, (_, source) = tap.recvfrom(65535)
                client = self.taps[tap]
                if client is None:
                    self.media.append(data)
                    for port in (6010, 6020):
                        tap.sendto(data, (self.host, port))
                    continue
                own, server = (f"{self.host}:{port}".encode() for port in (tap.getsockname()[1], 5060))
                self.sip.append((client, data))
                if source == client:
                    data = data.replace(b"UDP " + own, b"UDP " + server).replace(b"audio 6010", b"audio 6110")
                    tap.sendto(data, (self.host, 5060))
                elif client == 5071 or not data.startswith((b"CANCEL", b"BYE")):
                    tap.sendto(data.replace(b"UDP " + server, b"UDP " + own), (self.host, client))

    def tell(self, user, name, **values):
        stimulus = json.dumps({"name": name, "with": values}).encode()
        self.control.sendto(stimulus, (self.host, 5080 + USERS.index(user)))

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def wait_for(self, name, text):
        wait_until(lambda: text in self.log(name), f"{text} from {name}")

    def with_key(self, client):
        """The first message on this client's link that has an I_MESSAGE, and that I_MESSAGE."""
        return next((data, found[1]) for port, data in self.sip
                    if port == client and (found := re.search(rb"a=key-mgmt:mikey (\S+)", data)))

    def open(self, user, i_message):
        return mayday("mikey", "open", "-", "--keys", self.folder / f"{user}-keys.json", stdin=i_message)


@pytest.fixture(scope="module", params=DESIGNS)
def call(request, tmp_path_factory):
    with contextlib.ExitStack() as stack:
        made = Call(stack, tmp_path_factory.mktemp("call"), request.param)
        made.design = request.param
        made.tell("alice", "call", to=f"{id_of('bob')} {id_of('carol')}")
        for user in ("bob", "carol"):
            made.wait_for(user, f"ringing  from: {id_of('alice')}")
        made.tell("bob", "answer")
        made.wait_for("alice", f"answered  by: {id_of('bob')}")
        made.tell("carol", "answer")
        made.wait_for("carol", "ACK ")
        wait_until(lambda: made.tell("alice", "talk", text="two units to the bridge") or made.media, "media")
        made.wait_for("bob", "media  text: two units to the bridge")
        made.tell("bob", "talk", text="on our way")
        made.wait_for("alice", "media  text: on our way")
        yield made


def test_the_winner_decrypts_the_media_and_a_loser_cannot(call):
    call.wait_for("carol", "media-refused")
    assert "bridge" not in call.log("carol") and not any(b"bridge" in packet for packet in call.media)
    key_ids = {user: re.findall(r"key_id: (\w+)", call.log(user)) for user in USERS}
    assert key_ids["alice"] == key_ids["bob"] == [call.media[0][-4:].hex()]
    assert len(key_ids["carol"]) == (call.design == "answerer") and key_ids["carol"] != key_ids["bob"]

    i_message = call.with_key(5071)[1]
    key = json.loads(call.open("alice" if call.design == "answerer" else "bob", i_message).stdout)["key"]
    assert call.open("carol", i_message).returncode == 1
    assert not any(key in call.log(name) for name in [*USERS, "server"])
    assert not any(b"@mcptt.example" in data for _, data in call.sip)
    assert b"mcptt.example" not in base64.b64decode(i_message)


def test_tshark_reads_the_i_message(call, tmp_path):
    data, i_message = call.with_key(5071)
    packet = struct.pack("!BBHIBBH4s4s4H", 0x45, 0, 28 + len(data), 0, 64, 17, 0, b"\x7f\0\0\1", b"\x7f\0\0\1", 5060,
                         5060, 8 + len(data), 0) + data
    (tmp_path / "call.pcap").write_bytes(
        struct.pack("<IHH8I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101, 0, 0, len(packet), len(packet)) + packet)
    fields = ["mikey.type", "mikey.csb_id", "mikey.id.role", "mikey.sp.encr_alg", "mikey.sakke.len", "mikey.sign.type",
              "mikey.sign.len", "_ws.malformed"]
    read = subprocess.run([need_program("tshark"), "-n", "-r", tmp_path / "call.pcap", "-T", "fields",
                           *(f"-e{field}" for field in fields)], check=True, capture_output=True, text=True)
    csb_id = "0x" + base64.b64decode(i_message)[4:8].hex()
    assert read.stdout.rstrip("\n").split("\t") == ["26", csb_id, "8,9,6,7", "6", "273", "2", "129", ""]


def test_xmlsec1_decrypts_the_protected_ids(call, tmp_path):
    invite = Message(next(data for port, data in call.sip if port == 5071 and data.startswith(b"INVITE")))
    (tmp_path / "info.xml").write_bytes(re.search(rb"<\?xml.*</mcpttinfo>", invite.body)[0])
    csk = {name: bytes.fromhex(value) for name, value in read_json(KEYS / "mcptt-csk-bob.json").items()}
    fields = b"".join(field + struct.pack("!H", len(field)) for field in (id_of("bob").encode(), csk["id"]))
    (tmp_path / "key").write_bytes(hmac.digest(csk["key"], b"\x51" + fields, "sha256")[16:])
    for element, user in (("mcptt-request-uri", "bob"), ("mcptt-calling-user-id", "alice")):
        plain = subprocess.run(
            [need_program("xmlsec1"), "--decrypt", f"--aeskey:{base64.b64encode(csk['id']).decode()}", tmp_path / "key",
             "--node-xpath", f"//*[local-name()='{element}']/*", tmp_path / "info.xml"],
            check=True, capture_output=True, text=True).stdout
        assert f'<{element} type="Encrypted"><mcpttURI>{id_of(user)}</mcpttURI></{element}>' in plain


def written_for(role):
    return [name for name, vector in vectors().items()
            if vector.get("role") == role and not vector.keys() & {"generated", "config"}]


@pytest.mark.parametrize("role", ["mcptt-server", "mcptt-client"])
@pytest.mark.parametrize("transports", [["udp", "tcp"], ["tcp", "udp"]], ids=["udp", "tcp"])
def test_every_vector_over_udp_and_a_third_over_tcp(tmp_path, role, transports):
    names = written_for(role)[::1 if transports[0] == "udp" else 3]
    shares = [(target_for(tmp_path, role, transports=transports), names[index::10]) for index in range(10)]
    report = Report(*in_parallel(
        lambda share: mayday("run", "--strict", "--format", "json", "--target", share[0], *share[1]), shares))
    assert (set(report.results), report.other_than("pass")) == (set(names), [])


def test_a_client_that_is_not_restarted_is_left_free(tmp_path, host):
    names = [f"first-to-answer/{name}" for name in ("answerer/rings-and-waits", "caller/request",
                                                    "caller/takes-the-pck", "media/answerer-protects")]
    config = json.loads(json.dumps(profile("mcptt-client")).replace("127.0.0.1", host))
    config["keys"] = str(KEYS / "mcptt-alice.json")
    content = json.loads(json.dumps(read_json(ROOT / "vectors/peers.json")["mcptt-client"]).replace("127.0.0.1", host))
    content |= {"role": "mcptt-client", "profiles": "mcptt-client", "capabilities": "all", "control": f"{host}:5061",
                "readings": {"pck-maker": "answerer"}, "patience_ms": 5000}
    with serving(write_json(tmp_path / "config.json", config), "--control", f"{host}:5061", role="mcptt-client"):
        report = Report(mayday("run", "--strict", "--format", "json", "--target",
                               write_json(tmp_path / "target.json", content), *names))
    assert report.having("pass") == set(names)


def test_three_invitees_are_checked_in_the_other_design_too():
    done = mayday("check", "selection", "--reading", "pck-maker=caller", "--format", "json")
    [model] = json.loads(done.stdout)["models"]
    assert (done.returncode, model["bounds"], model["complete"]) == (0, {"invitees": 3}, True)


@pytest.mark.parametrize("changes, cause", [
    ({"id": "sip:nobody@mcptt.example"}, "the file has no keys of sip:nobody"),
    ({"keys": "missing.json"}, "missing.json"),
    ({"media": "127.0.0.1:5070"}, "other than those for SIP"),
    ({"csk": str(KEYS / "mcptt-csk-alice.json"), "identity": id_of("alice")}, "has to differ from the MCPTT ID"),
    ({"csk": str(KEYS / "mcptt-alice.json")}, "unknown key"),
    ({"encrpyt": False}, 'did you mean "encrypt"'),
])
def test_a_mistake_in_a_client_configuration(tmp_path, changes, cause):
    config = read_json(EXAMPLES / "alice.json") | {"keys": str(KEYS / "mcptt-alice.json")} | changes
    done = mayday("serve", "mcptt-client", "--config", write_json(tmp_path / "client.json", config), timeout=30)
    assert done.returncode == 2 and cause in done.stderr and "client.json:" in done.stderr
