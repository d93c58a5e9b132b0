"""For each requirement that the audit judges, a fault that breaks it."""

from dataclasses import replace

from audit_faults import (FAILURE, INITIAL, LATER, REQUEST, add, after, again, answer, both, drop, each, forward,
                          in_order, keep, move, once, put, refuse, rewritten, status, strip, sub)
from harness import Message

ANY = ""
RP, PAI = "Resource-Priority", "P-Asserted-Identity"
PRIVATE, TIMER = "P-Private-Network-Indication", "Session-Expires"
E_CSCF, ELSEWHERE = "<sip:127.0.0.1:6001;lr>", "<sip:127.0.0.1:6030;lr>"


def under(clause, faults):
    return {f"{clause}/{name}": fault for name, fault in faults.items()}


def target(where, uri):
    return sub(where, r" \S+ ", f" {uri} ")


def astray(where):
    return both(put(where, "Route", ELSEWHERE), move(where, remote="127.0.0.1:6030"))


def at_fixed_intervals(where):
    return both(once(where), again(where, 0.5, 1, 1.5, 2))


def as_own(event, method):
    """A forwarded request made into one of the node's own."""
    alone = rewritten(event, r"\r\nVia:[^\r]*(?![\s\S]*\nVia:)", "")
    return rewritten(rewritten(alone, r"^\w+", method), r"(CSeq: \d+) \w+", r"\1 " + method)


def bye_at_expiry(events):
    sent = [one for one in events if one.sent]
    success = next(one for one in sent if one.data.startswith(b"SIP/2.0 200"))
    interval = int(Message(success.data).values(TIMER)[0].split(";")[0])
    invite = next(one for one in sent if one.data.startswith(b"INVITE"))
    bye = rewritten(as_own(invite, "BYE"), r"\nTo:[^\r]*", "\nTo: " + Message(success.data).values("To")[0])
    return in_order([*events, replace(bye, time=success.time + interval)])


GRAMMAR = {
    "RFC3261/7.1/request-line": sub(INITIAL, " ", "  "),
    "RFC3261/7.2/status-line": sub(status(100), "100", "1000"),
    "RFC3261/7.3.1/field-format": add(INITIAL, "no colon"),
    "RFC3261/8.1.1/mandatory": strip(INITIAL, "From"),
    "RFC3261/18.3/length": put(INITIAL, "Content-Length", "9999"),
    "RFC3261/25.1/uri": target(LATER, "sip:a@b..c"),
    "RFC3261/25.1/address": put(INITIAL, "Contact", "<sip:open"),
    "RFC3261/25.1/via": sub(INITIAL, "SIP/2.0/UDP ", "SIP/2.0 "),
    "RFC3261/25.1/fields": add(INITIAL, "Date: today"),
    "RFC3966/3/tel": target(INITIAL, "tel:112"),
    "RFC5031/4.1/urn": target(INITIAL, "urn:service:sos.-"),
    "RFC4412/3.1/syntax": put(INITIAL, RP, "esnet"),
    "RFC7315/5.6/syntax": put(INITIAL, "P-Charging-Vector", "orig-ioi=a"),
    "RFC2046/5.1.1/multipart": sub(INITIAL, "boundary=\"?", "\\g<0>x"),
    "RFC4566/9/grammar": sub(INITIAL, "\nv=0", "\nz=0"),
    "RFC4028/4/session-expires": put(INITIAL, TIMER, "soon"),
    "RFC4028/5/min-se": put(INITIAL, "Min-SE", "soon"),
}

PROXY = under("RFC3261", {
    "8.2.6.2/response": sub(FAILURE, r"(\nTo:[^\r]*);tag=\w+", r"\1"),
    "9.1/wait": lambda events: [one for one in events if one.sent or not one.data.startswith(b"SIP/2.0 1")],
    "9.1/construct": target("CANCEL", "urn:service:other"),
    "16.3/syntax": forward(status(400)),
    "16.3/max-forwards": forward(status(483)),
    "16.3/proxy-require": strip(status(420), "Unsupported"),
    "16.4/own-route": keep(REQUEST, "Route"),
    "16.4/strict-route": target(LATER, "sip:127.0.0.1:5062;lr"),
    "16.6/copy": sub(INITIAL, r"\nFrom:[^\r]*;tag=", r"\g<0>x"),
    "16.6/max-forwards": keep(INITIAL, "Max-Forwards"),
    "16.6/record-route": sub(INITIAL, r"(Record-Route:[^\r]*);lr", r"\1"),
    "16.6/strict-next-hop": strip(REQUEST, "Route"),
    "16.6/next-hop": move(INITIAL, remote="127.0.0.1:6002"),
    "16.6/via": sub(INITIAL, "z9hG4bK", ""),
    "16.6/content-length": strip(REQUEST, "Content-Length"),
    "16.7/via": keep(status(200), "Via"),
    "16.7/provisional": drop(status(18)),
    "16.7/success": drop(status(200)),
    "16.7/final": drop(FAILURE),
    "16.7/503": answer(500, 503),
    "16.8/timer-c": drop("CANCEL"),
    "16.10/cancel": answer(r"200[\s\S]*\d CANCEL", 481),
    "17.1.1.2/timer-a": at_fixed_intervals("INVITE"),
    "17.1.1.2/no-needless-repeat": again("INVITE", 5, 10),
    "17.1.1.2/timer-b": again("INVITE", 32),
    "17.1.1.2/completed": drop("ACK"),
    "17.1.1.3/ack": strip("ACK", "Route"),
    "17.1.2.2/timer-e": once(REQUEST),
    "17.1.2.2/timer-f": again(REQUEST, 32),
    "17.1.2.2/completed": again(REQUEST, 5, 10),
    "17.2.1/trying": drop(status(1)),
    "17.2.1/proceeding": after("INVITE", "INVITE"),
    "17.2.1/completed": once(FAILURE),
    "17.2.1/repeat": once(FAILURE),
    "17.2.1/confirmed": again(FAILURE, 20),
    "17.2.2/pending": after(REQUEST, REQUEST),
    "17.2.2/completed": once(status(200)),
    "18.2.1/received": sub(REQUEST, r";received=[\d.]+", ""),
    "18.2.2/destination": move(status(100), remote="127.0.0.1:5999"),
}) | {
    "RFC6026/7.1/accepted": after("INVITE", "INVITE"),
    "RFC6026/7.2/accepted": both(again("INVITE", 9), each("INVITE", lambda event, earlier: [
        as_own(event, "ACK") if any(one.data == event.data for one in earlier) else event])),
    "RFC4320/4.1/provisional": answer(100, 183),
    "RFC4320/4.2/no-408": answer(200, 408),
    "RFC3581/4/rport": sub(REQUEST, r";rport=\d+", ";rport"),
}

SHARED_STEPS = {
    "1-urn": target(INITIAL, "urn:service:sos.other"),
    "1-number": target(INITIAL, "urn:service:sos.other"),
    "inspect": both(keep(INITIAL, "Route"), sub(INITIAL, r"\r\nRoute: <sip:127.0.0.1:5062;lr>(?=\r)", ""),
                    sub(INITIAL, r"<sip:127.0.0.1:5062;lr>, ?", ""), target(INITIAL, "tel:112;phone-context=a.example"),
                    move(INITIAL, remote="127.0.0.1:6030"), strip(INITIAL, RP)),
    "failover": refuse(INITIAL, 480, spare=1),
    "subsequent-esnet": strip(LATER, RP),
}

REGISTERED_STEPS = SHARED_STEPS | {
    "local-list": refuse(INITIAL, 404),
    "home-list": refuse(INITIAL, 404),
    "1A-a": sub(INITIAL, r"\nRoute: <sip:", "\nRoute: <sip:other"),
    "1A-b": sub(INITIAL, r"(\r\nRoute:|,) <sip:127.0.0.1:6001;lr>", ""),
    "1B-a": move(INITIAL, remote="127.0.0.1:6020"),
    "1B-b": add(INITIAL, "Route: " + ELSEWHERE),
    "1C": add(INITIAL, PAI + ": <tel:+15550199>"),
    "1C-i": sub(INITIAL, rf"\r\n{PAI}: <tel[^\r]*", ""),
    "1C-ii": sub(INITIAL, rf"\r\n{PAI}: <sip[^\r]*", ""),
    "2-protected": target(LATER, "sip:127.0.0.1:5999"),
    "2-unprotected": target(LATER, "sip:127.0.0.1:5999"),
    "3": strip(INITIAL, RP),
    "failover-s-cscf": refuse(INITIAL, 480, spare=1),
    "gruu-rewrite": target(LATER, "sip:alice@ims.example"),
    "gruu-refresh": refuse(LATER, 481),
    "redirect": after(status(3), INITIAL),
}

PCSCF = under("24.229/5.2.10.1", {
    "advertised-port": drop(ANY),
    "default-port": drop(ANY),
    "response-source": move("SIP/", local="127.0.0.1:5999"),
    "registered-only": lambda events: [
        events[0], replace(events[0], sent=True, data=Message(events[0].data).reply(403))],
    "register-esnet": strip("REGISTER", RP),
    "no-subscription": each(status(200), lambda event, _: [event, rewritten(rewritten(rewritten(
        replace(event, remote="127.0.0.1:6010"), r"^[^\r]*", "SUBSCRIBE sip:alice@ims.example SIP/2.0\r\nEvent: reg"),
        r"REGISTER", "SUBSCRIBE"), r"(\nTo:[^\r]*);tag=[^\r]*", r"\1")]),
    "failover-grounds": after(status("[45](?!80)"), INITIAL),
    "cancel-ends-search": after(status(48), INITIAL),
}) | under("24.229/5.2.10.2", SHARED_STEPS | {
    "identifiers": refuse(INITIAL, 403),
    "2": strip(INITIAL, "Route"),
    "3": strip(INITIAL, "Record-Route"),
    "3-no-route-check": refuse(INITIAL, 400),
    "3-no-ibcf": move(INITIAL, remote="127.0.0.1:6020"),
    "3-preferred-identity": strip(INITIAL, "P-Preferred-Identity"),
    "3-no-asserted-identity": add(INITIAL, PAI + ": <sip:alice@ims.example>"),
    "3A": strip(INITIAL, "P-Charging-Vector"),
    "3B": strip(INITIAL, RP),
    "4": sub(ANY, r";keep=\d+", ";keep"),
    "responses": drop(status(200)),
    "target-refresh": refuse(LATER, 481),
    "subsequent": add(LATER, "Route: " + ELSEWHERE),
    "subsequent-responses": drop(status(200)),
    "non-emergency": forward(status(403), "127.0.0.1:6030"),
    "exhaustion": answer(r"4\d\d", 380),
}) | under("24.229/5.2.10.3", REGISTERED_STEPS | {
    "403": forward(status(403)),
    "exhaustion": answer(r"4\d\d", 380),
}) | under("24.229/5.2.10.4", REGISTERED_STEPS | {
    "private": put(INITIAL, "Route", E_CSCF),
    "origin-list": refuse(INITIAL, 404),
    "all-lists": refuse(INITIAL, 404),
    "non-emergency": put(INITIAL, "Route", E_CSCF),
    "0A-a-roaming": forward(status(380)),
    "0A-a-cs-media": forward(status(380)),
    "0A-b-I": forward(status(380)),
    "0A-b-II": refuse(INITIAL, 380),
    "all-tried": answer(380, 480),
    "error": answer(380, 486),
    "bearer-cancel": both(drop("ACK|CANCEL"), lambda events: [
        one for one in events if b" CANCEL\r" not in one.data and not one.data.startswith(b"SIP/2.0 487")]),
    "after-cancel": answer(487, 380),
    "late-answer": answer(200, 183),
    "redirect": refuse(INITIAL, 302, spare=1),
}) | under("24.229", {
    "5.2.10.5/status": answer(380, 403),
    "5.2.10.5/body": sub(status(380), ">emergency<", ">something<"),
    "5.2.10.5/identity": strip(status(380), PAI),
    "5.2.10.5/action": sub(status(380), "emergency-registration", "initial---registration"),
    "5.2.2/binding": strip(INITIAL, PAI),
    "5.2.2/binding-ends": both(forward(status(403)), add(INITIAL, PAI + ": <sip:alice@ims.example>")),
    "5.2.3/subscribe": drop("SUBSCRIBE"),
    "5.2.3/notify": answer(r"200[\s\S]*NOTIFY", 481),
    "5.2.6.3/ibcf": astray(INITIAL),
    "5.2.6.3/network-claims": keep(INITIAL, "P-Served-User"),
    "5.2.6.3/dialog-check": forward(status(481)),
    "4.11/esnet-from-ue": keep(REQUEST, RP),
    "4.11/subscription": strip(INITIAL, RP),
    "4.11/per-identity": forward(status(403), "127.0.0.1:6010"),
    "4.11/unrelated-namespaces": forward(status(403), "127.0.0.1:6010"),
    "4.11/unauthorised": keep(INITIAL, RP),
    "4.11/unauthorised-later": keep(LATER, RP),
    "4.11/higher-covers-lower": strip(INITIAL, RP),
    "4.11/emergency-not-refused": refuse(INITIAL, 417),
    "4.11/pcscf-dial-string": strip(INITIAL, RP),
    "4.11/pcscf-subsequent": put(LATER, RP, "wps.1"),
    "4.11/indication": strip(LATER, RP),
}) | {
    "RFC3325/5/untrusted": keep(INITIAL, PAI),
    "RFC3325/6/assert": keep(INITIAL, "P-Preferred-Identity"),
    "RFC3325/7/privacy": keep(ANY, PAI),
    "RFC3327/5.2/path": strip("REGISTER", "Path"),
    "RFC3608/6/service-route": astray(INITIAL),
    "RFC7315/4.6/charging-vector": keep("SIP/", "P-Charging-Vector"),
    "RFC7316/6/private-network": keep(INITIAL, PRIVATE),
    "RFC4412/4.6.2/not-understood": strip(INITIAL, RP),
    "RFC4412/4.6.2/417": forward(status(417), "127.0.0.1:6010"),
    "RFC4412/4.6.2/accept": strip(status(417), "Accept-Resource-Priority"),
    "RFC4412/4.6.4/403": forward(status(403), "127.0.0.1:6010"),
}
PCSCF["24.229/5.2.10.1/registration-kind"] = PCSCF["24.229/5.2.10.1/no-subscription"]

IBCF = under("24.229/5.10.3.2", {
    "trust": refuse(INITIAL, 403),
    "untrusted-orig": forward(status(403), "127.0.0.1:6041"),
    "hidden-orig": forward(status(403), "127.0.0.1:6041"),
    "charging-vector": keep(INITIAL, "P-Charging-Vector"),
    "charging-addresses": keep(INITIAL, "P-Charging-Function-Addresses"),
    "feature-caps": keep(INITIAL, "Feature-Caps"),
    "untrusted-priority": keep(INITIAL, RP),
    "subsequent-screening": keep(LATER, "P-Charging-Vector"),
    "direction": forward(status(481), "127.0.0.1:6041"),
    "1": drop(status(100)),
    "1A-kept": strip(INITIAL, PRIVATE),
    "1A-removed": keep(INITIAL, PRIVATE),
    "1B": strip(INITIAL, PRIVATE),
    "2A": strip(INITIAL, "Record-Route"),
    "2A-duration": forward(status(481)),
    "2B": strip(INITIAL, "Record-Route"),
    "2C": astray(INITIAL),
    "2C-private": both(put(INITIAL, "Route", E_CSCF), move(INITIAL, remote="127.0.0.1:6001")),
    "2C-esnet": strip(INITIAL, RP),
    "2C-unknown-method": astray(INITIAL),
    "2C-then-4": both(put(INITIAL, "Route", "<sip:127.0.0.1:6041;lr>, " + E_CSCF),
                      move(INITIAL, remote="127.0.0.1:6041")),
    "4-preconfigured": astray(INITIAL),
    "4-selected": astray(INITIAL),
    "4-further-routes": move(INITIAL, remote="127.0.0.1:6041"),
    "4-orig": sub(INITIAL, ";orig", ""),
    "5": sub(INITIAL, ";orig", ""),
    "session-timer": strip(INITIAL, "Record-Route"),
    "response-screened": keep("SIP/", "P-Charging-Function-Addresses"),
    "no-recursion": after(status(3), INITIAL, lambda event: replace(event, remote="127.0.0.1:6030")),
    "305": refuse(INITIAL, 305, spare=1),
}) | under("RFC4028", {
    "8.1/insert": strip(INITIAL, TIMER),
    "8.1/reduce": keep(INITIAL, TIMER),
    "8.1/not-below-min-se": put(INITIAL, TIMER, 30),
    "8.1/no-increase": put(INITIAL, TIMER, 99999),
    "8.1/refresher": sub(INITIAL, r";refresher=\w+", ""),
    "8.1/422": put(status(422), "Min-SE", 91),
    "8.1/min-se": strip(INITIAL, "Min-SE"),
    "8.1/min-se-untouched": put(INITIAL, "Min-SE", 90),
    "8.1/refreshes": strip(LATER, TIMER),
    "8.2/caller-refreshes": strip(status(200), "Require"),
    "8.2/unchanged": put(status(200), TIMER, "1234;refresher=uac"),
    "8.2/expiration": refuse(LATER, 481),
    "8.3/forget": forward(status(481)),
    "8.3/no-bye": bye_at_expiry,
}) | {
    "24.229/4.11/ibcf-dial-string": strip(INITIAL, RP),
    "RFC3325/5/untrusted-domain": keep(INITIAL, PAI),
    "RFC6665/4.3/notify": strip("NOTIFY", "Record-Route"),
}

VERIFIER = dict.fromkeys([
    "MPS/PR.9.1.6-001/insertion", "MPS/PR.9.1.6-001/modification", "MPS/PR.9.1.6-001/replay",
    "MPS/PR.9.1.6-001/same-call", "MPS/PR.9.1.6-001/called-party", "MPS/PR.9.1.6-004/verify", "RFC8443/7.2/authority",
    "RFC8224/6.2/other-ppt", "RFC8224/6.2/credential", "RFC8224/6.2/freshness", "RFC8224/6.2/signature",
    "RFC8224/6.2/algorithm", "RFC8224/6.2.4/orig", "RFC8224/12.1/dest", "RFC8224/12.1/mky", "RFC8226/9/numbers",
    "RFC9027/4/callback", "RFC8443/4.2/foreign-values"], keep(INITIAL, RP)) | {
    "MPS/x.1.3/7-admitted": strip(INITIAL, RP),
    "MPS/x.1.4/normal-again": put(INITIAL, RP, "wps.1"),
    "MPS/PR.9.1.6-001/in-dialog": keep(LATER, RP),
    "MPS/PR.9.1.6-004/emergency": refuse(INITIAL, 438),
    "MPS/PR.9.1.6-005/passed": strip(INITIAL, "Priority-Verstat"),
    "MPS/PR.9.1.6-005/not-passed": strip(INITIAL, "Priority-Verstat"),
    "MPS/PR.9.1.6-005/from-outside": keep(REQUEST, "Priority-Verstat"),
    "RFC8443/4.2/strip": refuse(INITIAL, 438),
    "RFC8224/6.2.2/status": answer(428, 438),
    "RFC9027/4/unsigned-callback": keep(INITIAL, "Priority"),
}

BREACHES = GRAMMAR | PROXY | PCSCF | IBCF | VERIFIER
