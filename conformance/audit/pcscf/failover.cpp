#include <set>

#include <fmt/core.h>

#include "mayday/conformance/audit/pcscf/origination.hpp"
#include "mayday/conformance/audit/vantage.hpp"
#include "mayday/spec/ids/emergency.hpp"

// The paragraphs of TS 24.229 5.2.10.2 to 5.2.10.4 on what follows when an attempt fails.
namespace mayday::audit {
namespace {

/// Goes through the attempts of one emergency request.
class Search {
 public:
  Search(const Case& the, const Origination& call) : the_(the), call_(call), exchange_(the.exchange) {}

  void judge(std::size_t index) {
    const auto& branch = exchange_.branches[index];
    const auto* const next =
        index + 1 < exchange_.branches.size() ? exchange_.branches[index + 1].request.get() : nullptr;
    note_tried(*branch.request);
    const auto* const failure = branch.final();
    const auto* const outcome = next != nullptr ? next : exchange_.final();
    if (!exchange_.cancels.empty() && (outcome == nullptr || exchange_.cancels.front()->order < outcome->order)) {
      return after_cancel(next);
    }
    if (!branch.cancels.empty() || exchange_.doubtful) return;
    if (failure != nullptr && outcome != nullptr && failure->order > outcome->order) return;
    if (failure == nullptr ? !is_silent(branch, next) : failure->status() < 300) return;
    const int status = failure != nullptr ? failure->status() : 0;
    const Attempt attempt{branch, failure, next, failure != nullptr ? failure->at : timeout_of(branch)};
    if (status == 0 || status == 480 || (status < 400 && call_.caller == Caller::unregistered)) {
      after_ground(the_, attempt, on_top_ ? call_.clause().failover : call_.clause().failover_s_cscf);
    } else if (status < 400) {
      after_redirect(attempt);
    } else {
      after_error(attempt);
    }
  }

 private:
  using Caller = Origination::Caller;
  struct Attempt {
    const Transaction& branch;
    const Seen* failure;  ///< Null for silence.
    const Seen* next;
    Micros ended;
  };

  void note_tried(const Seen& sent) {
    on_top_ = call_.e_cscf_on_top(sent);
    const auto route = uris_in(sent, "Route");
    if (on_top_) {
      tried_.insert(*on_top_);
    } else if (!route.empty()) {
      behind_s_cscf_ = call_.e_cscf_of(route.back());
    }
  }

  /// One that was reached for by TCP, or by way of the S-CSCF, may count as tried.
  [[nodiscard]] std::optional<Address> untried() const {
    for (std::size_t i = 0; i < call_.config.e_cscfs.size(); ++i) {
      const auto address = the_.subject.locate(call_.config.e_cscfs[i]);
      if (tried_.contains(i) || behind_s_cscf_ == i || !address) continue;
      if (!the_.vantage().saw_connect(*address, call_.request.at)) return address;
    }
    return std::nullopt;
  }

  // The node's own conduct has to show that it heard nothing: the capture may have lost the response, or its direction.
  [[nodiscard]] bool is_silent(const Transaction& branch, const Seen* next) const {
    if (!branch.responses.empty() || !branch.acks.empty()) return false;
    if (next != nullptr) return true;
    for (const auto& response : exchange_.responses) {
      if (response->order > branch.request->order && response->status() > 100 && response->status() < 380) return false;
    }
    const auto* const final = exchange_.final();
    const bool persisted = branch.repeats.size() >= 2 || the_.subject.complete;
    if (final == nullptr) return persisted && (exchange_.is("INVITE") || branch.repeats.size() >= 10);
    const auto waited = final->at - branch.request->at;
    if (waited >= the_.subject.timeout() * 9 / 10) return persisted || final->status() == 408;
    return (final->status() == 408 || final->status() == 504) && !branch.repeats.empty();
  }

  [[nodiscard]] Micros timeout_of(const Transaction& branch) const {
    const auto t1 = branch.repeats.empty() ? Micros() : branch.repeats.front()->at - branch.request->at;
    return branch.request->at + 64 * std::max(the_.subject.t1(), t1 * 11 / 10);
  }

  void after_ground(const Case& the, const Attempt& attempt, spec::Req rule) const {
    const auto left = untried();
    if (attempt.next != nullptr && (left || tried_.size() < call_.config.e_cscfs.size())) {
      const auto chosen = call_.e_cscf_on_top(*attempt.next);
      const bool fresh = chosen && (call_.caller == Caller::registered ? !tried_.contains(*chosen) : chosen != on_top_);
      if (!fresh && chosen && call_.caller != Caller::registered && left && !the.shows_leg_to(left)) {
        return the.undecided(rule, "the node may have made an attempt that the capture does not show");
      }
      return the.check_field(rule, fresh, *attempt.next, "Route", "another E-CSCF as the topmost Route");
    }
    if (!left) return after_last(attempt);
    const auto cause = attempt.failure != nullptr ? fmt::format("the {}", attempt.failure->status()) : "no response";
    const auto expected = fmt::format("after {} from {}, the request goes to another E-CSCF, such as {}", cause,
                                      attempt.branch.request->to.text(), left->text());
    const auto* const final = exchange_.final();
    const auto& repeats = attempt.branch.repeats;
    if (final == nullptr && attempt.failure != nullptr) {
      the.lacks(rule, {*attempt.failure, attempt.ended, 2, the.shows_leg_to(left)}, expected);
    } else if (final == nullptr && the.end() < attempt.ended + reaction) {
      the.undecided(rule, "the capture ends too soon");
    } else if (final == nullptr) {
      // The last repetition shows that the node was still running when its time was nearly up.
      const bool to_the_end = !repeats.empty() && attempt.ended - repeats.back()->at < the.subject.timeout() / 4;
      the.lacks(rule,
                {*attempt.branch.request, to_the_end ? repeats.back()->at : attempt.ended, 2, the.shows_leg_to(left)},
                expected);
    } else if (final->at - attempt.ended > the.subject.timeout() / 2 || final->status() < 300 ||
               (!the.shows_leg_to(left) && !ends_here(attempt, *final))) {
      the.undecided(rule, "the node may have made an attempt that the capture does not show");
    } else {
      the.instead(rule, *final, expected);
    }
  }

  /// Whether the final response itself shows that this attempt was the only one.
  [[nodiscard]] bool ends_here(const Attempt& attempt, const Seen& final) const {
    if (on_top_ && *on_top_ >= tried_.size()) return false;  // One that is listed earlier may have come first.
    if (attempt.failure != nullptr) return exchange_.source_of(final) == attempt.failure;
    return final.status() == 408 || final.status() == 504;
  }

  void after_last(const Attempt& attempt) const {
    const auto rule = call_.clause().exhaustion;
    const auto& subject = the_.subject;
    const auto* const final = exchange_.final();
    if (call_.caller == Caller::unknown || (attempt.failure == nullptr && !exchange_.is("INVITE"))) return;
    if (call_.caller == Caller::registered) {
      if (attempt.next != nullptr) {
        the_.check(rule, false, *attempt.next, "a 380, since every E-CSCF has been tried", "it is forwarded again");
      } else if (final != nullptr && (tried_.size() == call_.config.e_cscfs.size() || final->status() == 380)) {
        the_.check_status(rule, 380);
      }
      return;
    }
    const auto* const outcome = attempt.next != nullptr ? attempt.next : final;
    if (outcome == nullptr || (attempt.next != nullptr && call_.config.e_cscfs.size() == 1)) return;
    const auto taken = attempt.next != nullptr                         ? reading::exhaustion::literal
                       : final->status() == 380 && the_.is_own(*final) ? reading::exhaustion::alternative_service
                                                                       : reading::exhaustion::last_response;
    if (subject.declares(reading::exhaustion::literal) && call_.config.e_cscfs.size() == 1) return;
    the_.check(rule, !subject.decides(taken) || subject.declares(taken), *outcome,
               "what the declared reading of exhaustion says", "that is another reading");
  }

  void after_redirect(const Attempt& attempt) const {
    if (call_.caller == Caller::unknown) return;
    const bool ordinary = call_.caller == Caller::registered;
    if (ordinary && !untried() && tried_.size() == call_.config.e_cscfs.size()) return after_last(attempt);
    const auto* const outcome = attempt.next != nullptr ? attempt.next : exchange_.final();
    if (outcome == nullptr || !untried()) return;
    const auto fail_over = ordinary ? reading::redirect_with_untried::fail_over
                                    : reading::redirect_after_emergency_registration::fail_over;
    const bool as_declared =
        !the_.subject.decides(fail_over) || the_.subject.declares(fail_over) == (attempt.next != nullptr);
    the_.check(call_.clause().redirect, as_declared, *outcome, "what the declared reading says of a 3xx",
               "that is the other reading");
  }

  void after_error(const Attempt& attempt) const {
    const auto* const outcome = attempt.next != nullptr ? attempt.next : exchange_.final();
    if (outcome == nullptr) return;
    if (attempt.next != nullptr || untried()) {
      the_.check(req::ts24229_5_2_10_1::failover_grounds, attempt.next == nullptr, *outcome,
                 fmt::format("no further attempt after a {}", attempt.failure->status()), "it is forwarded again");
    }
    if (call_.caller == Caller::registered && call_.dialled() && attempt.next == nullptr) {
      the_.check_status(req::ts24229_5_2_10_4::error, 380);
    }
  }

  void after_cancel(const Seen* next) const {
    const auto rule = req::ts24229_5_2_10_1::cancel_ends_search;
    const auto* const final = exchange_.final();
    const auto accepted = std::ranges::find(exchange_.cancel_responses, 200, &Seen::status);
    if (!exchange_.is("INVITE") || accepted == exchange_.cancel_responses.end()) return;
    if (next != nullptr) {
      if (next->order > (*accepted)->order)
        the_.check(rule, false, *next, "no attempt after the CANCEL", "it is forwarded again");
      return;
    }
    if (final == nullptr || final->status() < 300) return;
    the_.held(rule);
    const auto* const failure = exchange_.branches.back().final();
    if (call_.caller != Caller::registered || !call_.dialled() || failure == nullptr || failure->status() != 487)
      return;
    const auto taken = final->status() == 380 ? reading::after_cancel::literal : reading::after_cancel::relay;
    the_.check(req::ts24229_5_2_10_4::after_cancel, !the_.subject.decides(taken) || the_.subject.declares(taken),
               *final, "what the declared reading of after-cancel says", "that is the other reading");
  }

  const Case& the_;
  const Origination& call_;
  const Exchange& exchange_;
  std::set<std::size_t> tried_;
  std::optional<std::size_t> on_top_;
  std::optional<std::size_t> behind_s_cscf_;
};

}  // namespace

void check_failover(const Case& the, const Origination& call) {
  Search search(the, call);
  for (std::size_t i = 0; i < the.exchange.branches.size(); ++i) search.judge(i);
}

}  // namespace mayday::audit
