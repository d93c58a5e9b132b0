#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "mayday/reference/base/address.hpp"
#include "mayday/reference/base/result.hpp"

namespace boost::json {
class value;
}

namespace mayday {

/// A place in a JSON document that is being read into a struct. A value of the wrong shape does not stop the reading:
/// it gives a default, and the document keeps the first complaint, with its file, line and column, for failure().
class Json {
 public:
  /// Reads text as people save it, with comments and trailing commas. A key may stand only once in an object.
  static Result<Json> parse(std::string_view bytes, std::string name);

  /// Whether the member is there at all.
  explicit operator bool() const { return value_ != nullptr; }
  [[nodiscard]] bool is_null() const;
  [[nodiscard]] bool is_bool() const;
  [[nodiscard]] bool is_string() const;
  [[nodiscard]] bool is_array() const;
  [[nodiscard]] bool is_object() const;

  /// Demands an object with no other keys than these.
  const Json& keys(const std::vector<std::string_view>& known) const;
  Json operator[](std::string_view key) const;
  [[nodiscard]] std::vector<std::pair<std::string, Json>> members() const;
  /// The items of an array; none if the member is absent.
  [[nodiscard]] std::vector<Json> items() const;
  /// The same, with a lone value standing for an array of one.
  [[nodiscard]] std::vector<Json> one_or_more() const;

  // Without a fallback, the member is required.
  [[nodiscard]] std::string string(std::optional<std::string_view> fallback = {}) const;
  [[nodiscard]] bool boolean(std::optional<bool> fallback = {}) const;
  [[nodiscard]] std::int64_t integer(std::int64_t min, std::int64_t max,
                                     std::optional<std::int64_t> fallback = {}) const;
  /// The index of the string among `names`.
  std::size_t choice(const std::vector<std::string_view>& names, std::optional<std::size_t> fallback = {}) const;
  [[nodiscard]] Address address() const;
  [[nodiscard]] std::vector<std::string> strings() const;
  [[nodiscard]] std::map<std::string, std::string> string_map() const;

  /// Demands that the member is there.
  const Json& required() const;
  void complain(std::string_view message) const;
  [[nodiscard]] Failure failure() const;

  /// The parsed value, or null if the member is absent.
  [[nodiscard]] const boost::json::value* value() const { return value_; }
  /// The name given to parse().
  [[nodiscard]] const std::string& file() const;
  /// "file:line:column".
  [[nodiscard]] std::string place() const;

 private:
  struct Document;
  Json(std::shared_ptr<Document> document, const boost::json::value* value, std::string pointer)
      : document_(std::move(document)), value_(value), pointer_(std::move(pointer)) {}
  bool expect(bool holds, std::string_view what) const;

  std::shared_ptr<Document> document_;
  const boost::json::value* value_;
  std::string pointer_;
};

}  // namespace mayday
