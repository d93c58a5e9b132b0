#include "mayday/reference/emergency/identity.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/values.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {
namespace {

using machines::step;

bool is_among(const Registration& registration, const std::vector<std::string>& users) {
  return std::ranges::any_of(registration.identities, [&](const std::string& identity) {
    const auto uri = sip::parse_uri(identity);
    return uri && std::ranges::any_of(users, [&](const std::string& user) {
             return (uri->is_sip() && iequals(uri->host, user)) || sip::equivalent(identity, user);
           });
  });
}

/// The registered identities that P-Preferred-Identity names: at most one SIP and one tel URI (RFC 3325 9.2).
std::vector<std::string> preferred(const sip::Message& message, const Registration& registration) {
  std::vector<std::string> found;
  std::vector<bool> kinds;
  for (const auto value : message.values("P-Preferred-Identity")) {
    const auto wish = sip::parse_identity(value);
    if (!wish || contains(kinds, wish->uri.is_sip())) continue;
    const auto match = std::ranges::find_if(registration.identities, [&](const std::string& identity) {
      return sip::equivalent(wish->uri.text, identity);
    });
    if (match == registration.identities.end()) continue;
    found.push_back(fmt::format("<{}>", *match));
    kinds.push_back(wish->uri.is_sip());
  }
  return found;
}

std::vector<std::string> self_asserted(const sip::Message& message) {
  std::vector<std::string> found;
  for (const auto value : message.values("P-Asserted-Identity")) {
    if (found.size() < 2 && sip::parse_identity(value)) found.emplace_back(value);
  }
  return found;
}

// RFC 7316 6.1 and 6.4.
std::string private_network(const sip::Message& message, const Registration& registration, const Config& config) {
  const auto indication = sip::parse_token_value(message.first("P-Private-Network-Indication"));
  std::string saved;
  for (const auto& network : config.private_networks) {
    if (!is_among(registration, network.users)) continue;
    if (indication && iequals(indication->value, network.domain)) return network.domain;
    if (network.always && saved.empty()) saved = network.domain;
  }
  return saved;
}

std::string home_domain(const Sender& sender, const Registration& registration) {
  for (const auto& identity : sender.identities) {
    if (const auto asserted = sip::parse_identity(identity); asserted && asserted->uri.is_sip()) {
      return std::string(asserted->uri.host);
    }
  }
  const auto registered = sip::parse_uri(first_identity(registration, sip::Scheme::sip));
  return registered ? std::string(registered->host) : "";
}

}  // namespace

Sender identify_sender(const sip::Message& message, const Registration& registration, const Config& config) {
  Sender sender;
  sender.privileged = is_among(registration, config.privileged_senders);
  if (sender.privileged) sender.identities = self_asserted(message);
  if (sender.identities.empty()) {
    if (auto wished = preferred(message, registration); !wished.empty() && step(req::rfc3325_6::assert_)) {
      sender.identities = std::move(wished);
    } else {
      sender.identities = {fmt::format("<{}>", registration.identities.front())};
    }
  }
  sender.private_network = private_network(message, registration, config);
  sender.home_domain = home_domain(sender, registration);
  return sender;
}

bool prefers(const sip::Message& message, const Registration& registration) {
  return !preferred(message, registration).empty();
}

std::string_view first_identity(const Registration& registration, sip::Scheme scheme) {
  for (const auto& identity : registration.identities) {
    const auto uri = sip::parse_uri(identity);
    if (uri && (scheme == sip::Scheme::sip ? uri->is_sip() : uri->scheme == scheme)) return identity;
  }
  return "";
}

}  // namespace mayday::emergency
