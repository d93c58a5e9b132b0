#pragma once

#include "mayday/statemachines/check/emergency/call_state.hpp"
#include "mayday/statemachines/emergency/request.hpp"
#include "mayday/statemachines/sip/branch.hpp"
#include "mayday/statemachines/sip/client_transaction.hpp"
#include "mayday/statemachines/sip/server_transaction.hpp"

namespace mayday::machines::check::call {

/// Takes one action: fires the shipped machines, and hands each effect to the next machine as the role does with
/// messages. It decides nothing. The generated vectors replay its runs on the real role, which keeps the two in step.
class Step {
 public:
  Step(State& state, emergency::Caller caller, const spec::Readings& readings, Log* log)
      : state_(state), caller_(caller), readings_(readings), log_(log) {}

  void take(Action action);

 private:
  /// A response from downstream, or one of the P-CSCF's own if `attempt` is `own`.
  struct Response {
    int status;
    int attempt;
  };
  struct TimerPair;
  static constexpr int own = -1;
  enum class Own : std::uint8_t { cancel, bye };

  void take_from_attempt(std::size_t attempt, Action action);
  void take_timer(Action action);

  // call_transactions.cpp
  void fire_server(server::Event event, Response response = {});
  void fire_cancel_server(server::Event event);
  void fire_client(std::size_t attempt, client::Event event, int status = 0);
  void fire_own(Own which, client::Event event);
  bool run_timer_effect(Transaction& transaction, Action timers, server::Effect effect);
  bool run_timer_effect(Transaction& transaction, Action timers, client::Effect effect);
  void start_timer(Action timer, Time duration, bool doubles = false);

  // call_step.cpp
  void start_request();
  void start_attempt(bool through_s_cscf);
  void fire_branch(branch::Event event, Response response = {});
  void on_event(forwarding::Event event, Response response = {});
  void pass_on(forwarding::Event event, Response response);
  void run(const Effects<emergency::Effect>& effects, forwarding::Event event = {}, Response response = {});
  void respond(Response response);
  template <class Use>
  Effects<emergency::Effect> with_request(Use use);

  // What the observer sees.
  void note_outcome(int status);
  void note_input(std::string_view from, std::string_view what, int transaction = 0);
  void to_caller(std::string_view method, Response response);
  void to_next_hop(std::size_t attempt, std::string_view method, int transaction);
  [[nodiscard]] std::string next_hop(std::size_t attempt) const;
  [[nodiscard]] std::string_view method() const { return state_.invite != 0 ? "INVITE" : "MESSAGE"; }

  State& state_;
  emergency::Caller caller_;
  const spec::Readings& readings_;
  Log* log_;
  bool next_hop_unavailable_ = false;  ///< This action is silence, a 480 or a transport failure at the current attempt.
};

}  // namespace mayday::machines::check::call
