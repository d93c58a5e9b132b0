#include "mayday/conformance/supl/lab.hpp"

#include <fmt/core.h>

#include "mayday/conformance/support/files.hpp"
#include "mayday/conformance/support/installation.hpp"
#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/gba.hpp"
#include "mayday/reference/crypto/octets.hpp"
#include "mayday/reference/supl/ub.hpp"

namespace mayday::conformance {
namespace {

constexpr std::size_t max_seen = 2000;

std::string key_file(const std::string& name) { return (shipped_vectors() / "keys" / ("supl-" + name)).string(); }

template <class T>
Result<T> read_pem(const std::string& name) {
  const auto text = read_text_file(key_file(name));
  auto read = text ? T::from_pem(*text) : text.error();
  if (text && !read) return Error{key_file(name) + ": " + read.error().message};
  return read;
}

Result<TestKeys> read_test_keys() {
  const auto file = read_json_file(key_file("subscribers.json"));
  if (!file) return file.error();
  const auto listed = (*file)["subscribers"].items();
  const auto key = read_pem<tls::RsaKey>("e-slp.key");
  if (!key) return key.error();
  TestKeys keys{supl::read_subscriber(listed.empty() ? *file : listed.front()), *key};
  if (auto failure = file->failure()) return *failure;
  for (const std::string name : {"e-slp", "others", "untrusted", "expired"}) {
    const auto chain = read_pem<tls::Chain>(name + ".pem");
    if (!chain) return chain.error();
    keys.chains[name] = *chain;
  }
  return keys;
}

}  // namespace

std::string caption_of(const std::string& message, const Details& details) {
  std::string text;
  for (const auto& [name, value] : details) {
    if (name != "peer") text += fmt::format("{}{}={}", text.empty() ? ": " : ", ", name, value);
  }
  return printable(message + text);
}

const Result<TestKeys>& test_keys() {
  static const auto keys = read_test_keys();
  return keys;
}

void Lab::note(const std::string& peer, std::string message, Details details) {
  if (seen.size() >= max_seen) error = Error{fmt::format("the product sent more than {} messages", max_seen)};
  transcript.push_back({driver_.now(), scenario.role, peer, caption_of(message, details), in_hand.data,
                        in_hand.data.empty() ? std::nullopt : std::optional(seen_from_afar(in_hand.flow))});
  details["peer"] = peer;
  seen.push_back({peer, std::move(message), std::move(details), false, transcript.size() - 1});
}

void Lab::transmit(const Bytes& bytes) {
  if (sending) {
    transcript[*sending].bytes += bytes.data;
    transcript[*sending].flow = bytes.flow;
  }
  if (!error) error = driver_.send(bytes);
}

Flow Lab::flow_to_product(const std::string& peer, Transport transport) {
  const auto& other = scene.stage().send_to;
  return {transport, scene.address_of(peer), scene.address_of(other.contains(peer) ? other.at(peer) : scenario.role)};
}

std::chrono::sys_seconds Lab::wall() const {
  return std::chrono::floor<std::chrono::seconds>(scene.stage().epoch + driver_.now());
}

spec::Readings Lab::readings_with(const std::string& name) {
  spec::Readings readings;
  if (const auto value = scenario.readings.find(name); value != scenario.readings.end()) {
    readings.take(*find_choice(name, value->second));
  } else if (!error) {
    error =
        Error{fmt::format("the peers have to compute as the product does: declare its value for the reading {}", name)};
  }
  return readings;
}

std::string Lab::fqdn_of(const std::string& peer) const {
  const auto usual = scenario.cast.peers.find(peer);
  for (const auto& [name, address] : scenario.configuration["hosts"].members()) {
    if (usual != scenario.cast.peers.end() && address.is_string() && address.string() == usual->second.text())
      return name;
  }
  return peer + ".example";
}

crypto::Wiped Lab::ks_naf(std::string_view rand, std::string_view naf_id) {
  const auto& subscriber = test_keys()->subscriber;
  return gba_ks_naf(gba_ks(subscriber.milenage.keys(rand)), rand, subscriber.impi, naf_id);
}

// They differ from run to run, so that a product which lives on has not met them.
Lab::Bootstrap Lab::bootstrap_named(const std::string& name) const {
  const auto rand = Random(scene.stage().unique + name).bytes(16);
  const auto* const network = name == "foreign" ? "mnc099.mcc999" : "mnc001.mcc001";
  return {fmt::format("{}@bsf.{}.pub.3gppnetwork.org", octets::to_base64(rand), network), rand};
}

}  // namespace mayday::conformance
