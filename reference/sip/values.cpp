#include "mayday/reference/sip/values.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::sip {

std::string NameAddr::text() const {
  return fmt::format("{}{}<{}>{}", display_name, display_name.empty() ? "" : " ", uri.text, params.text());
}

std::string Via::text() const {
  return fmt::format("{}/{}/{} {}{}{}", protocol, version, transport, host, port ? fmt::format(":{}", *port) : "",
                     params.text());
}

bool MediaType::is(std::string_view name) const {
  const auto slash = name.find('/');
  return iequals(type, name.substr(0, slash)) && iequals(subtype, name.substr(slash + 1));
}

}  // namespace mayday::sip
