#include "mayday/reference/priority/ranking.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/priority/markings.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"

namespace mayday::priority {

sip::Precedence Ranking::of(const sip::Message& request) const {
  const auto uri = sip::parse_uri(request.uri());
  const auto number = uri ? sip::number_of(*uri) : std::nullopt;
  if (sip::claims_emergency_service(request) || (number && contains(emergency_numbers, *number)) ||
      (believes_callback && sip::has_option(request, "Priority", "psap-callback")))
    return sip::Precedence::emergency;
  const bool marked =
      !understood(request, scheme).empty() || (awaits_marking && scheme.after_dial_string(request.uri()));
  return marked ? sip::Precedence::priority : sip::Precedence::ordinary;
}

}  // namespace mayday::priority
