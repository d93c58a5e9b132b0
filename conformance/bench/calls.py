"""The CPU time of an emergency call through mayday, Kamailio and a bare forwarder; and mayday's endurance."""

import argparse
import ctypes
import statistics
import sys
import tempfile
import time
from pathlib import Path

from load import Proxy, between_peers, call, cpu_seconds, proxies, resident_mib

SETTLING = 40  # Seconds after which no transaction is left: 64*T1, and a margin.
PR_SET_THP_DISABLE = 41  # prctl(2). Child processes inherit it.


def cost(proxy: Proxy, folder: Path, calls: int, rate: int, settling: float) -> float:
    """Microseconds for each call, up to the end of its last transaction."""
    with between_peers(proxy, folder) as group:
        before = cpu_seconds(group)
        completed = call(proxy, folder, calls, rate)
        time.sleep(settling if proxy.edits_messages else 0)
        spent = cpu_seconds(group) - before
    if completed != calls:
        shortfall = f"{proxy.name} completed {completed} of {calls} calls"
        # Kamailio now and then loses a few. They count as made, which is in its favour.
        if proxy.name != "Kamailio" or completed < 0.99 * calls:
            raise SystemExit(shortfall)
        print(shortfall, flush=True)
    return spent / calls * 1e6


def compare(known: dict[str, Proxy], folder: Path, arguments: argparse.Namespace) -> None:
    """The machine's speed drifts, so the proxies take turns, and each is set against Kamailio in the same round."""
    rounds = [{name: cost(proxy, folder, arguments.calls, arguments.rate, arguments.settling)
               for name, proxy in known.items()} for _ in range(arguments.rounds)]
    for name in known:
        spent = statistics.median(costs[name] for costs in rounds)
        shares = [costs[name] / costs["Kamailio"] for costs in rounds]
        print(f"call through {name:<10}{spent:7.0f} us of CPU  {statistics.median(shares):.2f} of Kamailio's "
              f"({min(shares):.2f} to {max(shares):.2f})", flush=True)


def endure(proxy: Proxy, folder: Path, calls: int, rate: int, settling: float) -> bool:
    with between_peers(proxy, folder) as process:
        start = resident_mib(process)
        completed = call(proxy, folder, calls, rate)
        loaded = resident_mib(process)
        time.sleep(settling)
        print(f"endurance: {completed} of {calls} calls completed at {rate} a second; resident memory {start:.1f} MiB "
              f"before, {loaded:.1f} at the last call, {resident_mib(process):.1f} after {settling:g} s of quiet")
    return completed == calls


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("--calls", type=int, default=20_000)
    parser.add_argument("--rate", type=int, default=2000, help="calls a second")
    parser.add_argument("--rounds", type=int, choices=range(1, 100), default=3, metavar="COUNT")
    parser.add_argument("--endurance", type=int, default=100_000, metavar="CALLS", help="0 leaves it out")
    parser.add_argument("--settling", type=float, default=SETTLING, metavar="SECONDS")
    parser.add_argument("--small-pages", action="store_true", help="as on a system without transparent huge pages")
    arguments = parser.parse_args()
    if arguments.small_pages and ctypes.CDLL(None).prctl(PR_SET_THP_DISABLE, *map(ctypes.c_ulong, (1, 0, 0, 0))) != 0:
        raise SystemExit("this system does not let a process turn huge pages off")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        known = proxies(arguments.build.resolve(), folder)
        if arguments.calls > 0:
            compare(known, folder, arguments)
        if arguments.endurance > 0:
            return 0 if endure(known["mayday"], folder, arguments.endurance, arguments.rate, arguments.settling) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
