#pragma once

#include <bit>

#include "mayday/reference/ulp/per.hpp"

// What the two directions of the codec share.
namespace mayday::ulp {

/// The member of a sequence that lists its extensions, where they are not just those that we know.
inline constexpr std::string_view extensions_key = "...";
/// With its index, the name of an alternative or enumerator that we do not know.
inline constexpr std::string_view unknown_prefix = "extension-";
/// X.691 11.9.3.8: longer contents go in fragments of one to four times this.
inline constexpr std::size_t fragment_unit = 16384;

/// How many bits tell apart the values from 0 to `span`.
constexpr unsigned width_of(std::uint64_t span) { return static_cast<unsigned>(std::bit_width(span)); }

/// The way down to the field that is being worked on, and the first thing that went wrong.
class Walk {
 public:
  void enter(std::string_view name) { path_.push_back(name); }
  void leave() { path_.pop_back(); }

  void fail(const std::string& cause, std::optional<std::size_t> offset = {}) {
    if (failure_) return;
    std::string place;
    for (const auto name : path_) place.append(place.empty() ? "" : ".").append(name);
    failure_ = Error{place.empty() ? cause : place + ": " + cause, offset};
  }
  [[nodiscard]] const Failure& failure() const { return failure_; }

 private:
  std::vector<std::string_view> path_;
  Failure failure_;
};

}  // namespace mayday::ulp
