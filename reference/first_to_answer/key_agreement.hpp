#pragma once

#include "mayday/reference/first_to_answer/config.hpp"
#include "mayday/reference/first_to_answer/content.hpp"
#include "mayday/reference/mikey/exchange.hpp"
#include "mayday/reference/mikey/freshness.hpp"

namespace mayday::mcptt {

/// A client's MIKEY for one call: who the peer may be, which KMSs to use, and what to make of an I_MESSAGE.
class KeyAgreement {
 public:
  /// What an I_MESSAGE came to: a key, or why there is none, with a redirect if other KMSs might do.
  struct Examined {
    std::optional<mikey::Key> key;
    std::string cause;
    std::optional<KmsRedirect> redirect;
  };

  KeyAgreement(const ClientConfig& config, mikey::ReplayCache& replays) : config_(config), replays_(replays) {}

  /// The users that the peer may be. A key from one of them settles it.
  void set_peers(std::vector<std::string> peers) { peers_ = std::move(peers); }
  /// Empty while that is not settled.
  [[nodiscard]] std::string peer() const { return peers_.size() == 1 ? peers_.front() : ""; }

  Examined examine(const std::optional<std::string>& i_message, mikey::WallTime now);

  /// The first untried pair of KMSs that the redirect, if there is one, allows and for which there are keys.
  [[nodiscard]] Result<mikey::Parties> choose(const std::optional<KmsRedirect>& redirect, mikey::WallTime now) const;
  Result<mikey::Message> seal(const mikey::Key& key, const mikey::Parties& parties, mikey::WallTime now,
                              Random& random);

 private:
  [[nodiscard]] std::optional<KmsRedirect> redirect_for(const mikey::Message& message, mikey::WallTime now) const;
  Result<mikey::Key> open(const mikey::Message& message, mikey::WallTime now);

  const ClientConfig& config_;
  mikey::ReplayCache& replays_;
  std::vector<std::string> peers_;
  std::set<std::pair<std::string, std::string>> tried_;
};

}  // namespace mayday::mcptt
