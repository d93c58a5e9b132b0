#include "mayday/conformance/net/fetches.hpp"

#include <csignal>
#include <utility>

#include "mayday/conformance/net/https.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

// The role gives up at its time limit, but a thread may be held for longer by the resolver.
constexpr std::size_t max_threads = 64;

Signal fetch(std::map<std::string, std::string> values) {
  // OpenSSL writes to its socket without MSG_NOSIGNAL.
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, nullptr);
  const auto number = [&](const std::string& name) { return to_number(values[name], INT32_MAX).value_or(0); };
  const auto body =
      https_get({values["url"], values["ip"], values["trust"], Time(number("timeout_ms")), number("max_bytes")});
  return {"certificate", {{"url", values["url"]}, {body ? "pem" : "error", body ? *body : body.error().message}}};
}

}  // namespace

void Fetches::start(const Signal& indication) {
  if (running_.size() < max_threads) {
    running_.push_back(std::async(std::launch::async, fetch, indication.values));
  } else {
    refused_.push_back(
        {"certificate", {{"url", indication.values.at("url")}, {"error", "too many fetches are under way"}}});
  }
}

std::vector<Signal> Fetches::take_finished() {
  auto finished = std::exchange(refused_, {});
  running_.remove_if([&](std::future<Signal>& one) {
    if (one.wait_for(Time(0)) != std::future_status::ready) return false;
    finished.push_back(one.get());
    return true;
  });
  return finished;
}

}  // namespace mayday::conformance
