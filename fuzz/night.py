"""Fuzzes for a given time, keeps the corpus, turns each failure into a regression input, and counts the lines reached.

The status is 0 if nothing was found; 1 after a finding, or with too little coverage; and 2 if it could not run.
"""

import argparse
import itertools
import math
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import line_coverage
from finding import Finding, examine
from fuzzer import NAMES, Fuzzer, built, emptied
from seeds import seeds


def duration(text: str) -> int:
    if not (match := re.fullmatch(r"([1-9][0-9]*)([smh]?)", text)):
        raise argparse.ArgumentTypeError(f'expected a time such as 90s, 10m or 8h, not "{text}"')
    return int(match[1]) * {"": 1, "s": 1, "m": 60, "h": 3600}[match[2]]


def merge(fuzzer: Fuzzer, profiles: Path) -> str | None:
    """Keeps the inputs that add coverage, or returns the log. Each runs once, which gives the profile."""
    corpus, merged = fuzzer.folder("corpus"), emptied(fuzzer.folder("merging"))
    passed, log = fuzzer.run("-merge=1", merged, corpus, fuzzer.folder("seeds"),
                             LLVM_PROFILE_FILE=f"{profiles}/{fuzzer.name}-%p.profraw")
    if not passed:
        return log
    shutil.rmtree(corpus)
    merged.rename(corpus)
    return None


def night(fuzzers: list[Fuzzer], seconds: int, jobs: int, profiles: Path, minimise: int,
          *arguments: str) -> dict[str, Finding]:
    """Gives each target at least one turn of this length, and returns the first finding of each."""
    findings: dict[str, Finding] = {}

    def note(fuzzer: Fuzzer, log: str) -> None:
        if fuzzer.name not in findings:
            findings[fuzzer.name] = examine(fuzzer, log, minimise)
            print(f"{fuzzer.name}: FOUND {findings[fuzzer.name]}", flush=True)

    def turn(fuzzer: Fuzzer) -> None:
        if fuzzer.name in findings:
            return
        passed, log = fuzzer.run(f"-max_total_time={seconds}", *arguments, fuzzer.folder("corpus"),
                                 fuzzer.folder("seeds"))
        if passed:
            print(f"{fuzzer.name}: {log.splitlines()[-1]}", flush=True)
        else:
            note(fuzzer, log)

    def tidy(fuzzer: Fuzzer) -> None:
        if (log := merge(fuzzer, profiles)) is not None:
            note(fuzzer, log)

    # Jobs that the last round would leave idle take a second turn at a target, on the same corpus.
    turns = math.ceil(len(fuzzers) / jobs) * jobs
    pool = ThreadPoolExecutor(jobs)
    try:
        list(pool.map(turn, itertools.islice(itertools.cycle(fuzzers), turns)))
        list(pool.map(tidy, fuzzers))
    finally:
        pool.shutdown(cancel_futures=True)
    return findings


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev night", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("duration", type=duration, metavar="DURATION",
                        help="such as 90s, 10m or 8h; minimising, merging and counting come on top")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"all, or some of {', '.join(NAMES)}")
    parser.add_argument("-j", "--jobs", type=int, default=len(os.sched_getaffinity(0)), metavar="N",
                        help="how many targets run at once (default: one for each core)")
    parser.add_argument("--each", action="store_true", help="give DURATION to each target, instead of sharing it")
    parser.add_argument("--minimise", type=duration, default=60, metavar="DURATION",
                        help="the most to spend on making one finding smaller (default: 60s)")
    parser.add_argument("--least-coverage", type=float, default=0, metavar="PERCENT", help="fail below this total")
    options = parser.parse_intermixed_args()
    if unknown := [name for name in options.targets if name not in NAMES]:
        parser.error(f"there is no target {unknown[0]}; there are: {', '.join(NAMES)}")
    if options.jobs < 1:
        parser.error("--jobs has to be at least 1")
    return options


def main() -> int:
    options = read_options()
    every = built(options.build)
    line_coverage.listed()  # A slip there should show now, and not in the morning.
    fuzzers = [fuzzer for fuzzer in every if fuzzer.name in (options.targets or NAMES)]
    seconds = max(1, options.duration // (1 if options.each else math.ceil(len(fuzzers) / options.jobs)))
    print(f"night: {len(fuzzers)} of {len(every)} targets, {seconds} s a turn, {options.jobs} at once", flush=True)
    inputs = seeds()
    for fuzzer in fuzzers:
        fuzzer.sow(inputs[fuzzer.name])
    work = every[0].work
    profiles = emptied(work / "profiles")
    findings = night(fuzzers, seconds, options.jobs, profiles, options.minimise)

    files = line_coverage.measure([fuzzer.program for fuzzer in every], list(profiles.iterdir()), profiles / "all")
    total = line_coverage.percent(*files.values())
    report = [line_coverage.table(files), *(f"{name}: FOUND {finding}" for name, finding in findings.items())]
    if total < options.least_coverage:
        report.append(f"coverage is below {options.least_coverage:g}%")
    report.append(f"night: findings in {len(findings)} of {len(fuzzers)} targets, {total:.1f}% of the lines\n")
    (work / "night.txt").write_text("\n".join(report))
    print(*report, sep="\n", end="")
    return 1 if findings or total < options.least_coverage else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, LookupError, subprocess.CalledProcessError) as error:
        print(f"night: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
