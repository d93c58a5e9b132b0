"""Writes the MIKEY-SAKKE test keys in this folder anew: make_mcptt_keys.py MAYDAY. They protect nothing."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
NTP_AT_1970 = 2208988800
# Period 1 of a KMS with this period is the years 2000 to 2099, so its keys serve on virtual time and on the wire.
CENTURY = 3155673600
DAY = 86400
# Scenarios on virtual time start at START. The daily KMS changes its keys half a minute later.
START = 1800000000
MIDNIGHT = START + 30
Keys = dict[str, Any]


def main(program: str) -> None:
    def mikey(*arguments: object) -> str:
        return subprocess.run([program, "mikey", *map(str, arguments)], check=True, capture_output=True,
                              text=True).stdout

    def issue(kms: str, users: str, now: int = START, periods: int = 1) -> Keys:
        with tempfile.NamedTemporaryFile("w") as file:
            print(kms, file=file, flush=True)
            ids = [f"sip:{user}@mcptt.example" for user in users.split()]
            keys: Keys = json.loads(mikey("issue", "--kms", file.name, "--now", now, "--periods", periods, *ids))
        return keys

    def write(name: str, parts: list[Keys], only: str = "") -> None:
        users = [user for part in parts for user in part["users"] if only in user["uri"]]
        document = {"kms": [part["kms"] for part in parts], "users": users}
        (HERE / f"mcptt-{name}.json").write_text(json.dumps(document, indent=1) + "\n")

    home, second, third = (mikey("kms", f"kms-{number}.example", "--period", CENTURY) for number in (1, 2, 3))
    daily = mikey("kms", "kms-daily.example", "--period", DAY, "--offset", (MIDNIGHT + NTP_AT_1970) % DAY)
    lab = [issue(home, "alice bob carol dave"), issue(second, "alice bob"), issue(third, "bob"),
           issue(daily, "alice bob", periods=2)]
    write("lab", lab)
    write("alice", lab[:2], "alice")
    write("alice-daily", lab[3:], "alice")
    write("alice-expired", [issue(home, "alice", now=0)])


if __name__ == "__main__":
    main(*sys.argv[1:])
