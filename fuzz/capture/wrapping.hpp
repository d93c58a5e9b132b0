#pragma once

#include <string>
#include <vector>

#include "support/choices.hpp"

namespace mayday::fuzz {

struct Wrapped {
  std::vector<std::string> messages;
  std::string file;
  bool has_loss = false;
};

/// A pcap file of a few messages over UDP or TCP, IPv4 or IPv6, with or without GTP-U and VLAN tags. Their segments and
/// fragments are cut anywhere, and swapped, repeated or lost.
Wrapped wrap_messages(Choices& choices);

}  // namespace mayday::fuzz
