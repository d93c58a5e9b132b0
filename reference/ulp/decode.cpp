#include "mayday/reference/ulp/decode.hpp"

#include <boost/json/value.hpp>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/ulp/schema.hpp"

namespace mayday::ulp {

std::optional<std::string> from_hex_dump(std::string_view text) {
  std::string digits(text);
  std::erase_if(digits, [](char c) { return contains(std::string_view(" \t\r\n:"), c); });
  return from_hex(digits);
}

Result<boost::json::object> decode_pdu(std::string_view input) {
  const auto spelt = from_hex_dump(input);
  const auto bytes = spelt ? std::string_view(*spelt) : input;
  if (bytes.size() > 65535) return Error{"the PDU is larger than the limit of 64 KiB"};
  auto value = decode(pdu_type(), bytes);
  if (!value) return value.error();
  return std::move(value->get_object());
}

}  // namespace mayday::ulp
