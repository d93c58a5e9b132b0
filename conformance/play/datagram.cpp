#include "mayday/conformance/play/datagram.hpp"

#include <fmt/core.h>

#include "mayday/conformance/play/association.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

using MaybeMismatch = std::optional<Mismatch>;
using Direction = srtp::Stream::Direction;
using relay::Frame;

std::uint64_t id_in(const std::string& text, std::size_t octets, Scene& scene) {
  const auto expanded = scene.expand(text);
  const auto id = relay::parse_id(expanded, octets);
  // An empty one is what the product left out, and that has been noted.
  if (!id && !expanded.empty())
    scene.complain(fmt::format("expected {} octets in hexadecimal: {}", octets, printable(expanded)));
  return id.value_or(0);
}

// RFC 3550 6.4.2, with no report blocks.
std::string receiver_report(std::uint32_t ssrc) {
  return octets::big_endian(0x80C90001, 4) + octets::big_endian(ssrc, 4);
}

std::string payload_for(const Datagram& datagram, Scene& scene) {
  if (datagram.rtcp) return receiver_report(*datagram.rtcp);
  if (!datagram.rtp) return scene.expand(datagram.text.value_or(""));
  const auto& rtp = *datagram.rtp;
  const auto sequence = rtp.sequence.value_or(1);
  auto packet =
      srtp::Packet{0, sequence, 160U * sequence, rtp.ssrc.value_or(77), scene.expand(rtp.text.value_or(""))}.bytes();
  const auto key = rtp.key ? media_key(*rtp.key, scene) : std::nullopt;
  if (!key) return packet;
  const auto sealed = srtp::Stream(key->srtp_master(rtp.cs_id), Direction::outbound).protect(packet);
  if (!sealed) scene.complain(sealed.error().message);
  return sealed ? *sealed : packet;
}

std::string payload_of(const Record& record) {
  const auto frame = Frame::parse(record.bytes);
  return frame ? frame->payload : record.bytes;
}

MaybeMismatch judge_ids(const Frame& frame, const Datagram& test, Scene& scene) {
  for (const auto& [name, wanted, actual, octets] :
       {std::tuple{"the sender", &test.from_id, std::uint64_t{frame.from}, relay::id_octets},
        std::tuple{"the receiver", &test.to_id, std::uint64_t{frame.to}, relay::id_octets},
        std::tuple{"the TMGI", &test.tmgi, frame.tmgi(), relay::tmgi_octets}}) {
    if (*wanted && id_in(**wanted, octets, scene) != actual)
      return Mismatch{fmt::format("{} {}", name, scene.expand(**wanted)), relay::id_text(actual, octets)};
  }
  return std::nullopt;
}

MaybeMismatch judge_packet(const std::string& bytes, const Datagram::Rtp& test, Scene& scene) {
  if (!srtp::is_rtp(bytes)) return Mismatch{"an RTP packet", to_hex(bytes)};
  Result<std::string> clear = bytes;
  if (test.key) {
    const auto key = media_key(*test.key, scene);
    clear =
        key ? srtp::Stream(key->srtp_master(test.cs_id), Direction::inbound).unprotect(bytes) : Error{"no such key"};
    if (!clear) return Mismatch{"SRTP under " + *test.key, clear.error().message};
  }
  const auto packet = srtp::Packet::parse(*clear);
  if (!packet) return Mismatch{"an RTP packet", packet.error().message};
  if (test.sequence && *test.sequence != packet->sequence)
    return Mismatch{fmt::format("the sequence number {}", *test.sequence), std::to_string(packet->sequence)};
  if (test.ssrc && *test.ssrc != packet->ssrc)
    return Mismatch{fmt::format("the SSRC {}", *test.ssrc), std::to_string(packet->ssrc)};
  if (test.text && scene.expand(*test.text) != packet->payload)
    return Mismatch{fmt::format("the payload \"{}\"", scene.expand(*test.text)), "\"" + packet->payload + "\""};
  return std::nullopt;
}

MaybeMismatch judge_payload(const std::string& payload, const Datagram& test, Scene& scene) {
  const auto unlike = [&](std::string_view how, const std::string& text) {
    return Mismatch{fmt::format("a payload that {} \"{}\"", how, scene.expand(text)), "\"" + payload + "\""};
  };
  if (test.text && scene.expand(*test.text) != payload) return unlike("is", *test.text);
  for (const auto& text : test.contains) {
    if (payload.find(scene.expand(text)) == std::string::npos) return unlike("has", text);
  }
  for (const auto& text : test.lacks) {
    if (payload.find(scene.expand(text)) != std::string::npos) return unlike("lacks", text);
  }
  if (test.same_as && payload_of(scene.labelled(*test.same_as)) != payload)
    return Mismatch{fmt::format("the payload of \"{}\"", *test.same_as), to_hex(payload)};
  if (test.rtcp && (srtp::is_rtp(payload) || relay::ssrc_of(payload) != test.rtcp))
    return Mismatch{fmt::format("RTCP from the SSRC {}", *test.rtcp), to_hex(payload)};
  return test.rtp ? judge_packet(payload, *test.rtp, scene) : std::nullopt;
}

}  // namespace

std::string make_datagram(const Datagram& datagram, Scene& scene) {
  auto payload = payload_for(datagram, scene);
  if (!datagram.frame) return payload;
  if (datagram.tmgi)
    return Frame::of_bearer(id_in(*datagram.tmgi, relay::tmgi_octets, scene), std::move(payload)).bytes();
  const auto id = [&](const MaybeText& text, const char* usual) {
    return static_cast<std::uint32_t>(id_in(text.value_or(usual), relay::id_octets, scene));
  };
  return Frame{*datagram.frame, id(datagram.from_id, "000000"), id(datagram.to_id, "ffffff"), std::move(payload)}
      .bytes();
}

std::string_view describe_kind(const Datagram& test) {
  if (test.frame) return Frame::name_of(*test.frame);
  return test.rtcp ? "RTCP" : test.rtp ? "RTP" : "datagram";
}

bool is_of_kind(const Record& record, const Datagram& test) {
  const auto frame = Frame::parse(record.bytes);
  if (frame || test.frame) return frame && frame->type == test.frame;
  return !record.is_sip && (test.rtp ? srtp::is_rtp(record.bytes) : !test.rtcp || !srtp::is_rtp(record.bytes));
}

MaybeMismatch judge(const Record& record, const Datagram& test, Scene& scene) {
  const auto frame = Frame::parse(record.bytes);
  if (auto mismatch = frame ? judge_ids(*frame, test, scene) : std::nullopt) return mismatch;
  return judge_payload(payload_of(record), test, scene);
}

}  // namespace mayday::conformance
