#include "mayday/conformance/audit/pcscf/origination.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/emergency.hpp"

namespace mayday::audit {
namespace {

bool has_user_among(const Binding& binding, const Texts& users) {
  return std::ranges::any_of(binding.identities, [&](const std::string& identity) {
    const auto uri = sip::parse_uri(identity);
    return uri && std::ranges::any_of(users, [&](const std::string& user) {
             return (uri->is_sip() && iequals(uri->host, user)) || sip::equivalent(identity, user);
           });
  });
}

bool in_one_country(const emergency::Network& a, const emergency::Network& b) {
  return &a == &b || (!a.country.empty() && a.country == b.country);
}

}  // namespace

Origination::Origination(const Seen& received, const Seen* sent, const Sender& known, const Subject& node,
                         const emergency::Config& configuration)
    : request(received),
      forwarded(sent),
      sender(known),
      subject(node),
      config(configuration),
      binding(known.binding.get()),
      caller(tell_caller()),
      location(emergency::locate(received.message, configuration)) {
  if (binding != nullptr) find_networks();
  search_lists();
  treated = was_treated();
}

// A P-CSCF asserts the identity of a registered user and removes the preferred one, so what it forwards tells how it
// saw a caller whose registration would lie before the capture.
Origination::Caller Origination::tell_caller() const {
  using State = Sender::State;
  if (binding != nullptr) return binding->emergency ? Caller::emergency_registered : Caller::registered;
  if (sender.state == State::ended || (sender.state == State::unseen && subject.complete)) return Caller::unregistered;
  if (sender.state != State::unseen || forwarded == nullptr) return Caller::unknown;
  return forwarded->message.has("P-Asserted-Identity") ? Caller::unknown : Caller::unregistered;
}

void Origination::find_networks() {
  const auto indicated = token_in(request, "P-Private-Network-Indication");
  for (const auto& network : config.private_networks) {
    if (!has_user_among(*binding, network.users)) continue;
    if (network.domain == indicated || (network.always && private_network.empty())) private_network = network.domain;
  }
  auto identities = privileged() ? uris_in(request, "P-Asserted-Identity") : Uris();
  if (identities.empty()) identities = preferred();
  for (const auto& identity : binding->identities) {
    if (auto uri = sip::parse_uri(identity)) identities.push_back(std::move(*uri));
  }
  if (const auto first = std::ranges::find_if(identities, &sip::Uri::is_sip); first != identities.end()) {
    home = emergency::home_network(first->host, config);
  }
}

// The first paragraphs of the three clauses.
void Origination::search_lists() {
  search(config.network, Match::yes, clause().local_list);
  for (const auto& partner : config.roaming_partners) {
    if (caller == Caller::unregistered || in_one_country(partner, config.network)) {
      search(partner, Match::yes, clause().local_list);
    } else if (caller == Caller::unknown) {
      search(partner, Match::perhaps, clause().home_list);
    } else if (home != nullptr && in_one_country(partner, *home)) {
      search(partner, Match::yes, clause().home_list);
    } else if (caller == Caller::registered && !location.known) {
      search(partner, Match::yes, req::ts24229_5_2_10_4::all_lists, true);
    } else if (caller == Caller::registered && location.abroad && location.country == partner.country) {
      search(partner, Match::yes, req::ts24229_5_2_10_4::origin_list, true);
    }
  }
  if (const auto service = sip::emergency_service_of(request.envelope.uri); service && match == Match::no) {
    services = {*service};
    list = clause().local_list;
    firm = false;
    match = !subject.decides(reading::unlisted_sub_service::literal)   ? Match::perhaps
            : subject.declares(reading::unlisted_sub_service::literal) ? Match::no
                                                                       : Match::yes;
  }
  if (config.detect_private_emergency || match == Match::no) return;
  if (caller == Caller::unknown && !config.private_networks.empty()) match = Match::perhaps;
  if (caller == Caller::registered && !private_network.empty()) {
    match = Match::no;
    list = req::ts24229_5_2_10_4::private_;
  }
}

void Origination::search(const emergency::Network& network, Match strength, spec::Req requirement, bool by_location) {
  const auto& uri = request.envelope.uri;
  const auto service = sip::emergency_service_of(uri);
  const auto number = sip::number_of(uri);
  const auto listed = number ? network.identifiers.numbers.find(*number) : network.identifiers.numbers.end();
  if (service ? !contains(network.identifiers.services, *service) : listed == network.identifiers.numbers.end()) return;
  services.push_back(service ? *service : listed->second);
  const bool is_firm = !by_location && (!uri.is_sip() || uri.params.has("user"));
  if (strength < match || (strength == match && (firm || !is_firm))) return;
  match = strength;
  list = requirement;
  firm = is_firm;
}

bool Origination::was_treated() const {
  if (forwarded == nullptr) return false;
  if (sip::emergency_service_of(forwarded->envelope.uri) && !sip::emergency_service_of(request.envelope.uri))
    return true;
  const auto is_e_cscf = [&](const sip::Uri& uri) { return e_cscf_of(uri).has_value(); };
  const auto route = uris_in(*forwarded, "Route");
  const bool goes_there =
      std::ranges::any_of(config.e_cscfs, [&](auto& one) { return subject.locate(one) == forwarded->hop; });
  if (match != Match::no)
    return goes_there || std::ranges::any_of(route, is_e_cscf) || (has_esnet(*forwarded) && !has_esnet(request));
  // An E-CSCF may share its address with the S-CSCF, whose URI is unknown without the registration.
  if (caller == Caller::unknown || (binding != nullptr && binding->service_route.empty())) return false;
  return std::ranges::any_of(route, [&](const sip::Uri& uri) {
    const auto same = [&](const std::string& entry) { return subject.leads_to(uri, entry); };
    return is_e_cscf(uri) && (binding == nullptr || std::ranges::none_of(binding->service_route, same));
  });
}

const Clause& Origination::clause() const {
  namespace two = req::ts24229_5_2_10_2;
  namespace three = req::ts24229_5_2_10_3;
  namespace four = req::ts24229_5_2_10_4;
  // clang-format off
  static constexpr Clause unregistered{
      two::inspect, two::identifiers, two::step_1_urn, two::step_1_number, two::step_2, two::step_3B,
      two::failover, two::failover, two::failover, two::exhaustion, two::subsequent_esnet};
  static constexpr Clause emergency_registered{
      three::inspect, three::local_list, three::step_1_urn, three::step_1_number, three::step_1B_b, three::step_3,
      three::failover, three::failover_s_cscf, three::redirect, three::exhaustion, three::subsequent_esnet,
      three::home_list, three::step_1A_a, three::step_1A_b, three::step_1B_a,
      three::step_1C, three::step_1C_i, three::step_1C_ii,
      three::step_2_protected, three::step_2_unprotected, three::gruu_rewrite, three::gruu_refresh};
  static constexpr Clause registered{
      four::inspect, four::local_list, four::step_1_urn, four::step_1_number, four::step_1B_b, four::step_3,
      four::failover, four::failover_s_cscf, four::redirect, four::all_tried, four::subsequent_esnet,
      four::home_list, four::step_1A_a, four::step_1A_b, four::step_1B_a,
      four::step_1C, four::step_1C_i, four::step_1C_ii,
      four::step_2_protected, four::step_2_unprotected, four::gruu_rewrite, four::gruu_refresh};
  // clang-format on
  if (caller == Caller::unknown) return forwarded == nullptr ? unregistered : registered;
  return caller == Caller::unregistered ? unregistered
         : caller == Caller::registered ? registered
                                        : emergency_registered;
}

bool Origination::from_ue() const {
  if (sender.state == Sender::State::network) return false;
  if (sender.state == Sender::State::registered || sender.state == Sender::State::ended) return true;
  return treated || match == Match::yes ||
         (subject.complete && request.message.values("Via").size() == 1 &&
          !contains(config.trusted_hosts, request.from.ip));
}

bool Origination::privileged() const {
  return binding != nullptr && has_user_among(*binding, config.privileged_senders);
}

Uris Origination::preferred() const {
  Uris found;
  for (const auto& wish : uris_in(request, "P-Preferred-Identity")) {
    const auto is_it = [&](const std::string& identity) { return sip::equivalent(identity, wish.text); };
    if (binding != nullptr && std::ranges::any_of(binding->identities, is_it) &&
        std::ranges::count(found, wish.is_sip(), &sip::Uri::is_sip) == 0) {
      found.push_back(wish);
    }
  }
  return found;
}

std::optional<std::size_t> Origination::e_cscf_of(const sip::Uri& uri) const {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < config.e_cscfs.size(); ++i) {
    if (sip::equivalent(uri.text, config.e_cscfs[i])) return i;
    if (!found && subject.leads_to(uri, config.e_cscfs[i])) found = i;
  }
  return found;
}

std::optional<std::size_t> Origination::e_cscf_on_top(const Seen& sent) const {
  const auto route = uris_in(sent, "Route");
  if (route.empty()) return std::nullopt;
  if (subject.locate(route.front().text)) return e_cscf_of(route.front());
  for (std::size_t i = 0; i < config.e_cscfs.size(); ++i) {
    if (subject.locate(config.e_cscfs[i]) == sent.hop) return i;
  }
  return std::nullopt;
}

Case Origination::within(const Case& the) const {
  return caller == Caller::unknown ? the.without_credit("the caller's registration is not in the capture") : the;
}

}  // namespace mayday::audit
