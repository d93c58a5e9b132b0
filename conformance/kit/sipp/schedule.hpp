#pragma once

#include <map>

#include "mayday/conformance/kit/sipp/script.hpp"
#include "mayday/conformance/vectors/duration.hpp"

namespace mayday::conformance::sipp {

/// Deals a vector's one sequence of steps out to its peers. SIPp processes cannot tell each other how far they are, so
/// a peer that has no message to show that its turn has come waits for it by the clock.
class Schedule {
 public:
  explicit Schedule(const Timing& timing) : timing_(timing) {}

  void send(const std::string& peer, std::string caption, std::string message);
  void expect(const std::string& peer, const Reception& reception);
  /// The ACK of a failure, which goes out once the peer has all that it is waiting for.
  void acknowledge(const std::string& peer, std::string message);
  void forbid(const std::string& peer, Reception reception);
  /// Call it after the last step.
  void finish();

  [[nodiscard]] const std::map<std::string, std::vector<Turn>>& turns() const { return turns_; }
  /// The captions of the prohibitions that no peer can watch.
  [[nodiscard]] const std::vector<std::string>& unwatched() const { return unwatched_; }
  [[nodiscard]] Time length() const { return now_; }

 private:
  void send_acks(const std::string& peer);
  void catch_up(const std::string& peer);
  void watch(bool last);

  Timing timing_;
  Time now_{};
  std::map<std::string, std::vector<Turn>> turns_;
  std::map<std::string, Time> reached_;
  std::map<std::string, std::vector<std::string>> acks_;
  std::map<std::string, std::vector<Reception>> forbidden_;
  std::string last_sender_;
  std::set<std::string> informed_;  ///< The peers that have got something since the last send.
  std::vector<std::string> unwatched_;
};

}  // namespace mayday::conformance::sipp
