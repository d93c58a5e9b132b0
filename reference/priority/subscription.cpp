#include "mayday/reference/priority/subscription.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/base/xml.hpp"
#include "mayday/reference/sip/values.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::priority {
namespace {

using machines::step;
namespace clause = req::ts24229_4_11;

constexpr std::size_t max_identities = 1024;

bool is_element(pugi::xml_node node, std::string_view name_space, std::string_view name) {
  if (local_name(node) != name) return false;
  const std::string_view full = node.name();
  const auto declaration = full == name ? "xmlns" : fmt::format("xmlns:{}", full.substr(0, full.find(':')));
  while (node && !node.attribute(declaration.c_str())) node = node.parent();
  return node.attribute(declaration.c_str()).value() == name_space;
}

Values values_in(const pugi::xml_node& registration) {
  Values values;
  if (std::string_view(registration.attribute("state").value()) == "terminated") return values;
  for (const auto& actions : registration.children()) {
    if (!is_element(actions, "urn:ietf:params:xml:ns:common-policy", "actions")) continue;
    for (const auto& rph : actions.children()) {
      if (!is_element(rph, "urn:3gpp:ns:extRegInfo:1.0", "rph")) continue;
      values.push_back(lower(fmt::format("{}.{}", rph.attribute("ns").value(), rph.attribute("val").value())));
    }
  }
  return values;
}

bool covers(const std::string& allowed, const std::string& wanted, const Scheme& scheme,
            const spec::Readings& readings) {
  if (namespace_of(allowed) != namespace_of(wanted) && step(clause::unrelated_namespaces)) return false;
  if (allowed.substr(allowed.find('.')) == wanted.substr(wanted.find('.'))) return true;
  const auto rank = scheme.rank(allowed);
  return readings.takes(reading::subscribed_level::up_to) && rank && rank < scheme.rank(wanted) &&
         step(clause::higher_covers_lower);
}

}  // namespace

void Subscription::learn(std::string_view document) {
  pugi::xml_document xml;
  if (parse_xml(document, xml)) return;
  const auto root = xml.document_element();
  const auto version = to_number(root.attribute("version").value(), UINT32_MAX);
  // RFC 3680 5.2.
  if ((version && version < version_) || !step(clause::subscription_learnt)) return;
  version_ = version;
  if (std::string_view(root.attribute("state").value()) == "full") by_identity_.clear();
  std::size_t count = 0;
  for (const auto& element : root.children()) {
    if (local_name(element) != "registration" || ++count > max_identities) continue;
    const std::string identity = element.attribute("aor").value();
    std::erase_if(by_identity_, [&](const auto& entry) { return sip::equivalent(entry.first, identity); });
    auto values = values_in(element);
    if (!values.empty() && by_identity_.size() < max_identities) by_identity_.emplace_back(identity, std::move(values));
  }
}

bool Subscription::allows(const std::vector<std::string>& identities, const std::string& value, const Scheme& scheme,
                          const spec::Readings& readings) const {
  return scheme.by_subscription() && std::ranges::any_of(by_identity_, [&](const auto& entry) {
           const auto is_it = [&](const std::string& identity) {
             const auto address = sip::parse_identity(identity);
             return address && sip::equivalent(address->uri.text, entry.first);
           };
           if (std::ranges::none_of(identities, is_it) && step(clause::per_identity)) return false;
           return std::ranges::any_of(
               entry.second, [&](const std::string& allowed) { return covers(allowed, value, scheme, readings); });
         });
}

}  // namespace mayday::priority
