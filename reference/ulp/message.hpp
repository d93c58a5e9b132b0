#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "mayday/reference/base/result.hpp"

namespace mayday::ulp {

struct Cell {
  std::string plmn;  ///< The MCC and the MNC, five or six digits.
  std::uint16_t lac = 1;
  std::uint16_t ci = 1;
  bool is_3gpp2 = false;
};

/// What emergency authentication needs of a PDU.
struct Message {
  enum class Kind : std::uint8_t { init, start, response, pos_init, pos, end, other };

  Kind kind = Kind::other;
  int version = 2;  ///< The major one.
  /// The halves of the session id, in a form that serves only to compare and to repeat them; empty if absent.
  std::string set_session;
  std::string slp_session;

  // SUPL INIT. The address is the E-SLP's if `for_e_slp`, and otherwise sLPAddress.
  bool notification = false;
  bool emergency = false;
  bool mac = false;
  bool for_e_slp = false;
  std::string fqdn;
  std::string ip;  ///< Its 4 or 16 octets.

  std::string ver;       ///< 8 octets, or none.
  std::string status;    ///< Of SUPL END, by its name in the ASN.1; empty if absent.
  std::string location;  ///< The LocationId, as JSON.

  /// Whether it is a SUPL END whose status is an error, and not one of positioning.
  [[nodiscard]] bool is_refusal() const;
};

/// "SUPL POS INIT".
std::string_view name_of(Message::Kind kind);

/// `imsi` is up to 15 digits; a SET without one goes by the octets of its IP address.
std::string set_session(std::uint16_t number, std::string_view imsi, std::string_view ip);
std::string slp_session(std::string_view four_octets, std::string_view fqdn);
std::string location_of(const Cell& cell);

/// `frame` has to be as long as its length field says.
Result<Message> read_message(std::string_view frame);
/// Writes INIT, START, POS INIT or END. The fields have to be within their ranges.
std::string write_message(const Message& message);

/// Takes the first PDU off a stream, once all of it is there.
std::optional<std::string> cut_frame(std::string& stream);

}  // namespace mayday::ulp
