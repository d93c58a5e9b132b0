#pragma once

#include "mayday/reference/sip/values.hpp"

namespace mayday::conformance {

/// One value of any header field, taken apart as far as its name tells how. It points into the text.
struct FieldValue {
  FieldValue(std::string_view name, std::string_view value);

  /// For a Request-URI.
  static FieldValue of_uri(std::string_view uri);

  std::string_view text;
  std::string head;  ///< What stands before the parameters, in the form of normalise().
  sip::Params params;
  std::optional<sip::Uri> uri;
  std::string_view host;  ///< Of the URI, or a Via's sent-by.
  std::optional<std::uint16_t> port;

  /// In lower case, with runs of white space as one space.
  static std::string normalise(std::string_view text);
  /// Whether the two differ only in spelling. A Via may have gained what the next hop adds to it.
  [[nodiscard]] bool is_equivalent_to(const FieldValue& other) const;

 private:
  bool is_via_ = false;
  bool is_case_sensitive_ = false;
};

}  // namespace mayday::conformance
