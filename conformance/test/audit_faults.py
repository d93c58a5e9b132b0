"""Edits that turn a correct node's traffic into a faulty one's. Each gives a function from events to events.

`where` is a pattern for the start of a message that the node sent.
"""

import re
from dataclasses import replace

from harness import Message

REQUEST = r"(?!SIP/|ACK|CANCEL)"
INITIAL = REQUEST + r"(?![\s\S]*\nTo:[^\r]*;tag=)(?!REGISTER)(?=[\s\S]*\nVia:[\s\S]*\nVia:)"
LATER = REQUEST + r"(?=[\s\S]*\nTo:[^\r]*;tag=)"
FAILURE = r"SIP/2.0 [3-6]"


def status(code):
    return f"SIP/2.0 {code}"


def matches(event, where, sent=True):
    return event.sent == sent and event.kind == "bytes" and re.match(where, event.data.decode("latin-1"))


def each(where, change):
    """`change` is given an event and those before it, and gives the events that take its place."""
    def edit(events):
        return [new for index, event in enumerate(events)
                for new in (change(event, events[:index]) if matches(event, where) else [event])]
    return edit


def both(*edits):
    def edit(events):
        for one in edits:
            events = one(events)
        return events
    return edit


def rewritten(event, pattern, text, count=1):
    return replace(event, data=re.sub(pattern, text, event.data.decode("latin-1"), count=count).encode("latin-1"))


def sub(where, pattern, text, count=1):
    return each(where, lambda event, _: [rewritten(event, pattern, text, count)])


def strip(where, name):
    return sub(where, rf"(?i)\r\n{name}:[^\r]*", "", 0)


def add(where, line):
    return sub(where, r"\r\n\r\n", f"\r\n{line}\r\n\r\n")


def put(where, name, value):
    return both(strip(where, name), add(where, f"{name}: {value}"))


def drop(where):
    return each(where, lambda event, _: [])


def move(where, **changes):
    return each(where, lambda event, _: [replace(event, **changes)])


def answer(old, new):
    return sub(status(old), r" \d+ ", f" {new} ")


def cause_of(event, earlier, is_request):
    """What the node last received of the same transaction."""
    own = Message(event.data)
    for other in reversed(earlier):
        theirs = Message(other.data)
        if not other.sent and other.data.strip() and (theirs.status is None) == is_request and all(
                own.values(name) == theirs.values(name) for name in ("Call-ID", "CSeq")):
            return other
    return None


def keep(where, name):
    """The field goes on as it came."""
    def change(event, earlier):
        cause = cause_of(event, earlier, Message(event.data).status is None)
        values = Message(cause.data).values(name) if cause else []
        lines = "".join(f"\r\n{name}: {value}" for value in values)
        without = rewritten(event, rf"(?i)\r\n{name}:[^\r]*", "", 0)
        return [rewritten(without, r"\r\n\r\n", lambda _: lines + "\r\n\r\n")]
    return each(where, change)


def forward(where, to="127.0.0.1:6001"):
    """In place of this response, the request goes on."""
    def change(event, earlier):
        cause = cause_of(event, earlier, True)
        via = f"\r\nVia: SIP/2.0/UDP {event.local};branch=z9hG4bKfaulty\r\nRoute: <sip:{to};lr>\r\n"
        return [rewritten(replace(cause, sent=True, remote=to, time=event.time), "\r\n", via)] if cause else []
    return each(where, change)


def refuse(where, code, spare=0):
    """The node answers in place of one attempt to forward, after sparing some, and nothing follows."""
    def edit(events):
        attempts = {}
        for index, event in enumerate(events):
            if matches(event, where) and (cause := cause_of(event, events[:index], True)):
                attempts.setdefault(event.data, (index, cause))
        for index, cause in list(attempts.values())[spare:]:
            reply = replace(cause, sent=True, time=events[index].time, data=Message(cause.data).reply(code))
            return [*events[:index], reply]
        return events
    return edit


def again(where, *delays, anew=False, **changes):
    """Each such message is sent once more after each delay, `anew` with another branch."""
    def change(event, _):
        copy = rewritten(event, "z9hG4bK", "z9hG4bKanew") if anew else event
        return [event, *(replace(copy, time=event.time + delay, **changes) for delay in delays)]
    return both(each(where, change), in_order)


def once(where):
    """No repetitions."""
    return each(where, lambda event, earlier: [] if any(one.data == event.data for one in earlier) else [event])


def after(received, where, change=lambda event: event):
    """When it receives such a message, the node sends its last such request with another branch."""
    def edit(events):
        result = []
        for event in events:
            earlier = [one for one in result if matches(one, where)]
            result.append(event)
            if matches(event, received, sent=False) and earlier:
                result.append(change(rewritten(replace(earlier[-1], time=event.time), "z9hG4bK", "z9hG4bKanew")))
        return result
    return edit


def in_order(events):
    return sorted(events, key=lambda event: event.time)
