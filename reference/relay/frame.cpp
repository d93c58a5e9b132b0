#include "mayday/reference/relay/frame.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/grammar.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/octets.hpp"
#include "mayday/reference/crypto/srtp.hpp"

namespace mayday::relay {
namespace {

using namespace grammar;

constexpr auto any_octet = ByteClass::range(0, 0xFF);
constexpr auto frame_type = ByteClass::range(1, Frame::names.size());

}  // namespace

Result<Frame> Frame::parse(std::string_view datagram) {
  std::string_view type, from, to, payload;
  const auto id = named("a layer-2 id of 3 octets", run<any_octet, id_octets, id_octets>);
  const auto frame = named("the octet 01", '\x01') >> named("a type from 1 to 8", into(type, one<frame_type>)) >>
                     into(from, id) >> into(to, id) >> into(payload, any<any_octet>);
  if (auto failure = parse_all(datagram, frame)) return *failure;
  const auto number_of = [](std::string_view bytes) { return static_cast<std::uint32_t>(octets::number_in(bytes)); };
  return Frame{static_cast<Type>(type.front()), number_of(from), number_of(to), std::string(payload)};
}

Frame Frame::of_bearer(std::uint64_t tmgi, std::string packet) {
  return {Type::embms, static_cast<std::uint32_t>(tmgi >> 24U), static_cast<std::uint32_t>(tmgi & to_all),
          std::move(packet)};
}

std::string Frame::bytes() const {
  return std::string{'\x01', static_cast<char>(type)} + octets::big_endian(tmgi(), tmgi_octets) + payload;
}

Result<Routed> Routed::parse(std::string_view payload) {
  std::string_view ue, remote, data;
  const auto address = named("an address", run<vchar>);
  if (auto failure = parse_all(payload, into(ue, address) >> named("a space", ' ') >> into(remote, address) >>
                                            named("a line feed", '\n') >> into(data, any<any_octet>)))
    return *failure;
  const auto first = parse_address(ue);
  const auto second = parse_address(remote);
  if (!first || !second) return Error{(first ? second : first).error().message};
  return Routed{*first, *second, std::string(data)};
}

std::string Routed::bytes() const { return fmt::format("{} {}\n{}", ue.text(), remote.text(), data); }

std::string id_text(std::uint64_t id, std::size_t octets) { return to_hex(octets::big_endian(id, octets)); }

std::optional<std::uint64_t> parse_id(std::string_view text, std::size_t octets) {
  const auto bytes = from_hex(text);
  return bytes && bytes->size() == octets ? std::optional(octets::number_in(*bytes)) : std::nullopt;
}

std::optional<std::uint32_t> ssrc_of(std::string_view packet) {
  const std::size_t at = srtp::is_rtp(packet) ? 8 : 4;
  if (packet.size() < at + 4 || (packet.front() & 0xC0) != 0x80) return std::nullopt;
  return static_cast<std::uint32_t>(octets::number_in(packet.substr(at, 4)));
}

}  // namespace mayday::relay
