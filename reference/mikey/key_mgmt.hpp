#pragma once

#include "mayday/reference/mikey/message.hpp"
#include "mayday/reference/sdp/session.hpp"

// MIKEY in SDP (RFC 4567 3.1).
namespace mayday::mikey {

/// The attribute's line, with its line end.
std::string key_mgmt_line(const Message& message);

/// The base64 text of the MIKEY message that applies to this media: its own, or else the session's.
std::optional<std::string_view> key_mgmt_of(const sdp::Session& session, const sdp::Media& media);

/// The description without its key-mgmt attributes.
std::string without_key_mgmt(std::string_view sdp);

/// Reads base64, which may be broken into lines and may have "a=key-mgmt:mikey" before it. Where an octet of the
/// message is to blame, the error's text says which.
Result<Message> parse_base64(std::string_view text);

}  // namespace mayday::mikey
