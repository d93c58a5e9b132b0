#include "mayday/reference/crypto/srtp.hpp"

#include <stdexcept>

#include <srtp2/srtp.h>

namespace mayday::srtp {
namespace {

using octets::big_endian;
using octets::number_in;

constexpr std::size_t fixed_header = 12;
constexpr std::size_t tag_size = 16;
constexpr std::size_t max_datagram = 65'535;

/// With its CSRCs and extension; nothing if the packet ends before that.
std::optional<std::size_t> header_size(std::string_view packet) {
  if (!is_rtp(packet) || packet.size() > max_datagram) return std::nullopt;
  auto size = fixed_header + 4 * (packet[0] & 0x0FU);
  if ((packet[0] & 0x10U) != 0) size += 4 + 4 * number_in(packet.substr(std::min(size + 2, packet.size()), 2));
  return size <= packet.size() ? std::optional(size) : std::nullopt;
}

Error error_for(srtp_err_status_t status) {
  if (status == srtp_err_status_bad_mki) return {"the packet's MKI names another key"};
  if (status == srtp_err_status_replay_fail || status == srtp_err_status_replay_old)
    return {"the packet's sequence number has been used before"};
  return {"the packet was not protected with this key, or has been changed"};
}

srtp_t create(const MasterKey& master, Stream::Direction direction) {
  if (master.key.view().size() != 16 || master.salt.view().size() != 12 || master.mki.size() > SRTP_MAX_MKI_LEN)
    throw std::invalid_argument("SRTP needs a key of 16 octets, a salt of 12, and an MKI of at most 128");

  std::string material(SRTP_MAX_KEY_LEN, '\0');
  material.replace(0, 16, master.key.view()).replace(16, 12, master.salt.view());
  auto mki = master.mki;
  srtp_master_key_t key{octets::buffer_of(material), octets::buffer_of(mki), static_cast<unsigned>(master.mki.size())};
  auto* keys = &key;
  srtp_policy_t policy{};
  policy.ssrc.type = direction == Stream::Direction::outbound ? ssrc_any_outbound : ssrc_any_inbound;
  srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtp);
  srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtcp);
  policy.keys = &keys;
  policy.num_master_keys = 1;
  srtp_t session = nullptr;
  const auto status = srtp_create(&session, &policy);
  octets::wipe(material);
  if (status != srtp_err_status_ok) throw std::runtime_error("libsrtp2 has no AEAD_AES_128_GCM");
  return session;
}

}  // namespace

void Stream::Free::operator()(srtp_ctx_t_* session) const { srtp_dealloc(session); }

Stream::Stream(const MasterKey& master, Direction direction) : mki_size_(master.mki.size()) {
  // A libsrtp2 that is built on NSS starts that up for the first stream and shuts it down after the last, which takes
  // milliseconds. So one stream is kept for good.
  [[maybe_unused]] static auto* const kept = [] {
    srtp_init();  // It fails if the application has called it before, so its result tells nothing.
    return create({octets::Secret(std::string(16, '\0')), octets::Secret(std::string(12, '\0'))}, Direction::inbound);
  }();
  session_.reset(create(master, direction));
}

Result<std::string> Stream::protect(std::string_view rtp) {
  if (!header_size(rtp)) return Error{"this is no RTP packet"};
  auto packet = std::string(rtp).append(SRTP_MAX_TRAILER_LEN, '\0');
  int size = static_cast<int>(rtp.size());
  const auto status = srtp_protect_mki(session_.get(), packet.data(), &size, mki_size_ > 0, 0);
  if (status != srtp_err_status_ok) return error_for(status);
  packet.resize(size);
  return packet;
}

Result<std::string> Stream::unprotect(std::string_view packet) {
  const auto header = header_size(packet);
  if (!header || packet.size() < *header + tag_size + mki_size_) return Error{"this is no SRTP packet"};
  auto rtp = std::string(packet).append(SRTP_MAX_TRAILER_LEN, '\0');
  int size = static_cast<int>(packet.size());
  const auto status = srtp_unprotect_mki(session_.get(), rtp.data(), &size, mki_size_ > 0);
  if (status != srtp_err_status_ok) return error_for(status);
  rtp.resize(size);
  return rtp;
}

Result<Packet> Packet::parse(std::string_view bytes) {
  const auto header = header_size(bytes);
  if (!header) return Error{"this is no RTP packet"};
  const std::size_t padding = (bytes[0] & 0x20U) != 0 ? static_cast<unsigned char>(bytes.back()) : 0;
  if (*header + padding > bytes.size()) return Error{"the RTP packet has more padding than payload"};
  return Packet{static_cast<std::uint8_t>(bytes[1] & 0x7FU), static_cast<std::uint16_t>(number_in(bytes.substr(2, 2))),
                static_cast<std::uint32_t>(number_in(bytes.substr(4, 4))),
                static_cast<std::uint32_t>(number_in(bytes.substr(8, 4))),
                std::string(bytes.substr(*header, bytes.size() - *header - padding))};
}

std::string Packet::bytes() const {
  return '\x80' + big_endian(payload_type, 1) + big_endian(sequence, 2) + big_endian(timestamp, 4) +
         big_endian(ssrc, 4) + payload;
}

bool is_rtp(std::string_view datagram) {
  if (datagram.size() < fixed_header || (datagram[0] & 0xC0U) != 0x80) return false;
  const auto second = static_cast<unsigned char>(datagram[1]);
  return second < 192 || second > 223;
}

}  // namespace mayday::srtp
