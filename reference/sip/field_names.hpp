#pragma once

#include <array>
#include <string_view>

namespace mayday::sip {

/// The long name for a compact one; any other name as it is.
std::string_view long_name(std::string_view name);

/// Whether commas in a field of this long name separate values.
bool is_list(std::string_view name);

/// RFC 3261 7.3.1 lets a field repeat only if it is a list, with the authentication fields as the exception. So a field
/// that is not named here counts as a list.
inline constexpr auto single_valued_fields = std::to_array<std::string_view>({"From",
                                                                              "To",
                                                                              "Call-ID",
                                                                              "CSeq",
                                                                              "Max-Forwards",
                                                                              "Content-Length",
                                                                              "Content-Type",
                                                                              "Date",
                                                                              "Expires",
                                                                              "Min-Expires",
                                                                              "Session-Expires",
                                                                              "Min-SE",
                                                                              "Retry-After",
                                                                              "Subject",
                                                                              "Organization",
                                                                              "Server",
                                                                              "User-Agent",
                                                                              "Event",
                                                                              "Subscription-State",
                                                                              "Privacy",
                                                                              "P-Called-Party-ID",
                                                                              "P-Charging-Vector",
                                                                              "P-Private-Network-Indication",
                                                                              "Authorization",
                                                                              "Proxy-Authorization",
                                                                              "WWW-Authenticate",
                                                                              "Proxy-Authenticate"});

}  // namespace mayday::sip
