#pragma once

#include <set>

#include "mayday/reference/emergency/pcscf.hpp"
#include "pcscf/calls.hpp"

namespace mayday::fuzz {

struct Packet {
  Flow flow;
  sip::Message message;
};

/// Holds the P-CSCF and its clock, checks all that it sends, and keeps that for the peers to act on.
class Bench {
 public:
  explicit Bench(const emergency::Config& config);

  /// A message that a peer composed; it is well-formed unless it builds on injected bytes.
  void send(const Packet& packet);
  /// Any bytes.
  void inject(const Flow& flow, std::string_view bytes);
  void give(const Input& input);
  void wait(Time time);
  /// Lets every timer run out, and checks that nothing is left.
  void run_out();

  /// What the P-CSCF sent, without repeats. ACKs, which call for nothing, are left out.
  [[nodiscard]] const std::vector<Packet>& requests() const { return requests_; }
  [[nodiscard]] const std::vector<Packet>& responses() const { return responses_; }

 private:
  void observe(const Bytes& bytes);
  void check_emergency_request(const Packet& packet) const;

  emergency::Config config_;
  emergency::Pcscf pcscf_;
  Calls calls_{config_};
  Time now_{0};
  bool injected_ = false;
  bool well_formed_ = true;  ///< Every input so far was.
  std::set<std::string> seen_;
  std::set<std::string> unanswered_;  ///< The CSeq, unique here, of each INVITE that has only a provisional response.
  std::vector<Packet> requests_;
  std::vector<Packet> responses_;
};

}  // namespace mayday::fuzz
