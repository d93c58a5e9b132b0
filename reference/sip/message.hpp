#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mayday/reference/base/kept_texts.hpp"
#include "mayday/reference/base/result.hpp"

namespace mayday::sip {

struct Field {
  std::string_view name;   ///< In its long form; empty for a line that is no field.
  std::string_view value;  ///< Without white space at the ends, but with any folds.
  std::string_view line;   ///< All of it as it stood, without the last line end.
};

/// A request or a response. A field that is not edited is written out byte for byte as it came.
///
/// A message keeps every text that it or the message it was copied from has ever held, so the views that it hands out,
/// and typed values parsed from them, stay good across edits for as long as it lives. Field names are long ones, in any
/// case.
class Message {
 public:
  static Message request(std::string_view method, std::string_view uri);
  /// With the usual reason phrase, unless one is given.
  static Message response(int status, std::string_view reason = {});

  [[nodiscard]] bool is_request() const { return status_ == 0; }
  [[nodiscard]] std::string_view method() const { return method_; }
  [[nodiscard]] std::string_view uri() const { return uri_; }
  [[nodiscard]] int status() const { return status_; }
  [[nodiscard]] std::string_view reason() const { return reason_; }
  [[nodiscard]] std::string_view body() const { return body_; }
  [[nodiscard]] const std::vector<Field>& fields() const { return fields_; }

  [[nodiscard]] const Field* find(std::string_view name) const;
  [[nodiscard]] bool has(std::string_view name) const { return find(name) != nullptr; }
  /// The values of all fields of this name in order, with lists split at their commas.
  [[nodiscard]] std::vector<std::string_view> values(std::string_view name) const;
  /// The first of them, or an empty string.
  [[nodiscard]] std::string_view first(std::string_view name) const;

  void set_uri(std::string_view uri);
  /// Sets Content-Type and Content-Length too.
  void set_body(std::string_view type, std::string_view body);
  /// Adds a value before the others of its name.
  void prepend(std::string_view name, std::string_view value);
  /// Adds a value after the others of its name.
  void append(std::string_view name, std::string_view value);
  /// Makes this the only value of its name.
  void set(std::string_view name, std::string_view value);
  void replace_first(std::string_view name, std::string_view value);
  void remove_first(std::string_view name);
  void remove(std::string_view name);
  void remove_if(std::string_view name, const std::function<bool(std::string_view value)>& unwanted);
  void remove_fields_if(const std::function<bool(const Field&)>& unwanted) { std::erase_if(fields_, unwanted); }
  /// Appends the fields of this name from another message.
  void copy(const Message& from, std::string_view name);

  [[nodiscard]] std::string start_line() const;
  [[nodiscard]] std::string text() const;

 private:
  friend class MessageParser;

  Field make_field(std::string_view name, std::string_view value);
  std::vector<Field>::iterator position(std::string_view name);

  KeptTexts texts_;
  std::string_view method_;
  std::string_view uri_;
  int status_ = 0;
  std::string_view reason_;
  std::vector<Field> fields_;
  std::string_view body_;
};

/// Splits a field's value at the commas that are outside quotes and angle brackets. An empty value has no items.
std::vector<std::string_view> split_list(std::string_view value);
/// Where the first of those commas is, or else the size of the value.
std::size_t list_item_end(std::string_view value);

std::string_view reason_phrase(int status);

}  // namespace mayday::sip
