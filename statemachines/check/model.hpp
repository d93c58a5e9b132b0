#pragma once

#include <chrono>
#include <cstring>
#include <map>
#include <string>
#include <vector>

#include "mayday/spec/catalogue.hpp"
#include "mayday/statemachines/table.hpp"

namespace mayday::machines::check {

using Time = std::chrono::milliseconds;
/// An index into a model's actions.
using Action = std::uint8_t;
/// The atomic propositions that hold in a state, one a bit.
using Labels = std::uint32_t;

struct Bound {
  std::string_view name;
  std::string_view meaning;
  int usual;
  int largest;
};

struct Setup {
  spec::Readings readings;
  std::map<std::string, int, std::less<>> bounds;  ///< Those not named have their usual value.
  /// Leave out what multiplies states without leading to further rows of the area's own tables. No verdict rests on
  /// this.
  bool lean = false;

  [[nodiscard]] int value_of(const Bound& bound) const {
    const auto given = bounds.find(bound.name);
    return given == bounds.end() ? bound.usual : given->second;
  }
};

struct Property {
  enum class Kind : std::uint8_t {
    never,      ///< No state has the label.
    ends,       ///< No fair run stays among the states with the label for ever.
    not_stuck,  ///< In each state with the label, some fair action is enabled.
  };
  std::string_view name;
  std::string_view text;
  Kind kind;
  Labels label;
  Labels witness;  ///< Unless some state has this label, the property holds for want of a case.
  std::string_view witness_text;
  std::vector<spec::Req> requirements;
};

struct ActionInfo {
  std::string name;
  /// Weakly fair: a run cannot leave it enabled for ever without taking it. Any other action may never happen.
  bool fair = false;
  bool timer = false;
};

/// Something that passes between two parties. With an empty `from` it is a local event at `to`.
struct Message {
  std::string from;
  std::string to;
  std::string what;
  int transaction = 0;  ///< Tells apart like messages between the same parties.

  bool operator==(const Message&) const = default;
};

struct TimerStart {
  Action timer;
  Time duration;         ///< Its default value.
  bool doubles = false;  ///< It runs for twice its last duration, but no longer than `duration`.
};

/// What an action did, for when a run is to be shown or replayed.
struct Log {
  Message input;
  std::vector<Message> outputs;
  std::vector<TimerStart> timers_started;
};

/// Shipped machines, composed with an environment. A state is a string of bytes of one length.
class Model {
 public:
  struct Description {
    std::vector<ActionInfo> actions;
    std::vector<Property> properties;
    std::vector<const Table*> tables;        ///< Those that it answers for: their rows have to be reachable.
    std::vector<std::string_view> readings;  ///< Those that make a difference to it.
    std::vector<Bound> bounds;
    std::vector<std::string_view> assumptions;
  };

  virtual ~Model() = default;

  [[nodiscard]] virtual const Description& description() const = 0;
  /// One for each configuration.
  [[nodiscard]] virtual std::vector<std::string> initial_states() const = 0;
  /// The configuration of an initial state, in words.
  [[nodiscard]] virtual std::map<std::string, std::string> configuration(std::string_view state) const = 0;
  virtual void enabled(std::string_view state, std::vector<Action>& actions) const = 0;
  /// Takes an enabled action. `log` may be null.
  virtual void apply(std::string& state, Action action, Log* log) const = 0;
  [[nodiscard]] virtual Labels labels(std::string_view state) const = 0;
};

/// For models whose state is a struct without padding.
template <class State>
State unpack(std::string_view bytes) {
  static_assert(std::has_unique_object_representations_v<State>);
  State state;
  std::memcpy(&state, bytes.data(), sizeof state);
  return state;
}

template <class State>
void pack(const State& state, std::string& bytes) {
  bytes.assign(reinterpret_cast<const char*>(&state), sizeof state);
}

}  // namespace mayday::machines::check
