"""Turns the log of a failed run into a small regression input."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from fuzzer import Fuzzer, name_for

# Looking up the names in a stack trace takes longer than all the rest of a failing run.
QUICKLY = {"ASAN_OPTIONS": "symbolize=0", "UBSAN_OPTIONS": "symbolize=0"}
CAUSES = (r"^does not hold: (.*)", r"(Assertion '.*' failed)", r"^terminate called after (throwing .*)",
          r"^SUMMARY: \w+: \d+ byte.*(leaked)", r"^SUMMARY: \w+Sanitizer: (\S+)", r"^SUMMARY: libFuzzer: (.*)")


@dataclass(frozen=True)
class Finding:
    cause: str
    log: Path
    kept: Path | None = None  # None if the target failed without an input to blame.
    original_size: int = 0
    replays: bool = False

    def __str__(self) -> str:
        if self.kept is None:
            return f"{self.cause}\n  log    {self.log}"
        size = self.kept.stat().st_size
        note = f"{size} of {self.original_size} bytes" if self.replays else "it did not fail in the same way again"
        return f"{self.cause}\n  log    {self.log}\n  input  {self.kept} ({note})"


def cause_in(log: str) -> str:
    found = (re.search(pattern, log, re.MULTILINE) for pattern in CAUSES)
    return next((match[1] for match in found if match), "the target failed")


def fails_with(fuzzer: Fuzzer, path: Path, cause: str) -> bool:
    passed, log = fuzzer.run(path, **QUICKLY)
    return not passed and cause_in(log) == cause


def shortest_start(fuzzer: Fuzzer, path: Path, cause: str, deadline: float) -> bytes:
    """Cuts off what follows the fault, which libFuzzer is slow to do for a series of moves."""
    data = path.read_bytes()
    passes, fails = 0, len(data)
    while fails - passes > 1 and time.monotonic() < deadline:
        middle = (passes + fails) // 2
        path.write_bytes(data[:middle])
        passes, fails = (passes, middle) if fails_with(fuzzer, path, cause) else (middle, fails)
    path.write_bytes(data[:fails])
    return data[:fails]


def minimised(fuzzer: Fuzzer, original: Path, cause: str, seconds: float) -> bytes:
    """The least input that is reached in this time, unless libFuzzer strays to another fault."""
    deadline = time.monotonic() + seconds
    with tempfile.TemporaryDirectory() as folder:
        start, least = Path(shutil.copy(original, folder)), Path(folder, "least")
        data = shortest_start(fuzzer, start, cause, deadline)
        command = fuzzer.command("-minimize_crash=1", f"-max_total_time={max(1, round(seconds / 6))}",
                                 f"-exact_artifact_path={least}", start)
        # That time is for each step, which is a process of its own; so they get a group that can be ended.
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True,
                              env={**os.environ, **fuzzer.environment, **QUICKLY}) as process:
            try:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(deadline - time.monotonic())
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
        return least.read_bytes() if least.exists() and fails_with(fuzzer, least, cause) else data


def examine(fuzzer: Fuzzer, log: str, seconds: float) -> Finding:
    cause = cause_in(log)
    written = re.findall(r"Test unit written to (.*/(?:crash|leak|oom|timeout)-[0-9a-f]+)$", log, re.MULTILINE)
    log_file = fuzzer.folder("findings") / f"{Path(written[-1]).name if written else 'failure'}.log"
    log_file.write_text(log)
    if not written:
        return Finding(cause, log_file)

    original = Path(written[-1])
    folder = fuzzer.regressions / fuzzer.name
    data = original.read_bytes()
    replays = fails_with(fuzzer, original, cause)
    known = {path.read_bytes(): path for path in folder.glob("*")}
    if replays and data not in known:
        data = minimised(fuzzer, original, cause, seconds)
    words = "-".join(re.findall(r"[a-z0-9]+", cause.lower())[:8])
    kept = known.get(data, folder / f"{words}-{name_for(data)[:8]}")
    folder.mkdir(parents=True, exist_ok=True)
    kept.write_bytes(data)
    return Finding(cause, log_file, kept, original.stat().st_size, replays)
