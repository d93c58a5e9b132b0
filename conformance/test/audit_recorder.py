"""An adapter that stands before the reference's, and writes down the traffic of each vector as one line of JSON.

Usage: audit_recorder.py MAYDAY OUTPUT
"""

import json
import subprocess
import sys

AFTERMATH_MS = 70_000  # Each recording goes on for this long, so that the reference's timers run out in it.


class Recorder:
    def __init__(self, binary, output):
        self.reference = subprocess.Popen([binary, "adapter"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.output = output
        self.recording, self.now, self.deadline = None, 0, None

    def ask(self, request):
        self.reference.stdin.write(json.dumps(request).encode() + b"\n")
        self.reference.stdin.flush()
        line = self.reference.stdout.readline()
        reply = json.loads(line)
        self.now, self.deadline = request.get("now_ms", 0), reply.get("deadline_ms")
        if "input" in request:
            self.recording["events"].append([self.now, "in", request["input"]])
        for output in reply.get("outputs", []):
            self.recording["events"].append([self.now, "out", output])
        return line

    def finish(self):
        if self.recording is None:
            return
        end = self.now + AFTERMATH_MS
        while self.deadline is not None and self.deadline <= end:
            self.ask({"id": 0, "op": "advance", "now_ms": max(self.now, self.deadline)})
        print(json.dumps(self.recording | {"end_ms": end}), file=self.output, flush=True)

    def serve(self):
        for line in sys.stdin.buffer:
            request = json.loads(line)
            if request["op"] == "reset":
                self.finish()
                self.recording = {"config": request["config"], "unix_time": request["unix_time"], "events": []}
            sys.stdout.buffer.write(self.ask(request))
            sys.stdout.buffer.flush()
        self.finish()


if __name__ == "__main__":
    with open(sys.argv[2], "w") as file:
        Recorder(sys.argv[1], file).serve()
