#pragma once

#include <map>
#include <vector>

#include "mayday/reference/base/role.hpp"
#include "mayday/reference/sip/envelope.hpp"
#include "mayday/reference/sip/framer.hpp"

namespace mayday::sip {

/// A message that passed the syntax check. A request's top Via has been given its received and rport values, while
/// the envelope shows it as it came.
struct Incoming {
  Message message;
  Envelope envelope;
  Flow flow;
};

/// RFC 3261 18: framing, the syntax check, keep-alives, and where responses go. It collects the role's outputs.
class TransportLayer {
 public:
  explicit TransportLayer(Address first_address) : first_address_(std::move(first_address)) {}

  /// Hands each usable message in `bytes` to `deliver`, and answers or drops the others.
  void receive(const Bytes& bytes, const std::function<void(Incoming)>& deliver);
  void closed(const Flow& flow) { streams_.erase(flow); }
  /// Whether the peer has a connection open on this flow.
  [[nodiscard]] bool is_open(const Flow& flow) const { return streams_.contains(flow); }

  void send(const Flow& flow, std::string bytes) { outputs_.emplace_back(Bytes{flow, std::move(bytes)}); }
  /// Sends a response to a request that came over `flow` with `via` on top.
  void send_response(const Flow& flow, const Via& via, std::string bytes);
  /// Refuses a request without keeping state (RFC 3261 8.2.7), and names the cause in a Warning.
  void refuse(const Message& request, const Flow& flow, int status, std::string_view cause);
  /// Tells the operator, as the indication "dropped", that a message was not acted on.
  void report_dropped(const Flow& flow, std::string_view cause);

  void indicate(Signal indication) { outputs_.emplace_back(std::move(indication)); }

  Outputs take_outputs() { return std::exchange(outputs_, {}); }

 private:
  void accept(Parsed parsed, const Flow& flow, const std::function<void(Incoming)>& deliver);

  Address first_address_;
  std::map<Flow, Framer> streams_;
  Outputs outputs_;
};

}  // namespace mayday::sip
