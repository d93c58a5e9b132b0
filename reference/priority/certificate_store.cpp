#include "mayday/reference/priority/certificate_store.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::priority {
namespace {

using machines::step;
namespace service = req::rfc8224_6_2;

constexpr std::string_view https = "https://";
constexpr Time pause_after_failure{10'000};
constexpr std::size_t max_url = 2048;
constexpr std::size_t max_for_a_request = 4;
constexpr std::size_t max_pending = 16;
constexpr std::size_t max_cached = 1024;

Result<std::string> as_trust_anchors(std::string_view pem) {
  const auto anchors = passport::Certificates::from_pem(pem);
  return anchors ? Result<std::string>(std::string(pem)) : anchors.error();
}

}  // namespace

CertificateConfig CertificateConfig::read(const Json& json, const Surroundings& surroundings) {
  CertificateConfig config;
  for (const auto& [x5u, path] : json["certificates"].members()) {
    if (auto chain = surroundings.load(path, passport::Certificates::from_pem))
      config.local.emplace(x5u, std::move(*chain));
  }
  const auto fetch = json["fetch"].keys({"hosts", "trust", "timeout_ms", "max_bytes", "cache_s"});
  if (!fetch) return config;
  for (const auto& item : fetch["hosts"].required().items()) {
    const auto& host = config.hosts.emplace_back(lower(item.string()));
    if (host.find_first_of("@;?") != std::string::npos || !sip::parse_uri("sip:" + host)) {
      item.complain("expected a host with or without a port, such as certs.example:8443");
    }
  }
  if (fetch["trust"]) config.tls_trust = surroundings.load(fetch["trust"], as_trust_anchors).value_or("");
  config.timeout = Time(fetch["timeout_ms"].integer(1, 30'000, config.timeout.count()));
  config.max_bytes = fetch["max_bytes"].integer(1, 1'048'576, config.max_bytes);
  config.lifetime = std::chrono::seconds(fetch["cache_s"].integer(1, INT32_MAX, config.lifetime.count() / 1000));
  return config;
}

// The sender wrote the URL. All before the path has to be a configured host, so no trick in there can lead elsewhere.
std::optional<std::string> CertificateStore::host_to_ask(std::string_view url) const {
  const auto host = lower(url.substr(std::min(url.size(), https.size())));
  const auto authority = host.substr(0, host.find('/'));
  const bool allowed = istarts_with(url, https) && url.size() <= max_url && contains(config_.hosts, authority);
  return !allowed && step(service::fetch_limits) ? std::nullopt : std::optional(authority);
}

const CertificateStore::Fetched* CertificateStore::cached(std::string_view url) const {
  const auto known = cache_.find(url);
  return known != cache_.end() && stack_.timers().now() < known->second.until ? &known->second : nullptr;
}

Result<passport::Certificates> CertificateStore::find(std::string_view x5u, std::chrono::sys_seconds /*now*/) {
  if (const auto local = config_.local.find(x5u); local != config_.local.end()) return local->second;
  if (const auto* const fetched = cached(x5u)) return fetched->result;
  return Error{
      fmt::format("{} is not in the store, and {}", printable(x5u, 100),
                  host_to_ask(x5u) ? "too many fetches are under way" : "is no https URL at a host to fetch from")};
}

std::vector<std::string> CertificateStore::lacking(const sip::Message& request) const {
  std::vector<std::string> urls;
  for (const auto value : request.values("Identity")) {
    const auto url = passport::rph_certificate_url(value).value_or("");
    if (url.empty() || config_.local.contains(url) || cached(url) != nullptr || contains(urls, url) ||
        !host_to_ask(url))
      continue;
    if (urls.size() < max_for_a_request && (pending_.contains(url) || pending_.size() + urls.size() < max_pending))
      urls.push_back(url);
  }
  return urls;
}

void CertificateStore::fetch(const std::vector<std::string>& urls, const std::function<void()>& done) {
  const auto left = std::make_shared<std::size_t>(urls.size());
  for (const auto& url : urls) {
    const auto [entry, added] = pending_.try_emplace(url, stack_.timers());
    entry->second.waiting.emplace_back([left, done] {
      if (--*left == 0) done();
    });
    if (!added) continue;
    entry->second.limit.start(config_.timeout, [this, url] {
      finish(url, Error{fmt::format("no answer within {} ms", config_.timeout.count())});
    });
    Signal request{"fetch-certificate",
                   {{"url", url},
                    {"timeout_ms", std::to_string(config_.timeout.count())},
                    {"max_bytes", std::to_string(config_.max_bytes)}}};
    const auto authority = host_to_ask(url).value_or("");
    const auto& hosts = stack_.settings().hosts;
    if (const auto ip = hosts.find(authority.substr(0, authority.find(':'))); ip != hosts.end())
      request.values["ip"] = ip->second;
    if (!config_.tls_trust.empty()) request.values["trust"] = config_.tls_trust;
    stack_.transport().indicate(std::move(request));
  }
}

void CertificateStore::take(const Signal& stimulus) {
  const auto value = [&](const std::string& name) {
    return stimulus.values.contains(name) ? stimulus.values.at(name) : "";
  };
  if (!pending_.contains(value("url"))) return;
  if (stimulus.values.contains("error")) {
    finish(value("url"), Error{value("error")});
  } else if (std::ssize(value("pem")) > config_.max_bytes) {
    finish(value("url"), Error{fmt::format("it is larger than the limit of {} bytes", config_.max_bytes)});
  } else {
    finish(value("url"), passport::Certificates::from_pem(value("pem")));
  }
}

void CertificateStore::finish(const std::string& url, Result<passport::Certificates> result) {
  const auto pending = pending_.extract(url);
  const auto until = stack_.timers().now() + (result ? config_.lifetime : pause_after_failure);
  if (!result) result = Error{fmt::format("fetching {}: {}", printable(pending.key(), 100), result.error().message)};
  if (cache_.size() >= max_cached)
    cache_.erase(std::ranges::min_element(cache_, {}, [](const auto& entry) { return entry.second.until; }));
  cache_.insert_or_assign(pending.key(), Fetched{std::move(result), until});
  for (const auto& notify : pending.mapped().waiting) notify();
}

}  // namespace mayday::priority
