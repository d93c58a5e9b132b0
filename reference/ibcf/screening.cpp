#include "mayday/reference/ibcf/screening.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/priority/markings.hpp"
#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::ibcf {
namespace {

using machines::step;
namespace clause = req::ts24229_5_10_3_2;

}  // namespace

void screen_untrusted(sip::Message& message) {
  if (step(clause::charging_vector)) message.remove("P-Charging-Vector");
  if (step(clause::charging_addresses)) message.remove("P-Charging-Function-Addresses");
  if (step(clause::feature_caps)) message.remove("Feature-Caps");
  if (step(req::rfc3325_5::untrusted_domain)) message.remove("P-Asserted-Identity");
  if (step(clause::untrusted_priority)) message.remove(priority::verstat_field);
}

void screen_priority(sip::Message& message, const Neighbour& source) {
  if (!source.may_send_priority && step(clause::untrusted_priority)) priority::strip(message);
}

bool is_indication_allowed(const sip::Message& message, const Neighbour& source) {
  return !source.private_network.empty() && std::ranges::all_of(message.fields(), [&](const sip::Field& field) {
    if (!iequals(field.name, private_indication)) return true;
    const auto indication = sip::parse_token_value(field.value);
    return indication && iequals(indication->value, source.private_network);
  });
}

void screen_subsequent(sip::Message& message, const Neighbour& source) {
  if (!step(clause::subsequent_screening)) return;
  if (!source.trusted) screen_untrusted(message);
  screen_priority(message, source);
  if (!is_indication_allowed(message, source)) message.remove(private_indication);
}

bool has_orig(std::string_view route) {
  const auto entry = sip::parse_name_addr(route);
  // A laxer reader further on may find it in what does not parse here.
  if (!entry) return lower(sip::unescape(route)).find("orig") != std::string::npos;
  const auto is_orig = [](const sip::Param& param) { return iequals(sip::unescape(param.name), "orig"); };
  return std::ranges::any_of(entry->uri.params, is_orig) || std::ranges::any_of(entry->params, is_orig);
}

}  // namespace mayday::ibcf
