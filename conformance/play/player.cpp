#include "mayday/conformance/play/player.hpp"

#include <fmt/format.h>

#include "mayday/conformance/play/compose.hpp"
#include "mayday/conformance/play/credentials.hpp"
#include "mayday/conformance/play/datagram.hpp"
#include "mayday/conformance/play/judge.hpp"
#include "mayday/conformance/play/mcptt.hpp"
#include "mayday/conformance/supl/steps.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/srtp.hpp"

namespace mayday::conformance {
namespace {

using MaybeMismatch = std::optional<Mismatch>;

std::string kind_of(const Expect& expect) {
  if (expect.sip) return describe_kind(*expect.sip);
  if (expect.datagram) return std::string(describe_kind(*expect.datagram));
  return expect.hex ? "bytes " + *expect.hex : expect.rtp ? "RTP" : "message";
}

/// One scenario's steps. Each returns what the product did wrong, if anything.
class Steps {
 public:
  Steps(Driver& driver, Scene& scene, Peers& peers) : driver_(driver), scene_(scene), peers_(peers) {}

  MaybeMismatch operator()(const Send& send) {
    auto record = compose(send, scene_);
    if (const auto missing = scene_.take_missing()) return Mismatch{*missing, "none"};
    if (scene_.error()) return std::nullopt;
    peers_.wait(Time(0));  // So that what was already under way is not taken for an answer.
    const auto& sent = peers_.send(std::move(record), send.split);
    if (send.label) scene_.label(*send.label, sent);
    return std::nullopt;
  }

  MaybeMismatch operator()(const Expect& expect) {
    const auto& timing = scene_.stage().timing;
    const auto allowed = expect.extra.under(timing) + (expect.none ? timing.quiet : timing.patience);
    auto to = scene_.parties(expect.to);
    for (const auto& excluded : scene_.parties(expect.except)) std::erase(to, excluded);
    if (to.empty()) scene_.complain("no peer is left to expect anything");
    if (expect.sip && expect.sip->answers) scene_.labelled(*expect.sip->answers);

    auto* const found = await(expect, to, driver_.now() + allowed);
    const auto kind = (expect.retransmission ? "repeated " : "") + kind_of(expect);
    if (found == nullptr) {
      if (expect.none) return std::nullopt;
      return Mismatch{fmt::format("{} to {}", kind, fmt::join(to, " or ")),
                      fmt::format("none within {} ms{}", allowed.count(), others())};
    }
    judged_ = found->arrow;
    const auto subject = fmt::format("{} to {}", kind, found->peer);
    if (expect.none) return Mismatch{"no " + subject, found->caption()};
    found->taken = true;
    if (expect.label) scene_.label(*expect.label, *found);
    if (expect.since) {
      const auto after = found->at - scene_.labelled(*expect.since).at;
      if (const auto earliest = expect.not_before.under(timing); after < earliest) {
        return Mismatch{fmt::format("{} no sooner than {} ms after \"{}\"", subject, earliest.count(), *expect.since),
                        fmt::format("after {} ms", after.count())};
      }
    }
    if (expect.hex && !matches_hex(found->bytes, *expect.hex)) return Mismatch{subject, to_hex(found->bytes)};
    if (expect.datagram) return about(subject, judge(*found, *expect.datagram, scene_));
    if (expect.rtp) return about(subject, judge_rtp(*found, *expect.rtp, scene_));
    return expect.sip ? about(subject, judge(*found, *expect.sip, scene_)) : std::nullopt;
  }

  MaybeMismatch operator()(const Check& check) {
    const auto& record = scene_.labelled(check.message);
    judged_ = record.arrow;
    const bool states_kind = check.sip.method || check.sip.is_for_response();
    return about(fmt::format("{} to {}", states_kind ? describe_kind(check.sip) : record.caption(), record.peer),
                 judge(record, check.sip, scene_));
  }

  MaybeMismatch operator()(const Duration& wait) {
    peers_.wait(wait.under(scene_.stage().timing));
    return std::nullopt;
  }

  MaybeMismatch operator()(Signal stimulus) {
    for (auto& entry : stimulus.values) entry.second = scene_.expand(entry.second);
    // A stimulus takes another way to the product than messages do, and must not overtake them or be overtaken.
    const auto pause = scene_.stage().timing.quiet / 8;
    peers_.wait(pause);
    peers_.stimulate(stimulus);
    peers_.wait(pause);
    return std::nullopt;
  }

  MaybeMismatch operator()(const Sign& sign) {
    make_token(sign, scene_);
    return std::nullopt;
  }

  MaybeMismatch operator()(const Undeliverable& report) {
    peers_.bounce(scene_.labelled(report.message));
    return std::nullopt;
  }

  /// The arrow of the message that the last step judged, if it judged one.
  std::optional<std::size_t> take_judged() { return std::exchange(judged_, std::nullopt); }

 private:
  static MaybeMismatch about(const std::string& subject, MaybeMismatch mismatch) {
    if (mismatch) mismatch->expected = subject + (mismatch->expected.empty() ? "" : " with " + mismatch->expected);
    return mismatch;
  }

  // A peer that was slow to answer has drawn repeats of that request, which say nothing about the next of its method.
  bool is_left_over(const Record& repeat) {
    bool answered = false;
    for (const auto& record : scene_.records()) {
      if (record.peer != repeat.peer) continue;
      if (record.sent) {
        answered = answered || (record.message.status() >= 200 && record.answers(repeat));
      } else if (answered && !record.repeat && record.message.method() == repeat.message.method()) {
        return true;
      }
    }
    return false;
  }

  bool is_meant(const Record& record, const Expect& expect, const std::vector<std::string>& to, bool may_repeat) {
    if (record.sent || record.taken || !contains(to, record.peer)) return false;
    if (record.repeat != expect.retransmission && !may_repeat) return false;
    if (record.repeat && !expect.none && is_left_over(record)) return false;
    if (expect.datagram)
      return is_of_kind(record, *expect.datagram) && (!expect.none || !judge(record, *expect.datagram, scene_));
    if (expect.rtp) return srtp::is_rtp(record.bytes);
    if (!expect.sip) return record.is_sip != expect.hex.has_value();
    return expect.none ? !judge(record, *expect.sip, scene_) : is_of_kind(record, *expect.sip, scene_);
  }

  std::size_t first_candidate(const Expect& expect) {
    if (expect.after) return first_after(*expect.after);
    return expect.none && expect.retransmission ? scene_.records().size() : 0;
  }

  std::size_t first_after(const std::string& label) {
    const auto& records = scene_.records();
    const auto* const mark = &scene_.labelled(label);
    const auto place = std::ranges::find_if(records, [&](const Record& record) { return &record == mark; });
    return static_cast<std::size_t>(place - records.begin()) + 1;
  }

  Record* await(const Expect& expect, const std::vector<std::string>& to, Time until) {
    auto& records = scene_.records();
    auto next = first_candidate(expect);
    const auto repeats_from = expect.repeats_after ? first_after(*expect.repeats_after) : SIZE_MAX;
    bool time_left = true;
    do {
      for (; next < records.size(); ++next) {
        if (is_meant(records[next], expect, to, expect.may_repeat || next >= repeats_from)) return &records[next];
      }
      if (!std::exchange(time_left, driver_.now() <= until)) break;
    } while (!scene_.error() && peers_.malformed() == nullptr && peers_.listen(until));
    return nullptr;
  }

  std::string others() {
    std::vector<std::string> seen;
    for (const auto& record : scene_.records()) {
      if (record.sent || record.taken || record.repeat || record.message.status() == 100) continue;
      seen.push_back(fmt::format("{} to {}", record.caption(), record.peer));
    }
    if (seen.size() > 4) seen.erase(seen.begin(), seen.end() - 4);
    return seen.empty() ? "" : fmt::format("; there was {}", fmt::join(seen, ", "));
  }

  Driver& driver_;
  Scene& scene_;
  Peers& peers_;
  std::optional<std::size_t> judged_;
};

Outcome play_steps(const Scenario& scenario, Steps steps, Scene& scene, Peers& peers, bool strict) {
  Outcome outcome;
  for (const auto& step : scenario.steps) {
    scene.enter(step);
    auto mismatch = std::visit(steps, step.action);
    auto arrow = steps.take_judged();
    if (const auto missing = scene.take_missing()) {
      mismatch = {*missing, "none"};
      arrow.reset();
    }
    if (const auto* const record = peers.malformed()) {
      arrow = record->arrow;
      mismatch = {"well-formed SIP", fmt::format("{} to {}: {}", record->caption(), record->peer,
                                                 record->defect.value_or(Error{}).message)};
    }
    if (const auto& error = scene.error())
      return {.error = Error{fmt::format("{}: {}", step.source.place(), error->message)}};
    if (peers.error()) return {.error = peers.error()};
    if (!mismatch) continue;

    const Deviation deviation{printable(mismatch->expected, 400), printable(mismatch->actual, 400), step.number,
                              step.blamed, arrow};
    if (!step.fixture.empty()) {
      return {.error = Error{fmt::format("the fixture \"{}\" of step {} could not be set up: expected {}; actual: {}",
                                         step.fixture, step.number, deviation.expected, deviation.actual)}};
    }
    outcome.deviations.push_back(deviation);
    const bool may_go_on = std::holds_alternative<Check>(step.action) && peers.malformed() == nullptr;
    if (strict || deviation.binding() || !may_go_on) break;
  }
  return outcome;
}

}  // namespace

bool Deviation::binding() const { return std::ranges::all_of(blamed, &spec::Requirement::binding); }

Outcome Player::play(const Vector& vector) {
  const auto* const scenario = vector.scenario();
  if (scenario == nullptr) return play_codec_case(vector, std::get<CodecCase>(vector.content), driver_);
  if (is_supl_role(scenario->role)) return play_supl(vector, driver_);
  auto stage = driver_.begin(vector, *scenario);
  if (!stage) return {.error = stage.error()};

  Scene scene(std::move(*stage), *scenario, driver_);
  Peers peers(driver_, scene, old_calls_);
  auto outcome = play_steps(*scenario, {driver_, scene, peers}, scene, peers, strict_);
  outcome.transcript = peers.take_transcript();
  if (scene.stage().product_is_reused) {
    peers.clean_up();
    for (const auto& record : scene.records()) {
      if (!record.call_id().empty()) old_calls_.emplace(record.call_id());
    }
  }
  if (auto failure = driver_.end()) {
    outcome.deviations.clear();
    outcome.error = std::move(failure);
  }
  return outcome;
}

}  // namespace mayday::conformance
