// The model checker's properties once more, on random runs of the real role, judged from its bytes alone.

#include <set>

#include <gmock/gmock.h>
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>
#include <rapidcheck/state.h>

#include "mayday/reference/emergency/test/lab.hpp"

namespace mayday::emergency::test {
namespace {

constexpr Time longest_timer{200'000};

int draw(int bound) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, bound)); }

/// One request through a P-CSCF with two E-CSCFs, and an observer of what leaves it.
class Call {
 public:
  Call(std::string_view settings, Caller caller, std::string_view method, std::string_view uri)
      : lab_(settings),
        is_emergency_(!uri.starts_with("sip:")),
        may_be_ordinary_(caller == Caller::registered),
        request_(request(method, uri, "call")) {
    if (caller != Caller::unregistered) register_ue(caller == Caller::emergency_registered);
    lab_.sent.clear();
    repeat();
  }

  void repeat() {
    // A repeat after the transaction's end is a new request, which the properties are not about.
    if (finals_.empty() && (is_invite() || attempts_.empty() || !silent_)) from(ue, request_.text());
  }

  void cancel() {
    if (!is_invite()) return;
    cancelled_ = cancelled_ || finals_.empty();
    from(ue, sip::make_cancel(request_).text());
  }

  void refuse_bearer() { give(Signal{"bearer-refused", {{"call_id", "call"}}}); }

  void respond(std::size_t pick, int status) {
    if (attempts_.empty()) return;
    auto& attempt = attempts_[attempts_.size() - 1 - pick % attempts_.size()];
    if (status >= 200 && attempt.status == 0) attempt.status = status;
    const bool latest = &attempt == &attempts_.back();
    attempt.responded = true;
    unavailable_ = latest && status >= 200 && attempt.status == 480;
    from(attempt.bytes.flow.remote,
         sip::make_response(attempt.message, status >= 200 ? attempt.status : status, "far").text());
  }

  void bounce() {
    if (attempts_.empty()) return;
    unavailable_ = true;
    give(Unreachable{attempts_.back().bytes.flow, attempts_.back().bytes.data});
  }

  void wait(Time time) {
    silent_ = true;
    unavailable_ = !attempts_.empty() && !attempts_.back().responded;
    lab_.wait(time);
    observe();
  }

  void finish() {
    for (int lap = 0; lap < 3; ++lap) wait(longest_timer);
    if (is_invite()) RC_ASSERT_FALSE(finals_.empty());
    RC_ASSERT(lab_.pcscf.live_transactions() == 0U);
  }

 private:
  struct Attempt {
    Bytes bytes;
    sip::Message message;
    bool responded = false;
    int status = 0;
  };

  static sip::Message request(std::string_view method, std::string_view uri, const std::string& call) {
    auto message = sip::DialogState{call, "<sip:alice@ims.example>;tag=a", "<sip:alice@ims.example>", std::string(uri)}
                       .make_request(method, 1);
    message.prepend("Via", fmt::format("SIP/2.0/UDP {};branch=z9hG4bK{}", ue.text(), call));
    return message;
  }

  [[nodiscard]] bool is_invite() const { return request_.method() == "INVITE"; }

  void register_ue(bool sos) {
    auto registration = request("REGISTER", "sip:ims.example", "registration");
    registration.append("Contact", fmt::format("<sip:{}{}>;expires=86400", ue.text(), sos ? ";sos" : ""));
    lab_.send(ue, registration.text());
    auto accepted = sip::make_response(lab_.latest(registrar, "REGISTER"), 200, "far");
    accepted.copy(registration, "Contact");
    lab_.send(registrar, accepted.text());
    lab_.wait(longest_timer);
  }

  void from(const Address& peer, std::string text) { give(Bytes{{Transport::udp, own, peer}, std::move(text)}); }

  void give(const Input& input) {
    lab_.give(input);
    observe();
  }

  void observe() {
    for (const auto& bytes : std::exchange(lab_.sent, {})) {
      const auto message = sip::parse_message(bytes.data).message;
      if (!message.first("CSeq").ends_with(request_.method())) continue;
      if (message.is_request()) {
        forwarded(bytes, message);
      } else if (message.status() >= 200) {
        answered(message.status());
      }
    }
    unavailable_ = false;
  }

  void forwarded(const Bytes& bytes, const sip::Message& message) {
    if (!branches_.emplace(message.first("Via")).second) return;
    attempts_.push_back({bytes, message});
    const bool only_emergencies_leave = is_emergency_ || may_be_ordinary_;
    RC_ASSERT(only_emergencies_leave);
    const bool no_e_cscf_twice = tried_.insert(bytes.flow.remote).second;
    RC_ASSERT(no_e_cscf_twice);
    const bool no_try_after_cancel = !cancelled_;
    RC_ASSERT(no_try_after_cancel);
  }

  void answered(int status) {
    if (!finals_.insert(status).second) return;
    const bool at_most_one_outcome = finals_.size() == 1;
    RC_ASSERT(at_most_one_outcome);
    const bool no_redial_after_cancel = status != 380 || !cancelled_;
    RC_ASSERT(no_redial_after_cancel);
    const bool no_refusal_while_untried = !is_emergency_ || cancelled_ || !unavailable_ || tried_.size() == 2;
    RC_ASSERT(no_refusal_while_untried);
  }

  Lab lab_;
  bool is_emergency_;
  bool may_be_ordinary_;
  sip::Message request_;
  std::vector<Attempt> attempts_;
  std::set<std::string> branches_;
  std::set<Address> tried_;
  std::set<int> finals_;
  bool cancelled_ = false;
  bool silent_ = false;       ///< Time has passed, so a non-INVITE request may have ended without a response.
  bool unavailable_ = false;  ///< What is happening right now is silence, a 480 or a transport error.
};

/// Any input is allowed at any time, so the commands need no model of their own.
struct NoModel {};

class Happening : public rc::state::Command<NoModel, Call> {
 public:
  void run(const NoModel& /*model*/, Call& call) const override {
    switch (kind_) {
      case 0: call.repeat(); break;
      case 1: call.cancel(); break;
      case 2: call.refuse_bearer(); break;
      case 3: call.bounce(); break;
      case 4: call.wait(Time(1 << detail_ * 2)); break;
      default: call.respond(kind_ == 5 ? 1 : 0, statuses.at(detail_));
    }
  }

  void show(std::ostream& out) const override {
    constexpr std::array names{"repeat",      "cancel", "refuse bearer", "bounce", "wait", "earlier hop responds",
                               "hop responds"};
    out << names.at(std::min(kind_, 6)) << " " << (kind_ > 4 ? statuses.at(detail_) : detail_);
  }

 private:
  static constexpr std::array statuses{100, 180, 200, 302, 408, 480, 480, 487, 503, 603};
  int kind_ = draw(9);
  int detail_ = draw(statuses.size());
};

/// The failed assertion of the smallest failing run; empty if every run passes.
std::string falsify(const std::string& readings) {
  rc::detail::TestParams params = rc::detail::configuration().testParams;
  params.maxSuccess = 3000;
  params.maxSize = 12;
  const auto property = [&] {
    const std::array uris{"tel:112;phone-context=ims.example", "tel:112;phone-context=ims.example", "urn:service:sos",
                          "sip:bob@ims.example"};
    const auto caller = static_cast<Caller>(draw(3));
    const auto* const method = draw(4) == 3 ? "MESSAGE" : "INVITE";
    Call call(R"("readings": {)" + readings + "}", caller, method, uris.at(draw(uris.size())));
    rc::state::check(NoModel(), call, rc::state::gen::execOneOfWithArgs<Happening>());
    call.finish();
  };
  rc::detail::TestListenerAdapter quiet;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), params, quiet);
  rc::detail::FailureResult failure;
  if (!result.match(failure)) return result.is<rc::detail::SuccessResult>() ? "" : "gave up";
  std::ostringstream text;
  rc::detail::printResultMessage(result, text);
  return text.str();
}

using testing::HasSubstr;

TEST(ByteLevelProperties, HoldUnderTheDefaultReadings) { EXPECT_EQ(falsify(""), ""); }

TEST(ByteLevelProperties, FailUnderTheReadingsThatTheCheckerRefutes) {
  EXPECT_THAT(falsify(R"("exhaustion": "literal")"), HasSubstr("no_e_cscf_twice"));
  EXPECT_THAT(falsify(R"("after-cancel": "literal")"), HasSubstr("no_redial_after_cancel"));
  EXPECT_THAT(falsify(R"("late-answer": "forward")"), HasSubstr("at_most_one_outcome"));
  EXPECT_THAT(falsify(R"("transport-error": "service-unavailable")"), HasSubstr("no_refusal_while_untried"));
}

}  // namespace
}  // namespace mayday::emergency::test
