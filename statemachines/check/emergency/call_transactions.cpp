// The transactions of the call model, and their timers at the default values of RFC 3261.

#include "mayday/statemachines/check/emergency/call_step.hpp"

namespace mayday::machines::check::call {
namespace {

constexpr Time t1{500};
constexpr Time t2{4000};
constexpr Time t4{5000};

/// Fires a transaction's machine. One that terminates is gone, and its timers with it.
template <class Machine, class Fact, class Event>
auto fire(Transaction& transaction, const Table& table, Event event, bool reliable) {
  using MachineState = decltype(std::declval<Machine>().state());
  Machine machine(table, static_cast<MachineState>(transaction.state));
  const auto effects = machine.fire(event, Facts<Fact>().set(Fact::reliable, reliable));
  transaction.state = static_cast<Byte>(machine.state());
  if (machine.state() == MachineState::terminated) transaction.repeat_timer = transaction.life_timer = 0;
  return effects;
}

}  // namespace

void Step::start_timer(Action timer, Time duration, bool doubles) {
  if (log_ != nullptr) log_->timers_started.push_back({timer, duration, doubles});
}

/// Starts one or the other of a transaction's timers.
struct Step::TimerPair {
  Step& step;
  Transaction& transaction;
  Action first;

  void repeat(auto event, Time duration, bool doubles = false) const {
    transaction.repeat_timer = static_cast<Byte>(event);
    step.start_timer(first, duration, doubles);
  }
  void life(auto event, Time duration) const {
    transaction.life_timer = static_cast<Byte>(event);
    step.start_timer(first + 1, duration);
  }
};

bool Step::run_timer_effect(Transaction& transaction, Action timers, server::Effect effect) {
  using enum server::Effect;
  using enum server::Event;
  const TimerPair set{*this, transaction, timers};
  switch (effect) {
    case stop_timers: transaction.repeat_timer = transaction.life_timer = 0; break;
    case start_trying_timer: set.repeat(trying_timer, 7 * t1); break;
    case start_timer_g: set.repeat(timer_g, t1); break;
    case double_timer_g: set.repeat(timer_g, t2, true); break;
    case start_timer_h: set.life(timer_h, 64 * t1); break;
    case start_timer_i: set.life(timer_i, t4); break;
    case start_timer_j: set.life(timer_j, 64 * t1); break;
    case start_timer_l: set.life(timer_l, 64 * t1); break;
    default: return false;
  }
  return true;
}

bool Step::run_timer_effect(Transaction& transaction, Action timers, client::Effect effect) {
  using enum client::Effect;
  using enum client::Event;
  const TimerPair set{*this, transaction, timers};
  switch (effect) {
    case stop_timers: transaction.repeat_timer = transaction.life_timer = 0; break;
    case start_timer_a: set.repeat(timer_a, t1); break;
    case double_timer_a: set.repeat(timer_a, 64 * t1, true); break;
    case start_timer_b: set.life(timer_b, 64 * t1); break;
    case start_timer_d: set.life(timer_d, 64 * t1); break;
    case start_timer_e: set.repeat(timer_e, t1); break;
    case double_timer_e: set.repeat(timer_e, t2, true); break;
    case slow_timer_e: set.repeat(timer_e, t2); break;
    case start_timer_f: set.life(timer_f, 64 * t1); break;
    case start_timer_k: set.life(timer_k, t4); break;
    case start_timer_m: set.life(timer_m, 64 * t1); break;
    default: return false;
  }
  return true;
}

void Step::fire_server(server::Event event, Response response) {
  const auto& table = state_.invite != 0 ? server::invite_table() : server::non_invite_table();
  for (const auto effect :
       fire<server::Transaction, server::Fact>(state_.server, table, event, state_.reliable_upstream != 0)) {
    if (run_timer_effect(state_.server, first_timer, effect)) continue;
    if (effect == server::Effect::pass_up && event == server::Event::ack) {
      to_next_hop(state_.e_cscf, "ACK", -1);
    } else if (effect == server::Effect::pass_up) {
      start_request();
    } else if (effect == server::Effect::resend_response) {
      if (state_.server_has_response != 0) to_caller(method(), {0, own});
    } else {
      state_.server_has_response = 1;
      to_caller(method(), effect == server::Effect::send_trying ? Response{100, own} : response);
    }
  }
  // For an INVITE the trying timer is zero.
  if (state_.invite != 0 && event == server::Event::request &&
      state_.server.repeat_timer == static_cast<Byte>(server::Event::trying_timer)) {
    state_.server.repeat_timer = 0;
    fire_server(server::Event::trying_timer);
  }
}

void Step::fire_cancel_server(server::Event event) {
  auto& transaction = state_.cancel_server;
  for (const auto effect : fire<server::Transaction, server::Fact>(transaction, server::non_invite_table(), event,
                                                                   state_.reliable_upstream != 0)) {
    if (run_timer_effect(transaction, first_timer + 2, effect)) continue;
    if (effect == server::Effect::pass_up) {
      fire_cancel_server(server::Event::success);
      on_event(forwarding::Event::cancel);
    } else {
      to_caller("CANCEL", {200, own});
    }
  }
}

void Step::fire_client(std::size_t attempt, client::Event event, int status) {
  auto& transaction = state_.attempts[attempt].client;
  const auto& table = state_.invite != 0 ? client::invite_table() : client::non_invite_table();
  const auto timers = static_cast<Action>(first_of_attempts + attempt * actions_per_attempt + attempt_timer);
  // The branches of earlier attempts have ended, and only the current one is kept.
  const auto tell_branch = [&](branch::Event news) {
    if (attempt == state_.e_cscf) fire_branch(news, {status, static_cast<int>(attempt)});
  };
  for (const auto effect :
       fire<client::Transaction, client::Fact>(transaction, table, event, state_.reliable_downstream != 0)) {
    if (run_timer_effect(transaction, timers, effect)) continue;
    if (effect == client::Effect::send_request || effect == client::Effect::send_ack) {
      to_next_hop(attempt, effect == client::Effect::send_ack ? "ACK" : method(),
                  event == client::Event::start ? -1 : 0);
    } else if (effect == client::Effect::report_timeout) {
      tell_branch(branch::Event::timeout);
    } else if (effect == client::Effect::report_transport_error) {
      tell_branch(branch::Event::transport_error);
    } else {
      tell_branch(branch::event_for(status));
    }
  }
}

void Step::fire_own(Own which, client::Event event) {
  auto& transaction = which == Own::cancel ? state_.cancel_client : state_.bye_client;
  for (const auto effect : fire<client::Transaction, client::Fact>(transaction, client::non_invite_table(), event,
                                                                   state_.reliable_downstream != 0)) {
    if (run_timer_effect(transaction, first_timer + (which == Own::cancel ? 4 : 6), effect)) continue;
    if (effect == client::Effect::send_request)
      to_next_hop(which == Own::cancel ? state_.cancelled_attempt : state_.e_cscf,
                  which == Own::cancel ? "CANCEL" : "BYE", 0);
  }
  if (which == Own::cancel && transaction.state == static_cast<Byte>(client::State::terminated))
    state_.cancelled_attempt = 0;
}

}  // namespace mayday::machines::check::call
