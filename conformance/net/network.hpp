#pragma once

#include <memory>
#include <span>
#include <vector>

#include "mayday/reference/base/result.hpp"
#include "mayday/reference/base/role.hpp"

namespace mayday::conformance {

/// UDP and TCP sockets in the terms of the role interface. Nothing blocks but poll().
///
/// From a loopback address it sends to loopback addresses only. When connections run out, the IP address that holds the
/// most loses its idlest.
class Network {
 public:
  Network();
  ~Network();

  /// Listens on UDP and, if `tcp`, on the same port for TCP. Port 0 asks for a free one; the result says which.
  Result<Address> listen(const Address& address, bool tcp = true);

  /// `flow.local` is an address from listen(). A connection is opened if the flow has none. What cannot be delivered
  /// comes back from poll() as Unreachable.
  void send(const Bytes& bytes);
  /// The same for several, in order and with fewer system calls.
  void send_all(std::span<const Bytes> all);
  void close(const Flow& flow);

  /// What has happened, as soon as something has; nothing after `timeout`.
  std::vector<Input> poll(Time timeout);
  /// The same with fewer system calls, for a caller that comes back at once: it does not look for more once it has one.
  std::vector<Input> next(Time timeout);

  /// Makes SIGTERM and SIGINT end poll() and set stop_requested(), instead of ending the process.
  void catch_stop_signals();
  [[nodiscard]] bool stop_requested() const;

 private:
  class Sockets;
  std::unique_ptr<Sockets> sockets_;
};

/// Whether something takes a TCP connection at `address`, tried from `from_ip`.
bool accepts_connections(const Address& address, const std::string& from_ip);

}  // namespace mayday::conformance
