#pragma once

#include "mayday/conformance/audit/seen.hpp"

// Reading header fields for what they mean, however they are spelt.
namespace mayday::audit {

using Uris = std::vector<sip::Uri>;
using Texts = std::vector<std::string>;

/// The URIs of a field such as Route or P-Asserted-Identity. Values that do not parse are left out.
Uris uris_in(const Seen& seen, std::string_view name);
bool has_uri(const Uris& uris, std::string_view wanted);
bool same_uris(const Uris& a, const Uris& b);
/// "<a>, <b>", or "none".
std::string text_of(const Uris& uris);

/// Unfolded and in lower case.
Texts values_in(const Seen& seen, std::string_view name);
/// The parts of a value between semicolons and commas, in lower case and without white space or quotes.
Texts parts_of(std::string_view value);
/// Whether a value of the field that was received is still in what was sent, however it is spelt there.
bool carries_over(const Seen& received, const Seen& sent, std::string_view name);
/// The token of a field such as Event, in lower case.
std::string token_in(const Seen& seen, std::string_view name);
bool has_tag(const Seen& seen, std::string_view name, std::string_view tag);
bool has_esnet(const Seen& seen);
bool is_esnet(std::string_view value);

/// Counting from 0 at the top.
std::optional<sip::Via> via_at(const Seen& seen, std::size_t index);
/// By branch and sent-by (RFC 3261 17.2.3).
bool same_via(const sip::Via& a, const sip::Via& b);
/// Whether the Via values of `outer`, without the first `skipped`, are those of `inner`.
bool same_vias(const Seen& outer, std::size_t skipped, const Seen& inner);

/// "Route: a, b", or "no Route header field".
std::string shown(const Seen& seen, std::string_view name);

}  // namespace mayday::audit
