#include "mayday/reference/emergency/identifiers.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {
namespace {

using machines::step;
namespace general = req::ts24229_5_2_10_1;
namespace sos_registered = req::ts24229_5_2_10_3;
namespace registered = req::ts24229_5_2_10_4;

using Service = std::optional<std::string>;

class Search {
 public:
  Search(const sip::Uri& uri, const Config& config)
      : config_(config), number_(sip::number_of(uri)), service_(sip::emergency_service_of(uri)) {}

  [[nodiscard]] Service in_own_country() const {
    if (auto found = in(config_.network); found && step(general::local_list)) return found;
    return in_partners([&](auto& partner) { return same_country(partner, config_.network); });
  }

  [[nodiscard]] Service in_country_of(const Network* home) const {
    return in_partners([&](auto& partner) { return home != nullptr && same_country(partner, *home); });
  }

  [[nodiscard]] Service in_country(const std::string& country) const {
    return in_partners([&](auto& partner) { return partner.country == country; });
  }

  [[nodiscard]] Service in_any_partner() const {
    return in_partners([](auto& /*partner*/) { return true; });
  }

  [[nodiscard]] Service unlisted() const {
    return config_.readings.takes(reading::unlisted_sub_service::emergency) ? service_ : std::nullopt;
  }

 private:
  static bool same_country(const Network& a, const Network& b) {
    return &a == &b || (!a.country.empty() && a.country == b.country);
  }

  [[nodiscard]] Service in(const Network& network) const {
    const auto& list = network.identifiers;
    if (service_) return contains(list.services, *service_) ? service_ : std::nullopt;
    const auto found = number_ ? list.numbers.find(*number_) : list.numbers.end();
    return found == list.numbers.end() ? Service() : found->second;
  }

  template <class Predicate>
  [[nodiscard]] Service in_partners(Predicate applies) const {
    for (const auto& partner : config_.roaming_partners) {
      if (auto found = applies(partner) ? in(partner) : Service(); found && step(general::partner_list)) return found;
    }
    return std::nullopt;
  }

  const Config& config_;
  std::optional<std::string> number_;
  Service service_;
};

// TS 24.229 5.2.10.2, first paragraph.
Service for_unregistered(const Search& search) {
  if (auto found = search.in_own_country()) return found;
  return search.in_any_partner();
}

// TS 24.229 5.2.10.3, first paragraph.
Service for_emergency_registered(const Search& search, const Network* home) {
  if (auto found = search.in_own_country(); found && step(sos_registered::local_list)) return found;
  if (auto found = search.in_country_of(home); found && step(sos_registered::home_list)) return found;
  return std::nullopt;
}

// TS 24.229 5.2.10.4, first paragraph.
Service for_registered(const Search& search, const Network* home, const Location& location) {
  if (auto found = search.in_own_country(); found && step(registered::local_list)) return found;
  if (auto found = search.in_country_of(home); found && step(registered::home_list)) return found;
  if (location.abroad) {
    if (auto found = search.in_country(location.country); found && step(registered::origin_list)) return found;
  } else if (!location.known) {
    if (auto found = search.in_any_partner(); found && step(registered::all_lists)) return found;
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> identify(const sip::Uri& uri, Caller caller, const Network* home, const Location& location,
                                    const Config& config) {
  const Search search(uri, config);
  auto found = caller == Caller::unregistered           ? for_unregistered(search)
               : caller == Caller::emergency_registered ? for_emergency_registered(search, home)
                                                        : for_registered(search, home, location);
  return found ? found : search.unlisted();
}

}  // namespace mayday::emergency
