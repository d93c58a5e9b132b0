#include "mayday/reference/supl/names.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/gba.hpp"
#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::supl {

using machines::step;
namespace clause = req::ulp_6_1_5_1;

bool hints_gba(std::string_view hint) {
  return std::ranges::any_of(split(hint, ';'), [](std::string_view token) { return trim(token) == gba_hint; });
}

std::string psk_identity_of(std::string_view btid) { return fmt::format("{};{}", gba_hint, btid); }

std::string btid_of(std::string_view psk_identity) {
  const auto prefix = psk_identity_of("");
  const bool fits = psk_identity.starts_with(prefix) && printable(psk_identity, 256) == psk_identity;
  return std::string(fits ? psk_identity.substr(prefix.size()) : "");
}

std::string naf_id(std::string_view fqdn, tls::Suite suite, const spec::Readings& readings) {
  const std::uint64_t protocol = readings.takes(reading::ua_id::oma) ? 0x03'00'00'00'01 : 0x01'00'01'00'00U + suite;
  return std::string(fqdn) + crypto::octets_from(protocol, 5);
}

std::string default_fqdn(const ulp::Cell& cell) {
  const auto* const padding = cell.plmn.size() == 5 && step(clause::padding) ? "0" : "";
  std::string_view domain;
  if (!cell.is_3gpp2 && step(clause::default_3gpp)) domain = "3gppnetwork.org";
  if (cell.is_3gpp2 && step(clause::default_3gpp2)) domain = "3gpp2network.org";
  return fmt::format("e-slp.mnc{}{}.mcc{}.pub.{}", padding, cell.plmn.substr(3), cell.plmn.substr(0, 3), domain);
}

std::string ver_of(std::string_view init, std::string_view fqdn, bool sha_1) {
  return std::string(crypto::hmac(sha_1 ? "SHA1" : "SHA256", fqdn, init).view().substr(0, 8));
}

bool is_fqdn(std::string_view text) {
  return text.size() <= 255 && !text.empty() && !contains(split(text, '.'), "") &&
         lower(text).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-.") == std::string::npos;
}

bool is_plmn(std::string_view text) { return (text.size() == 5 || text.size() == 6) && to_number(text, 999'999); }

}  // namespace mayday::supl
