#pragma once

#include <functional>
#include <list>
#include <string>
#include <unordered_map>

#include "mayday/conformance/capture/traffic.hpp"

namespace mayday::capture {

/// A table that forgets what has not been touched for a time, and the oldest entries once it is over its budget.
template <class Value>
class Recent {
 public:
  /// Is told of an entry before it goes, and whether that is for lack of room. It must not touch the table.
  using Farewell = std::function<void(Value& value, bool crowded_out)>;

  Recent(Micros lifetime, std::size_t budget, Farewell farewell = {})
      : lifetime_(lifetime), budget_(budget), farewell_(std::move(farewell)) {}

  Value* find(std::string_view key) {
    const auto found = index_.find(key);
    return found == index_.end() ? nullptr : &found->second->value;
  }
  [[nodiscard]] const Value* find(std::string_view key) const {
    const auto found = index_.find(key);
    return found == index_.end() ? nullptr : &found->second->value;
  }

  /// Finds or makes the entry. Nothing is forgotten before the next sweep().
  Value& touch(std::string_view key, Micros now) {
    if (const auto found = index_.find(key); found != index_.end()) {
      entries_.splice(entries_.end(), entries_, found->second);
    } else {
      const auto entry = entries_.emplace(entries_.end(), std::string(key));
      index_.emplace(entry->key, entry);
      weigh(key, 0);
    }
    entries_.back().touched = now;
    return entries_.back().value;
  }

  /// Says how many bytes an entry holds outside itself.
  void weigh(std::string_view key, std::size_t bytes) {
    auto& entry = *index_.at(key);
    total_ -= entry.weight;
    entry.weight = bytes + key.size() + sizeof(Entry) + overhead;
    total_ += entry.weight;
  }

  /// Without a farewell.
  void erase(std::string_view key) {
    const auto found = index_.find(key);
    if (found == index_.end()) return;
    const auto entry = found->second;
    total_ -= entry->weight;
    index_.erase(found);
    entries_.erase(entry);
  }

  void sweep(Micros now) {
    while (!entries_.empty()) {
      const bool expired = std::chrono::abs(now - entries_.front().touched) > lifetime_;
      if (!expired && total_ <= budget_) break;
      drop_oldest(!expired);
    }
  }

  void clear() {
    while (!entries_.empty()) drop_oldest(false);
  }

 private:
  struct Entry {
    explicit Entry(std::string name) : key(std::move(name)) {}
    std::string key;
    Value value{};
    Micros touched{};
    std::size_t weight = 0;
  };
  static constexpr std::size_t overhead = 96;

  void drop_oldest(bool crowded_out) {
    if (farewell_) farewell_(entries_.front().value, crowded_out);
    erase(entries_.front().key);
  }

  Micros lifetime_;
  std::size_t budget_;
  Farewell farewell_;
  std::list<Entry> entries_;
  std::unordered_map<std::string_view, typename std::list<Entry>::iterator> index_;
  std::size_t total_ = 0;
};

inline constexpr std::size_t mebibyte = std::size_t{1024} * 1024;

}  // namespace mayday::capture
