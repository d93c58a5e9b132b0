"""Runs clang-tidy on every C++ source of a finished Ninja build: tidy.py BUILD_DIR [PATH_PREFIX...].

Sources are checked in the units that they are compiled in. A unit that passed is not checked again until it, a
file that it includes, its flags or the checks change.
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
CHECKS = ROOT / ".clang-tidy"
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


def commands_for_clang(build: Path) -> str:
    """Writes the compilation database again, without the option that only g++ knows."""
    text = (build / "compile_commands.json").read_text().replace(" -mstringop-strategy=libcall", "")
    (build / "tidy").mkdir(exist_ok=True)
    (build / "tidy" / "compile_commands.json").write_text(text)
    return text


def check(build: Path, source: str, key: str) -> bool:
    if (PASSED / key).exists():
        return True
    result = subprocess.run([TIDY, "--quiet", f"--config-file={CHECKS}", "-p", str(build / "tidy"), source],
                            capture_output=True, text=True)
    if result.returncode == 0:
        (PASSED / key).touch()
    else:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main(folder: str, *prefixes: str) -> int:
    build = Path(folder).resolve()
    PASSED.mkdir(parents=True, exist_ok=True)
    inputs = dependencies(build)
    setup = output_of(TIDY, "--version").encode() + digest(str(CHECKS))
    tracked = set(output_of("git", "-C", str(ROOT), "ls-files", "-co", "--exclude-standard", "*.cpp").splitlines())
    unbuilt = set(tracked)
    keys = {}
    for entry in json.loads(commands_for_clang(build)):
        words = entry["command"].split()
        files = inputs.get(words[words.index("-o") + 1], [])
        sources = tracked & {os.path.relpath(Path(path).resolve(), ROOT) for path in files if path.endswith(".cpp")}
        if any(source.startswith(prefixes or "") for source in sources):
            unbuilt -= sources
            flags = entry["command"].replace(str(ROOT), "").encode()
            keys[entry["file"]] = hashlib.sha256(setup + flags + b"".join(sorted(map(digest, files)))).hexdigest()

    if unbuilt and not prefixes:
        print("not part of the build, so not checked:", *sorted(unbuilt))
        return 1
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = list(pool.map(lambda source: check(build, source, keys[source]), keys))
    print(f"clang-tidy: {sum(clean)} of {len(clean)} units clean")
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
