#pragma once

#include "mayday/spec/catalogue.hpp"
#include "mayday/statemachines/machine.hpp"
#include "mayday/statemachines/sip/forwarding.hpp"

namespace mayday::machines::emergency {

// From "inspecting" to "routing" the machine is between two steps of its clause, and moves on by the event "next".
// "withdrawn": the P-CSCF has rejected a request that is still under way downstream.
BOOST_DEFINE_ENUM_CLASS(State, idle, inspecting, locating, policy, routing, forwarded, cancelled, withdrawn, answered,
                        ended)
// "redirect" is a 3xx, "unavailable" a 480, and "error" any other failure.
BOOST_DEFINE_ENUM_CLASS(Event, request, next, provisional, success, redirect, unavailable, error, silence, cancel,
                        bearer_refused)
BOOST_DEFINE_ENUM_CLASS(Fact,
                        // The request.
                        listed, dialled, private_traffic, cs_media, roaming_at_home, attached_here,
                        // Operator policy.
                        detect_private, policy_rejects, s_cscf_policy,
                        // The search for an E-CSCF.
                        untried, at_s_cscf, first_bypassed,
                        // Readings.
                        go_round, reject_at_end, ignore_ordinary, redirect_fails_over, cs_media_wins,
                        reject_after_cancel, release_late)
// "pass_on" hands the event to the plain proxy behaviour of sip/forwarding.hpp.
BOOST_DEFINE_ENUM_CLASS(Effect, forward_to_e_cscf, forward_via_s_cscf, try_next_e_cscf, treat_as_ordinary, pass_on,
                        send_403, send_380, ignore, cancel_branch, release_answer, forward_late_answer)

using RequestMachine = Machine<State, Event, Fact, Effect>;

const Table& unregistered_table();          ///< TS 24.229 5.2.10.2
const Table& emergency_registered_table();  ///< TS 24.229 5.2.10.3
const Table& registered_table();            ///< TS 24.229 5.2.10.4

enum class Caller : std::uint8_t { unregistered, emergency_registered, registered };

/// One initial or standalone request from a UE: its clause's machine, and which E-CSCFs it has been to.
class Request {
 public:
  /// All that changes while a request is under way.
  struct Progress {
    State state;
    Facts<Fact> facts;
    std::size_t e_cscf;
  };

  /// `facts` are those of the request and of policy; the others are worked out here.
  Request(Caller caller, Facts<Fact> facts, std::size_t e_cscf_count, const spec::Readings& readings);

  Effects<Effect> start();
  /// What an event counts as under the reading transport-error. This is the one to give to on(), and to pass on.
  [[nodiscard]] forwarding::Event as_read(forwarding::Event event) const {
    return event == forwarding::Event::unreachable && unreachable_is_silence_ ? forwarding::Event::silence : event;
  }
  Effects<Effect> on(forwarding::Event event);
  Effects<Effect> on_bearer_refused();

  /// The E-CSCF that the latest forwarding effect is about, as an index into the configured list.
  [[nodiscard]] std::size_t e_cscf() const { return e_cscf_; }
  [[nodiscard]] const RequestMachine& machine() const { return machine_; }
  [[nodiscard]] Progress progress() const { return {machine_.state(), facts_, e_cscf_}; }
  /// Goes on from where a request with the same caller, number of E-CSCFs and readings was.
  void resume(const Progress& progress);

 private:
  Effects<Effect> fire(Event event);

  RequestMachine machine_;
  Facts<Fact> facts_;
  std::size_t e_cscf_count_;
  std::size_t e_cscf_ = 0;
  bool unreachable_is_silence_;
  bool retry_bypassed_;
};

}  // namespace mayday::machines::emergency
