#include "mayday/reference/supl/config.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/supl/names.hpp"

namespace mayday::supl {
namespace {

using crypto::Wiped;

// The complaint leaves the value out, since it may be a key.
Wiped read_octets(const Json& json, std::size_t size, std::optional<std::string_view> fallback = {}) {
  auto octets = Wiped::take(from_hex(Wiped::take(json.string(fallback)).view()).value_or(""));
  if (octets.view().size() == size) return octets;
  json.complain(fmt::format("expected {} hexadecimal digits", 2 * size));
  return Wiped(size);
}

std::string checked_fqdn(std::string name, const Json& place) {
  if (!is_fqdn(name)) place.complain(fmt::format("\"{}\" is no host name", printable(name)));
  return name;
}

std::string read_fqdn(const Json& json) { return checked_fqdn(json.string(), json); }

std::string read_plmn(const Json& json, std::optional<std::string_view> fallback = {}) {
  auto plmn = json.string(fallback);
  if (!is_plmn(plmn)) json.complain("expected an MCC and an MNC as five or six digits, such as \"00101\"");
  return plmn;
}

std::optional<std::uint16_t> maybe_word(const Json& json) {
  return json ? std::optional(static_cast<std::uint16_t>(json.integer(0, 65535))) : std::nullopt;
}

Address read_address(const Json& json) {
  auto address = json.address();
  if (address.port == 0 || address.is_wildcard()) json.complain("name one address and one port");
  return address;
}

std::optional<Address> maybe_address(const Json& json) {
  return json ? std::optional(read_address(json)) : std::nullopt;
}

/// Demands the role's keys or those that all roles have, and returns where it listens.
Address read_common(const Json& json, std::vector<std::string_view> keys, std::uint16_t port) {
  keys.insert(keys.end(), {"description", "listen", "readings"});
  static_cast<void>(json.keys(keys)["description"].string(""));
  return maybe_address(json["listen"]).value_or(Address{"127.0.0.1", port});
}

Time read_time(const Json& json, std::int64_t unit, std::int64_t least, std::int64_t usual) {
  return Time(unit * json.integer(least, 86'400'000 / unit, usual));
}

std::vector<Subscriber> read_subscriber_file(const Json& path, const Surroundings& surroundings) {
  const auto text = surroundings.load<Wiped>(path, [](std::string_view read) -> Result<Wiped> { return Wiped(read); });
  if (!text) return {};
  const auto file = Json::parse(text->view(), path.string());
  if (!file) path.complain(file.error().message);
  if (!file) return {};
  std::vector<Subscriber> all;
  for (const auto& item : file->keys({"description", "subscribers"})["subscribers"].required().items()) {
    all.push_back(read_subscriber(item));
    if (std::ranges::count(all, all.back().impi, &Subscriber::impi) > 1) item["impi"].complain("this is listed twice");
  }
  if (const auto failure = file->failure()) path.complain(failure->message);
  return all;
}

Resolver read_hosts(const Json& json) {
  std::map<std::string, std::vector<Address>> hosts;
  for (const auto& [name, addresses] : json.members()) {
    for (const auto& one : addresses.one_or_more()) hosts[lower(checked_fqdn(name, one))].push_back(read_address(one));
  }
  return [hosts](std::string_view fqdn) {
    const auto found = hosts.find(lower(fqdn));
    return found == hosts.end() ? std::vector<Address>() : found->second;
  };
}

}  // namespace

Subscriber read_subscriber(const Json& json) {
  json.keys({"impi", "k", "op", "opc", "sqn", "amf"});
  const auto impi = json["impi"].string();
  const auto imsi = imsi_of(impi);
  if (imsi.size() > 15 || !to_number(imsi, UINT64_MAX) ||
      !is_fqdn(impi.substr(std::min(imsi.size() + 1, impi.size())))) {
    json["impi"].complain("expected an IMSI, an @ and a domain");
  }
  if (static_cast<bool>(json["op"]) == static_cast<bool>(json["opc"])) json.complain("give one of \"op\" and \"opc\"");
  const auto k = read_octets(json["k"], 16);
  auto opc = json["op"] ? crypto::Milenage::opc_of(k, read_octets(json["op"], 16)) : read_octets(json["opc"], 16);
  return {impi,
          {k, std::move(opc)},
          crypto::number_from(read_octets(json["sqn"], 6, "000000000000").view()),
          static_cast<std::uint16_t>(crypto::number_from(read_octets(json["amf"], 2, "0000").view()))};
}

SetConfig read_set_config(const Json& json, const Surroundings& surroundings) {
  SetConfig config{read_common(json,
                               {"cell", "subscriber", "bsf", "h_slp", "roots", "hosts", "whitelists", "insecure",
                                "emergency_window_s", "answer_timeout_ms", "bootstrap_timeout_ms", "max_inits"},
                               ulp_port)};
  const auto cell = json["cell"].keys({"bearer", "plmn", "lac", "ci"});
  config.cell = {read_plmn(cell["plmn"], "00101"), maybe_word(cell["lac"]).value_or(1),
                 maybe_word(cell["ci"]).value_or(1), cell["bearer"].choice({"3gpp", "3gpp2"}, 0) == 1};
  if (json["subscriber"]) config.subscriber = read_subscriber(json["subscriber"]);
  config.bsf = maybe_address(json["bsf"]);
  config.h_slp = maybe_address(json["h_slp"]);
  config.insecure = json["insecure"].boolean(false);
  if (config.insecure && config.subscriber)
    json["insecure"].complain("only a SET without a subscriber may do without TLS");
  if (config.bsf && !config.subscriber) json["bsf"].complain("GBA needs a \"subscriber\"");
  if (json["roots"] || !config.insecure) {
    config.roots = surroundings.load(json["roots"], tls::Chain::from_pem).value_or(tls::Chain());
  }
  config.resolve = read_hosts(json["hosts"]);
  for (const auto& item : json["whitelists"].items()) {
    item.keys({"plmn", "lac", "ci", "e_slps"});
    config.whitelists.push_back({read_plmn(item["plmn"]), maybe_word(item["lac"]), maybe_word(item["ci"])});
    for (const auto& name : item["e_slps"].required().items())
      config.whitelists.back().e_slps.push_back(read_fqdn(name));
  }
  config.window = read_time(json["emergency_window_s"], 1000, 0, 300);
  config.answer_timeout = read_time(json["answer_timeout_ms"], 1, 1, 10'000);
  config.bootstrap_timeout = read_time(json["bootstrap_timeout_ms"], 1, 1, config.answer_timeout.count() / 2);
  if (config.bootstrap_timeout >= config.answer_timeout) {
    json["bootstrap_timeout_ms"].complain("this has to be below answer_timeout_ms, or the SET could never fall back");
  }
  config.max_inits = json["max_inits"].integer(1, 256, 32);
  config.readings = read_readings(json["readings"]);
  return config;
}

ESlpConfig read_e_slp_config(const Json& json, const Surroundings& surroundings) {
  ESlpConfig config{read_common(json,
                                {"fqdn", "certificate", "private_key", "homes", "bootstrapped", "announce",
                                 "allow_insecure", "answer_timeout_ms", "session_lifetime_s", "max_sessions"},
                                ulp_port),
                    read_fqdn(json["fqdn"])};
  config.chain = surroundings.load(json["certificate"], tls::Chain::from_pem).value_or(tls::Chain());
  if (auto key = surroundings.load(json["private_key"], tls::RsaKey::from_pem)) {
    if (!key->belongs_to(config.chain)) json["private_key"].complain("this is not the key of the certificate");
    config.key = std::move(*key);
  }
  for (const auto& item : json["homes"].items()) {
    item.keys({"plmn", "bsf_domain", "bsf"});
    config.homes.push_back({read_plmn(item["plmn"]), read_fqdn(item["bsf_domain"]), read_address(item["bsf"])});
  }
  for (const auto& [btid, key] : json["bootstrapped"].members()) config.bootstrapped[btid] = read_octets(key, 32);
  config.announce = static_cast<ESlpConfig::Announce>(json["announce"].choice({"fqdn", "address", "nothing"}, 0));
  config.allow_insecure = json["allow_insecure"].boolean(false);
  config.answer_timeout = read_time(json["answer_timeout_ms"], 1, 2, 20'000);
  config.session_lifetime = read_time(json["session_lifetime_s"], 1000, 1, 600);
  config.max_sessions = json["max_sessions"].integer(1, 100'000, 1000);
  config.readings = read_readings(json["readings"]);
  return config;
}

BsfConfig read_bsf_config(const Json& json, const Surroundings& surroundings) {
  BsfConfig config{read_common(json, {"domain", "subscribers", "nafs", "key_lifetime_s"}, 8080),
                   read_fqdn(json["domain"]), read_subscriber_file(json["subscribers"], surroundings)};
  for (const auto& [name, value] : json["nafs"].members()) {
    const auto ip = canonical_ip(value.string());
    if (!ip) value.complain("expected an IP address without a port");
    config.nafs[lower(checked_fqdn(name, value))] = ip.value_or("");
  }
  config.key_lifetime = std::chrono::seconds(json["key_lifetime_s"].integer(1, 31'536'000, 3600));
  static_cast<void>(read_readings(json["readings"]));
  return config;
}

}  // namespace mayday::supl
