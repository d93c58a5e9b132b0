#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "mayday/reference/base/result.hpp"

namespace boost::json {
class value;
}

// Unaligned PER (X.691) for the ASN.1 that ULP uses. A type is described once, and serves both directions. Values are
// JSON, in the form that docs/supl.md gives.
namespace mayday::ulp {

struct Type;

struct Field {
  std::string_view name;
  const Type* type = nullptr;  ///< Null for an enumerator, and for an extension that is kept as its octets.
  bool optional = false;
};

struct Type {
  enum class Kind : std::uint8_t { null, boolean, integer, enumerated, bits, octets, text, sequence, choice, list };

  Kind kind;
  std::int64_t low = 0;  ///< The range of an integer, or of a size. A text with a `high` of 0 has no bounds.
  std::int64_t high = 0;
  std::vector<Field> root;
  bool extensible = false;
  std::vector<Field> additions;
  const Type* item = nullptr;
  std::string_view alphabet;  ///< In ascending order; empty for all of IA5.
};

/// Takes only what encode() would write, so that each value has one encoding. An error names the field.
Result<boost::json::value> decode(const Type& type, std::string_view bytes);
Result<std::string> encode(const Type& type, const boost::json::value& value);

}  // namespace mayday::ulp
