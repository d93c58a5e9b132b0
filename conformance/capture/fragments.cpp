#include "mayday/conformance/capture/fragments.hpp"

#include <utility>

#include <fmt/core.h>

#include "mayday/conformance/capture/octets.hpp"

namespace mayday::capture {

Packet Fragments::Whole::packet() const {
  const std::string_view both = addresses;
  Packet result{both.substr(0, both.size() / 2), both.substr(both.size() / 2), protocol, id};
  result.bytes = bytes;
  result.missing = complete ? 0 : 1;
  strip_extensions(result);
  return result;
}

std::optional<Fragments::Whole> Fragments::add(const Packet& fragment, Stamp stamp) {
  const auto addresses = std::string(fragment.source).append(fragment.destination);
  // In IPv6 only the first fragment's protocol counts.
  const auto key = fmt::format("{} {} {}", fragment.id, addresses.size() == 8 ? fragment.protocol : 0, addresses);
  auto& partial = partial_.touch(key, stamp.at);
  auto& whole = partial.whole;
  if (whole.complete) {
    const bool same = beyond(whole.bytes, fragment.offset).starts_with(fragment.bytes);
    if (same && std::chrono::abs(stamp.at - whole.stamp.at) <= duplicate_window) return std::nullopt;
    partial = {};
  }
  if (whole.addresses.empty() || fragment.offset == 0) whole.protocol = fragment.protocol;
  whole.addresses = addresses;
  whole.id = fragment.id;
  whole.stamp = stamp;
  if (!fragment.more_fragments) partial.size = fragment.offset + fragment.bytes.size() + fragment.missing;
  if (auto& piece = partial.waiting[fragment.offset]; piece.size() < fragment.bytes.size()) {
    partial.waiting_bytes += fragment.bytes.size() - piece.size();
    piece = fragment.bytes;
  }
  for (auto at = partial.waiting.begin(); at != partial.waiting.end() && at->first <= whole.bytes.size();) {
    whole.bytes += beyond(at->second, whole.bytes.size() - at->first);
    partial.waiting_bytes -= at->second.size();
    at = partial.waiting.erase(at);
  }
  partial_.weigh(key, whole.bytes.size() + partial.waiting_bytes + 96 * partial.waiting.size());
  if (!partial.size || whole.bytes.size() < *partial.size) return std::nullopt;
  whole.bytes.resize(*partial.size);
  whole.complete = true;
  return whole;
}

std::vector<Fragments::Whole> Fragments::give_up(std::optional<Micros> now) {
  if (now) {
    partial_.sweep(*now);
  } else {
    partial_.clear();
  }
  return std::exchange(abandoned_, {});
}

}  // namespace mayday::capture
