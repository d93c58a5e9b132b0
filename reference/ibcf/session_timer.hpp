#pragma once

#include "mayday/reference/base/json_reader.hpp"
#include "mayday/reference/sip/stack/server_transaction.hpp"

namespace mayday::ibcf {

/// The proxy of RFC 4028 8.1 and 8.2. All that it has to remember is in the request as it was forwarded.
struct SessionTimer {
  std::uint32_t interval = 1800;
  std::uint32_t minimum = 90;

  static SessionTimer read(const Json& json);

  /// Whether an INVITE or UPDATE is to get a 422.
  [[nodiscard]] bool is_too_small(const sip::Message& request) const;
  void refuse(sip::ServerTransaction& transaction) const;
  void edit_request(sip::Message& request) const;
  /// Edits the 2xx, and returns the session interval if there is one.
  static std::optional<Time> edit_response(sip::Message& response, const sip::Message& forwarded);
};

}  // namespace mayday::ibcf
