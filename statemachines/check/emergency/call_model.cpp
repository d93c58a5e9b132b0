// The environment of one request: its configurations, and what the caller, the next hops and the timers may do.

#include <utility>

#include "mayday/statemachines/check/emergency/call_properties.hpp"
#include "mayday/statemachines/check/emergency/call_step.hpp"

namespace mayday::machines::check {
namespace {

using namespace call;
using emergency::Caller;
using emergency::Fact;

constexpr unsigned given_facts = static_cast<unsigned>(Fact::s_cscf_policy) + 1;

std::vector<ActionInfo> list_actions(int attempts) {
  std::vector<ActionInfo> all{{"the caller sends the request", true},
                              {"the request arrives again"},
                              {"the caller's ACK arrives"},
                              {"the caller's CANCEL arrives"},
                              {"the IP-CAN refuses resources"},
                              {"the CANCEL is answered"},
                              {"the BYE is answered"},
                              {"the branch's timer fires", true, true}};
  const auto add_timers = [&](const std::string& whose) {
    all.push_back({"the retransmission timer of " + whose + " fires", true, true});
    all.push_back({"the lifetime timer of " + whose + " fires", true, true});
  };
  for (const auto* const whose : {"the caller's request", "the caller's CANCEL", "our CANCEL", "our BYE"})
    add_timers(whose);
  for (int attempt = 1; attempt <= attempts; ++attempt) {
    const auto name = "attempt " + std::to_string(attempt);
    for (const int status : statuses) all.push_back({name + " gets a " + std::to_string(status)});
    add_timers(name);
    all.push_back({name + " cannot be delivered"});
  }
  return all;
}

class CallModel : public Model {
 public:
  /// With `ordinary`, the request is one that no list has.
  CallModel(Caller caller, bool ordinary, const Setup& setup, std::vector<const Table*> tables,
            std::vector<std::string_view> readings)
      : caller_(caller),
        ordinary_(ordinary),
        setup_(setup),
        e_cscfs_(ordinary     ? 1
                 : setup.lean ? 2
                              : setup.value_of(e_cscfs_bound)) {
    description_ = {list_actions(e_cscfs_),
                    ordinary ? proxy_properties() : emergency_properties(caller),
                    std::move(tables),
                    std::move(readings),
                    ordinary ? std::vector<Bound>() : std::vector{e_cscfs_bound},
                    {"one request, an INVITE or not, with a reliable or an unreliable transport on each side",
                     "any message may be lost, repeated or overtaken, but no request outlives its server transaction",
                     "a next hop sends any provisional responses and at most one final response, or nothing",
                     "timers fire in any order, except that Timer C comes after Timer B",
                     "a timer that runs fires in the end; nothing else has to happen",
                     "a next hop does not keep restarting Timer C with provisional responses for ever",
                     "each request is small enough to stay on its transport",
                     "where a reading tries an E-CSCF again, the earlier transaction with it has ended by then",
                     "a request that RFC 4320, or a reading that ignores it, leaves unanswered has had its outcome"}};
  }

  [[nodiscard]] const Description& description() const override { return description_; }

  [[nodiscard]] std::vector<std::string> initial_states() const override {
    std::vector<std::string> all;
    for (int count = 1; count <= e_cscfs_; ++count) {
      for (const auto facts : fact_combinations()) {
        for (unsigned kind = 0; kind < 8; ++kind) {
          const State state{.seen = is_emergency_request(caller_, facts) ? is_emergency : 0U,
                            .facts = facts.bits(),
                            .invite = (kind & 4U) == 0,
                            .reliable_upstream = (kind & 2U) != 0,
                            .reliable_downstream = (kind & 1U) != 0,
                            .e_cscf_count = static_cast<Byte>(count)};
          if (!setup_.lean || (kind & 3U) == 3) pack(state, all.emplace_back());
        }
      }
    }
    return all;
  }

  [[nodiscard]] std::map<std::string, std::string> configuration(std::string_view bytes) const override {
    const auto state = unpack<State>(bytes);
    std::map<std::string, std::string> words{
        {"caller",
         std::array{"unregistered", "emergency-registered", "registered"}.at(static_cast<std::size_t>(caller_))},
        {"method", state.invite != 0 ? "INVITE" : "MESSAGE"},
        {"upstream", state.reliable_upstream != 0 ? "tcp" : "udp"},
        {"downstream", state.reliable_downstream != 0 ? "tcp" : "udp"},
        {"e-cscfs", std::to_string(state.e_cscf_count)}};
    for (unsigned fact = 0; fact < given_facts; ++fact) {
      if (((state.facts >> fact) & 1U) != 0) words.emplace(emergency::registered_table().facts[fact], "");
    }
    return words;
  }

  void enabled(std::string_view bytes, std::vector<Action>& actions) const override {
    const auto state = unpack<State>(bytes);
    const auto offer = [&](int action, bool possible) {
      if (possible) actions.push_back(static_cast<Action>(action));
    };
    const auto offer_timers = [&](int first, const Transaction& transaction) {
      offer(first, transaction.repeat_timer != 0);
      offer(first + 1, transaction.life_timer != 0);
    };
    const auto is_open = [](const Transaction& one) {
      return one.state != 0 && one.state != static_cast<Byte>(client::State::terminated);
    };
    const bool started = (state.seen & requested) != 0;
    const bool serving = started && state.server.state != static_cast<Byte>(server::State::terminated);
    const bool invite = state.invite != 0;
    const bool before_timer_b =
        state.attempts[state.e_cscf].client.life_timer == static_cast<Byte>(client::Event::timer_b);

    offer(send_request, !started);
    offer(repeat_request, serving);
    offer(send_ack, serving && invite && (state.seen & (got_success | got_failure)) != 0);
    offer(send_cancel, serving && invite);
    offer(refuse_bearer, serving && invite);
    offer(answer_cancel, is_open(state.cancel_client));
    offer(answer_bye, is_open(state.bye_client));
    offer(branch_timer, state.branch_timer != 0 && !before_timer_b);
    int first = first_timer;
    for (const auto& transaction : {state.server, state.cancel_server, state.cancel_client, state.bye_client}) {
      offer_timers(std::exchange(first, first + 2), transaction);
    }
    for (int attempt = 0; attempt < state.e_cscf_count; ++attempt, first += actions_per_attempt) {
      const auto& [transaction, final_response] = state.attempts[attempt];
      if (!is_open(transaction)) continue;
      for (int index = 0; index < attempt_timer; ++index) {
        offer(first + index, index < success_index || final_response == 0 || final_response == index);
      }
      offer_timers(first + attempt_timer, transaction);
      offer(first + attempt_undeliverable, true);
    }
  }

  void apply(std::string& bytes, Action action, Log* log) const override {
    auto state = unpack<State>(bytes);
    Step(state, caller_, setup_.readings, log).take(action);
    pack(state, bytes);
  }

  [[nodiscard]] Labels labels(std::string_view bytes) const override { return labels_of(unpack<State>(bytes)); }

 private:
  // Every combination of the facts about the request and the policy that the clause's table asks about.
  [[nodiscard]] std::vector<Facts<Fact>> fact_combinations() const {
    if (ordinary_) return {Facts<Fact>().set(Fact::dialled)};
    std::uint32_t asked = 0;
    for (const auto& row : description_.tables.front()->rows) asked |= row.facts_true | row.facts_false;
    std::vector<Facts<Fact>> all;
    for (std::uint32_t bits = 0; bits < 1U << given_facts; ++bits) {
      const Facts<Fact> facts(bits);
      if ((bits & ~asked) == 0 && !(facts.has(Fact::roaming_at_home) && facts.has(Fact::attached_here)))
        all.push_back(facts);
    }
    return all;
  }

  Caller caller_;
  bool ordinary_;
  Setup setup_;
  int e_cscfs_;
  Description description_;
};

}  // namespace

std::unique_ptr<Model> unregistered_model(const Setup& setup) {
  return std::make_unique<CallModel>(
      Caller::unregistered, false, setup, std::vector{&emergency::unregistered_table()},
      std::vector<std::string_view>{"exhaustion", "unregistered-non-emergency", "transport-error"});
}

std::unique_ptr<Model> emergency_registered_model(const Setup& setup) {
  return std::make_unique<CallModel>(
      Caller::emergency_registered, false, setup, std::vector{&emergency::emergency_registered_table()},
      std::vector<std::string_view>{"exhaustion", "redirect-after-emergency-registration", "transport-error",
                                    "e-cscf-behind-s-cscf"});
}

std::unique_ptr<Model> registered_model(const Setup& setup) {
  return std::make_unique<CallModel>(
      Caller::registered, false, setup, std::vector{&emergency::registered_table()},
      std::vector<std::string_view>{"redirect-with-untried", "after-cancel", "cs-media", "late-answer",
                                    "transport-error", "e-cscf-behind-s-cscf"});
}

std::unique_ptr<Model> proxy_model(const Setup& setup) {
  return std::make_unique<CallModel>(
      Caller::registered, true, setup,
      std::vector{&forwarding::table(), &branch::table(), &client::invite_table(), &client::non_invite_table(),
                  &server::invite_table(), &server::non_invite_table()},
      std::vector<std::string_view>());
}

}  // namespace mayday::machines::check
