"""The seeds of the targets that read JSON: files and adapter."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from shipped import VECTORS, codec_inputs, profiles, vectors


def line(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def shapes(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    yield (*path[-2:], type(value).__name__)
    if isinstance(value, dict):
        for key, member in value.items():
            yield from shapes(member, (*path, key if re.fullmatch("[a-z_0-9]+", key) else "*"))
    elif isinstance(value, list):
        for item in value:
            yield from shapes(item, path)


def varied(values: Iterable[Any]) -> Iterator[Any]:
    """Those that have a member which no shorter one has."""
    seen: set[tuple[str, ...]] = set()
    for value in sorted(values, key=lambda value: len(line(value))):
        if not seen.issuperset(own := set(shapes(value))):
            seen |= own
            yield value


def configurations() -> Iterator[bytes]:
    """Each profile with the settings that vectors add; and for each key file, one that has it as a second line."""
    known = profiles()
    texts = [f"c{role} ".encode() + line(profile) for (role, _), profile in known.items()]
    for vector in varied({key: vector[key] for key in ("role", "profile", "config", "readings") if key in vector}
                         for vector in vectors() if "role" in vector):
        settings = {**vector.get("config", {}), "readings": vector.get("readings", {})}
        texts.append(f"c{vector['role']} ".encode() + line(known[vector["role"], vector["profile"]] | settings))
    yield from texts
    users = {name: text for text in texts for name in re.findall(rb'\.\./keys/([^"]+)', text)}
    for name, text in users.items():
        key = (VECTORS / "keys" / name.decode()).read_bytes()
        key = line(json.loads(key)) if name.endswith(b".json") else key
        if len(key) < 4096:
            yield text.replace(b"../keys/" + name, b"fuzzed", 1) + b"\n" + key


def target_files() -> Iterator[bytes]:
    for role, cast in json.loads((VECTORS / "peers.json").read_bytes()).items():
        peer = next(iter(cast["peers"]))
        yield b"t" + line({"role": role, **cast, "launch": "true", "profiles": "all", "send_to": {peer: role},
                           "aliases": {peer: "peer.example"}, "transports": ["tcp"], "capabilities": ["any-method"]})
    yield b"t" + line({"role": role, **cast, "profiles": [next(iter(profiles()))[1]],
                       "readings": {"late-answer": "release"}})
    for path in sorted((VECTORS.parent / "conformance" / "examples").glob("*/*target.json")):
        text = path.read_text()
        yield b"t" + text.encode()
        yield b"t" + re.sub(r"(?m)^\s*//.*$|\n", "", text).encode()


def files() -> Iterator[bytes]:
    yield from configurations()
    yield from target_files()
    chosen = list(varied(vectors()))
    yield from (b"v" + text for text in map(line, chosen) if len(text) < 4096)
    codec_cases = [vector for vector in chosen if "codec" in vector][:2]
    body = {"type": "text/plain", "lines": ["text"]}
    yield b"V" + line({"format": 1, "bodies": {"text": body}, "fixtures": {}, "vectors": codec_cases})
    yield b"f# known\r\n" + next(vector["id"] for vector in vectors() if vector.get("codec") == "eccsi").encode()
    yield b"f*/eccsi/* # all\n"
    yield b"k" + line({"uri": "kms.example", "period": 86400, "offset": 0, "sakke_secret": "07", "ksak": "012345"})
    commented = '// é\n{"a/b": [1, -2.5e3, null, true, "\\u00e9\\"𝄞",], /* b */ "c": {}}\n'
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
        yield b"j" + commented.encode(encoding)
    yield from (b"j" + b"[" * depth + b"]" * depth for depth in (32, 33))


def adapter() -> Iterator[bytes]:
    yield line({"op": "hello", "id": 1, "protocol": 1})
    yield line({"reply_to": 1, "protocol": 1, "name": "a", "roles": ["pcscf"], "codecs": ["sip"],
                "capabilities": ["any-method"], "profiles": ["one-e-cscf"], "readings": {"late-answer": ["release"]}})
    for codec in sorted({vector["codec"] for vector in vectors() if "codec" in vector}):
        for text in list(codec_inputs(codec))[:12]:
            yield line({"op": "decode", "id": 1, "codec": codec, "text": text.decode()})
    request = min((text for text in codec_inputs("sip") if text.startswith(b"INVITE ")), key=len)
    casts = json.loads((VECTORS / "peers.json").read_bytes())
    for role, config in {role: config for (role, _), config in profiles().items()}.items():
        flow = {"transport": "udp", "local": casts[role]["product"][role], "remote": "127.0.0.11:7001"}
        inputs = [{"kind": "bytes", **flow, "text": request.decode()}, {"kind": "unreachable", **flow, "hex": "00ff"},
                  {"kind": "close", **flow}, {"kind": "signal", "name": "call", "with": {"to": "sip:bob@a.example"}}]
        yield b"\n".join(map(line, [
            {"op": "reset", "id": 1, "role": role, "config": config, "seed": "1", "unix_time": 1_800_000_000},
            *({"op": "input", "id": 2, "now_ms": 0, "input": one} for one in inputs),
            {"op": "advance", "id": 3, "now_ms": 600}]))
    yield line({"reply_to": 2, "outputs": [inputs[0], *inputs[2:]], "deadline_ms": 500})
