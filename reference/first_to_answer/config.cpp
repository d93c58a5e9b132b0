#include "mayday/reference/first_to_answer/config.hpp"

#include <deque>

#include <fmt/core.h>

#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/mikey/freshness.hpp"

namespace mayday::mcptt {
namespace {

constexpr std::int64_t day_ms = 86'400'000;
constexpr std::size_t kept_keyrings = 8;

std::string read_id(const Json& json) {
  auto id = mikey::read_uri(json);
  if (printable(id, mikey::max_uri_size) != id || id.find_first_of(" ,") != std::string::npos)
    json.complain("an MCPTT ID has no spaces, commas or control characters");
  return id;
}

std::string read_identity(const Json& json, std::optional<std::string_view> fallback = {}) {
  auto text = json.string(fallback);
  if (const auto uri = sip::parse_uri(text); !uri) json.complain("expected a URI: " + uri.error().message);
  return text;
}

void read_contact(const Json& json, const sip::Settings& settings, Peer& peer) {
  const auto next_hop = settings.read_next_hop(json);
  peer.contact = json.string();
  const auto uri = sip::parse_uri(next_hop);
  if (const auto hop = uri ? settings.resolve(*uri) : std::nullopt) peer.hop = *hop;
}

/// What `parse` makes of the text and name of the file that `path` names. The text is wiped afterwards.
template <class T>
std::optional<T> load_secret(const Json& path, const Surroundings& surroundings, auto parse) {
  auto text = surroundings.read_file ? surroundings.read_file(path.string()) : Error{"no files can be read here"};
  Result<T> parsed = text ? parse(*text, path.string()) : text.error();
  if (text) octets::wipe(*text);
  if (parsed) return std::move(*parsed);
  path.complain(parsed.error().message);
  return std::nullopt;
}

CallLimits read_limits(const Json& json, std::int64_t usual_answer_timeout) {
  return {Time(json["answer_timeout_ms"].integer(1, day_ms, usual_answer_timeout)),
          Time(json["max_call_ms"].integer(1, day_ms, 3'600'000))};
}

void add_peer(const Json& json, bool is_partner, const Surroundings& surroundings, ServerConfig& config) {
  json.keys({"identity", "contact", is_partner ? "users" : "id", is_partner ? "spk" : "csk"});
  Peer peer{.identity = read_identity(json["identity"]), .is_partner = is_partner};
  read_contact(json["contact"], config.sip, peer);
  for (const auto& item : is_partner ? json["users"].required().items() : std::vector{json["id"]}) {
    peer.users.push_back(read_id(item));
    const auto has_it = [&](const Peer& other) { return contains(other.users, peer.users.back()); };
    if (std::ranges::any_of(config.peers, has_it)) item.complain("this MCPTT ID is listed twice");
  }
  if (std::ranges::any_of(config.peers,
                          [&](const Peer& other) { return sip::equivalent(other.identity, peer.identity); }))
    json["identity"].complain("this identity is listed twice");
  peer.protection = is_partner ? read_protection(json["spk"], surroundings, config.identity, peer.identity)
                               : read_protection(json["csk"], surroundings, peer.users.front(), peer.users.front());
  if (peer.protection && contains(peer.users, peer.identity))
    json["identity"].complain(
        "this is sent in the clear, so it has to differ from the MCPTT ID that is to be protected");
  config.peers.push_back(std::move(peer));
}

void read_keys(const Json& path, const Surroundings& surroundings, ClientConfig& config) {
  config.keys =
      load_secret<std::shared_ptr<const mikey::Keyring>>(path, surroundings, shared_keyring).value_or(nullptr);
  if (!config.keys) return;
  bool has_own = false;
  for (const auto& user : config.keys->users()) {
    if (user.uri != config.id) continue;
    has_own = true;
    if (const auto failure = config.keys->validate(user)) path.complain(failure->message);
  }
  if (!has_own) path.complain(fmt::format("the file has no keys of {}", printable(config.id)));
}

}  // namespace

std::optional<Protection> read_protection(const Json& path, const Surroundings& surroundings, std::string_view own,
                                          std::string_view peer) {
  if (!path) return std::nullopt;
  return load_secret<Protection>(path, surroundings, [&](std::string_view text, const std::string& name) {
    return parse_protection(text, name, own, peer);
  });
}

Result<ServerConfig> ServerConfig::read(const Json& json, const Surroundings& surroundings) {
  json.keys(sip::Settings::keys({"identity", "users", "partners", "answer_timeout_ms", "max_call_ms", "max_calls"}));
  ServerConfig config{.sip = sip::Settings::read(json), .limits = read_limits(json, 45'000)};
  if (auto failure = json.failure()) return *failure;
  static_cast<void>(read_readings(json["readings"]));
  config.identity = read_identity(json["identity"], "sip:" + config.sip.listen.front().text());
  config.max_calls = json["max_calls"].integer(1, INT32_MAX, 10'000);
  for (const auto& user : json["users"].required().items()) add_peer(user, false, surroundings, config);
  for (const auto& partner : json["partners"].items()) add_peer(partner, true, surroundings, config);
  if (auto failure = json.failure()) return *failure;
  return config;
}

Result<ClientConfig> ClientConfig::read(const Json& json, const Surroundings& surroundings) {
  json.keys(sip::Settings::keys({"id", "identity", "server", "server_identity", "media", "keys", "csk", "encrypt",
                                 "hide_identities", "echo", "clock_skew_s", "answer_timeout_ms", "max_call_ms"}));
  ClientConfig config{
      .sip = sip::Settings::read(json), .readings = read_readings(json["readings"]), .id = read_id(json["id"])};
  if (auto failure = json.failure()) return *failure;
  config.identity = read_identity(json["identity"]);
  read_contact(json["server"], config.sip, config.server);
  config.server.identity = read_identity(json["server_identity"], config.server.contact);
  config.server.protection = read_protection(json["csk"], surroundings, config.id, config.id);
  if (config.server.protection && config.identity == config.id)
    json["identity"].complain(
        "this is sent in the clear, so it has to differ from the MCPTT ID that is to be protected");
  config.media = json["media"].address();
  if (config.media.is_wildcard() || config.media.port == 0 || contains(config.sip.listen, config.media))
    json["media"].complain("name one address and one port, other than those for SIP");
  config.encrypt = json["encrypt"].boolean(true);
  if (config.encrypt || json["keys"]) read_keys(json["keys"], surroundings, config);
  config.hide_identities = json["hide_identities"].boolean(false);
  config.echo = json["echo"].boolean(false);
  config.clock_skew = std::chrono::seconds(json["clock_skew_s"].integer(1, 86'400, mikey::usual_skew.count()));
  config.limits = read_limits(json, 60'000);
  if (auto failure = json.failure()) return *failure;
  return config;
}

Result<Protection> parse_protection(std::string_view text, const std::string& name, std::string_view sending_as,
                                    std::string_view receiving_from) {
  const auto json = Json::parse(text, name);
  if (!json) return json.error();
  json->keys({"id", "key"});
  Protection protection(mikey::read_octets((*json)["id"], 4), octets::Secret(mikey::read_octets((*json)["key"], 16)),
                        sending_as, receiving_from);
  if (auto failure = json->failure()) return *failure;
  return protection;
}

Result<std::shared_ptr<const mikey::Keyring>> shared_keyring(std::string_view text, const std::string& name) {
  static std::mutex mutex;
  static std::deque<std::pair<std::string, std::shared_ptr<const mikey::Keyring>>> kept;
  const auto digest = octets::sha256({octets::with_length(name), text});
  const std::scoped_lock lock(mutex);
  for (const auto& [known, keyring] : kept) {
    if (known == digest) return keyring;
  }
  const auto json = Json::parse(text, name);
  auto keyring = json ? mikey::Keyring::read(*json) : json.error();
  if (keyring) kept.emplace_back(digest, *keyring);
  if (kept.size() > kept_keyrings) kept.pop_front();
  return keyring;
}

}  // namespace mayday::mcptt
