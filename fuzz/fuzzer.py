"""One built fuzz target, and the folders that belong to it."""

import hashlib
import os
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
NAMES = sorted(path.stem for path in HERE.glob("targets/*.cpp"))


def name_for(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def dictionary_of(name: str) -> Path:
    own = HERE / f"{name}.dict"
    return own if own.exists() else HERE / "sip.dict"


@dataclass(frozen=True)
class Fuzzer:
    name: str
    program: Path
    work: Path
    regressions: Path = HERE / "regressions"
    environment: dict[str, str] = field(default_factory=dict)

    def folder(self, kind: str) -> Path:
        path = self.work / kind / self.name
        path.mkdir(parents=True, exist_ok=True)
        return path

    def sow(self, seeds: list[bytes]) -> None:
        """Makes these and the regression inputs the content of the folder "seeds"."""
        folder = emptied(self.folder("seeds"))
        for data in seeds + [path.read_bytes() for path in self.regressions.glob(f"{self.name}/*")]:
            (folder / name_for(data)).write_bytes(data)

    def command(self, *arguments: str | Path) -> list[str]:
        return [str(self.program), f"-dict={dictionary_of(self.name)}", f"-artifact_prefix={self.folder('findings')}/",
                "-timeout=25", "-report_slow_units=25", *map(str, arguments)]

    def run(self, *arguments: str | Path, **variables: str) -> tuple[bool, str]:
        """Whether libFuzzer ended well, and what it wrote."""
        result = subprocess.run(self.command(*arguments), stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                env={**os.environ, **self.environment, **variables})
        return result.returncode == 0, result.stdout.decode(errors="replace")


def built(build: Path, names: list[str] = NAMES) -> list[Fuzzer]:
    work = build.resolve() / "fuzz"
    fuzzers = [Fuzzer(name, work / f"fuzz_{name}", work) for name in names]
    if missing := [fuzzer.name for fuzzer in fuzzers if not fuzzer.program.exists()]:
        raise FileNotFoundError(f"not built in {work}: {', '.join(missing)}; ./dev fuzz builds them")
    return fuzzers
