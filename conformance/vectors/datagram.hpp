#pragma once

#include "mayday/conformance/vectors/tests.hpp"
#include "mayday/reference/relay/frame.hpp"

namespace mayday::conformance {

/// A frame or a bare packet of the relay area, to send or to test for; see docs/relay.md. Strings may hold variables.
struct Datagram {
  struct Rtp {
    MaybeText text, key;
    std::optional<std::uint16_t> sequence;
    std::optional<std::uint32_t> ssrc;
    std::uint8_t cs_id = 0;
  };

  std::optional<relay::Frame::Type> frame;
  MaybeText from_id, to_id, tmgi, text, same_as;
  std::vector<std::string> contains, lacks;
  std::optional<Rtp> rtp;
  std::optional<std::uint32_t> rtcp;
};

std::optional<Datagram> read_datagram(const Json& json, bool is_test);

}  // namespace mayday::conformance
