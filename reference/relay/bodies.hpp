#pragma once

#include "mayday/reference/base/address.hpp"
#include "mayday/reference/sip/message.hpp"

namespace mayday::relay {

// The project-defined parts of bodies; see docs/relay.md.

/// The body of an INFO.
struct Delivery {
  std::string group;
  std::optional<std::uint64_t> tmgi;
  std::string msk;  ///< Sealed.
  std::optional<std::uint64_t> l2_group;

  static Result<Delivery> of(const sip::Message& info);
  void write_to(sip::Message& info) const;
};

/// The value of the first attribute of this name in a session description; empty if there is none.
std::string_view attribute_of(std::string_view sdp, std::string_view name);
inline constexpr std::string_view key_attribute = "x-mayday-key";

/// The description with `address` for the media at `position`, and with all other media declined.
std::string with_media_address(std::string_view sdp, std::size_t position, const Address& address);

}  // namespace mayday::relay
