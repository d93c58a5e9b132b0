#pragma once

#include "mayday/reference/supl/config.hpp"
#include "mayday/reference/supl/node.hpp"
#include "mayday/reference/supl/ub.hpp"

namespace mayday::supl {

/// The SET's side of GBA: it runs Ub, and keeps Ks and each Ks_NAF.
class Bootstrapper {
 public:
  struct NafKey {
    ub::Grant grant;
    crypto::Wiped ks_naf;
  };

  Bootstrapper(Node& node, const SetConfig& config)
      : node_(node), config_(config), sqn_(config.subscriber ? config.subscriber->sqn : 0), timer_(node.timers) {}

  /// Whether the handshake with this NAF can go on without bootstrapping.
  bool has_key(const std::string& naf_id);
  /// The key that is kept for this NAF, or else one from Ks; null without either.
  const NafKey* key_for(const std::string& naf_id);
  /// Drops all keys of a B-TID.
  void forget(const std::string& btid);

  /// Needs a subscriber and a BSF. `done` is given the cause of a failure, or nothing.
  void run(std::function<void(const Failure&)> done);
  void cancel();

 private:
  struct Master {
    ub::Grant grant;
    std::string rand;
    crypto::Wiped ks;
  };

  void drop_expired();
  void ask(Http request, HttpCall::Receiver receiver);
  void challenged(const Http& response, bool may_resynchronise);
  void answered(const Http& response, const Http& request, const std::string& rand);
  void finish(const Failure& failure);

  Node& node_;
  const SetConfig& config_;
  std::uint64_t sqn_;
  std::optional<Master> master_;
  std::map<std::string, NafKey> keys_;  ///< By NAF-ID.
  std::function<void(const Failure&)> done_;
  std::optional<HttpCall> call_;
  Timer timer_;
};

}  // namespace mayday::supl
