#include "mayday/conformance/drivers/probe.hpp"

#include <array>
#include <cerrno>

#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

struct SocketName {
  sockaddr_storage storage{};
  socklen_t length = sizeof storage;

  SocketName() = default;
  explicit SocketName(const Address& address) {
    const addrinfo numeric{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV};
    addrinfo* found = nullptr;
    if (getaddrinfo(address.ip.c_str(), std::to_string(address.port).c_str(), &numeric, &found) != 0) return;
    length = found->ai_addrlen;
    std::copy_n(static_cast<const char*>(static_cast<const void*>(found->ai_addr)), length,
                static_cast<char*>(static_cast<void*>(&storage)));
    freeaddrinfo(found);
  }

  sockaddr* get() { return static_cast<sockaddr*>(static_cast<void*>(&storage)); }

  Address address() {
    std::array<char, NI_MAXHOST> host{};
    std::array<char, NI_MAXSERV> port{};
    getnameinfo(get(), length, host.data(), host.size(), port.data(), port.size(), NI_NUMERICHOST | NI_NUMERICSERV);
    return {canonical_ip(split(host.data(), '%').front()).value_or(""),
            static_cast<std::uint16_t>(to_number(port.data(), UINT16_MAX).value_or(0))};
  }
};

/// Keeps the first error, and does nothing after it.
class ProbeSocket {
 public:
  ProbeSocket(const Address& local, Transport transport)
      : local_(local),
        descriptor_(socket(local.is_v6() ? AF_INET6 : AF_INET,
                           (transport == Transport::udp ? SOCK_DGRAM : SOCK_STREAM) | SOCK_NONBLOCK | SOCK_CLOEXEC,
                           0)) {
    note(descriptor_);
    if (transport == Transport::tcp) enable(SOL_SOCKET, SO_REUSEADDR);
    // So that ICMP errors are reported although the socket takes replies from anywhere.
    if (transport == Transport::udp)
      enable(local.is_v6() ? SOL_IPV6 : SOL_IP, local.is_v6() ? int{IPV6_RECVERR} : int{IP_RECVERR});
    if (SocketName name(local); error_ == 0) note(bind(descriptor_, name.get(), name.length));
  }
  ~ProbeSocket() {
    if (descriptor_ >= 0) close(descriptor_);
  }
  ProbeSocket(const ProbeSocket&) = delete;
  ProbeSocket& operator=(const ProbeSocket&) = delete;

  [[nodiscard]] int error() const { return error_; }

  int connect_to(const Address& to, Time limit) {
    if (SocketName name(to); may_send(to)) note(connect(descriptor_, name.get(), name.length));
    if (error_ != EINPROGRESS) return error_;
    error_ = 0;
    socklen_t length = sizeof error_;
    if (await(POLLOUT, std::chrono::steady_clock::now() + limit))
      note(getsockopt(descriptor_, SOL_SOCKET, SO_ERROR, &error_, &length));
    return error_;
  }

  ProbeReply ask(const Address& to, std::string_view text, std::string_view token, Time limit) {
    SocketName own;
    if (error_ == 0) note(getsockname(descriptor_, own.get(), &own.length));
    const auto question = replace_all(text, "{self}", own.address().text());
    if (SocketName name(to); may_send(to))
      note(sendto(descriptor_, question.data(), question.size(), 0, name.get(), name.length));
    const auto until = std::chrono::steady_clock::now() + limit;
    while (error_ == 0 && await(POLLIN, until)) {
      std::string answer(4096, '\0');
      SocketName source;
      const auto size = recvfrom(descriptor_, answer.data(), answer.size(), 0, source.get(), &source.length);
      if (size < 0 && errno != EAGAIN) note(size);
      answer.resize(std::max<ssize_t>(size, 0));
      if (answer.find(token) != std::string::npos) return {0, source.address(), answer};
    }
    return {error_};
  }

 private:
  void note(ssize_t result) {
    if (result < 0 && error_ == 0) error_ = errno;
  }

  void enable(int level, int option) {
    const int on = 1;
    if (error_ == 0) note(setsockopt(descriptor_, level, option, &on, sizeof on));
  }

  bool may_send(const Address& to) {
    if (error_ == 0 && local_.is_loopback() && !to.is_loopback()) error_ = ENETUNREACH;
    return error_ == 0;
  }

  bool await(short event, std::chrono::steady_clock::time_point until) {
    for (auto now = std::chrono::steady_clock::now(); now < until; now = std::chrono::steady_clock::now()) {
      pollfd watched{descriptor_, event, 0};
      if (poll(&watched, 1, static_cast<int>(std::chrono::ceil<Time>(until - now).count())) > 0) return true;
    }
    error_ = ETIMEDOUT;
    return false;
  }

  Address local_;
  int descriptor_;
  int error_ = 0;
};

}  // namespace

int try_bind(const Address& address, Transport transport) { return ProbeSocket(address, transport).error(); }

int try_route(const std::string& from_ip, const Address& to) {
  return ProbeSocket({from_ip, 0}, Transport::udp).connect_to(to, Time(0));
}

int try_connect(const std::string& from_ip, const Address& to, Time limit) {
  return ProbeSocket({from_ip, 0}, Transport::tcp).connect_to(to, limit);
}

ProbeReply try_datagram(const std::string& from_ip, const Address& to, std::string_view text, std::string_view token,
                        Time limit) {
  return ProbeSocket({from_ip, 0}, Transport::udp).ask(to, text, token, limit);
}

}  // namespace mayday::conformance
