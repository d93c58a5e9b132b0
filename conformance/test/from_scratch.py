#!/usr/bin/env python3
"""Installs the last commit in the ways that a user would, and runs it outside the checkout.

git    builds a clone, installs it, deletes the clone, and runs the suite
fetch  builds the example consumer through FetchContent, and runs it
dpkg   installs the Debian packages, runs the suite and the consumer, and purges them; needs root
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CONSUMER = "conformance/examples/consumer"
PACKAGES = ["libmayday-dev", "mayday"]
CHECKS = ["git", "fetch", "dpkg"]


def call(*command: str | Path, folder: Path) -> str:
    print("+", *command, flush=True)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MAYDAY_")}
    done = subprocess.run(command, cwd=folder, env=environment, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)
    if done.returncode != 0:
        sys.exit(f"{done.stdout}\nthat ended with status {done.returncode}")
    return done.stdout


def build(source: Path, folder: Path, *arguments: str, target: str = "all") -> None:
    call("cmake", "-S", source, "-B", folder, "-G", "Ninja", *arguments, folder=folder.parent)
    call("cmake", "--build", folder, "-j", str(os.cpu_count()), "--target", target, folder=folder.parent)


def run_suite(command: Path, folder: Path) -> None:
    print(call(command, "run", folder=folder).splitlines()[-1])


def run_consumer(source: Path, folder: Path, *arguments: str) -> None:
    build(source, folder, *arguments, target="consumer")
    if "INVITE urn:service:sos" not in call(folder / "consumer", folder=folder):
        sys.exit("the consumer forwarded no emergency call")


def check_packages(folder: Path) -> None:
    try:
        call("dpkg", "-i", *folder.glob("dist/*.deb"), folder=folder)
        run_suite(Path("/usr/bin/mayday"), folder)
        run_consumer(Path("/usr/share/mayday", CONSUMER), folder / "with-packages")
    finally:
        call("dpkg", "--purge", *PACKAGES, folder=folder)


def check(checks: list[str], folder: Path) -> None:
    commit = call("git", "rev-parse", "HEAD", folder=ROOT).strip()
    if "git" in checks or "dpkg" in checks:
        clone = folder / "clone"
        call("git", "clone", ROOT.as_uri(), clone, folder=folder)
        call("git", "checkout", "--detach", commit, folder=clone)
        build(clone, clone / "build")
        call("cmake", "--install", "build", "--prefix", folder / "prefix", folder=clone)
        call("cpack", "--config", "build/CPackConfig.cmake", "-B", folder / "dist", folder=clone)
        shutil.rmtree(clone)
    if "git" in checks:
        run_suite(folder / "prefix/bin/mayday", folder)
    if "dpkg" in checks:
        check_packages(folder)
    if "fetch" in checks:
        run_consumer(ROOT / CONSUMER, folder / "fetched", f"-DMAYDAY_GIT_URL={ROOT.as_uri()}",
                     f"-DMAYDAY_GIT_TAG={commit}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checks", nargs="*", metavar="CHECK", help="by default all three")
    checks = parser.parse_args().checks or CHECKS
    if not set(checks) <= set(CHECKS):
        parser.error(f"the checks are {', '.join(CHECKS)}")
    if "dpkg" in checks and os.geteuid() != 0:
        parser.error("the dpkg check needs root")
    if "dpkg" in checks and any(subprocess.run(["dpkg", "-s", name], capture_output=True).returncode == 0
                                for name in PACKAGES):
        parser.error("mayday's packages are installed, and the dpkg check would remove them")
    with tempfile.TemporaryDirectory(prefix="mayday-") as folder:
        check(checks, Path(folder))
    print("passed:", *checks)


if __name__ == "__main__":
    main()
