#include "mayday/reference/supl/bootstrapper.hpp"

#include "mayday/reference/crypto/gba.hpp"
#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::supl {
namespace {

using machines::step;

Error unexpected(const Http& response) {
  return {response.status == 0 ? "no response from the BSF"
                               : "the BSF's " + std::to_string(response.status) + " is not what Ub has at this point"};
}

std::string slot_of(const std::string& naf_id) { return step(req::ulp_6_1_5_7::key_per_fqdn) ? naf_id : ""; }

}  // namespace

void Bootstrapper::drop_expired() {
  const auto is_over = [&](const ub::Grant& grant) {
    return grant.expiry <= node_.wall() && step(req::ulp_6_1_5_7::key_expiry);
  };
  if (master_ && is_over(master_->grant)) master_.reset();
  std::erase_if(keys_, [&](const auto& entry) { return is_over(entry.second.grant); });
}

bool Bootstrapper::has_key(const std::string& naf_id) {
  drop_expired();
  return keys_.contains(slot_of(naf_id)) || (master_ && config_.readings.takes(reading::second_e_slp::derive));
}

const Bootstrapper::NafKey* Bootstrapper::key_for(const std::string& naf_id) {
  const auto slot = slot_of(naf_id);
  if (const auto kept = keys_.find(slot); kept != keys_.end()) return &kept->second;
  if (!master_) return nullptr;
  return &(keys_[slot] = {master_->grant, gba_ks_naf(master_->ks, master_->rand, config_.subscriber->impi, naf_id)});
}

void Bootstrapper::forget(const std::string& btid) {
  if (master_ && master_->grant.btid == btid) master_.reset();
  std::erase_if(keys_, [&](const auto& entry) { return entry.second.grant.btid == btid; });
}

void Bootstrapper::run(std::function<void(const Failure&)> done) {
  if (!config_.subscriber || !config_.bsf) return;
  done_ = std::move(done);
  if (step(req::ulp_6_1_5_6::set_gives_up)) timer_.start(config_.bootstrap_timeout, [this] { finish(unexpected({})); });
  const auto& impi = config_.subscriber->impi;
  ask(ub::first_request(impi, impi.substr(impi.find('@') + 1)),
      [this](const Http& response) { challenged(response, true); });
}

void Bootstrapper::cancel() {
  timer_.stop();
  call_.reset();
}

void Bootstrapper::ask(Http request, HttpCall::Receiver receiver) {
  call_.emplace(node_, *config_.bsf, std::move(request), std::move(receiver));
}

// RFC 3310 3.3 and 3.4.
void Bootstrapper::challenged(const Http& response, bool may_resynchronise) {
  const auto challenge = ub::read_challenge(response);
  if (!challenge) return finish(unexpected(response));
  const auto& [impi, milenage, first_sqn, amf] = *config_.subscriber;
  const auto autn = milenage.open_autn(challenge->rand, challenge->autn);
  if (!autn.authentic && step(req::rfc3310_3_3::check_autn)) return finish(Error{"the BSF's AUTN does not verify"});
  if (autn.sqn <= sqn_ && step(req::rfc3310_3_4::auts)) {
    if (!may_resynchronise) return finish(Error{"the BSF's sequence number is still too low after resynchronising"});
    return ask(ub::answer(impi, *challenge, "", node_.random.token(), milenage.auts(challenge->rand, sqn_)),
               [this](const Http& next) { challenged(next, false); });
  }
  sqn_ = autn.sqn;
  const auto keys = milenage.keys(challenge->rand);
  auto request = ub::answer(impi, *challenge, step(req::rfc3310_3_3::res) ? keys.res.view() : "", node_.random.token());
  ask(request, [this, request, rand = challenge->rand](const Http& next) { answered(next, request, rand); });
}

void Bootstrapper::answered(const Http& response, const Http& request, const std::string& rand) {
  const auto grant = ub::read_grant(response);
  if (!grant) return finish(unexpected(response));
  const auto keys = config_.subscriber->milenage.keys(rand);
  // Nothing else vouches for the B-TID and the lifetime, so leaving rspauth out must not get them past.
  const bool vouched = ub::has_right_rspauth(response, request, keys.res.view()).value_or(false);
  if (!vouched && step(req::ts33220_4_5_2::rspauth)) {
    return finish(Error{"the BSF's rspauth is missing or does not verify"});
  }
  if (grant->expiry <= node_.wall()) return finish(Error{"the key's lifetime is already over; are the clocks right?"});
  master_ = {*grant, rand, gba_ks(keys)};
  finish({});
}

void Bootstrapper::finish(const Failure& failure) {
  cancel();
  std::exchange(done_, nullptr)(failure);
}

}  // namespace mayday::supl
