"""The relay on real sockets: between serve processes, and under the runner."""

import base64
import collections
import contextlib
import json
import re
import select
import socket
import threading
import time

import pytest

from harness import (ROOT, Report, in_parallel, mayday, new_host, read_json, serving, target_for, vectors, wait_until,
                     write_json)
from relay_keys import association, unprotect, unseal

EXAMPLES = ROOT / "conformance/examples/relay"
KEYS = ROOT / "vectors/keys"
USERS = ["alice", "bob", "carol"]
FIRE = "sip:fire@mcptt.example"
# Each of the four combinations, and each switch in each direction from each of them.
SWITCHES = ["pc5", "embms", "pc5", "embms", "embms", "pc5", "embms", "pc5"]


class Network:
    """The example, with a tap on the relay's SIP to the server, and a fourth link that only listens to PC5."""

    def __init__(self, stack, folder, relay):
        self.folder, self.sip, self.multicast, self.sent = folder, [], [], 0
        self.hosts = collections.defaultdict(new_host)
        self.host = self.hosts["127.0.0.1"]
        self.tap, self.listener = self.bind(stack, self.host, 5160), self.bind(stack, new_host(), 0)
        self.done = threading.Event()
        thread = threading.Thread(target=self.forward)
        thread.start()
        stack.callback(thread.join)
        stack.callback(self.done.set)
        self.serve(stack, "server", "group-server", {}, "--control", f"{self.host}:5081")
        self.serve(stack, relay, "relay", {"server": f"sip:{self.host}:5160"} if relay == "relay" else {},
                   "--control", f"{self.host}:5082")
        for user in USERS:
            self.serve(stack, user, "remote-ue", {})
        for user in USERS:
            wait_until(lambda: f"joined  group: {FIRE}" in self.log(user), f"{user} to join")

    @staticmethod
    def bind(stack, host, port):
        made = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        made.bind((host, port))
        return made

    def serve(self, stack, name, role, changes, *arguments):
        text = re.sub(r"127\.0\.0\.\d+", lambda found: self.hosts[found[0]], (EXAMPLES / f"{name}.json").read_text())
        config = json.loads(text.replace("../../../vectors/keys", str(KEYS))) | changes
        log = stack.enter_context((self.folder / f"{name}.log").open("w"))
        stack.enter_context(serving(write_json(self.folder / f"{name}.json", config), "--verbose", *arguments,
                                    role=role, stderr=log))

    def forward(self):
        while not self.done.is_set():
            for ready in select.select([self.tap, self.listener], [], [], 0.05)[0]:
                data, (_, source) = ready.recvfrom(65535)
                if ready is self.tap:
                    self.sip.append(data)
                    via = [f"UDP {self.host}:{port}".encode() for port in (5060 + 5070 - source, 5160, source)]
                    data = data.replace(via[1], via[0]) if data.startswith(b"SIP/") else data.replace(via[2], via[1])
                    self.tap.sendto(data, (self.host, 5060 + 5070 - source))
                elif data[1] == 6:
                    self.multicast.append(data[8:])

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def tell(self, name, **values):
        stimulus = json.dumps({"name": name, "with": {"group": FIRE} | values}).encode()
        self.listener.sendto(stimulus, (self.host, 5082 if name == "pc5" else 5081))

    def talk(self):
        self.sent += 1
        self.listener.sendto(bytes.fromhex("0103 000009 0000f0"), (self.host, 5072))
        self.tell("talk", text=f"packet-{self.sent}")
        time.sleep(0.002)

    def heard(self, user):
        return [dict(re.findall(r"(\w+): (\S+)", line)) for line in self.log(user).splitlines() if "heard  " in line]

    def catch_up(self):
        wait_until(lambda: all(len(self.heard(user)) >= self.sent for user in USERS), "each UE to hear each packet")

    def talk_until_all_hear_by(self, path):
        def arrived():
            for _ in range(10):
                self.talk()
            self.catch_up()
            return all(self.heard(user)[-1].items() >= path.items() for user in USERS)
        wait_until(arrived, path)


@pytest.fixture(scope="module")
def switched(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        network = Network(stack, tmp_path_factory.mktemp("relay"), "relay")
        multicast = {"pc5": False, "embms": False}
        for link in SWITCHES:
            multicast[link] = not multicast[link]
            network.talk()
            network.tell(link, mode="multicast" if multicast[link] else "unicast")
            network.talk_until_all_hear_by({"pc5": "multicast" if multicast["pc5"] else "unicast",
                                            "key": "msk" if multicast["embms"] else "group"})
        yield network


def test_three_ues_hear_each_packet_once_across_every_switch(switched):
    for user in USERS:
        heard = switched.heard(user)
        assert [one["text"] for one in heard] == [f"packet-{number}" for number in range(1, switched.sent + 1)]
        assert len({(one["pc5"], one["key"]) for one in heard}) == 4


def test_a_member_decrypts_the_stream_and_nothing_that_the_relay_holds_does(switched):
    seen = b"".join(switched.sip)
    nonces = set(re.findall(rb'nonce="([^"]{44})"', seen))
    sealed = set(re.findall(rb'(?:x-mayday-key:|msk=")([\w+/=]+)', seen))

    def keys_of(user):
        return {association(read_json(KEYS / f"usim-{user}.json"), nonce) for nonce in nonces}

    def opened_with(keys):
        return {opened for key in keys for one in sealed if (opened := unseal(key, one))}

    own = opened_with(keys_of("alice"))
    by_key = [{unprotect(key, packet) for packet in switched.multicast} - {None} for key in own]
    assert len([texts for texts in by_key if texts]) >= 2
    assert sum(map(len, by_key)) == len(switched.multicast)
    assert all(text.startswith(b"packet-") for texts in by_key for text in texts)

    # Its USIM, any association made with that, and every 16 octets of what passed it or was logged, however encoded.
    held = [seen, *switched.multicast, switched.log("relay").encode(), (KEYS / "usim-relay.json").read_bytes()]
    text = b" ".join(held)
    held += [base64.b64decode(word[:len(word) // 4 * 4]) for word in re.findall(rb"[A-Za-z0-9+/]{22,}", text)]
    held += [bytes.fromhex(word.decode()) for word in re.findall(rb"(?:[0-9a-f]{2}){16,}", text)]
    windows = {one[at:at + 16] for one in held for at in range(len(one) - 15)} | keys_of("relay")
    assert not windows & ({key[:16] for key in own} | {key for user in USERS for key in keys_of(user)})
    assert not opened_with(keys_of("relay")) and b"packet-" not in text


def test_a_layer_3_relay_carries_the_same_stream(tmp_path):
    with contextlib.ExitStack() as stack:
        network = Network(stack, tmp_path, "layer-3")
        for number in range(1, 4):
            network.tell("talk", text=f"packet-{number}")
        network.sent = 3
        network.catch_up()
        assert [[one["text"] for one in network.heard(user)] for user in USERS] == [
            ["packet-1", "packet-2", "packet-3"]] * 3


@pytest.mark.parametrize("role", ["relay", "remote-ue", "group-server"])
def test_the_vectors_on_the_wire(tmp_path, role):
    names = [name for name, vector in vectors().items()
             if vector.get("role") == role and not vector.keys() & {"generated", "config"}]
    shares = [(target_for(tmp_path, role, transports=["udp"]), names[index::8]) for index in range(8)]
    report = Report(*in_parallel(
        lambda share: mayday("run", "--strict", "--format", "json", "--target", share[0], *share[1]), shares))
    assert (set(report.results), report.other_than("pass", "skip")) == (set(names), [])
    assert all("max_wait_s" in report.results[name]["reason"] for name in report.having("skip"))
    assert len(report.having("pass")) > 0.8 * len(names)


@pytest.mark.parametrize("role, name, changes, cause", [
    ("relay", "relay", {"l2_id": "f0"}, "hexadecimal"),
    ("relay", "relay", {"usim": "missing.json"}, "missing.json"),
    ("relay", "layer-3", {"cell": "001"}, "unknown key"),
    ("remote-ue", "alice", {"kinds": "layer3"}, "layer-3"),
    ("group-server", "server", {"users": [{"identity": FIRE, "usim": str(KEYS / "usim-bob.json")}] * 2}, "twice"),
])
def test_a_mistake_in_a_configuration(tmp_path, role, name, changes, cause):
    config = json.loads((EXAMPLES / f"{name}.json").read_text().replace("../../../vectors/keys", str(KEYS))) | changes
    done = mayday("serve", role, "--config", write_json(tmp_path / "role.json", config), timeout=30)
    assert done.returncode == 2 and cause in done.stderr and "role.json:" in done.stderr
