#include "mayday/reference/mikey/freshness.hpp"

#include <fmt/core.h>

#include "mayday/reference/crypto/octets.hpp"

namespace mayday::mikey {

Failure check_timestamp(WallTime stamped, WallTime now, std::chrono::seconds skew) {
  const auto distance = std::chrono::abs(now - stamped);
  if (distance <= skew) return {};
  return Error{fmt::format("the timestamp is {} s in the {}, and the limit is {} s", distance.count(),
                           stamped < now ? "past" : "future", skew.count())};
}

Failure ReplayCache::admit(const Message& message, WallTime now) {
  while (!seen_.empty() && seen_.begin()->first < now - skew_) seen_.erase(seen_.begin());
  if (seen_.size() >= capacity_) return Error{fmt::format("the replay cache is at its limit of {}", capacity_)};
  // Without the signature, since anyone can turn an ECCSI signature into a second valid one by negating s.
  if (seen_.emplace(message.time().value_or(now), octets::sha256({message.signed_part()})).second) return {};
  return Error{"the message is a replay"};
}

}  // namespace mayday::mikey
