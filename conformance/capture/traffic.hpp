#pragma once

#include <chrono>
#include <cstdint>
#include <iosfwd>
#include <string>

#include "mayday/reference/base/address.hpp"

// The SIP messages in a pcap or pcapng file, and what kept others from being read.
namespace mayday::capture {

/// A length of time, or the time since 1970 by the capture's clock.
using Micros = std::chrono::microseconds;

struct Stamp {
  std::uint64_t frame = 0;  ///< As Wireshark counts, from 1.
  Micros at{};
};

/// The stamp is that of the frame which completed the message.
struct Message {
  Stamp stamp;
  Transport transport = Transport::udp;
  Address from;
  Address to;
  std::string bytes;
};

/// Traffic that is, or may be, SIP and cannot be read.
struct Gap {
  enum class Kind : std::uint8_t {
    truncated,  ///< SIP, cut by the snap length or lacking a fragment.
    lost,       ///< Bytes of a SIP connection that are not in the capture.
    too_large,  ///< SIP beyond a limit.
    fragments,  ///< Fragments without their first one, or a packet cut before its content shows.
    encrypted,  ///< ESP, or TLS on port 5061.
    sctp,       ///< SCTP on port 5060.
    link_type,  ///< A frame of an unknown link type. It has no addresses.
    other_tls,  ///< TLS on any other port, which need not carry SIP.
  };
  Kind kind;
  Stamp stamp;
  Micros since{};
  Address from;
  Address to;
};

class Listener {
 public:
  virtual ~Listener() = default;
  virtual void on_message(Message message) = 0;
  virtual void on_gap(const Gap& gap) = 0;
  /// Someone tried to open a connection to this address.
  virtual void on_connect(Stamp stamp, const Address& to) = 0;
  /// Comes before all else that a frame leads to.
  virtual void on_frame(Stamp stamp) = 0;
};

struct Totals {
  std::uint64_t frames = 0;
  std::uint64_t duplicates = 0;  ///< SIP datagrams that were captured a second time.
  std::uint64_t dropped = 0;     ///< Packets that the file says its writer missed.
  Failure damage;                ///< Why the file could not be read to its end.
};

/// Reads to the end, or to the first damage. It never seeks, and its memory does not grow with the input.
Totals read_sip(std::istream& input, Listener& listener);

}  // namespace mayday::capture
