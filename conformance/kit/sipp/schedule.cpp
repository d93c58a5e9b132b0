#include "mayday/conformance/kit/sipp/schedule.hpp"

#include <algorithm>
#include <ranges>

namespace mayday::conformance::sipp {
namespace {

/// Takes from `reception` the kinds that `other` has. Returns whether there were any.
bool subtract(Reception& reception, const Reception& other) {
  const bool shared = reception.shares_method(other);
  if (shared) reception.method.clear();
  return std::erase_if(reception.codes, [&](int code) { return other.codes.contains(code); }) > 0 || shared;
}

/// A prohibition reaches back to the last message of its kind that was expected. Returns false if SIPp would give a
/// message to another prohibition, which is about another request.
bool watch_from_the_start(std::vector<Turn>& turns, Reception reception) {
  bool whole = true;
  for (auto& turn : std::views::reverse(turns)) {
    if (!turn.message.empty() || (&turn == &turns.front() && turn.expected.empty())) continue;
    for (const auto* const expected : turn.expected) subtract(reception, *expected);
    auto rest = reception;
    for (const auto& other : turn.forbidden) {
      if (rest.method == Reception::any_method && other.method != rest.method) continue;
      const bool same = other.matches.empty() ||
                        (!rest.matches.empty() && other.matches.front().pattern == rest.matches.front().pattern);
      if (subtract(rest, other) && !same) whole = false;
    }
    if (!rest.method.empty() || !rest.codes.empty()) turn.forbidden.push_back(std::move(rest));
  }
  return whole;
}

}  // namespace

void Schedule::send(const std::string& peer, std::string caption, std::string message) {
  const bool knows = informed_.contains(peer) || (informed_.empty() && (last_sender_ == peer || last_sender_.empty()));
  if (!knows || !forbidden_.empty()) {
    watch(false);
    now_ += timing_.quiet;
  }
  catch_up(peer);
  turns_[peer].push_back({std::move(caption), std::move(message)});
  last_sender_ = peer;
  informed_.clear();
}

void Schedule::expect(const std::string& peer, const Reception& reception) {
  auto& turns = turns_[peer];
  const auto competes = [&](const Reception* other) {
    auto copy = reception;
    return subtract(copy, *other);
  };
  const bool joins = !turns.empty() && !turns.back().expected.empty() &&
                     std::ranges::none_of(turns.back().expected, competes) &&
                     (informed_.contains(peer) || acks_[peer].empty());
  if (!joins) {
    send_acks(peer);
    turns.push_back({.time = timing_.patience});
  }
  turns.back().expected.push_back(&reception);
  turns.back().time += now_ - std::exchange(reached_[peer], now_);
  informed_.insert(peer);
}

void Schedule::acknowledge(const std::string& peer, std::string message) { acks_[peer].push_back(std::move(message)); }

void Schedule::forbid(const std::string& peer, Reception reception) {
  forbidden_[peer].push_back(std::move(reception));
}

void Schedule::finish() {
  watch(true);
  for (const auto& entry : turns_) send_acks(entry.first);
}

void Schedule::send_acks(const std::string& peer) {
  for (auto& ack : std::exchange(acks_[peer], {})) turns_[peer].push_back({"The ACK of the failure", std::move(ack)});
}

void Schedule::catch_up(const std::string& peer) {
  send_acks(peer);
  if (const auto behind = now_ - std::exchange(reached_[peer], now_); behind > Time(0))
    turns_[peer].push_back({.caption = "Until the others have had their turn", .time = behind});
}

// The prohibitions between two sends share one quiet time, after all that is expected there.
void Schedule::watch(bool last) {
  if (!forbidden_.empty()) now_ += timing_.quiet;
  for (auto& [peer, receptions] : std::exchange(forbidden_, {})) {
    if (!turns_.contains(peer)) {
      // SIPp has no clock for a peer before its first message, so that can only watch to the end.
      std::erase_if(receptions, [](const Reception& reception) { return reception.method.empty(); });
      if (last && !receptions.empty()) {
        for (auto& reception : receptions) reception.codes.clear();
        turns_[peer].push_back({.forbidden = receptions});
      } else {
        for (const auto& reception : receptions) unwatched_.push_back(reception.caption);
      }
      continue;
    }
    catch_up(peer);
    turns_[peer].back().caption.clear();
    for (const auto& reception : receptions) {
      if (!watch_from_the_start(turns_[peer], reception)) unwatched_.push_back(reception.caption);
    }
  }
}

}  // namespace mayday::conformance::sipp
