#pragma once

#include <map>

#include "mayday/reference/passport/verify.hpp"

namespace mayday::passport {

/// The tokens that a verifier has accepted, for as long as they are fresh (RFC 8224 12.1).
class ReplayCache {
 public:
  /// From the best to the worst.
  enum class Use : std::uint8_t {
    first,
    same_call,  ///< They were seen only in this call, which is not yet answered: a fork or a retry.
    replay,
  };

  /// `freshness` is that of the VerifyOptions.
  explicit ReplayCache(std::chrono::seconds freshness = std::chrono::seconds(60)) : freshness_(freshness) {}

  /// `call` names the call, as its Call-ID and From tag do.
  [[nodiscard]] Use look_up(const Verified& verified, std::string_view call, std::chrono::sys_seconds now);
  void remember(const Verified& verified, std::string_view call);
  /// The call was answered, so any further use is a replay.
  void spend(const Verified& verified);
  [[nodiscard]] std::size_t size() const { return calls_.size(); }

 private:
  std::chrono::seconds freshness_;
  std::map<std::string, std::string> calls_;  ///< By token, a hash of the call; empty once it is spent.
  std::multimap<std::chrono::sys_seconds, std::string> by_iat_;
};

}  // namespace mayday::passport
