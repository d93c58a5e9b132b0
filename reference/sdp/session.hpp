#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "mayday/reference/base/result.hpp"

// RFC 4566. The values point into the text that was parsed.
namespace mayday::sdp {

struct Connection {
  std::string_view network;
  std::string_view address_type;
  std::string_view address;
};

struct Origin {
  std::string_view username;
  std::string_view session_id;
  std::string_view session_version;
  Connection source;
};

struct Bandwidth {
  std::string_view type;
  std::uint64_t value = 0;
};

struct Timing {
  std::string_view start;
  std::string_view stop;
};

struct Attribute {
  std::string_view name;
  std::optional<std::string_view> value;
};

struct Media {
  std::string_view type;
  std::uint16_t port = 0;
  std::string_view protocol;
  std::vector<std::string_view> formats;
  std::vector<Connection> connections;
  std::vector<Bandwidth> bandwidths;
  std::vector<Attribute> attributes;
};

struct Session {
  Origin origin;
  std::string_view name;
  std::optional<Connection> connection;
  std::vector<Bandwidth> bandwidths;
  std::vector<Timing> times;
  std::vector<Attribute> attributes;
  std::vector<Media> media;
};

/// The grammar of RFC 4566 9. The last line may lack its line end, as it does inside a multipart body.
Result<Session> parse_session(std::string_view text);

/// The m= lines that can be made out, each with the connection that applies to it, whatever else is wrong with the
/// text.
std::vector<Media> find_media(std::string_view text);

}  // namespace mayday::sdp
