#!/usr/bin/env python3
"""A transit network without MPS, behind the adapter protocol of docs/adapter.md. It needs only the standard library.

    mayday run transit --adapter 'python3 transit.py'

`answer` is the adapter, and is much the same for any product. `Transit` is the product: a stateless proxy
(RFC 3261 16.11) that stays on the route, and passes Resource-Priority on or removes it. Put your own in its place.
"""

import hashlib
import json
import re
import sys
from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]

COMPACT = {"v": "via", "t": "to", "l": "content-length"}
ONE_VALUE = re.compile(r'(?:"(?:\\.|[^"\\])*"|<[^>]*>|[^,])+')


class Message:
    """A SIP message. Latin-1 maps each byte to one character, so what is not edited goes out as it came."""

    def __init__(self, data: bytes) -> None:
        head, _, self.body = data.partition(b"\r\n\r\n")
        self.start, *self.lines = re.split(r"\r\n(?![ \t])", head.decode("latin-1"))

    def __bytes__(self) -> bytes:
        return "\r\n".join([self.start, *self.lines, "", ""]).encode("latin-1") + self.body

    def find(self, name: str) -> list[int]:
        names = (line.partition(":")[0].strip().lower() for line in self.lines)
        return [index for index, found in enumerate(names) if COMPACT.get(found, found) == name.lower()]

    def values(self, name: str) -> list[str]:
        return [value.strip() for index in self.find(name)
                for value in ONE_VALUE.findall(self.lines[index].partition(":")[2])]

    def replace(self, name: str, values: list[str]) -> None:
        old = self.find(name)
        kept = [line for index, line in enumerate(self.lines) if index not in old]
        self.lines = [f"{name}: {value}" for value in values] + kept


def next_flow(uri: str) -> tuple[str, str]:
    """The transport and address that a SIP URI leads to."""
    found = re.search(r"sip:(?:[^@>]*@)?([^:;>]+)(?::(\d+))?([^>]*)", uri)
    if found is None:
        raise ValueError(f"cannot route to {uri}")
    return "tcp" if ";transport=tcp" in found[3].lower() else "udp", f"{found[1]}:{found[2] or 5060}"


class Transit:
    def __init__(self, config: Json) -> None:
        self.address: str = config["listen"]
        self.next_hop: str = config["next_hop"]
        self.pass_markings: bool = config.get("pass_markings", True)
        self.streams: dict[str, bytes] = {}

    def receive(self, transport: str, remote: str, data: bytes) -> Iterator[tuple[str, str, bytes]]:
        """Takes bytes from a flow, and gives the transport, address and bytes of each message to send."""
        for message in self.messages_in_stream(remote, data) if transport == "tcp" else [Message(data)]:
            if not self.pass_markings:
                message.replace("Resource-Priority", [])
                tokens = message.values("Identity")
                message.replace("Identity", [token for token in tokens if not re.search(r';\s*ppt="?rph', token)])
            is_response = message.start.startswith("SIP/")
            flow = self.route_response(message) if is_response else self.route_request(message, transport, remote)
            yield *flow, bytes(message)

    def messages_in_stream(self, remote: str, data: bytes) -> Iterator[Message]:
        """RFC 3261 18.3: on a stream, Content-Length says where a message ends."""
        rest = self.streams.get(remote, b"") + data
        while b"\r\n\r\n" in (rest := rest.lstrip(b"\r\n")):
            message = Message(rest)
            length = int(message.values("Content-Length")[0])
            if len(message.body) < length:
                break
            message.body, rest = message.body[:length], message.body[length:]
            yield message
        self.streams[remote] = rest

    def route_request(self, request: Message, came_over: str, came_from: str) -> tuple[str, str]:
        """RFC 3261 16.6. The Via remembers the flow that the request came on, so that no state has to."""
        routes = [route for route in request.values("Route") if next_flow(route)[1] != self.address]
        request.replace("Route", routes)
        request.replace("Max-Forwards", [str(int(hops) - 1) for hops in request.values("Max-Forwards")] or ["70"])
        in_dialog = ";tag=" in ",".join(request.values("To"))
        if not in_dialog:
            request.replace("Record-Route", [f"<sip:{self.address};lr>", *request.values("Record-Route")])
        transport, address = next_flow(routes[0] if routes else request.start if in_dialog else self.next_hop)
        vias = request.values("Via")
        branch = "z9hG4bK" + hashlib.sha256(vias[0].encode("latin-1")).hexdigest()[:16]
        own = f'SIP/2.0/{transport.upper()} {self.address};branch={branch};flow="{came_over} {came_from}"'
        request.replace("Via", [own, *vias])
        return transport, address

    def route_response(self, response: Message) -> tuple[str, str]:
        own, *vias = response.values("Via")
        response.replace("Via", vias)
        transport, address = own.split(';flow="')[1].split('"')[0].split()
        return transport, address


class Adapter:
    product: Transit

    def answer(self, request: Json) -> Json:
        outputs = []
        if request["op"] == "hello":
            return {"protocol": 1, "name": "the example transit network", "roles": ["transit"],
                    "profiles": ["transit-plain", "transit-no-agreement"]}
        if request["op"] == "reset":
            self.product = Transit(request["config"])
        elif request["op"] == "input" and request["input"]["kind"] == "bytes":
            given = request["input"]
            data = given["text"].encode() if "text" in given else bytes.fromhex(given["hex"])
            for transport, remote, sent in self.product.receive(given["transport"], given["remote"], data):
                outputs.append({"kind": "bytes", "transport": transport, "local": self.product.address,
                                "remote": remote, "hex": sent.hex()})
        elif request["op"] == "input" and request["input"]["kind"] == "close":
            self.product.streams.pop(request["input"]["remote"], None)
        elif request["op"] not in ("input", "advance"):
            return {"error": f"cannot do {request['op']}"}
        return {"outputs": outputs, "deadline_ms": None}  # A stateless proxy has no timers.


def main() -> None:
    adapter = Adapter()
    for line in sys.stdin.buffer:
        request = json.loads(line)
        try:
            reply = adapter.answer(request)
        except (LookupError, ValueError) as fault:
            reply = {"error": repr(fault)}
        print(json.dumps({"reply_to": request["id"], **reply}), flush=True)


if __name__ == "__main__":
    main()
