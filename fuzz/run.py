"""Runs every fuzz target: run.py BUILD_DIR [LIBFUZZER_ARG...].

Without arguments for libFuzzer, each target replays its seeds and regression inputs, and gets a short seeded run. With
them, what a target finds is kept in BUILD_DIR/fuzz/corpus for the next such run.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fuzzer import Fuzzer, built
from seeds import seeds

SHORT_RUNS = {"message": 3000, "values": 10000, "stream": 5000, "multipart": 10000, "sdp": 10000, "pcscf": 500,
              "identity": 10000, "proxies": 500, "ulp": 3000, "supl": 80, "mikey": 5000, "mcptt": 60, "relay": 100,
              "adapter": 600, "bodies": 3000, "capture": 1000, "files": 1000, "packets": 10000}


def tell(fuzzer: Fuzzer, passed: bool, log: list[str]) -> bool:
    if passed:
        print(f"fuzz {fuzzer.name}: ok", *log[-1:], sep="  ", flush=True)
    else:
        print(*log[-80:], f"fuzz {fuzzer.name}: FAILED; see {fuzzer.folder('findings')}", sep="\n", flush=True)
    return passed


def short_run(fuzzer: Fuzzer) -> bool:
    passed, log = fuzzer.run("-seed=24229", f"-runs={SHORT_RUNS[fuzzer.name]}", "-reload=0", fuzzer.folder("seeds"))
    return tell(fuzzer, passed, log.splitlines())


def run_with(fuzzer: Fuzzer, arguments: list[str]) -> bool:
    command = fuzzer.command(*arguments, fuzzer.folder("corpus"), fuzzer.folder("seeds"))
    return tell(fuzzer, subprocess.run(command).returncode == 0, [])


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0].startswith("-"):
        print(__doc__, file=sys.stderr)
        return 2
    try:
        fuzzers = built(Path(arguments[0]))
    except FileNotFoundError as error:
        print(error, file=sys.stderr)
        return 2
    inputs = seeds()
    for fuzzer in fuzzers:
        fuzzer.sow(inputs[fuzzer.name])
    if arguments[1:]:
        passed = [run_with(fuzzer, arguments[1:]) for fuzzer in fuzzers]
    else:
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            passed = list(pool.map(short_run, fuzzers))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
