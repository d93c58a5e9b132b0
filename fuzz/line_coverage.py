"""The lines of the files in coverage.txt that some runs of the targets reached."""

import itertools
import subprocess
import sys
from pathlib import Path

from fuzzer import HERE

ROOT = HERE.parent
Lines = dict[int, bool]


def listed() -> list[str]:
    files = []
    for line in (HERE / "coverage.txt").read_text().splitlines():
        folder, *patterns = line.partition("#")[0].split() or [""]
        for pattern in patterns:
            if not (found := sorted((ROOT / folder).glob(pattern))):
                raise LookupError(f"coverage.txt: there is no {folder}/{pattern}")
            files += [str(path.relative_to(ROOT)) for path in found]
    return files


def measure(programs: list[Path], profiles: list[Path], merged: Path) -> dict[str, Lines]:
    subprocess.run(["llvm-profdata-19", "merge", "-sparse", "-o", merged, *profiles], check=True)
    export = subprocess.run(["llvm-cov-19", "export", "-format=lcov", "-skip-functions", "-skip-branches",
                             f"-instr-profile={merged}", *(f"-object={program}" for program in programs)],
                            capture_output=True, text=True)
    # That warning is about inline functions which one program uses and another does not.
    sys.stderr.writelines(line for line in export.stderr.splitlines(True) if "mismatched data" not in line)
    export.check_returncode()
    files: dict[str, Lines] = {name: {} for name in listed()}
    lines: Lines = {}
    for record in export.stdout.splitlines():
        kind, _, value = record.partition(":")
        if kind == "SF":  # A file may be reached by several paths, through the links of the build tree.
            lines = next((files[name] for name in files if value.endswith("/" + name)), {})
        elif kind == "DA":
            number, count = map(int, value.split(",")[:2])
            lines[number] = lines.get(number, False) or count > 0
    if absent := [name for name, known in files.items() if not known]:
        raise LookupError(f"coverage.txt: no target has code of {', '.join(absent)}")
    return files


def percent(*files: Lines) -> float:
    return 100 * sum(sum(lines.values()) for lines in files) / sum(map(len, files))


def missed(lines: Lines) -> str:
    runs = [list(run) for reached, run in itertools.groupby(sorted(lines), lines.get) if not reached]
    return " ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def table(files: dict[str, Lines]) -> str:
    def row(name: str, *parts: Lines) -> str:
        reached = sum(sum(lines.values()) for lines in parts)
        return f"{name:48} {reached:7} {sum(map(len, parts)):6} {percent(*parts):6.1f}%"

    rows = [f"{row(name, lines)}  {missed(lines)}".rstrip() for name, lines in files.items()]
    return "\n".join([f"{'file':48} reached  lines          missed", *rows, row("total", *files.values())]) + "\n"
