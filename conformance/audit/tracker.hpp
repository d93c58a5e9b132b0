#pragma once

#include "mayday/conformance/audit/call.hpp"
#include "mayday/conformance/audit/case.hpp"
#include "mayday/conformance/audit/dialogs.hpp"
#include "mayday/conformance/audit/ledger.hpp"
#include "mayday/conformance/audit/pairing.hpp"
#include "mayday/conformance/audit/vantage.hpp"

namespace mayday::audit {

/// Gathers the node's messages into exchanges, and has each judged once it is over.
class Tracker {
 public:
  enum class Party : std::uint8_t {
    others,      ///< The node neither sent nor received it.
    peer,        ///< The node received it.
    node,        ///< The node sent it.
    passing_on,  ///< The node sent it, and may have had its flaw from a peer.
    unclear,     ///< Both of its addresses are the node's.
  };

  Tracker(const Subject& subject, Vantage& vantage, Ledger& ledger);

  /// Messages come in the order of their times.
  Party take(const SeenPtr& seen);
  /// Judges what is over by the vantage's time.
  void sweep();
  /// Judges all that is open.
  void finish();

  /// How many calls had to be judged before they were over.
  [[nodiscard]] std::uint64_t crowded_out() const { return crowded_out_; }

  [[nodiscard]] const Pairing& pairing() const { return pairing_; }
  [[nodiscard]] bool has_forgotten_dialogs() const { return dialogs_.has_forgotten(); }

 private:
  Call* find(std::string_view call_id);
  /// Finds or makes the call, among those that are open.
  Call& open(const std::string& call_id);
  Party party_of(const Seen& seen);
  bool speaks_for_node(const Seen& seen);
  bool track(const SeenPtr& seen, bool from_node);
  void take_unusable(const Seen& seen, bool from_node);
  void retire(Call& call, bool everything);
  void on_farewell(Call& call, bool crowded_out);
  void on_settled_farewell(Call& call, bool crowded_out);
  void store(const std::string& call_id, Call& call);
  [[nodiscard]] bool is_over(const Exchange& exchange) const;

  const Subject& subject_;
  Vantage& vantage_;
  Ledger& ledger_;
  std::unique_ptr<RoleJudge> role_;
  Micros linger_;
  Dialogs dialogs_;
  Pairing pairing_;
  capture::Recent<Call> calls_;
  /// Calls in which nothing but repetitions is to be expected. Under load they are judged sooner.
  capture::Recent<Call> settled_;
  capture::Recent<bool> judged_sooner_;
  std::vector<Call> waiting_;  ///< Taken out by a sweep, though not over.
  /// The node's connections from ports at which it does not listen.
  capture::Recent<bool> connections_{std::chrono::hours(1), 8 * capture::mebibyte};
  /// By Call-ID: the requirement that a peer's message broke.
  capture::Recent<spec::Req> flawed_{std::chrono::hours(24), 8 * capture::mebibyte};
  std::uint64_t crowded_out_ = 0;
  bool finishing_ = false;
};

}  // namespace mayday::audit
