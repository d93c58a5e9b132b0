#pragma once

#include <optional>
#include <string>
#include <utility>
#include <variant>

namespace mayday {

/// Why an input was refused, and where in it, if one place is to blame.
struct Error {
  std::string message;
  std::optional<std::size_t> offset;
};

/// A value, or the reason that there is none.
template <class T>
class [[nodiscard]] Result {
 public:
  Result(T value) : content_(std::move(value)) {}
  Result(Error error) : content_(std::move(error)) {}

  explicit operator bool() const { return content_.index() == 0; }
  T& operator*() & { return std::get<0>(content_); }
  T&& operator*() && { return std::get<0>(std::move(content_)); }
  const T& operator*() const& { return std::get<0>(content_); }
  T* operator->() { return &std::get<0>(content_); }
  const T* operator->() const { return &std::get<0>(content_); }
  [[nodiscard]] const Error& error() const { return std::get<1>(content_); }

 private:
  std::variant<T, Error> content_;
};

/// The result of something that yields nothing: an error, or none.
using Failure = std::optional<Error>;

}  // namespace mayday
