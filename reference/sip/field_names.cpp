#include "mayday/reference/sip/field_names.hpp"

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

bool is_list(std::string_view name) {
  static constexpr NameTable<single_valued_fields.size()> table(single_valued_fields, [](auto known) { return known; });
  return !table.find(name);
}

}  // namespace mayday::sip
