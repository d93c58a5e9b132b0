#pragma once

// Turns a list of rows into a Boost.MSM machine and its Table. Slow to compile: include it in one .cpp a machine.

#include <array>

#include <boost/describe/enumerators.hpp>
#include <boost/mp11.hpp>
#include <boost/mp11/mpl.hpp>
#include <boost/msm/back/state_machine.hpp>
#include <boost/msm/front/functor_row.hpp>
#include <boost/msm/front/state_machine_def.hpp>

#include "mayday/statemachines/machine.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::machines {

/// The events of a row; one MSM row is made for each.
template <auto... Event>
struct On {};

template <auto... Effect>
struct Do {};

struct Negated {
  unsigned fact;
};

template <class Fact>
constexpr Negated no(Fact fact) {
  return {static_cast<unsigned>(fact)};
}

/// A guard: every fact named holds, and none under no(). Guards of one state and event must not overlap.
template <auto... Literal>
struct When {};
using Always = When<>;

template <auto From, class Events, auto To, class Effects, class Guard, spec::Req... Requirement>
struct Row {};

/// Events that can reach a state and are meant to do nothing there. The checker reports any other event without a row.
template <auto In, class Events>
struct Ignore {};

template <class... Row>
using Rows = boost::mp11::mp_list<Row...>;

namespace detail {

namespace mp = boost::mp11;

template <class Fact>
constexpr std::uint32_t mask(Fact fact, bool positive) {
  return positive ? 1U << static_cast<unsigned>(fact) : 0;
}
constexpr std::uint32_t mask(Negated literal, bool positive) { return positive ? 0 : 1U << literal.fact; }

template <auto Value>
constexpr auto index = static_cast<std::uint8_t>(Value);

template <std::uint8_t From, std::uint8_t Event, std::uint8_t To, class Effects, class Guard, spec::Req... Requirement>
struct Single;

template <std::uint8_t From, std::uint8_t Event, std::uint8_t To, auto... Effect, auto... Literal,
          spec::Req... Requirement>
struct Single<From, Event, To, Do<Effect...>, When<Literal...>, Requirement...> {
  static constexpr auto from = From;
  static constexpr auto event = Event;
  static constexpr auto to = To;
  static Transition describe() {
    return {From,
            Event,
            To,
            (0U | ... | mask(Literal, true)),
            (0U | ... | mask(Literal, false)),
            {index<Effect>...},
            {Requirement...}};
  }
};

template <class Row>
struct Expand;

template <auto From, auto... Event, auto To, class Effects, class Guard, spec::Req... Requirement>
struct Expand<Row<From, On<Event...>, To, Effects, Guard, Requirement...>> {
  using type = mp::mp_list<Single<index<From>, index<Event>, index<To>, Effects, Guard, Requirement...>...>;
};

template <class Row>
using Expanded = typename Expand<Row>::type;

template <auto In, auto... Event>
void add_ignored(Table& table, Ignore<In, On<Event...>> /*pairs*/) {
  (table.ignored.emplace_back(index<In>, index<Event>), ...);
}

/// What travels with an event through MSM.
struct Delivery {
  const Table* table;
  std::uint32_t facts;
  const Transition* taken;
};

template <std::uint8_t Index>
struct MsmState : boost::msm::front::state<> {};

template <std::uint8_t Index>
struct MsmEvent {
  Delivery* delivery;
};

template <std::size_t RowIndex>
struct MsmGuard {
  bool operator()(const auto& event, auto& /*machine*/, auto& /*from*/, auto& /*to*/) const {
    const Transition& row = event.delivery->table->rows[RowIndex];
    const bool holds = row.admits(event.delivery->facts);
    return Probe::current() != nullptr ? Probe::current()->guard(row, holds) : holds;
  }
};

template <std::size_t RowIndex>
struct MsmAction {
  void operator()(const auto& event, auto& /*machine*/, auto& /*from*/, auto& /*to*/) const {
    event.delivery->taken = &event.delivery->table->rows[RowIndex];
  }
};

template <class Single, class Index>
using MsmRow = boost::msm::front::Row<MsmState<Single::from>, MsmEvent<Single::event>, MsmState<Single::to>,
                                      MsmAction<Index::value>, MsmGuard<Index::value>>;

/// `Definition` is a struct, not the list itself, to keep the instantiated names short.
template <class Definition>
using Singles = mp::mp_apply<mp::mp_append, mp::mp_transform<Expanded, typename Definition::rows>>;

template <class Definition>
struct Front : boost::msm::front::state_machine_def<Front<Definition>> {
  using no_exception_thrown = int;
  using no_message_queue = int;
  using initial_state = MsmState<0>;
  using transition_table = mp::mp_transform<MsmRow, Singles<Definition>, mp::mp_iota<mp::mp_size<Singles<Definition>>>>;

  // MSM's default asserts. Table::fire reports the pair instead.
  void no_transition(const auto& /*event*/, auto& /*machine*/, int /*state*/) {}
};

template <class Enum>
using Indexes = mp::mp_iota<mp::mp_size<boost::describe::describe_enumerators<Enum>>>;

template <class Enum>
std::vector<std::string_view> names() {
  std::vector<std::string_view> all;
  mp::mp_for_each<boost::describe::describe_enumerators<Enum>>([&](auto value) { all.emplace_back(value.name); });
  return all;
}

/// MSM numbers states in its own order, and only those that the rows use.
struct Numbering {
  std::array<int, 256> to_msm{};
  std::array<std::uint8_t, 256> from_msm{};
};

template <class Definition>
struct Compiled {
  using Back = boost::msm::back::state_machine<Front<Definition>>;

  template <std::uint8_t State>
  static constexpr void number(Numbering& result) {
    constexpr int id = boost::msm::back::get_state_id<typename Back::stt, MsmState<State>>::value;
    result.to_msm[State] = id;
    result.from_msm[id] = State;
  }

  template <class... Single>
  static constexpr Numbering number_all(mp::mp_list<Single...> /*rows*/) {
    Numbering result;
    result.to_msm.fill(-1);
    ((number<Single::from>(result), number<Single::to>(result)), ...);
    return result;
  }

  // The states hold no data, so the current state's number is all there is to a machine. Loading it into a fresh
  // back end keeps MSM's types out of the headers, and avoids its copy constructor, which can reset the state.
  template <class Event>
  static Table::Move dispatch(const Table& table, std::uint8_t state, std::uint8_t event, std::uint32_t facts) {
    static constexpr Numbering numbering = number_all(Singles<Definition>{});
    if (numbering.to_msm[state] < 0) return {nullptr, state};
    Back machine;
    *const_cast<int*>(machine.current_state()) = numbering.to_msm[state];
    Delivery delivery{&table, facts, nullptr};
    mp::mp_with_index<mp::mp_size<Indexes<Event>>>(
        event, [&](auto which) { machine.process_event(MsmEvent<decltype(which)::value>{&delivery}); });
    return {delivery.taken, numbering.from_msm[*machine.current_state()]};
  }
};

template <class Definition, class State, class Event, class Fact, class Effect>
Table compile(std::string_view name, Machine<State, Event, Fact, Effect>* /*vocabulary*/) {
  static_assert(mp::mp_size<Indexes<Fact>>::value <= 32);
  Table table{name, names<State>(), names<Event>(), names<Fact>(), names<Effect>(), {}, {}, nullptr};
  mp::mp_for_each<mp::mp_transform<mp::mp_identity, Singles<Definition>>>(
      [&](auto row) { table.rows.push_back(decltype(row)::type::describe()); });
  if constexpr (requires { typename Definition::ignored; }) {
    mp::mp_for_each<typename Definition::ignored>([&](auto pairs) { add_ignored(table, pairs); });
  }
  table.dispatch = &Compiled<Definition>::template dispatch<Event>;
  return table;
}

}  // namespace detail

/// The table of `Definition::rows`, whose enumerations are those of `MachineType`.
template <class MachineType, class Definition>
const Table& compile(std::string_view name) {
  static const Table table = detail::compile<Definition>(name, static_cast<MachineType*>(nullptr));
  return table;
}

}  // namespace mayday::machines
