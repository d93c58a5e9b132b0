#include "mayday/reference/passport/replay_cache.hpp"

#include <algorithm>

#include "mayday/reference/passport/detail/es256.hpp"

namespace mayday::passport {

ReplayCache::Use ReplayCache::look_up(const Verified& verified, std::string_view call, std::chrono::sys_seconds now) {
  while (!by_iat_.empty() && by_iat_.begin()->first + freshness_ < now) {
    calls_.erase(by_iat_.begin()->second);
    by_iat_.erase(by_iat_.begin());
  }
  auto use = Use::first;
  for (const auto& assertion : verified.assertions) {
    const auto known = calls_.find(assertion.digest);
    if (known != calls_.end()) use = std::max(use, known->second == sha256(call) ? Use::same_call : Use::replay);
  }
  return use;
}

void ReplayCache::remember(const Verified& verified, std::string_view call) {
  for (const auto& assertion : verified.assertions) {
    if (calls_.emplace(assertion.digest, sha256(call)).second) by_iat_.emplace(assertion.iat, assertion.digest);
  }
}

void ReplayCache::spend(const Verified& verified) {
  for (const auto& assertion : verified.assertions) {
    if (const auto known = calls_.find(assertion.digest); known != calls_.end()) known->second.clear();
  }
}

}  // namespace mayday::passport
