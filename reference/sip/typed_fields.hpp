#pragma once

#include <string_view>

#include <boost/json/value.hpp>

#include "mayday/reference/sip/typed_message.hpp"

namespace mayday::sip {

/// A header field whose grammar the strict decoder knows.
struct TypedField {
  std::string_view name;
  /// Checks one value, and gives its decoded form. An error's offset counts from the start of the value.
  Result<boost::json::value> (*decode)(std::string_view value);
  bool may_be_empty = false;
  /// Takes one value apart, by its grammar alone.
  Failure (*parse)(std::string_view value, TypedValue& out) = nullptr;
  bool list = false;  ///< What is_list says of the name.
};

const TypedField* find_typed_field(std::string_view name);

/// Checks a URI that stands within `value`, and gives its decoded form.
Result<boost::json::value> decode_uri(const Uri& uri, std::string_view value);

}  // namespace mayday::sip
