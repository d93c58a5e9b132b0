#pragma once

#include "mayday/reference/base/role.hpp"
#include "mayday/reference/mikey/key.hpp"
#include "mayday/reference/mikey/message.hpp"

namespace mayday::mcptt {

/// What a session description says of its first audio stream over RTP.
struct Audio {
  std::size_t position = 0;  ///< Among the m= lines.
  bool is_secure = false;
  std::uint8_t payload_type = 0;
  std::optional<Address> address;        ///< Nothing if the description has a host name or no address.
  std::optional<std::string> i_message;  ///< In base64.

  static Result<Audio> of(std::string_view sdp);
};

/// A client's end of one call's audio: its session description (RFC 3264) and its RTP streams.
class Media {
 public:
  Media(Address local, Random& random);

  /// Makes the local description an offer of PCMU.
  void offer(bool secure);
  /// Makes it an answer that takes the first format of the offer's audio, and declines all other media.
  void answer(std::string_view offered);
  /// A new version of the local description. `key` may be null.
  std::string describe(const mikey::Message* key);
  void send_to(const Audio& remote);

  void set_key(const mikey::Key& key, std::uint8_t own_cs_id, std::uint8_t peer_cs_id);
  void forget_key();

  Result<Bytes> packet_for(std::string_view payload, bool protect);
  Result<std::string> payload_of(std::string_view packet, bool unprotect);

 private:
  Address local_;
  std::optional<Address> remote_;
  std::uint64_t session_id_;
  std::uint64_t version_ = 0;
  std::string sections_;  ///< From the first m= line on.
  srtp::Packet next_;
  std::optional<srtp::Stream> outbound_;
  std::optional<srtp::Stream> inbound_;
};

}  // namespace mayday::mcptt
