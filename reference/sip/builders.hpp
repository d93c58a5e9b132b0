#pragma once

#include <string>
#include <vector>

#include "mayday/reference/sip/message.hpp"

// Messages that RFC 3261 derives from other messages.
namespace mayday::sip {

inline constexpr std::string_view magic_cookie = "z9hG4bK";

/// 8.2.6.2. `tag` is added to To unless it is empty or To has one. The request may be malformed.
Message make_response(const Message& request, int status, std::string_view tag);

/// 9.1.
Message make_cancel(const Message& request);

/// 17.1.1.3: the ACK of a final response above 2xx.
Message make_ack(const Message& invite, const Message& response);

/// What one side keeps of a dialog (12.1).
struct DialogState {
  std::string call_id;
  std::string local;   ///< The value of From in requests that this side sends.
  std::string remote;  ///< The value of To.
  std::string remote_target;
  std::vector<std::string> route;

  /// 12.1.2. The last `own_entries` of Record-Route, which a proxy and those before it put there, are left out.
  static DialogState of_client(const Message& response, std::size_t own_entries = 0);
  /// 12.1.1.
  static DialogState of_server(const Message& request, const Message& response);

  /// 12.2.1.1, for loose routers, without Via and Contact.
  [[nodiscard]] Message make_request(std::string_view method, std::uint32_t sequence) const;
};

/// The URI in the first Contact, or an empty string.
std::string_view contact_uri(const Message& message);

/// A Warning value that carries `text` safely.
std::string make_warning(std::string_view agent, std::string_view text);

}  // namespace mayday::sip
