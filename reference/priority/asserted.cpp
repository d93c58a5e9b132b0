#include "mayday/reference/priority/asserted.hpp"

#include <algorithm>

#include "mayday/reference/sip/values.hpp"

namespace mayday::priority {

std::vector<std::string> read_identities(const Json& json) {
  for (const auto& item : json.items()) {
    const auto text = item.string();
    if (const auto uri = sip::parse_uri(text); !uri) item.complain("expected a URI: " + uri.error().message);
  }
  return json.strings();
}

bool asserts_one_of(const sip::Message& request, const std::vector<std::string>& identities) {
  return std::ranges::any_of(request.values("P-Asserted-Identity"), [&](std::string_view value) {
    const auto asserted = sip::parse_identity(value);
    return asserted && std::ranges::any_of(identities, [&](const std::string& one) {
             return sip::equivalent(asserted->uri.text, one);
           });
  });
}

}  // namespace mayday::priority
