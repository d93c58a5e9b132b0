#include "mayday/reference/sip/field_names.hpp"

#include <array>

#include "mayday/reference/base/name_table.hpp"

namespace mayday::sip {

std::string_view long_name(std::string_view name) {
  if (name.size() != 1) return name;
  switch (lower(name[0])) {
    case 'a': return "Accept-Contact";
    case 'b': return "Referred-By";
    case 'c': return "Content-Type";
    case 'd': return "Request-Disposition";
    case 'e': return "Content-Encoding";
    case 'f': return "From";
    case 'i': return "Call-ID";
    case 'j': return "Reject-Contact";
    case 'k': return "Supported";
    case 'l': return "Content-Length";
    case 'm': return "Contact";
    case 'o': return "Event";
    case 'r': return "Refer-To";
    case 's': return "Subject";
    case 't': return "To";
    case 'u': return "Allow-Events";
    case 'v': return "Via";
    case 'x': return "Session-Expires";
    case 'y': return "Identity";
    default: return name;
  }
}

// RFC 3261 7.3.1 lets a field repeat only if it is a list, with the authentication fields as the exception. So a field
// that is not known here counts as a list.
bool is_list(std::string_view name) {
  constexpr auto single = std::to_array<std::string_view>({"From",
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
  static constexpr NameTable<single.size()> table(single, [](auto known) { return known; });
  return !table.find(name);
}

}  // namespace mayday::sip
