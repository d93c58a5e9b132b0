#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mayday/reference/sip/stack/server_transaction.hpp"
#include "mayday/reference/sip/stack/settings.hpp"

// What RFC 3261 16.3 to 16.6 have a proxy do to a request, step by step.
namespace mayday::sip {

/// 16.3 steps 2, 3 and 5. Answers a request that fails one, and returns whether it passed.
bool validate(ServerTransaction& transaction, const std::vector<std::string_view>& option_tags);

/// 16.3 step 3 alone, for an ACK, which cannot be answered.
bool has_hops_left(const Message& request);

/// 16.4: a copy of the request without the routing information that led it here.
Message preprocess_route(const Incoming& request, const Settings& settings);
/// The same, but only if a strict router has put our URI in the place of the real Request-URI.
std::optional<Message> from_strict_router(const Incoming& request, const Settings& settings);

/// The URI at which the peer on `flow` reaches this element, with lr.
std::string own_uri(const Flow& flow, std::string_view user = {});

/// 16.6 step 4. Where the two sides differ in address or transport, each gets its own entry (RFC 5658).
void record_route(Message& request, const Flow& in, const Flow& out, std::string_view user = {});

void set_route(Message& request, const std::vector<std::string>& route);

/// 16.6 steps 6 and 7. Nothing if the next hop cannot be reached.
std::optional<Hop> choose_next_hop(Message& request, const Settings& settings, const Address& near);

/// Removes the lines that have a colon but are no field. To a laxer reader further on, one of them could be a field
/// that would have been screened.
void remove_broken_fields(Message& message);

/// Whether a list such as Require or Supported has this option tag.
bool has_option(const Message& message, std::string_view name, std::string_view tag);

/// 16.6 steps 3 and 9.
void ready_to_forward(Message& request);

}  // namespace mayday::sip
