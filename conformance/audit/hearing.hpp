#pragma once

#include "mayday/conformance/audit/tracker.hpp"

namespace mayday::audit {

/// The audit of one capture: it puts the messages in the order of their times, checks their grammar, hands them to the
/// tracker, and writes the report.
class Hearing : public capture::Listener {
 public:
  explicit Hearing(const Subject& subject) : subject_(subject), tracker_(subject, vantage_, ledger_) {}

  void on_frame(capture::Stamp stamp) override;
  void on_message(capture::Message message) override;
  void on_gap(const capture::Gap& gap) override;
  void on_connect(capture::Stamp stamp, const Address& to) override { vantage_.note_connect(to, stamp.at); }

  Report close(const capture::Totals& totals);

 private:
  struct Gaps {
    std::uint64_t count = 0;
    std::uint64_t first_frame = 0;
  };
  using GapsByKind = std::map<capture::Gap::Kind, Gaps>;

  void release(std::optional<Micros> until);
  void conclude();
  void find_hop(Seen& seen) const;
  [[nodiscard]] bool may_be_sip_over_tls(const capture::Gap& gap) const;
  void take(const SeenPtr& seen);
  void check_grammar(const Seen& seen, Ledger& ledger) const;
  void explain_scope();
  void explain_gaps(const capture::Totals& totals);

  const Subject& subject_;
  Vantage vantage_;
  Ledger ledger_;
  Ledger all_messages_;  ///< Counts only if the node turns out not to be in the capture.
  Tracker tracker_;
  Report report_;
  std::multimap<Micros, std::shared_ptr<Seen>> queue_;
  std::size_t queued_bytes_ = 0;
  std::uint64_t released_ = 0;
  std::optional<Micros> clock_;  ///< The latest time of a frame.
  std::uint64_t clock_steps_ = 0;
  std::uint64_t sent_ = 0;
  std::uint64_t unclear_ = 0;
  GapsByKind gaps_;
  GapsByKind node_gaps_;
};

}  // namespace mayday::audit
