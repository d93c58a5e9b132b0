#pragma once

#include "mayday/conformance/audit/case.hpp"

// What RFC 3261 and its updates ask of any stateful proxy.
namespace mayday::audit {

void judge_as_proxy(const Case& the);

void check_server_transaction(const Case& the);
void check_destinations(const Case& the);
void check_client_transactions(const Case& the);
void check_forwarded_requests(const Case& the);
void check_cancelling(const Case& the);

/// Each provisional response above 100 and each 2xx from downstream is passed on.
void check_passed_on(const Case& the, spec::Req provisional, spec::Req success);
/// A request within a dialog that is known to go on is forwarded.
void check_delivered(const Case& the, spec::Req requirement);
/// An INVITE gets a 100.
void check_trying(const Case& the, spec::Req requirement);

/// For a request that had to go on and is not seen doing so. Returns whether it was left without an answer too.
bool check_swallowed(const Case& the, spec::Req requirement, bool leg_shown, std::string_view expected);

/// Whether this is what a node says of a request that it did not recognise, and not of overload or a next hop.
bool is_not_recognised(int status);
/// Whether the request, or the start of its dialog, came under a security association (RFC 3329).
bool is_protected(const Exchange& exchange);
/// The Route values of a request that the node received, without the node's own at their start.
Uris route_beyond_node(const Case& the, const Seen& request);
/// Whether the node put in Record-Route values.
bool record_routes(const Seen& received, const Seen& sent);
/// Whether a request may be refused whatever its role's clause says: it is malformed or out of hops, or needs an
/// extension.
bool may_be_refused(const Seen& request);

}  // namespace mayday::audit
