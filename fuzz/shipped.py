"""What is in vectors/, as the seeds need it."""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

VECTORS = Path(__file__).resolve().parent.parent / "vectors"


@cache
def vector_files() -> list[Any]:
    paths = [VECTORS / "fixtures.json", *sorted(VECTORS.glob("*/*.json"))]
    return [json.loads(path.read_bytes()) for path in paths if path.parent.name not in ("keys", "profiles")]


def vectors() -> list[Any]:
    return [vector for file in vector_files() for vector in file.get("vectors", [])]


def joined(lines: list[str]) -> bytes:
    return "".join(line + "\r\n" for line in lines).encode()


def codec_inputs(codec: str) -> Iterator[bytes]:
    """The input of each vector of this codec, and its negative twin."""
    for vector in vectors():
        if vector.get("codec") == codec:
            text = joined(vector["input"])
            yield text
            if broken := vector.get("broken"):
                yield text.replace(broken["replace"].encode(), broken["with"].encode())


def fixture_bodies() -> Iterator[tuple[bytes, bytes]]:
    for file in vector_files():
        for body in file.get("bodies", {}).values():
            yield body["type"].encode(), joined(body["lines"])


def profiles() -> dict[tuple[str, str], Any]:
    """By role and name."""
    used = sorted({(vector["role"], vector["profile"]) for vector in vectors() if "role" in vector})
    return {(role, name): json.loads((VECTORS / "profiles" / f"{name}.json").read_bytes()) for role, name in used}
