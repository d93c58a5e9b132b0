"""The reference adapter with one fault: faulty_adapter.py MAYDAY FAULT [ARGUMENT]."""

import json
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path


def misreading(fault, text, is_repeat):
    if (fault == "ignores-repeats" and is_repeat) or (fault == "ignores-100" and text.startswith("SIP/2.0 100")):
        return "\r\n"
    if fault == "forwards-repeats" and is_repeat:
        return text.replace("z9hG4bK", "z9hG4bKanew").replace("Call-ID: ", "Call-ID: anew")
    return text


def main(binary, fault, argument=""):
    reference = subprocess.Popen([binary, "adapter"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    resets, sequence, heard, forwarded = 0, None, set(), {}
    for line in sys.stdin:
        request = json.loads(line)
        operation = request["op"]
        if operation == "input" and "text" in request["input"]:
            text = request["input"]["text"]
            misread = misreading(fault, text, text in heard)
            line = json.dumps(request | {"input": request["input"] | {"text": misread}}) + "\n"
            heard.add(text)
        print(line, end="", file=reference.stdin, flush=True)
        reply = json.loads(reference.stdout.readline())
        resets += operation == "reset"
        if operation == "hello":
            if fault == "dies-in-third-vector":
                with Path(argument).open("a") as starts:
                    starts.write("started\n")
            if fault == "hostile-text":
                reply["name"] = argument
            if fault == "declares-nothing":
                reply |= {"roles": [], "codecs": []}
        elif fault == "exits" or (fault == "dies-in-third-vector" and resets == 3 and operation == "input"):
            os._exit(0)
        elif fault == "hangs":
            time.sleep(600)
        elif fault == "echoes":
            reply = request
        elif fault == "garbage":
            os.write(1, b"\xff\x00 not JSON\n")
        elif fault == "stale-id":
            reply["reply_to"] -= 1
        elif fault == "empty-reply":
            reply = {"reply_to": request["id"]}
        elif fault == "hostile-text":
            reply = {"reply_to": request["id"], "error": argument}
        elif fault == "no-outputs" and operation != "decode":
            reply["outputs"] = []
        elif fault == "silent-after-100" and any(text.startswith("SIP/2.0 100") and " INFO" in text for text in heard):
            reply["outputs"] = [output for output in reply["outputs"] if not output["text"].startswith("INFO ")]
        elif fault == "forwards-copies" and operation == "input":
            requests = [output for output in reply["outputs"] if not output["text"].startswith("SIP/2.0")]
            if text in forwarded:
                reply["outputs"] += forwarded[text]
            elif not text.startswith("SIP/2.0"):
                forwarded[text] = requests
        elif fault == "never-rests" and operation != "decode":
            reply |= {"outputs": [], "deadline_ms": 0}
        elif fault == "refuses-all" and operation == "decode":
            reply = {"reply_to": request["id"], "refused": "no"}
        elif fault == "accepts-all" and "refused" in reply:
            reply = {"reply_to": request["id"], "decoded": {}}
        elif fault == "one-sequence-number":
            for output in reply.get("outputs", []):
                if output.get("hex", "").startswith("80"):
                    sequence = sequence or output["hex"][4:8]
                    output["hex"] = output["hex"][:4] + sequence + output["hex"][8:]
        elif fault == "replaces":
            old, new = json.loads(argument)
            for output in reply.get("outputs", []):
                output["text"] = output["text"].replace(old, new)
        print(json.dumps(reply), flush=True)


def command(binary, *arguments):
    return "exec " + shlex.join([sys.executable, "-S", __file__, binary, *map(str, arguments)])


if __name__ == "__main__":
    main(*sys.argv[1:])
