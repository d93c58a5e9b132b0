#pragma once

#include <set>

#include "mayday/conformance/play/outcome.hpp"
#include "mayday/conformance/play/scene.hpp"
#include "mayday/reference/sip/framer.hpp"

namespace mayday::conformance {

/// The Call-IDs of earlier scenarios. A product that is not restarted may still be repeating their messages.
using OldCalls = std::set<std::string, std::less<>>;

/// The peers' sending and receiving: everything becomes a record of the scene, repeats are marked, and failure
/// responses to an INVITE are acknowledged.
class Peers {
 public:
  Peers(Driver& driver, Scene& scene, const OldCalls& old_calls)
      : driver_(driver), scene_(scene), old_calls_(old_calls) {}

  const Record& send(Record record, const std::vector<std::size_t>& cuts = {});
  void stimulate(const Signal& stimulus);
  void bounce(const Record& received);
  /// Takes in what comes next. False if nothing came by `until`, or the driver failed.
  bool listen(Time until);
  void wait(Time length);
  /// Answers what is pending, hangs up and deregisters, so that the next scenario finds the product as this one did.
  void clean_up();

  [[nodiscard]] const Failure& error() const { return error_; }
  /// The first message from the product that no SIP element could use, unless the peers have sent such a one too.
  [[nodiscard]] const Record* malformed() const { return malformed_; }
  std::vector<Arrow> take_transcript() { return std::move(transcript_); }

 private:
  void take(const Bytes& bytes);
  void take_message(const Flow& flow, std::string bytes, bool is_sip, const std::optional<sip::Defect>& framing = {});
  Record& add(Record record);
  void answer_pending();

  Driver& driver_;
  Scene& scene_;
  const OldCalls& old_calls_;
  std::map<Flow, sip::Framer> streams_;
  std::set<std::string> seen_;
  std::vector<Arrow> transcript_;
  Failure error_;
  const Record* malformed_ = nullptr;
  bool sent_malformed_ = false;
  bool cleaning_up_ = false;
};

}  // namespace mayday::conformance
