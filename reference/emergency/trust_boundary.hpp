#pragma once

#include "mayday/reference/emergency/config.hpp"
#include "mayday/reference/sip/message.hpp"

// The header fields that only the network may set or see.
namespace mayday::emergency {

/// The option tag of RFC 3329. The flow stands for the security association, so the tag is accepted and goes no
/// further.
inline constexpr std::string_view security_agreement = "sec-agree";

/// Removes what a UE may not claim from a request or response that it sent.
void screen_from_ue(sip::Message& message, const Config& config);

/// Removes what a UE may not see from a request or response on its way there.
void screen_to_ue(sip::Message& message);

/// The addresses of the configured network elements, and of the first hop of each of these routes.
std::vector<Address> network_addresses(const Config& config,
                                       std::initializer_list<const std::vector<std::string>*> routes);

void add_charging_vector(sip::Message& request, std::string_view icid, const Address& own);

}  // namespace mayday::emergency
