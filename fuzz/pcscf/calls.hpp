#pragma once

#include <map>
#include <set>

#include "mayday/reference/emergency/config.hpp"
#include "mayday/reference/sip/message.hpp"

namespace mayday::fuzz {

/// The model checker's properties of one emergency call, judged on the wire. It knows calls by their CSeq numbers,
/// which the peers keep unique, and so it holds only while nothing is injected.
class Calls {
 public:
  explicit Calls(const emergency::Config& config) : config_(config) {}

  void on_input(const sip::Message& message);
  /// Each message once.
  void on_output(const sip::Message& message);

 private:
  struct Call {
    int copies = 0;  ///< A late one starts the call anew.
    int outcome = 0;
    bool is_cancelled = false;
    std::map<std::string, std::string> branches;  ///< By E-CSCF.
  };

  void on_invite(Call& call, const sip::Message& invite) const;
  void on_outcome(Call& call, const sip::Message& response) const;

  const emergency::Config& config_;
  std::map<std::uint32_t, Call> calls_;
  bool has_registered_ = false;
};

}  // namespace mayday::fuzz
