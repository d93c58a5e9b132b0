"""Lays targets out for ClusterFuzzLite, with their seeds and dictionaries: export.py BUILD_DIR OUT_DIR TARGET..."""

import shutil
import sys
from pathlib import Path

from fuzzer import HERE, built, dictionary_of
from seeds import seeds


def main(build: Path, out: Path, names: list[str]) -> None:
    for folder in ("vectors", "conformance/examples/relay"):
        shutil.copytree(HERE.parent / folder, out / "fuzz-data" / folder, dirs_exist_ok=True)
    inputs = seeds()
    for fuzzer in built(build, names):
        program = shutil.copy(fuzzer.program, out)
        shutil.copy(dictionary_of(fuzzer.name), f"{program}.dict")
        fuzzer.sow(inputs[fuzzer.name])
        shutil.make_archive(f"{program}_seed_corpus", "zip", fuzzer.folder("seeds"))


if __name__ == "__main__":
    if len(sys.argv) < 4:
        print(__doc__, file=sys.stderr)
        sys.exit(2)
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
