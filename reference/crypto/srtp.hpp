#pragma once

#include <memory>

#include "mayday/reference/base/result.hpp"
#include "mayday/reference/crypto/octets.hpp"

struct srtp_ctx_t_;

// SRTP with AEAD_AES_128_GCM (RFC 3711, RFC 7714), by libsrtp2.
namespace mayday::srtp {

struct MasterKey {
  octets::Secret key;   ///< 16 octets.
  octets::Secret salt;  ///< 12 octets.
  std::string mki;      ///< Empty if packets carry none.
};

/// One direction of a session, for any SSRC. It keeps the rollover counters and the window against replays.
class Stream {
 public:
  enum class Direction : std::uint8_t { outbound, inbound };

  /// Throws if the key or salt has another size, or libsrtp2 was built without AES-GCM.
  Stream(const MasterKey& master, Direction direction);

  Result<std::string> protect(std::string_view rtp);
  Result<std::string> unprotect(std::string_view packet);

 private:
  struct Free {
    void operator()(srtp_ctx_t_* session) const;
  };
  std::unique_ptr<srtp_ctx_t_, Free> session_;
  std::size_t mki_size_;
};

/// The parts of an RTP packet (RFC 3550 5.1) that a plain sender and receiver need.
struct Packet {
  std::uint8_t payload_type = 0;
  std::uint16_t sequence = 0;
  std::uint32_t timestamp = 0;
  std::uint32_t ssrc = 0;
  std::string payload;

  static Result<Packet> parse(std::string_view bytes);
  [[nodiscard]] std::string bytes() const;
};

/// Whether a datagram is RTP or SRTP, and not RTCP (RFC 5761 4) or anything else.
bool is_rtp(std::string_view datagram);

}  // namespace mayday::srtp
