#pragma once

#include <boost/json/object.hpp>

#include "mayday/reference/base/result.hpp"

namespace mayday::ulp {

/// The octets that `text` spells in hexadecimal, with any white space or colons between; nothing if it is other text.
std::optional<std::string> from_hex_dump(std::string_view text);

/// One PDU, given as octets or in hexadecimal. Its length field is reported, and not compared with its size.
Result<boost::json::object> decode_pdu(std::string_view input);

}  // namespace mayday::ulp
