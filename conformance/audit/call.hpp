#pragma once

#include <list>

#include "mayday/conformance/audit/exchange.hpp"

namespace mayday::audit {

/// Further ones are not kept.
inline constexpr std::size_t max_messages_of_exchange = 512;

/// The open exchanges of one Call-ID, and the rules by which a message joins one (RFC 3261 17.1.3 and 17.2.3).
class Call {
 public:
  struct Joined {
    Exchange* exchange = nullptr;  ///< Null for a response whose request is not in the capture.
    bool is_new = false;
    bool is_repeat = false;
  };

  Joined receive(const SeenPtr& seen);
  Joined send(const SeenPtr& seen);
  /// The exchange whose request came with this Via and the CSeq of `seen`.
  Exchange* served(const sip::Via& via, const Seen& seen, std::string_view method);

  std::list<Exchange> exchanges;

 private:
  Joined receive_request(const SeenPtr& seen);
  Joined receive_response(const SeenPtr& seen);
  Joined send_request(const SeenPtr& seen);
  Joined send_response(const SeenPtr& seen);
  Joined send_for_branch(const SeenPtr& seen);
  Exchange* cause_of(const Seen& request);
  void doubt(const Seen& orphan);
};

}  // namespace mayday::audit
