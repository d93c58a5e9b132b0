#include "mayday/reference/sip/proxy/proxy_settings.hpp"

#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::sip {

ProxySettings ProxySettings::read(const Json& json, std::vector<std::string_view> keys_of_role) {
  std::ranges::copy(Settings::keys({"max_dialogs", "dialog_idle_s"}), std::back_inserter(keys_of_role));
  json.keys(keys_of_role);
  ProxySettings settings{Settings::read(json), read_readings(json["readings"])};
  settings.max_dialogs = json["max_dialogs"].integer(1, INT32_MAX, static_cast<std::int64_t>(settings.max_dialogs));
  settings.dialog_idle =
      std::chrono::seconds(json["dialog_idle_s"].integer(1, INT32_MAX, settings.dialog_idle.count() / 1000));
  settings.callee_hosts = read_ip_addresses(json["callee_hosts"]);
  return settings;
}

std::vector<std::string> read_ip_addresses(const Json& json) {
  std::vector<std::string> addresses;
  for (const auto& item : json.items()) {
    const auto ip = canonical_ip(item.string());
    if (!ip) item.complain("expected an IP address without a port");
    addresses.push_back(ip.value_or(""));
  }
  return addresses;
}

std::string read_domain(const Json& json) {
  const auto domain = json.string();
  if (const auto failure = check_host(domain)) json.complain(failure->message);
  return lower(domain);
}

}  // namespace mayday::sip
