#include "mayday/reference/sip/stack/settings.hpp"

#include "mayday/reference/base/text.hpp"

namespace mayday::sip {

std::vector<std::string_view> Settings::keys(std::initializer_list<std::string_view> of_role) {
  std::vector<std::string_view> all{"format", "description", "readings",   "listen",    "hosts",           "t1_ms",
                                    "t2_ms",  "t4_ms",       "timer_c_ms", "udp_limit", "max_transactions"};
  all.insert(all.end(), of_role);
  return all;
}

Settings Settings::read(const Json& json) {
  Settings settings;
  if (json["format"].integer(1, INT32_MAX, 1) != 1) json["format"].complain("this version reads format 1 only");
  if (json["listen"]) settings.listen.clear();
  for (const auto& item : json["listen"].one_or_more()) {
    const auto address = item.address();
    if (address.is_wildcard() || address.port == 0) {
      item.complain("name one address and one port: they go into Via and Record-Route, where peers have to find them");
    }
    if (contains(settings.listen, address)) item.complain("this address is listed twice");
    settings.listen.push_back(address);
  }
  settings.hosts["localhost"] = "127.0.0.1";
  for (const auto& [name, value] : json["hosts"].members()) {
    const auto ip = canonical_ip(value.string());
    if (!ip) value.complain("expected an IP address without a port");
    settings.hosts[lower(name)] = ip.value_or("");
  }
  constexpr std::int64_t day = 86'400'000;
  settings.t1 = Time(json["t1_ms"].integer(1, 60'000, settings.t1.count()));
  settings.t2 = Time(json["t2_ms"].integer(settings.t1.count(), day, std::max(settings.t1, settings.t2).count()));
  settings.t4 = Time(json["t4_ms"].integer(1, day, settings.t4.count()));
  const auto after_timer_b = 64 * settings.t1.count() + 1;
  settings.timer_c =
      Time(json["timer_c_ms"].integer(after_timer_b, day, std::max(after_timer_b, settings.timer_c.count())));
  settings.udp_limit = json["udp_limit"].integer(1, 65'535, 1300);
  settings.max_transactions = json["max_transactions"].integer(1, INT32_MAX, 200'000);
  return settings;
}

std::optional<Address> Settings::locate(std::string_view host, std::optional<std::uint16_t> port) const {
  if (auto ip = canonical_ip(host)) return Address{std::move(*ip), port.value_or(default_port)};
  const auto known = hosts.find(lower(host));
  if (known == hosts.end()) return std::nullopt;
  return Address{known->second, port.value_or(default_port)};
}

std::optional<Hop> Settings::resolve(const Uri& uri, const Address& near) const {
  const auto transport = uri.params.value("transport");
  const bool tcp = iequals(transport, "tcp");
  if (uri.scheme != Scheme::sip || !(tcp || transport.empty() || iequals(transport, "udp"))) return std::nullopt;
  const auto remote = locate(uri.params.has("maddr") ? uri.params.value("maddr") : uri.host, uri.port);
  if (!remote) return std::nullopt;
  const auto fits = [&](const Address& local) { return local.port != 0 && local.is_v6() == remote->is_v6(); };
  const auto other = std::ranges::find_if(listen, fits);
  if (other == listen.end()) return std::nullopt;
  return Hop{{tcp ? Transport::tcp : Transport::udp, fits(near) ? near : *other, *remote}, transport.empty()};
}

bool Settings::is_own(std::string_view host, std::optional<std::uint16_t> port) const {
  const auto address = locate(host, port);
  return address && contains(listen, *address);
}

std::string Settings::read_next_hop(const Json& json) const {
  auto text = json.string();
  const auto uri = parse_uri(text);
  if (!uri) {
    json.complain("this is no URI such as sip:192.0.2.1:5060;lr: " + uri.error().message);
  } else if (uri->scheme != Scheme::sip || !uri->headers.empty()) {
    json.complain("expected a sip: URI without header fields, such as sip:192.0.2.1:5060;lr");
  } else if (!resolve(*uri)) {
    json.complain(
        "this URI cannot be reached: its host has to be an IP address or a name in \"hosts\", of an IP version that "
        "\"listen\" has too, and its transport udp or tcp");
  } else if (is_own(uri->host, uri->port)) {
    json.complain("this URI is the element's own address");
  } else if (!uri->params.has("lr")) {
    text += ";lr";
  }
  return text;
}

}  // namespace mayday::sip
