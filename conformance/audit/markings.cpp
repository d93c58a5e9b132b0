#include "mayday/conformance/audit/markings.hpp"

#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/priority.hpp"

namespace mayday::audit {

Texts understood_in(const Seen& seen, const priority::Scheme& scheme) {
  auto values = values_in(seen, "Resource-Priority");
  std::erase_if(values, [&](const std::string& value) { return !scheme.rank(value); });
  return values;
}

bool includes_all(const Texts& values, const Texts& wanted) {
  return std::ranges::all_of(wanted, [&](const std::string& value) { return contains(values, value); });
}

void check_not_understood(const Case& the, const priority::Scheme& scheme) {
  namespace clause = req::rfc4412_4_6_2;
  const auto& request = *the.exchange.request;
  const auto values = values_in(request, "Resource-Priority");
  if (values.empty() || may_be_refused(request) || !understood_in(request, scheme).empty() || has_esnet(request))
    return;
  const auto* const sent = the.exchange.forwarded();
  const auto* const final = the.exchange.final();
  const bool refused = sent == nullptr && final != nullptr && final->status() == 417;
  if (!has_tag(request, "Require", "resource-priority")) {
    if (sent == nullptr) return;
    the.check_field(clause::not_understood, includes_all(values_in(*sent, "Resource-Priority"), values), *sent,
                    "Resource-Priority", shown(request, "Resource-Priority"));
  } else if (sent != nullptr) {
    the.check(clause::status_417, false, *sent, "a 417", "it is forwarded");
  } else if (refused) {
    the.held(clause::status_417);
    the.check_field(clause::accept, final->message.has("Accept-Resource-Priority"), *final, "Accept-Resource-Priority",
                    "the values that the node accepts");
  }
}

bool check_dial_string(const Case& the, spec::Req requirement, const priority::Scheme& scheme) {
  if (!scheme.after_dial_string(the.exchange.request->message.uri())) return false;
  if (const auto* const sent = the.exchange.forwarded()) {
    the.check_field(requirement, includes_all(understood_in(*sent, scheme), scheme.temporary()), *sent,
                    "Resource-Priority", "the configured values for temporary priority");
  }
  return true;
}

}  // namespace mayday::audit
