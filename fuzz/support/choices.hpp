#pragma once

#include <algorithm>
#include <initializer_list>
#include <string_view>

namespace mayday::fuzz {

/// Reads the fuzzer's bytes as decisions, one byte each. When they are used up, every decision is the first one.
class Choices {
 public:
  explicit Choices(std::string_view bytes) : rest_(bytes) {}

  [[nodiscard]] bool used_up() const { return rest_.empty(); }

  std::string_view bytes(std::size_t at_most) {
    const auto taken = rest_.substr(0, at_most);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::size_t below(std::size_t bound) { return used_up() ? 0 : static_cast<unsigned char>(bytes(1)[0]) % bound; }
  bool one_in(std::size_t cases) { return below(cases) == cases - 1; }

  template <class T>
  T among(std::initializer_list<T> options) {
    return options.begin()[below(options.size())];
  }

  /// A copy of one of the items, most often the last one. There has to be one.
  template <class Items>
  typename Items::value_type recent(const Items& items) {
    const auto choice = below(256);
    return items[items.size() - 1 - (choice < 160 ? 0 : choice % std::min<std::size_t>(items.size(), 8))];
  }

 private:
  std::string_view rest_;
};

}  // namespace mayday::fuzz
