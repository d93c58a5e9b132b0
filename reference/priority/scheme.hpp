#pragma once

#include <map>

#include "mayday/reference/base/json_reader.hpp"

namespace mayday::priority {

/// R-values, in lower case.
using Values = std::vector<std::string>;

/// The r-values that an element understands, in their total order (RFC 4412 8.1), and its dial strings.
class Scheme {
 public:
  /// Reads the object "priority" of docs/priority.md, which may be absent.
  static Scheme read(const Json& json);

  /// 0 is the highest. Nothing for a value that is not understood.
  [[nodiscard]] std::optional<std::size_t> rank(std::string_view value) const;
  /// Highest first.
  [[nodiscard]] const Values& values() const { return values_; }
  /// Reads a list of understood values with no namespace twice.
  [[nodiscard]] Values read_values(const Json& json) const;

  /// What follows the dial string with which the number in a URI starts; nothing if it starts with none.
  [[nodiscard]] std::optional<std::string> after_dial_string(std::string_view uri) const;
  [[nodiscard]] const Values& temporary() const { return temporary_; }
  [[nodiscard]] bool by_subscription() const { return by_subscription_; }

 private:
  using Namespaces = std::map<std::string, std::vector<std::string>, std::less<>>;

  void read_order(const Json& json, const Namespaces& known);
  void add(const std::string& value, std::size_t place, const Json& json, const Namespaces& known);

  Values values_;
  std::map<std::string, std::size_t, std::less<>> ranks_;
  std::vector<std::string> dial_strings_;  ///< Longest first.
  Values temporary_;
  bool by_subscription_ = true;
};

/// In lower case.
std::string namespace_of(std::string_view value);
/// Reads the network's esnet value; empty if it uses none.
std::string read_esnet(const Json& json);
/// Reads a telephone number, which is returned without visual separators.
std::string read_number(const Json& json);

}  // namespace mayday::priority
