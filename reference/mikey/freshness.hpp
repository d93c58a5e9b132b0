#pragma once

#include <set>

#include "mayday/reference/mikey/message.hpp"

// RFC 3830 5.4.
namespace mayday::mikey {

inline constexpr std::chrono::seconds usual_skew{300};

/// Whether the timestamp is within `skew` of `now`, on either side.
Failure check_timestamp(WallTime stamped, WallTime now, std::chrono::seconds skew);

/// The messages that were accepted and are still fresh.
class ReplayCache {
 public:
  explicit ReplayCache(std::chrono::seconds skew, std::size_t capacity = 10'000) : skew_(skew), capacity_(capacity) {}

  /// Notes a message that has been opened, unless it is a replay or there is no room to remember it.
  Failure admit(const Message& message, WallTime now);

 private:
  std::chrono::seconds skew_;
  std::size_t capacity_;
  std::set<std::pair<WallTime, std::string>> seen_;
};

}  // namespace mayday::mikey
