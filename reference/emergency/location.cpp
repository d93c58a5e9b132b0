#include "mayday/reference/emergency/location.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sdp/session.hpp"
#include "mayday/reference/sip/multipart.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::emergency {
namespace {

std::string cell_identity(const sip::Message& request) {
  for (const auto value : request.values("P-Access-Network-Info")) {
    const auto access = sip::parse_token_value(value);
    auto cell = access ? sip::unquote(access->params.value("utran-cell-id-3gpp")) : "";
    if (cell.size() >= 5 && to_number(cell.substr(0, 5), 99'999)) return cell;
  }
  return "";
}

bool has_plmn(const Network& network, std::string_view cell, std::size_t digits = std::string::npos) {
  return std::ranges::any_of(network.plmns, [&](auto& plmn) { return cell.starts_with(plmn.substr(0, digits)); });
}

bool is_cs(const sdp::Media& media) {
  // A stream with port 0 is switched off (RFC 3264 5.1).
  return media.port != 0 && (iequals(media.protocol, "PSTN") || std::ranges::any_of(media.connections, [](auto& line) {
                               return iequals(line.network, "PSTN");
                             }));
}

}  // namespace

Location locate(const sip::Message& request, const Config& config) {
  const auto cell = cell_identity(request);
  const auto& own = config.network;
  if (cell.empty() || own.plmns.empty()) return {};
  if (has_plmn(own, cell, 3)) return {true, has_plmn(own, cell), false, own.country};
  const auto partner = std::ranges::find_if(config.roaming_partners, [&](auto& one) { return has_plmn(one, cell, 3); });
  const auto country = partner == config.roaming_partners.end() ? cell.substr(0, 3) : partner->country;
  return {true, false, country != own.country, country};
}

const Network* home_network(std::string_view domain, const Config& config) {
  const auto name = lower(domain);
  if (contains(config.network.domains, name)) return &config.network;
  for (const auto& partner : config.roaming_partners) {
    if (contains(partner.domains, name)) return &partner;
  }
  return config.network.domains.empty() ? &config.network : nullptr;
}

bool offers_cs_media(const sip::Message& request) {
  const auto body = sip::parse_body(request);
  return body && std::ranges::any_of(body->find_all("application/sdp"), [](std::string_view description) {
           return std::ranges::any_of(sdp::find_media(description), is_cs);
         });
}

}  // namespace mayday::emergency
