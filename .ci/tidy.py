"""Runs clang-tidy on every C++ source of a finished Ninja build: tidy.py BUILD_DIR [PATH_PREFIX...].

A file that passed is not checked again until it, a header that it includes, its flags or the checks change.
"""

import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TIDY = "clang-tidy-19"
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "mayday" / "tidy"


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@cache
def digest(path: str) -> bytes:
    return hashlib.sha256(Path(path).read_bytes()).digest()


def dependencies(build: Path) -> dict[str, list[str]]:
    """Every file that each object was compiled from, the source itself included."""
    found = {}
    for block in output_of("ninja", "-C", str(build), "-t", "deps").split("\n\n"):
        if lines := block.strip().splitlines():
            found[lines[0].split(": #deps")[0]] = [str(build / line.strip()) for line in lines[1:]]
    return found


def check(build: Path, source: str, key: str) -> bool:
    if (PASSED / key).exists():
        return True
    result = subprocess.run([TIDY, "--quiet", "-p", str(build), source], capture_output=True, text=True)
    if result.returncode == 0:
        (PASSED / key).touch()
    else:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main(folder: str, *prefixes: str) -> int:
    build = Path(folder).resolve()
    PASSED.mkdir(parents=True, exist_ok=True)
    inputs = dependencies(build)
    setup = output_of(TIDY, "--version").encode() + digest(str(ROOT / ".clang-tidy"))
    keys = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"])
        if not source.is_relative_to(build) and str(source.relative_to(ROOT)).startswith(prefixes or ""):
            words = entry["command"].split()
            flags = entry["command"].replace(str(ROOT), "").encode()
            contents = b"".join(sorted(digest(path) for path in inputs[words[words.index("-o") + 1]]))
            keys[str(source.relative_to(ROOT))] = hashlib.sha256(setup + flags + contents).hexdigest()

    unbuilt = set(output_of("git", "-C", str(ROOT), "ls-files", "*.cpp").splitlines()) - keys.keys()
    if unbuilt and not prefixes:
        print("not part of the build, so not checked:", *sorted(unbuilt))
        return 1
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = list(pool.map(lambda source: check(build, str(ROOT / source), keys[source]), keys))
    print(f"clang-tidy: {sum(clean)} of {len(clean)} files clean")
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
