#pragma once

#include <variant>
#include <vector>

#include "mayday/reference/sip/parser.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::sip {

/// One value of a field. It is text where the grammar has nothing to take apart, or the field is not known here.
using TypedValue = std::variant<std::string_view, std::uint32_t, NameAddr, Via, CSeq, MediaType, ResourceValue,
                                TokenValue, Interval, Params>;

/// A message's header with every value taken apart. It points into the message.
struct TypedHeader {
  struct Item {
    explicit Item(std::string_view long_name, std::string_view text = {}) : name(long_name), value(text) {}

    std::string_view name;  ///< The long one.
    TypedValue value;
  };

  Uri uri;                  ///< Of a request.
  std::vector<Item> items;  ///< In order, with one for each value of a list.
};

/// Applies each field's grammar. Unlike the strict decoder, it does not judge what the values say or which fields are
/// there. The error's offset counts from the start of the message.
Result<TypedHeader> parse_typed_header(const Parsed& parsed);

}  // namespace mayday::sip
