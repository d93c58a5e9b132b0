#include "mayday/reference/first_to_answer/key_agreement.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/mikey/key_mgmt.hpp"
#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::mcptt {
namespace {

using machines::step;
using mikey::IdRole;
using mikey::WallTime;
namespace clause = req::ts33180_7_2_4_2;
namespace freshness = req::rfc3830_5_4;

std::string date_time(WallTime time) {
  const auto day = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date(day);
  const std::chrono::hh_mm_ss clock(time - day);
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}Z", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), clock.hours().count(),
                     clock.minutes().count(), clock.seconds().count());
}

}  // namespace

KeyAgreement::Examined KeyAgreement::examine(const std::optional<std::string>& i_message, WallTime now) {
  if (!i_message) return {.cause = "the SDP has no MIKEY message"};
  if (!config_.keys) return {.cause = "this client has no keys"};
  const auto message = mikey::parse_base64(*i_message);
  if (!message) return {.cause = message.error().message};
  if (auto redirect = redirect_for(*message, now))
    return {.cause = "the MIKEY message names a KMS that is not accepted here", .redirect = std::move(redirect)};
  auto key = open(*message, now);
  if (!key) return {.cause = key.error().message};
  return {std::move(*key)};
}

// TS 33.180 7.2.4.3 NOTE 1. Any KMS of the key file may vouch for the peer; this client's is one that gave it a key.
std::optional<KmsRedirect> KeyAgreement::redirect_for(const mikey::Message& message, WallTime now) const {
  const auto& keys = *config_.keys;
  KmsRedirect redirect{date_time(now), config_.id,
                       peer(),         mikey::kms_named(message, IdRole::initiator_kms, keys),
                       config_.id,     mikey::kms_named(message, IdRole::responder_kms, keys)};
  for (const auto& kms : keys.kms()) {
    redirect.initiator_choices.push_back(kms.uri);
    const auto* const own = keys.find_user(kms, config_.id, message.time().value_or(now));
    if (own != nullptr && !own->rsk.empty()) redirect.receiver_choices.push_back(kms.uri);
  }
  const bool acceptable = contains(redirect.initiator_choices, redirect.initiator_kms) &&
                          contains(redirect.receiver_choices, redirect.receiver_kms);
  if (acceptable || redirect.receiver_choices.empty()) return std::nullopt;
  for (auto* const uri : {&redirect.initiator_kms, &redirect.receiver_kms}) *uri = printable(*uri);
  return redirect;
}

// In the order of RFC 3830 5.3.
Result<mikey::Key> KeyAgreement::open(const mikey::Message& message, WallTime now) {
  if (const auto stamped = message.time(); stamped && step(freshness::timestamp)) {
    if (auto failure = mikey::check_timestamp(*stamped, now, config_.clock_skew)) return *failure;
  }
  const auto opened = mikey::open(message, *config_.keys);
  if (!opened) return opened.error();
  const auto signer = std::ranges::find_if(peers_, [&](const std::string& id) { return opened->initiator.is(id); });
  if (step(clause::key_from_peer)) {
    if (signer == peers_.end()) return Error{"the MIKEY message is not from the other user of the call"};
    if (!opened->responder.is(config_.id)) return Error{"the MIKEY message is for another user"};
    if (opened->key.purpose() != mikey::Purpose::pck) return Error{"the key's id is not that of a PCK"};
  }
  if (step(freshness::replay)) {
    if (auto failure = replays_.admit(message, now)) return *failure;
  }
  if (signer != peers_.end()) peers_ = {std::string(*signer)};
  return opened->key;
}

Result<mikey::Parties> KeyAgreement::choose(const std::optional<KmsRedirect>& redirect, WallTime now) const {
  if (!config_.keys) return Error{"this client has no keys"};
  if (peer().empty()) return Error{"the response does not name one of the invited users"};
  const auto allows = [&](std::vector<std::string> KmsRedirect::* list, const mikey::Kms& kms) {
    return !redirect || ((*redirect).*list).empty() || contains((*redirect).*list, kms.uri);
  };
  for (const auto& own : config_.keys->kms()) {
    const auto* const user = config_.keys->find_user(own, config_.id, now);
    if (user == nullptr || user->signing.ssk.empty() || !allows(&KmsRedirect::initiator_choices, own)) continue;
    for (const auto& other : config_.keys->kms()) {
      if (!allows(&KmsRedirect::receiver_choices, other) || !other.period_at(now) ||
          tried_.contains({own.uri, other.uri}))
        continue;
      const bool hidden =
          config_.hide_identities || (config_.server.protection && step(req::ts33180_7_2_4_1::hidden_in_mikey));
      return mikey::Parties{config_.id, peer(), own.uri, other.uri, hidden};
    }
  }
  return Error{redirect ? "the redirect leaves no KMS to try"
                        : "this client has no signing key for the present key period"};
}

Result<mikey::Message> KeyAgreement::seal(const mikey::Key& key, const mikey::Parties& parties, WallTime now,
                                          Random& random) {
  tried_.emplace(parties.initiator_kms, parties.responder_kms);
  return mikey::seal(key, parties, *config_.keys, now, random);
}

}  // namespace mayday::mcptt
