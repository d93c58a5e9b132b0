#include "mayday/conformance/net/network.hpp"

#include <deque>
#include <list>
#include <map>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <fmt/core.h>
#include <sys/resource.h>

#include "mayday/conformance/net/datagram_socket.hpp"
#include "mayday/conformance/net/endpoints.hpp"

namespace mayday::conformance {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using asio::ip::udp;
using Code = boost::system::error_code;

constexpr std::size_t max_connections = 10'000;
constexpr std::size_t max_queued_bytes = std::size_t{4} * 1024 * 1024;
constexpr Time closing_time{2000};

// Some descriptors are left for files, fetches and the listening sockets.
std::size_t connections_allowed() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return max_connections;
  return std::min<std::size_t>(max_connections, limit.rlim_cur - std::min<rlim_t>(limit.rlim_cur / 2, 64));
}

struct Connection {
  Connection(tcp::socket opened, Flow path)
      : socket(std::move(opened)), linger(socket.get_executor()), flow(std::move(path)) {}

  tcp::socket socket;
  asio::steady_timer linger;
  Flow flow;
  std::array<char, 8192> buffer{};
  std::deque<std::string> queue;
  std::size_t queued_bytes = 0;
  std::uint64_t last_heard = 0;  ///< By the count of all reads; 0 if never.
  bool connected = false;
  bool writing = false;
  bool closing = false;
  bool close_reported = false;
  bool dropped = false;
};
using Link = std::shared_ptr<Connection>;

}  // namespace

class Network::Sockets {
 public:
  Result<Address> listen(const Address& address, bool with_tcp) {
    Code code;
    // A port that is free for UDP may be taken for TCP, so a free pair can take a few tries.
    for (int tries = address.port == 0 ? 20 : 1; tries > 0; --tries) {
      udp::socket socket(io_);
      code = bind(socket, address);
      if (code) break;
      const auto bound = address_of(socket.local_endpoint());
      tcp::acceptor acceptor(io_);
      if (with_tcp) code = bind(acceptor, bound);
      if (code) continue;
      datagram_sockets_.try_emplace(bound, std::move(socket), events_);
      if (with_tcp) accept(acceptors_.emplace_back(std::move(acceptor)), bound);
      return bound;
    }
    return Error{fmt::format("cannot listen on {}: {}", address.text(), code.message())};
  }

  void send(const Bytes& bytes) {
    const auto& flow = bytes.flow;
    const auto socket = datagram_sockets_.find(flow.local);
    const bool allowed = socket != datagram_sockets_.end() && socket->second.may_send_on(flow);
    if (!allowed || !(flow.reliable() ? enqueue(bytes) : socket->second.send(bytes))) {
      events_.emplace_back(Unreachable{flow, bytes.data});
    }
  }

  // Whatever cannot go in a batch goes by itself, which also tells why.
  void send_all(std::span<const Bytes> all) {
    while (!all.empty()) {
      const auto socket = datagram_sockets_.find(all.front().flow.local);
      const auto sent = socket == datagram_sockets_.end() ? 0 : socket->second.send_batch(all);
      if (sent == 0) send(all.front());
      all = all.subspan(std::max<std::size_t>(sent, 1));
    }
  }

  void close(const Flow& flow) {
    if (const auto found = connections_.find(flow); found != connections_.end()) finish(Link(found->second));
  }

  std::vector<Input> poll(Time timeout, bool gather) {
    // A peer that has stopped sending still gets what was said in answer to its last bytes.
    for (const auto& link : std::exchange(half_closed_, {})) finish(link);
    const auto until = std::chrono::steady_clock::now() + timeout;
    while (events_.empty() && !stop_requested_ && io_.run_one_until(until) > 0) {
    }
    // Bounded, so that a flood cannot keep the caller from its timers.
    for (int turns = 0; turns < 64 && (gather || events_.empty()) && io_.poll_one() > 0; ++turns) {
    }
    return std::exchange(events_, {});
  }

  void catch_stop_signals() {
    signals_.emplace(io_, SIGTERM, SIGINT).async_wait([this](const Code& code, int /*signal*/) {
      stop_requested_ = !code;
    });
  }

  [[nodiscard]] bool stop_requested() const { return stop_requested_; }

 private:
  template <class Socket>
  static Code bind(Socket& socket, const Address& address) {
    Code code;
    const auto endpoint = endpoint_of<typename Socket::protocol_type>(address);
    if (socket.open(endpoint.protocol(), code)) return code;
    fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);
    if constexpr (std::is_same_v<Socket, tcp::acceptor>) {
      socket.set_option(asio::socket_base::reuse_address(true));
      return socket.bind(endpoint, code) ? code : socket.listen(asio::socket_base::max_listen_connections, code);
    } else {
      if constexpr (std::is_same_v<Socket, udp::socket>)
        socket.set_option(asio::socket_base::receive_buffer_size(4 << 20));
      socket.non_blocking(true);
      return socket.bind(endpoint, code);
    }
  }

  void accept(tcp::acceptor& acceptor, const Address& local) {
    acceptor.async_accept([this, &acceptor, local](Code code, tcp::socket socket) {
      if (code == asio::error::operation_aborted) return;
      if (code) {
        // Out of descriptors, most likely: trying again at once would spin.
        const auto pause = std::make_shared<asio::steady_timer>(io_, Time(100));
        pause->async_wait([this, &acceptor, local, pause](const Code& /*code*/) { accept(acceptor, local); });
        return;
      }
      const Flow flow{Transport::tcp, local, address_of(socket.remote_endpoint(code))};
      if (!code && make_room()) {
        if (const auto old = connections_.find(flow); old != connections_.end()) drop(Link(old->second));
        fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);
        opened(connections_[flow] = std::make_shared<Connection>(std::move(socket), flow));
      }
      accept(acceptor, local);
    });
  }

  // An eighth of the greediest address's connections go at once, so that a flood does not cost a search for each. An
  // address with a single connection keeps it if it has ever spoken.
  bool make_room() {
    if (connections_.size() < connection_cap_) return true;
    std::map<std::string_view, std::vector<Link>> by_address;
    for (const auto& [flow, link] : connections_) by_address[flow.remote.ip].push_back(link);
    const auto greed = [](const auto& entry) {
      return std::pair(entry.second.size(), entry.second[0]->last_heard == 0);
    };
    if (by_address.empty()) return false;
    auto links = std::ranges::max_element(by_address, {}, greed)->second;
    if (links.size() == 1 && links[0]->last_heard != 0) return false;
    std::ranges::sort(links, {}, &Connection::last_heard);
    links.resize(links.size() / 8 + 1);
    for (const auto& link : links) drop(link);
    return true;
  }

  bool enqueue(const Bytes& bytes) {
    const auto found = connections_.find(bytes.flow);
    const auto link = found != connections_.end() ? found->second : connect(bytes.flow);
    if (!link) return false;
    if (link->closing || link->queued_bytes > max_queued_bytes) {
      if (!link->closing) drop(link);
      return false;
    }
    link->queued_bytes += link->queue.emplace_back(bytes.data).size();
    write(link);
    return true;
  }

  Link connect(const Flow& flow) {
    tcp::socket socket(io_);
    if (!make_room() || bind(socket, {flow.local.ip, 0})) return nullptr;
    const auto link = std::make_shared<Connection>(std::move(socket), flow);
    connections_[flow] = link;
    link->socket.async_connect(endpoint_of<tcp>(flow.remote), [this, link](const Code& code) {
      if (code) {
        drop(link);
      } else {
        opened(link);
      }
    });
    return link;
  }

  void opened(const Link& link) {
    Code ignored;
    std::ignore = link->socket.set_option(tcp::no_delay(true), ignored);
    std::ignore = link->socket.set_option(asio::socket_base::keep_alive(true), ignored);
    link->connected = true;
    write(link);
    read(link);
  }

  void read(const Link& link) {
    link->socket.async_read_some(asio::buffer(link->buffer), [this, link](const Code& code, std::size_t size) {
      if (size > 0) link->last_heard = ++reads_;
      if (size > 0 && !link->closing && !link->dropped)
        events_.emplace_back(Bytes{link->flow, {link->buffer.data(), size}});
      if (!code) {
        read(link);
      } else if (code == asio::error::eof && !link->closing) {
        report_close(*link);
        half_closed_.push_back(link);
      } else {
        drop(link);
      }
    });
  }

  void write(const Link& link) {
    if (!link->connected || link->writing || link->dropped) return;
    if (link->queue.empty()) {
      if (link->closing) wind_down(link);
      return;
    }
    link->writing = true;
    asio::async_write(link->socket, asio::buffer(link->queue.front()),
                      [this, link](const Code& code, std::size_t size) {
                        link->writing = false;
                        if (code || link->dropped) {
                          drop(link);
                          return;
                        }
                        link->queued_bytes -= size;
                        link->queue.pop_front();
                        write(link);
                      });
  }

  void finish(const Link& link) {
    if (std::exchange(link->closing, true)) return;
    link->linger.expires_after(closing_time);
    link->linger.async_wait([this, link](const Code& /*code*/) { drop(link); });
    write(link);
  }

  // Closing a socket with unread bytes resets it, which could cost the peer our last words; so unless the peer has
  // finished, we only stop sending, and wait for it or for the linger timer.
  void wind_down(const Link& link) {
    Code code;
    if (link->close_reported || link->socket.shutdown(tcp::socket::shutdown_send, code)) drop(link);
  }

  void drop(const Link& link) {
    if (std::exchange(link->dropped, true)) return;
    for (const auto& unsent : link->queue) events_.emplace_back(Unreachable{link->flow, unsent});
    report_close(*link);
    Code ignored;
    std::ignore = link->socket.close(ignored);
    link->linger.cancel();
    connections_.erase(link->flow);
  }

  void report_close(Connection& connection) {
    if (!std::exchange(connection.close_reported, true)) events_.emplace_back(Close{connection.flow});
  }

  asio::io_context io_{1};
  asio::executor_work_guard<asio::io_context::executor_type> work_{io_.get_executor()};
  std::optional<asio::signal_set> signals_;
  std::map<Address, DatagramSocket> datagram_sockets_;
  std::list<tcp::acceptor> acceptors_;
  std::map<Flow, Link> connections_;
  std::vector<Link> half_closed_;
  std::vector<Input> events_;
  std::size_t connection_cap_ = connections_allowed();
  std::uint64_t reads_ = 0;
  bool stop_requested_ = false;
};

Network::Network() : sockets_(std::make_unique<Sockets>()) {}
Network::~Network() = default;

Result<Address> Network::listen(const Address& address, bool tcp) { return sockets_->listen(address, tcp); }
void Network::send(const Bytes& bytes) { sockets_->send(bytes); }
void Network::send_all(std::span<const Bytes> all) { sockets_->send_all(all); }
void Network::close(const Flow& flow) { sockets_->close(flow); }
std::vector<Input> Network::poll(Time timeout) { return sockets_->poll(timeout, true); }
std::vector<Input> Network::next(Time timeout) { return sockets_->poll(timeout, false); }
void Network::catch_stop_signals() { sockets_->catch_stop_signals(); }
bool Network::stop_requested() const { return sockets_->stop_requested(); }

bool accepts_connections(const Address& address, const std::string& from_ip) {
  asio::io_context io;
  tcp::socket socket(io);
  const auto from = endpoint_of<tcp>({from_ip, 0});
  if (Code code; socket.open(from.protocol(), code) || socket.bind(from, code)) return false;
  bool connected = false;
  socket.async_connect(endpoint_of<tcp>(address), [&](const Code& code) { connected = !code; });
  io.run_for(Time(1000));
  return connected;
}

}  // namespace mayday::conformance
