// The floor for any proxy: forwarder LISTEN CALLER CALLEE passes each datagram from one of the two to the other,
// unread.

#include <array>
#include <cstdio>

#include <arpa/inet.h>
#include <sys/socket.h>

#include "mayday/reference/base/address.hpp"

int main(int count, char** words) try {
  std::array<sockaddr_in, 3> addresses{};
  for (int i = 0; i < 3; ++i) {
    const auto address = mayday::parse_address(count == 4 ? words[i + 1] : "");
    if (!address || !address->is_loopback() || address->is_v6()) {
      std::fputs("usage: forwarder LISTEN CALLER CALLEE, each as 127.x.y.z:PORT\n", stderr);
      return 2;
    }
    addresses[i] = {AF_INET, htons(address->port), {inet_addr(address->ip.c_str())}};
  }
  auto& [own, caller, callee] = addresses;
  const auto generic = [](sockaddr_in& address) { return reinterpret_cast<sockaddr*>(&address); };
  const int descriptor = socket(AF_INET, SOCK_DGRAM, 0);
  const int buffer_size = 4 << 20;
  setsockopt(descriptor, SOL_SOCKET, SO_RCVBUF, &buffer_size, sizeof buffer_size);
  if (bind(descriptor, generic(own), sizeof own) != 0) {
    std::perror("forwarder: bind");
    return 2;
  }
  for (std::array<char, 65536> datagram{};;) {
    sockaddr_in source{};
    socklen_t length = sizeof source;
    const auto size = recvfrom(descriptor, datagram.data(), datagram.size(), 0, generic(source), &length);
    auto& next = source.sin_addr.s_addr == caller.sin_addr.s_addr ? callee : caller;
    if (size > 0) sendto(descriptor, datagram.data(), size, 0, generic(next), sizeof next);
  }
} catch (...) {
  return 2;
}
