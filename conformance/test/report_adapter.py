"""The reference adapter, with changes to what it says: report_adapter.py MAYDAY PLAN.

The plan is a JSON file with any of "hello" (members that replace the greeting's), "replace" (old and new bytes, in
hexadecimal), "add" (outputs to put before those for the first input), "error" and "refused" (replies to the others).
"""

import json
import subprocess
import sys
from pathlib import Path


def main(binary, path):
    plan = json.loads(Path(path).read_text())
    reference = subprocess.Popen([binary, "adapter"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    for line in sys.stdin:
        request = json.loads(line)
        print(line, end="", file=reference.stdin, flush=True)
        reply = json.loads(reference.stdout.readline())
        if request["op"] == "hello":
            reply |= plan.get("hello", {})
        elif answer := {key: plan[key] for key in ("error", "refused") if key in plan}:
            reply = {"reply_to": request["id"]} | answer
        for output in reply.get("outputs", []) if "replace" in plan else []:
            if output["kind"] == "bytes":
                data = output.pop("text").encode() if "text" in output else bytes.fromhex(output["hex"])
                output["hex"] = data.replace(*map(bytes.fromhex, plan["replace"])).hex()
        if request["op"] == "input":
            reply["outputs"] = plan.pop("add", []) + reply["outputs"]
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
