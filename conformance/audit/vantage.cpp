#include "mayday/conformance/audit/vantage.hpp"

#include <algorithm>

namespace mayday::audit {
namespace {

constexpr std::size_t max_blind_spans = 4096;

}  // namespace

void Vantage::advance(Micros time) {
  now = std::max(now, time);
  sent_.sweep(now);
  connects_.sweep(now);
}

void Vantage::note_blind(Micros from, Micros to) {
  if (to < from) std::swap(from, to);
  for (auto after = blind_.upper_bound(to); after != blind_.begin() && std::prev(after)->second >= from;) {
    const auto [first, last] = *std::prev(after);
    from = std::min(from, first);
    to = std::max(to, last);
    after = blind_.erase(std::prev(after));
  }
  blind_[from] = to;
  if (blind_.size() <= max_blind_spans) return;
  const auto second = blind_.extract(std::next(blind_.begin()));
  blind_.begin()->second = second.mapped();
}

void Vantage::restart(Micros time) {
  start = now = time;
  blind_.clear();
  connects_.clear();
}

bool Vantage::was_blind(Micros from, Micros to) const {
  const auto after = blind_.upper_bound(to);
  return after != blind_.begin() && std::prev(after)->second >= from;
}

bool Vantage::saw_connect(const Address& to, Micros since) const {
  const auto* const latest = connects_.find(to.text());
  return latest != nullptr && *latest >= since;
}

}  // namespace mayday::audit
