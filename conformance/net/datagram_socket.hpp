#pragma once

#include <span>
#include <vector>

#include <boost/asio/ip/udp.hpp>

#include "mayday/reference/base/role.hpp"

namespace mayday::conformance {

/// One of a Network's UDP sockets.
class DatagramSocket {
 public:
  /// `bound` does not block. From now on, whatever arrives on it while its context runs is appended to `arrived`.
  DatagramSocket(boost::asio::ip::udp::socket bound, std::vector<Input>& arrived);
  DatagramSocket(const DatagramSocket&) = delete;
  DatagramSocket& operator=(const DatagramSocket&) = delete;

  /// Whether the flow starts here, and does not lead from a loopback address to any other kind.
  [[nodiscard]] bool may_send_on(const Flow& flow) const {
    return flow.local == local_ && (!local_.is_loopback() || flow.remote.is_loopback());
  }
  /// False if it cannot be delivered. A lack of buffer space is only loss.
  bool send(const Bytes& bytes);
  /// Sends some of the datagrams at the start of `all` that may go from here, and says how many.
  std::size_t send_batch(std::span<const Bytes> all);

 private:
  void receive();

  boost::asio::ip::udp::socket socket_;
  Address local_;
  std::vector<Input>& arrived_;
  boost::asio::ip::udp::endpoint source_;
  std::vector<char> buffer_ = std::vector<char>(65536);
};

}  // namespace mayday::conformance
