"""Shows that a night finds planted faults and minimises them: planted.py BUILD_DIR.

It works in a temporary folder, and leaves the corpus and the regression inputs alone.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from finding import fails_with
from fuzzer import Fuzzer, built
from night import night
from seeds import seeds

MUTANT = "ibcf-entry/screened+next[!always_private,!indicated]/negate"


def is_caught(sound: Fuzzer, planted: Fuzzer, cause: str) -> bool:
    planted.sow(sorted(seeds()[planted.name], key=len)[-20:])
    finding = night([planted], 120, 1, planted.folder("profiles"), 12, "-seed=24229").get(planted.name)
    if finding is None or finding.kept is None:
        print(f"planted: {cause} was NOT found")
        return False
    claims = {"it is the planted fault": finding.cause == cause,
              "the input was made smaller": finding.kept.stat().st_size < finding.original_size,
              "it fails with the fault": fails_with(planted, finding.kept, cause),
              "it passes without": sound.run(finding.kept)[0]}
    for claim, holds in claims.items():
        print(f"  {'yes' if holds else 'NO '}    {claim}", flush=True)
    return all(claims.values())


def main(build: str) -> int:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        sound = {one.name: replace(one, work=work, regressions=work / "regressions") for one in built(Path(build))}
        packets, proxies = sound["packets"], sound["proxies"]
        caught = [
            is_caught(packets, replace(packets, program=packets.program.with_name("planted_packets")),
                      "heap-buffer-overflow"),
            is_caught(proxies, replace(proxies, environment={"MAYDAY_FUZZ_MUTANT": MUTANT}), "enters-screened")]
    print(f"planted: {sum(caught)} of {len(caught)} faults found and minimised")
    return 0 if all(caught) else 1


if __name__ == "__main__":
    if len(sys.argv) != 2:
        print(__doc__, file=sys.stderr)
        sys.exit(2)
    sys.exit(main(sys.argv[1]))
