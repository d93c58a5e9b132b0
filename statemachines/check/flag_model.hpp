#pragma once

#include <memory>

#include "mayday/statemachines/check/model.hpp"
#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::check {

/// A model whose configurations are sets of named flags. `State` is a struct without padding, whose member `flags` is
/// a Facts<Flag>.
template <class Flag, class State>
class FlagModel : public Model {
 public:
  [[nodiscard]] const Description& description() const final { return description_; }

  [[nodiscard]] std::vector<std::string> initial_states() const final {
    std::vector<std::string> all;
    for (std::uint32_t bits = 0; bits < 1U << names_.size(); ++bits) {
      if (is_configuration(Facts<Flag>(bits))) pack(State{.flags = Facts<Flag>(bits)}, all.emplace_back());
    }
    return all;
  }

  [[nodiscard]] std::map<std::string, std::string> configuration(std::string_view bytes) const final {
    std::map<std::string, std::string> words;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (unpack<State>(bytes).flags.has(static_cast<Flag>(i))) words[names_[i]];
    }
    return words;
  }

  void enabled(std::string_view bytes, std::vector<Action>& actions) const final {
    const auto state = unpack<State>(bytes);
    for (std::size_t action = 0; action < description_.actions.size(); ++action) {
      if (is_enabled(state, static_cast<Action>(action))) actions.push_back(static_cast<Action>(action));
    }
  }

  void apply(std::string& bytes, Action action, Log* log) const final {
    auto state = unpack<State>(bytes);
    take(state, action, log);
    pack(state, bytes);
  }

  [[nodiscard]] Labels labels(std::string_view bytes) const final { return labels_of(unpack<State>(bytes)); }

 protected:
  /// `names` are those of the flags, in their order.
  FlagModel(std::vector<std::string> names, Description description)
      : names_(std::move(names)), description_(std::move(description)) {}

  /// False for flags that contradict each other.
  [[nodiscard]] virtual bool is_configuration(Facts<Flag> flags) const = 0;
  [[nodiscard]] virtual bool is_enabled(const State& state, Action action) const = 0;
  virtual void take(State& state, Action action, Log* log) const = 0;
  [[nodiscard]] virtual Labels labels_of(const State& state) const = 0;

 private:
  std::vector<std::string> names_;
  Description description_;
};

/// Notes a message, if there is a log. An action's first one is its input. `what` makes the text: a method or a status,
/// and then words for what the message holds.
template <class Text>
void note(Log* log, std::string_view from, std::string_view to, const Text& what) {
  if (log == nullptr) return;
  Message message{std::string(from), std::string(to)};
  if constexpr (std::is_invocable_v<Text>) {
    message.what = what();
  } else {
    message.what = what;
  }
  (log->input.to.empty() ? log->input : log->outputs.emplace_back()) = std::move(message);
}

/// The word with a space before it if it applies, or nothing.
inline std::string word_if(bool applies, std::string_view word) { return applies ? " " + std::string(word) : ""; }

/// Runs a machine whose state is kept as a byte.
template <class MachineType, class Event, class Fact>
auto fire(const Table& table, std::uint8_t& state, Event event, Facts<Fact> facts) {
  MachineType machine(table, static_cast<decltype(std::declval<MachineType>().state())>(state));
  const auto effects = machine.fire(event, facts);
  state = static_cast<std::uint8_t>(machine.state());
  return effects;
}

}  // namespace mayday::machines::check
