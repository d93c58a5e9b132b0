#include "mayday/conformance/kit/sipp/translate.hpp"

#include <ranges>

#include <fmt/format.h>

#include "mayday/conformance/drivers/reference_product.hpp"
#include "mayday/conformance/drivers/virtual_driver.hpp"
#include "mayday/conformance/kit/sipp/checks.hpp"
#include "mayday/conformance/kit/sipp/limits.hpp"
#include "mayday/conformance/kit/sipp/messages.hpp"
#include "mayday/conformance/kit/sipp/patterns.hpp"
#include "mayday/conformance/kit/sipp/schedule.hpp"
#include "mayday/conformance/play/compose.hpp"
#include "mayday/conformance/play/judge.hpp"
#include "mayday/conformance/play/player.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance::sipp {
namespace {

constexpr std::size_t largest_scenario = 65'535;  // What SIPp 3.6 reads.
constexpr auto* needs_order = "it turns on which peer the product chooses; see --in-order";

bool asks_only_for_a_kind(const MessageTest& test) {
  return !test.source && !test.request_uri && test.fields.empty() && test.lines.empty() && !test.body_same_as &&
         test.xml.empty() && test.transport != Transport::tcp && !test.passport && !test.mcptt && !test.aka &&
         test.body_contains.empty() && test.body_lacks.empty();
}

/// Translates a vector on the assumption that the product, where it has a choice, takes the peer with this index; or,
/// given what the reference sent, that it does the same.
class Translator {
 public:
  Translator(const Vector& vector, const Stage& stage, const Choices& choices, std::size_t index,
             std::vector<Arrow> model = {})
      : vector_(vector),
        choices_(choices),
        index_(index),
        model_(std::move(model)),
        scene_(stage, *vector.scenario(), clock_) {}

  Result<Translation> translate() {
    for (const auto& step : vector_.scenario()->steps) {
      scene_.enter(step);
      step_ = fmt::format("step {}", step.number);
      auto failure = messages_.prepare(step);
      if (!failure) failure = take(step);
      if (const auto missing = scene_.take_missing(); missing && !failure) failure = Error{"SIPp lacks " + *missing};
      if (failure || scene_.error()) return failure ? *failure : *scene_.error();
    }
    schedule_.finish();
    Translation result{.unchecked = unchecked_, .length = schedule_.length()};
    std::ranges::copy(schedule_.unwatched(), std::back_inserter(result.unchecked));
    for (const auto& [peer, turns] : schedule_.turns()) {
      const auto duty = !turns.front().expected.empty()    ? Part::Duty::answers
                        : !turns.front().forbidden.empty() ? Part::Duty::silent
                                                           : Part::Duty::calls;
      result.parts[peer] = {duty, to_xml(vector_.id + ": " + peer, turns)};
      if (result.parts[peer].xml.size() > largest_scenario) return Error{"a scenario would be too long for SIPp"};
    }
    return result;
  }

  /// The peers among which the product had a choice.
  [[nodiscard]] const std::vector<std::string>& candidates() const { return candidates_; }

 private:
  Failure take(const Step& step) {
    if (const auto* const send = std::get_if<Send>(&step.action)) return take(*send);
    if (const auto* const check = std::get_if<Check>(&step.action)) return take(*check);
    const auto& expect = std::get<Expect>(step.action);
    auto peers = scene_.parties(expect.to);
    for (const auto& excluded : scene_.parties(expect.except)) std::erase(peers, excluded);
    if (peers.empty()) return Error{"no peer is left to expect anything"};
    if (!expect.none) return take(expect, expect.sip.value_or(MessageTest()), peers);
    for (const auto& peer : peers) forbid(expect, peer);
    return {};
  }

  Failure take(const Send& send) {
    const auto& sent = messages_.add(compose(send, scene_));
    if (send.label) scene_.label(*send.label, sent);
    auto text = messages_.text_of(sent);
    if (!text) return text.error();
    schedule_.send(sent.peer, step_, std::move(*text));
    return {};
  }

  Failure take(const Check& check) {
    auto* const reception = messages_.reception_of(scene_.labelled(check.message));
    if (reception == nullptr) return Error{"it checks a message of a peer"};
    if (!check.sip.status.empty() || !check.sip.not_status.empty()) {
      const auto pattern = fmt::format("^SIP/2[.]0 ({})", fmt::join(codes_of(check.sip, *vector_.scenario()), "|"));
      reception->matches.push_back({.pattern = pattern, .comment = describe_kind(check.sip)});
    }
    if (check.sip.answers) {
      reception->matches.push_back({.pattern = answer_pattern(scene_.labelled(*check.sip.answers))});
    } else if (check.sip.method) {
      reception->matches.push_back({.pattern = fmt::format("[0-9] +{}\\r", exactly(scene_.expand(*check.sip.method)))});
    }
    note(add_checks(*reception, check.sip, scene_));
    return {};
  }

  Failure take(const Expect& expect, const MessageTest& test, const std::vector<std::string>& peers) {
    const auto peer = choose(peers, test, !expect.except.empty());
    if (!peer) return peer.error();
    auto& reception = receptions_.emplace_back(kind_of(test, *peer));
    const auto* const origin = origin_of(test, *peer);
    if (origin == nullptr) return Error{"the product starts a call of its own, and a scenario follows one Call-ID"};
    if (test.is_for_response()) {
      if (reception.codes.empty() || is_ambiguous(reception, *origin))
        return Error{"it waits for one of two responses that SIPp cannot tell apart"};
      reception.matches.push_back({.pattern = answer_pattern(*origin), .comment = "for this request"});
      if (*reception.codes.begin() >= 200) answered_.insert(origin);
    }
    const auto& record = messages_.imagine(reception, *peer, *origin);
    if (expect.label) scene_.label(*expect.label, record);
    note(add_checks(reception, test, scene_));
    schedule_.expect(*peer, reception);
    if (record.is_request() || record.message.status() < 300 || origin->message.method() != "INVITE") return {};
    if (!origin->auto_ack) return {};
    auto ack = messages_.text_of(messages_.add(compose({.kind = Send::Kind::ack}, record, scene_)));
    if (!ack) return ack.error();
    schedule_.acknowledge(*peer, std::move(*ack));
    return {};
  }

  void forbid(const Expect& expect, const std::string& peer) {
    const auto test = expect.sip.value_or(MessageTest());
    auto reception = kind_of(test, peer);
    reception.caption = fmt::format(
        "{}: no {}{} to {}", step_, expect.retransmission ? "repeated " : "",
        expect.sip && !asks_only_for_a_kind(test) ? "such " + describe_kind(test) : describe_kind(test), peer);
    const auto* const origin = origin_of(test, peer);
    if (expect.hex || expect.rtp || expect.datagram || expect.retransmission || expect.may_repeat ||
        !asks_only_for_a_kind(test) || (test.method && origin == nullptr)) {
      unchecked_.push_back(reception.caption);
      return;
    }
    if (!test.is_for_response() && !test.method) {
      reception.method = Reception::any_method;
      if (origin_of({.status = {{100, 699, ""}}}, peer) != nullptr)
        reception.codes = codes_of(test, *vector_.scenario());
    } else if (test.is_for_response() && origin != nullptr && (test.answers || test.method)) {
      reception.matches.push_back({.pattern = answer_pattern(*origin), .demand = Match::Demand::absent});
    }
    schedule_.forbid(peer, std::move(reception));
  }

  Reception kind_of(const MessageTest& test, const std::string& peer) {
    Reception reception{fmt::format("m{}", receptions_.size() + 1),
                        fmt::format("{}: {} to {}", step_, describe_kind(test), peer)};
    if (test.is_for_response()) reception.codes = codes_of(test, *vector_.scenario());
    if (!test.is_for_response()) reception.method = scene_.expand(test.method.value_or(""));
    return reception;
  }

  /// The request of a peer that the expected message answers, passes on, or belongs to.
  const Record* origin_of(const MessageTest& test, const std::string& peer) {
    if (test.answers) return &scene_.labelled(*test.answers);
    const auto method = scene_.expand(test.method.value_or(""));
    const bool made_by_proxies = !test.is_for_response() && (method == "ACK" || method == "CANCEL" || method == "BYE");
    const Record* invite = nullptr;
    for (const auto& record : std::views::reverse(scene_.records())) {
      if (!record.sent || !record.is_request() || (test.is_for_response() && record.peer != peer)) continue;
      const auto sent = record.message.method();
      if (sent == method || (method.empty() && test.is_for_response() && sent != "ACK")) return &record;
      if (made_by_proxies && sent == "INVITE" && invite == nullptr) invite = &record;
    }
    return invite;
  }

  // SIPp tells responses apart by their status alone.
  bool is_ambiguous(const Reception& reception, const Record& origin) {
    return std::ranges::any_of(scene_.records(), [&](const Record& other) {
      if (!other.sent || !other.is_request() || other.peer != origin.peer || &other == &origin) return false;
      if (answered_.contains(&other) || other.message.method() == "ACK") return false;
      if (reception.codes.contains(other.message.method() == "CANCEL" ? 200 : 100)) return true;
      return std::ranges::any_of(scene_.records(), [&](const Record& reply) {
        return reply.sent && reply.is_response() && reply.call_id() == other.call_id() &&
               reply.cseq().method == other.message.method() && reception.codes.contains(reply.message.status());
      });
    });
  }

  bool is_known_to_product(const std::string& peer) {
    const auto address = scene_.address_of(peer).text();
    return contains(choices_.configured, peer) || std::ranges::any_of(scene_.records(), [&](const Record& record) {
             return std::ranges::any_of(record.message.values("Route"), [&](std::string_view route) {
               return route.find(address) != std::string_view::npos;
             });
           });
  }

  Result<std::string> choose(std::vector<std::string> peers, const MessageTest& test, bool another) {
    if (!model_.empty() && !test.is_for_response()) {
      const auto sent = std::ranges::find_if(model_, [&](const Arrow& arrow) {
        return contains(peers, arrow.to) && arrow.bytes.starts_with(scene_.expand(test.method.value_or("")) + " ") &&
               !arrow.caption.ends_with(" again");
      });
      if (sent == model_.end()) return Error{"the reference shows no order for it"};
      sent->bytes.clear();
      return sent->to;
    }
    if (peers.size() > 1) std::erase_if(peers, [&](const std::string& peer) { return !is_known_to_product(peer); });
    if (peers.empty()) return Error{"it lets the product choose among peers that it is not set up with"};
    if (peers.size() == 1 && (!another || candidates_.empty())) return peers.front();
    if (candidates_.empty()) {
      candidates_ = peers;
    } else if (peers != candidates_ || (test.method != "ACK" && test.method != "CANCEL" && test.method != "BYE")) {
      return Error{needs_order};
    }
    return peers.at(index_);
  }

  void note(const std::vector<std::string>& unchecked) {
    for (const auto& what : unchecked) unchecked_.push_back(fmt::format("{}: {}", step_, messages_.as_written(what)));
  }

  const Vector& vector_;
  const Choices& choices_;
  std::size_t index_;
  std::vector<Arrow> model_;
  VirtualDriver clock_{std::make_unique<ReferenceProduct>()};  ///< A scene needs one; nothing is played on it.
  Scene scene_;
  Messages messages_{scene_};
  Schedule schedule_{scene_.stage().timing};
  std::deque<Reception> receptions_;
  std::set<const Record*> answered_;
  std::vector<std::string> candidates_;
  std::vector<std::string> unchecked_;
  std::string step_;
};

// Each peer that the product may choose gets the scenario that it would have if it were chosen. That works if the
// choice makes no difference to the others.
Result<Translation> for_any_choice(const Vector& vector, const Stage& marked, const Choices& choices) {
  Translator first(vector, marked, choices, 0);
  auto result = first.translate();
  const auto& candidates = first.candidates();
  std::map<std::string, Part> chosen;
  for (std::size_t index = 0; result && index < candidates.size(); ++index) {
    auto other = Translator(vector, marked, choices, index).translate();
    if (!other) return other;
    for (const auto& [peer, part] : other->parts) {
      const bool fits = peer == candidates[index]    ? part.duty == Part::Duty::answers
                        : contains(candidates, peer) ? part.duty == Part::Duty::silent
                                                     : result->parts.contains(peer) && result->parts[peer] == part;
      if (!fits) return Error{needs_order};
    }
    chosen[candidates[index]] = {Part::Duty::one_of, other->parts.at(candidates[index]).xml};
  }
  for (auto& [peer, part] : chosen) result->parts[peer] = std::move(part);
  return result;
}

}  // namespace

Result<Translation> translate(const Vector& vector, const Stage& stage, const Choices& choices) {
  if (const auto reason = beyond_sipp(vector)) return Error{*reason};
  auto marked = stage;
  marked.unique = unique_mark;
  auto result = for_any_choice(vector, marked, choices);
  if (result || !choices.in_order || result.error().message != needs_order) return result;
  VirtualDriver reference(std::make_unique<ReferenceProduct>());
  result = Translator(vector, marked, choices, 0, Player(reference, true).play(vector).transcript).translate();
  if (result) result->assumes_order = true;
  return result;
}

}  // namespace mayday::conformance::sipp
