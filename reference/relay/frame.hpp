#pragma once

#include <array>
#include <string>

#include "mayday/reference/base/json_reader.hpp"

namespace mayday::relay {

/// A datagram of the stand-ins for PC5 and the eMBMS bearer. docs/relay.md has the format, which is project-defined.
struct Frame {
  enum class Type : std::uint8_t {
    solicit = 1,
    announce,
    link_request,
    link_accept,
    link_release,
    multicast,
    ip,
    embms
  };
  static constexpr std::array<std::string_view, 8> names{"solicit",      "announce",  "link-request", "link-accept",
                                                         "link-release", "multicast", "ip",           "embms"};
  static constexpr std::uint32_t to_all = 0xFFFFFF;

  Type type;
  std::uint32_t from = 0;  ///< Layer-2 ids, of 24 bits. Together they are the TMGI of an embms frame.
  std::uint32_t to = to_all;
  std::string payload;

  static Result<Frame> parse(std::string_view datagram);
  static std::string_view name_of(Type type) { return names.at(static_cast<std::size_t>(type) - 1); }
  static Frame of_bearer(std::uint64_t tmgi, std::string packet);
  [[nodiscard]] std::uint64_t tmgi() const { return std::uint64_t{from} << 24U | to; }
  [[nodiscard]] std::string bytes() const;
};

/// The payload of an ip frame.
struct Routed {
  Address ue;
  Address remote;
  std::string data;

  static Result<Routed> parse(std::string_view payload);
  [[nodiscard]] std::string bytes() const;
};

inline constexpr std::size_t id_octets = 3;
inline constexpr std::size_t tmgi_octets = 6;

/// A layer-2 id or a TMGI in hexadecimal, and the reverse.
std::string id_text(std::uint64_t id, std::size_t octets = id_octets);
std::optional<std::uint64_t> parse_id(std::string_view text, std::size_t octets = id_octets);

/// The SSRC of an RTP packet or of an RTCP packet's sender; nothing for another datagram.
std::optional<std::uint32_t> ssrc_of(std::string_view packet);

}  // namespace mayday::relay
