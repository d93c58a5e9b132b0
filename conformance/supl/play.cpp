#include <fmt/format.h>

#include "mayday/conformance/supl/lab.hpp"
#include "mayday/conformance/supl/steps.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

struct Mismatch {
  std::string expected;
  std::string actual;
  std::optional<std::size_t> arrow;
};
using MaybeMismatch = std::optional<Mismatch>;

/// The vector, with a value that the product declares for each reading that its peers have to share.
Vector with_shared_readings(Vector vector, Driver& driver) {
  auto& readings = std::get<Scenario>(vector.content).readings;
  for (const std::string name : {"ua-id", "ver-hash"}) {
    for (const auto& value : spec::find_reading(name)->values) {
      if (!readings.emplace(name, value.name).second || !driver.reason_to_skip(vector)) break;
      readings.erase(name);
    }
  }
  return vector;
}

class Play {
 public:
  Play(Driver& driver, const Scenario& scenario, Stage stage)
      : driver_(driver), lab_(driver, scenario, std::move(stage)) {
    const auto& role = scenario.role;
    for (const auto& [name, address] : lab_.scene.stage().cast.peers) {
      parties_[name] = role == "bsf"                      ? make_http_client_party(lab_, name)
                       : name == "bsf" || name == "h-slp" ? make_http_server_party(lab_, name)
                       : role == "set"                    ? make_e_slp_party(lab_, name)
                                                          : make_set_party(lab_, name, parties_);
    }
  }

  Outcome run() {
    if (restarts()) wait(timing().quiet);
    Outcome outcome;
    for (const auto& step : lab_.scenario.steps) {
      lab_.scene.enter(step);
      auto mismatch = play(step);
      if (lab_.malformed) mismatch = {"well-formed ULP and HTTP", *lab_.malformed};
      if (const auto& error = lab_.scene.error()) {
        outcome.error = Error{fmt::format("{}: {}", step.source.place(), error->message)};
      } else if (lab_.error) {
        outcome.error = lab_.error;
      } else if (mismatch && !step.fixture.empty()) {
        outcome.error = Error{fmt::format("the fixture \"{}\" of step {} could not be set up: expected {}; actual: {}",
                                          step.fixture, step.number, mismatch->expected, mismatch->actual)};
      } else if (mismatch) {
        outcome.deviations.push_back({printable(mismatch->expected, 400), printable(mismatch->actual, 400), step.number,
                                      step.blamed, mismatch->arrow});
      }
      if (!outcome.passed()) break;
    }
    outcome.transcript = std::move(lab_.transcript);
    clean_up();
    return outcome;
  }

 private:
  [[nodiscard]] const Timing& timing() const { return lab_.scene.stage().timing; }

  // Without a control address no vector can leave a call or a session behind.
  bool restarts() { return lab_.scene.stage().product_is_reused && !driver_.stimulate({"restart"}); }

  // A product that sees its connections close in the middle of an exchange tries another way, and would reach the next
  // vector's peers. So it has to forget the exchange while they are still open.
  void clean_up() {
    if (!restarts()) return;
    const auto until = driver_.now() + timing().quiet;
    while (driver_.now() < until && driver_.receive(until)) {
    }
  }

  MaybeMismatch play(const Step& step) {
    if (const auto* const sent = std::get_if<Send>(&step.action)) return send(*sent, step.source["send"]);
    if (const auto* const wanted = std::get_if<Expect>(&step.action)) {
      return expect(*wanted, step.source[wanted->none ? "expect_none" : "expect"]);
    }
    if (const auto* const time = std::get_if<Duration>(&step.action)) {
      wait(time->under(timing()));
    } else if (const auto* const stimulus = std::get_if<Signal>(&step.action)) {
      stimulate(*stimulus);
    } else {
      lab_.scene.complain("this kind of step is for SIP only");
    }
    return std::nullopt;
  }

  /// Hands what arrives to the peers until `done` holds, and says whether it does.
  template <class Condition>
  bool await(Time length, Condition done) {
    const auto until = driver_.now() + length;
    for (bool more = true; !done();) {
      if (!more || lab_.error || lab_.malformed) return false;
      const bool in_time = driver_.now() <= until;
      const auto arrived = driver_.receive(until);
      if (!arrived) lab_.error = arrived.error();
      more = in_time && arrived && !arrived->empty();
      for (const auto& bytes : arrived ? *arrived : std::vector<Bytes>()) {
        const auto name = lab_.scene.name_of(bytes.flow.local);
        lab_.in_hand = bytes;
        if (parties_.contains(name)) parties_.at(name)->take(bytes);
        lab_.in_hand = {};
      }
    }
    return true;
  }

  void wait(Time length) {
    await(length, [] { return false; });
  }

  // A stimulus, and a datagram too, takes another way to the product than a connection does, and must not be
  // overtaken.
  void pause() { wait(timing().quiet / 4); }

  void stimulate(Signal stimulus) {
    for (auto& entry : stimulus.values) entry.second = lab_.scene.expand(entry.second);
    wait(Time(0));
    lab_.transcript.push_back({driver_.now(), "", lab_.scenario.role, printable(stimulus.name)});
    if (!lab_.error) lab_.error = driver_.stimulate(stimulus);
    pause();
  }

  MaybeMismatch send(const Send& step, const Json& source) {
    const auto name = lab_.scene.party(step.from);
    if (!parties_.contains(name)) lab_.scene.complain("only a peer can send");
    if (lab_.scene.error()) return std::nullopt;
    auto& party = *parties_.at(name);
    const bool optional = source["optional"].boolean(false);
    std::optional<Party::Obstacle> obstacle;
    wait(Time(0));
    await(timing().patience,
          [&] { return !(obstacle = party.obstacle(step.subject)) || (optional && obstacle->lasting); });
    if (obstacle)
      return optional ? std::nullopt : MaybeMismatch({obstacle->awaited + " to " + name, silence(timing().patience)});

    Details details;
    for (const auto& [key, value] : source["with"].members()) details[key] = lab_.scene.expand(detail_text(value));
    lab_.transcript.push_back({driver_.now(), name, lab_.scenario.role, caption_of(step.subject, details)});
    lab_.sending = lab_.transcript.size() - 1;
    party.send(step.subject, details);
    lab_.sending.reset();
    step.subject == "SUPL INIT" || step.subject == "whitelist" ? pause() : wait(Time(0));
    party.follow_up();
    return std::nullopt;
  }

  MaybeMismatch expect(const Expect& step, const Json& source) {
    const auto to = lab_.scene.parties(step.to);
    const auto messages = one_or_more_strings(source["message"]);
    std::map<std::string, std::vector<std::string>> tests;
    std::string wanted;
    for (const auto& [key, values] : source["with"].members()) {
      for (const auto& value : values.one_or_more()) tests[key].push_back(lab_.scene.expand(detail_text(value)));
      wanted += fmt::format("{}{}={}", wanted.empty() ? " with " : ", ", key, fmt::join(tests[key], "|"));
    }
    const auto holds = [&](const Lab::Seen& seen) {
      return std::ranges::all_of(tests,
                                 [&](const auto& test) { return contains(test.second, seen.details.get(test.first)); });
    };
    const auto is_meant = [&](const Lab::Seen& seen) {
      return !seen.taken && contains(to, seen.peer) && (messages.empty() || contains(messages, seen.message)) &&
             (!step.none || holds(seen));
    };
    const auto allowed = step.extra.under(timing()) + (step.none ? timing().quiet : timing().patience);
    const auto subject = fmt::format("{}{} to {}{}", messages.empty() ? "message" : "", fmt::join(messages, " or "),
                                     fmt::join(step.none ? step.to : to, " or "), wanted);
    if (!await(allowed, [&] { return std::ranges::any_of(lab_.seen, is_meant); })) {
      return step.none ? std::nullopt : MaybeMismatch({subject, silence(allowed)});
    }
    auto& found = *std::ranges::find_if(lab_.seen, is_meant);
    found.taken = true;
    return !step.none && holds(found)
               ? std::nullopt
               : MaybeMismatch({(step.none ? "no " : "") + subject, describe(found), found.arrow});
  }

  static std::string describe(const Lab::Seen& seen) {
    return fmt::format("{} (to {})", caption_of(seen.message, seen.details), seen.peer);
  }

  [[nodiscard]] std::string silence(Time length) const {
    std::vector<std::string> others;
    for (const auto& seen : lab_.seen) {
      if (!seen.taken) others.push_back(describe(seen));
    }
    if (others.size() > 3) others.erase(others.begin(), others.end() - 3);
    return fmt::format("none within {} ms{}{}", length.count(), others.empty() ? "" : "; there was ",
                       fmt::join(others, "; "));
  }

  Driver& driver_;
  Lab lab_;
  Parties parties_;
};

}  // namespace

Outcome play_supl(const Vector& given, Driver& driver) {
  if (!test_keys()) return {.error = test_keys().error()};
  const auto vector = with_shared_readings(given, driver);
  auto stage = driver.begin(vector, *vector.scenario());
  if (!stage) return {.error = stage.error()};
  auto outcome = Play(driver, *vector.scenario(), std::move(*stage)).run();
  if (auto failure = driver.end()) {
    outcome.deviations.clear();
    outcome.error = std::move(failure);
  }
  return outcome;
}

}  // namespace mayday::conformance
