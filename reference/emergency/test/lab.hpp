#pragma once

#include <fmt/core.h>

#include "mayday/reference/emergency/pcscf.hpp"

namespace mayday::emergency::test {

inline const Address own{"192.0.2.1", 5060};
inline const Address ue{"198.51.100.1", 5060};
inline const Address other_ue{"198.51.100.2", 5060};
inline const Address e_cscf{"192.0.2.21", 5060};
inline const Address second_e_cscf{"192.0.2.22", 5060};
inline const Address registrar{"192.0.2.30", 5060};

/// A P-CSCF on virtual time, whose peers use UDP.
class Lab {
 public:
  /// `members` are added to the configuration.
  explicit Lab(std::string_view members = "") : pcscf(configuration(members), "seed") {}

  void send(const Address& from, std::string text) { give(Bytes{{Transport::udp, own, from}, std::move(text)}); }

  void give(const Input& input) {
    for (auto& output : pcscf.handle(now_, input)) {
      if (auto* const bytes = std::get_if<Bytes>(&output)) sent.push_back(std::move(*bytes));
    }
  }

  void wait(Time time) {
    now_ += time;
    give(Tick{});
  }

  /// The latest message to this peer that starts so. Throws if there is none.
  [[nodiscard]] sip::Message latest(const Address& to, std::string_view start) const {
    for (auto at = sent.rbegin(); at != sent.rend(); ++at) {
      if (at->flow.remote == to && at->data.starts_with(start)) return sip::parse_message(at->data).message;
    }
    throw std::runtime_error(fmt::format("{} got nothing that starts with {}", to.text(), start));
  }

  Pcscf pcscf;
  std::vector<Bytes> sent;

 private:
  static Config configuration(std::string_view members) {
    const std::string common = R"({
      "listen": "192.0.2.1:5060", "e_cscfs": ["sip:192.0.2.21", "sip:192.0.2.22"], "registrar": "sip:192.0.2.30",
      "esnet": "esnet.1", "udp_limit": 65535,
      "emergency_numbers": {"112": "urn:service:sos", "118": "urn:service:sos.fire"},)";
    return *read_config(*Json::parse(common + std::string(members) + "}", "lab"));
  }

  Time now_{0};
};

}  // namespace mayday::emergency::test
