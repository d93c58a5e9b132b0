#include "mayday/reference/first_to_answer/media.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/mikey/key_mgmt.hpp"

namespace mayday::mcptt {
namespace {

constexpr std::size_t max_payload = 1200;

Result<Audio> audio_of(const sdp::Session& session) {
  for (std::size_t i = 0; i < session.media.size(); ++i) {
    const auto& media = session.media[i];
    const auto format = to_number(media.formats.empty() ? "" : media.formats.front(), 127);
    const bool is_secure = media.protocol == "RTP/SAVP";
    if (media.type != "audio" || media.port == 0 || !format || (!is_secure && media.protocol != "RTP/AVP")) continue;
    Audio audio{i, is_secure, static_cast<std::uint8_t>(*format)};
    const auto connection = media.connections.empty() ? session.connection : media.connections.front();
    if (const auto ip = connection ? canonical_ip(connection->address) : std::nullopt)
      audio.address = {*ip, media.port};
    if (const auto key = mikey::key_mgmt_of(session, media)) audio.i_message = *key;
    return audio;
  }
  return Error{"the SDP has no audio over RTP/AVP or RTP/SAVP"};
}

}  // namespace

Result<Audio> Audio::of(std::string_view sdp) {
  if (sdp.empty()) return Error{"there is no SDP"};
  const auto session = sdp::parse_session(sdp);
  return session ? audio_of(*session) : Error{"the SDP is malformed: " + session.error().message};
}

Media::Media(Address local, Random& random)
    : local_(std::move(local)),
      session_id_(octets::number_in(random.bytes(6))),
      // A receiver that misses the first packets could not tell that a high sequence number had wrapped.
      next_{.sequence = static_cast<std::uint16_t>(octets::number_in(random.bytes(2)) / 2),
            .timestamp = static_cast<std::uint32_t>(octets::number_in(random.bytes(4))),
            .ssrc = static_cast<std::uint32_t>(octets::number_in(random.bytes(4)))} {}

void Media::offer(bool secure) {
  sections_ = fmt::format("m=audio {} RTP/{}AVP 0\r\n", local_.port, secure ? "S" : "");
}

void Media::answer(std::string_view offered) {
  const auto session = sdp::parse_session(offered);
  const auto audio = session ? audio_of(*session) : session.error();
  if (!audio) return;
  sections_.clear();
  for (std::size_t i = 0; i < session->media.size(); ++i) {
    const auto& media = session->media[i];
    const auto format = media.formats.front();
    sections_ +=
        fmt::format("m={} {} {} {}\r\n", media.type, i == audio->position ? local_.port : 0, media.protocol, format);
    for (const auto& [name, value] : media.attributes) {
      const bool describes_format =
          (name == "rtpmap" || name == "fmtp") && value && split(*value, ' ').front() == format;
      if (i == audio->position && describes_format) sections_ += fmt::format("a={}:{}\r\n", name, *value);
    }
  }
  send_to(*audio);
}

// The key goes at the session level, which is the only place where Wireshark looks for it.
std::string Media::describe(const mikey::Message* key) {
  const auto address = fmt::format("IN IP{} {}", local_.is_v6() ? 6 : 4, local_.ip);
  return fmt::format("v=0\r\no=- {} {} {}\r\ns=-\r\nc={}\r\nt=0 0\r\n{}{}", session_id_, ++version_, address, address,
                     key != nullptr ? mikey::key_mgmt_line(*key) : "", sections_);
}

void Media::send_to(const Audio& remote) {
  const auto& address = remote.address;
  const bool reachable = address && !address->is_wildcard() && address->is_v6() == local_.is_v6() &&
                         address->is_loopback() == local_.is_loopback();
  remote_ = reachable ? address : std::nullopt;
  next_.payload_type = remote.payload_type;
}

void Media::set_key(const mikey::Key& key, std::uint8_t own_cs_id, std::uint8_t peer_cs_id) {
  outbound_.emplace(key.srtp_master(own_cs_id), srtp::Stream::Direction::outbound);
  inbound_.emplace(key.srtp_master(peer_cs_id), srtp::Stream::Direction::inbound);
}

void Media::forget_key() {
  outbound_.reset();
  inbound_.reset();
}

Result<Bytes> Media::packet_for(std::string_view payload, bool protect) {
  if (!remote_) return Error{"the peer's SDP has no address that can be reached from " + local_.host()};
  if (protect && !outbound_) return Error{"there is no PCK"};
  if (payload.size() > max_payload) return Error{fmt::format("the payload is longer than {} octets", max_payload)};
  next_.payload = payload;
  const auto packet = protect ? outbound_->protect(next_.bytes()) : next_.bytes();
  if (!packet) return packet.error();
  ++next_.sequence;
  next_.timestamp += static_cast<std::uint32_t>(payload.size());
  return Bytes{{Transport::udp, local_, *remote_}, *packet};
}

Result<std::string> Media::payload_of(std::string_view packet, bool unprotect) {
  if (unprotect && !inbound_) return Error{"there is no PCK"};
  const auto rtp = unprotect ? inbound_->unprotect(packet) : std::string(packet);
  const auto parsed = rtp ? srtp::Packet::parse(*rtp) : rtp.error();
  if (!parsed) return parsed.error();
  return parsed->payload;
}

}  // namespace mayday::mcptt
