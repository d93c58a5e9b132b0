#include "mayday/conformance/net/datagram_socket.hpp"

#include <array>

#include <sys/socket.h>

#include "mayday/conformance/net/endpoints.hpp"

namespace mayday::conformance {
namespace {

namespace asio = boost::asio;
using asio::ip::udp;

constexpr std::size_t datagrams_at_once = 16;

}  // namespace

DatagramSocket::DatagramSocket(udp::socket bound, std::vector<Input>& arrived)
    : socket_(std::move(bound)), local_(address_of(socket_.local_endpoint())), arrived_(arrived) {
  receive();
}

bool DatagramSocket::send(const Bytes& bytes) {
  boost::system::error_code code;
  socket_.send_to(asio::buffer(bytes.data), endpoint_of<udp>(bytes.flow.remote), 0, code);
  return !code || code == asio::error::would_block || code == asio::error::no_buffer_space;
}

std::size_t DatagramSocket::send_batch(std::span<const Bytes> all) {
  std::array<udp::endpoint, datagrams_at_once> targets;
  std::array<iovec, datagrams_at_once> contents{};
  std::array<mmsghdr, datagrams_at_once> batch{};
  unsigned count = 0;
  for (const auto& [flow, data] : all.first(std::min(all.size(), batch.size()))) {
    if (flow.reliable() || !may_send_on(flow)) break;
    targets[count] = endpoint_of<udp>(flow.remote);
    contents[count] = {const_cast<char*>(data.data()), data.size()};
    auto& header = batch[count].msg_hdr;
    header.msg_name = targets[count].data();
    header.msg_namelen = static_cast<socklen_t>(targets[count].size());
    header.msg_iov = &contents[count];
    header.msg_iovlen = 1;
    ++count;
  }
  return count == 0 ? 0 : std::max(0, sendmmsg(socket_.native_handle(), batch.data(), count, 0));
}

void DatagramSocket::receive() {
  socket_.async_receive_from(asio::buffer(buffer_), source_, [this](boost::system::error_code code, std::size_t size) {
    if (code == asio::error::operation_aborted) return;
    // Those that are waiting already are taken without asking the reactor about each.
    for (std::size_t taken = 1; !code; ++taken) {
      arrived_.emplace_back(Bytes{{Transport::udp, local_, address_of(source_)}, {buffer_.data(), size}});
      if (taken == datagrams_at_once) break;
      size = socket_.receive_from(asio::buffer(buffer_), source_, 0, code);
    }
    receive();
  });
}

}  // namespace mayday::conformance
