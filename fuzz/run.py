"""Runs every fuzz target: run.py BUILD_DIR [LIBFUZZER_ARG...].

Without arguments for libFuzzer, each target gets a short seeded run from the seeds alone. With them, what a target
finds is kept in BUILD_DIR/fuzz/corpus for the next such run.
"""

import hashlib
import shutil
import subprocess
import sys
from pathlib import Path

from seeds import seeds

HERE = Path(__file__).resolve().parent
SHORT_RUNS = {"message": 5000, "values": 10000, "stream": 10000, "multipart": 20000, "sdp": 20000, "pcscf": 1000,
              "identity": 10000, "proxies": 1000, "ulp": 20000, "supl": 100,
              "mikey": 5000, "mcptt": 150, "relay": 200}


def fill(folder: Path, inputs: list[bytes]) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for data in inputs:
        (folder / hashlib.sha256(data).hexdigest()[:16]).write_bytes(data)
    return folder


def run(work: Path, name: str, inputs: list[bytes], arguments: list[str]) -> bool:
    regressions = [path.read_bytes() for path in HERE.glob(f"regressions/{name}/*")]
    folders = [fill(work / "seeds" / name, inputs + regressions)]
    findings = work / "findings" / name
    findings.mkdir(parents=True, exist_ok=True)
    if arguments:
        folders.insert(0, work / "corpus" / name)
        folders[0].mkdir(parents=True, exist_ok=True)
    command = [str(work / f"fuzz_{name}"), f"-dict={HERE / 'sip.dict'}", f"-artifact_prefix={findings}/", "-timeout=25"]
    command += arguments or ["-seed=24229", f"-runs={SHORT_RUNS[name]}", "-reload=0"]
    result = subprocess.run([*command, *map(str, folders)], stderr=None if arguments else subprocess.PIPE)
    log = (result.stderr or b"").decode(errors="replace").splitlines()
    if result.returncode != 0:
        print(*log[-80:], f"fuzz {name}: FAILED; see {findings}", sep="\n", flush=True)
    else:
        print(f"fuzz {name}: ok", *log[-1:], sep="  ", flush=True)
    return result.returncode == 0


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0].startswith("-"):
        print(__doc__, file=sys.stderr)
        return 2
    work = Path(arguments[0]).resolve() / "fuzz"
    names = sorted(path.stem for path in HERE.glob("targets/*.cpp"))
    if missing := [name for name in names if not (work / f"fuzz_{name}").exists()]:
        print(f"not built in {work}: {', '.join(missing)}; ./dev fuzz builds them", file=sys.stderr)
        return 2
    inputs = seeds()
    passed = [run(work, name, inputs[name], arguments[1:]) for name in names]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
