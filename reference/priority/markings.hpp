#pragma once

#include "mayday/reference/priority/scheme.hpp"
#include "mayday/reference/sip/stack/server_transaction.hpp"

namespace mayday::priority {

// Reading and editing the fields that carry priority.

inline constexpr std::string_view option_tag = "resource-priority";
inline constexpr std::string_view verstat_field = "Priority-Verstat";

/// The values in Resource-Priority that the scheme understands.
Values understood(const sip::Message& message, const Scheme& scheme);
/// Whether there is such a value, or a malformed one, which a lax reader further on might take for one.
bool is_marked(const sip::Message& message, const Scheme& scheme);
/// Whether a request has values and requires that they be understood.
bool demands_priority(const sip::Message& request);

/// Removes the malformed values, and the understood ones that are not allowed or repeat a namespace.
void keep_only(sip::Message& message, const Scheme& scheme, const std::function<bool(const std::string&)>& allowed);
/// Makes these the only understood values, and the only ones of their namespaces.
void mark(sip::Message& message, const Scheme& scheme, const Values& values);
/// Removes all of Resource-Priority, and the tokens for it.
void strip(sip::Message& message);
void remove_verstat(sip::Message& message);

/// RFC 4412 4.6.2.
void refuse_as_unknown(sip::ServerTransaction& transaction, const Scheme& scheme);

/// Whether it is an sos URN, or has one of these numbers.
bool is_emergency_uri(const sip::Uri& uri, const std::vector<std::string>& numbers);
/// Whether the request is for an emergency service, or claims to be a call from or to one.
bool is_emergency_call(const sip::Incoming& request, const std::vector<std::string>& numbers);

}  // namespace mayday::priority
