"""What the tests of the area supl share: keys, configurations, and running a role with its log."""

import contextlib
import json
import socket
import subprocess

from harness import PATIENCE, ROOT, profile, serving, wait_until, write_json

KEYS = ROOT / "vectors/keys"
FQDN = "e-slp.mnc001.mcc001.pub.3gppnetwork.org"
IMSI = "001010123456789"
[(BTID, KS_NAF)] = profile("supl-e-slp")["bootstrapped"].items()


def configuration(name, host, **changes):
    """A profile on another address, with its paths made absolute."""
    text = json.dumps(profile(name)).replace("127.0.0.1:", f"{host}:").replace("../keys", str(KEYS))
    return json.loads(text) | changes


class Served:
    def __init__(self, host, log, control):
        self.host, self.log, self.control = host, log, control

    def stimulate(self, name, **values):
        with self.socket(socket.SOCK_DGRAM) as sender:
            sender.sendto(json.dumps({"name": name, "with": values}).encode(), (self.host, self.control))

    def socket(self, kind=socket.SOCK_STREAM, port=0):
        opened = socket.socket(type=kind)
        opened.settimeout(PATIENCE)
        # So that a closed connection does not keep the port from a later test on this host.
        opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        opened.bind((self.host, port))
        return opened

    def lines(self, word):
        return [line for line in self.log.read_text().splitlines() if line.startswith(word)]

    def wait_for(self, word):
        wait_until(lambda: self.lines(word), f"{word} in {self.log}")
        return self.lines(word)[0]


@contextlib.contextmanager
def served(folder, role, config):
    host, port = config["listen"].split(":")
    log = folder / f"{role}.log"
    with log.open("w") as errors, serving(write_json(folder / f"{role}.json", config), "--verbose", "--control",
                                          f"{host}:{int(port) + 1}", role=role, stderr=errors):
        yield Served(host, log, int(port) + 1)


def output_of(*command, **options):
    return subprocess.run(list(map(str, command)), capture_output=True, timeout=PATIENCE, **options)


def read_pdu(stream):
    head = stream.read(2)
    return head + stream.read(int.from_bytes(head, "big") - 2)
