#include "mayday/reference/supl/e_slc.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/supl/exchanges.hpp"
#include "mayday/reference/supl/names.hpp"
#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::supl {

using machines::step;
using machines::e_slc::Effect;
using machines::e_slc::State;
namespace turn = req::ulp_6_1_5_6;

ESlc::ESlc(Node& node, const ESlpConfig& config, Callers& callers, Flow flow, std::function<void()> forget)
    : node_(node),
      config_(config),
      callers_(callers),
      flow_(std::move(flow)),
      forget_(std::move(forget)),
      timer_(node.timers),
      fetch_timer_(node.timers) {
  facts_.set(Fact::gba_supported, !config.homes.empty() || !config.bootstrapped.empty())
      .set(Fact::admit, config.readings.takes(reading::unknown_address::admit))
      .set(Fact::insecure_allowed, config.allow_insecure);
  if (step(req::ulp_6_1_3_3::step_2_identify)) identify(callers.set_at(flow_.remote.ip));
  if (step(turn::e_slp_gives_up)) timer_.start(config.answer_timeout, [this] { end(); });
}

void ESlc::receive(std::string_view bytes) {
  if (over_) return;
  if (channel_) {
    channel_->receive(bytes);
    return pump();
  }
  if (!tls::starts_handshake(stream_.substr(0, 2).append(bytes.substr(0, 2)))) return take_ulp(bytes);
  channel_.emplace(tls::Channel::Options{.server = true, .resumable = !step(req::ulp_6_1_3_3::step_9_not_resumable)});
  receive(std::exchange(stream_, {}).append(bytes));
}

void ESlc::pump() {
  while (!over_ && machine_.state() != State::fetching) {
    const auto event = channel_->next();
    if (!event) return send(channel_->take_output());
    take(*event);
  }
}

void ESlc::take(const tls::Event& event) {
  using Kind = tls::Event::Kind;
  switch (event.kind) {
    case Kind::client_hello: return take_hello();
    case Kind::client_key_exchange:
      if (machine_.state() == State::hinted) take_identity(tls::read_psk_name(event.body).value_or(""));
      return;
    case Kind::established:
      if (!btid_.empty()) identify(key_.set);
      return fire(Event::finished);
    case Kind::data: return take_ulp(event.body);
    case Kind::alert:
    case Kind::failed:
      node_.indicate("tls-failed", {{"from", flow_.remote.text()}, {"cause", event.body}});
      return end();
    case Kind::closed: return end();
    default: return;
  }
}

void ESlc::identify(std::string set) {
  set_ = std::move(set);
  facts_.set(Fact::identified, !set_.empty()).set(Fact::outstanding, preloaded_ || callers_.is_outstanding(set_));
}

// Step 2. Only the address can tell of the home network yet, and only a SET that goes by an IMSI has one.
void ESlc::take_hello() {
  const auto is_home = [&](const ESlpConfig::Home& home) { return set_.starts_with(home.plmn); };
  facts_.set(Fact::psk_offered, tls::has_any(channel_->hello().suites, tls::psk_suites()))
      .set(Fact::rsa_offered, tls::has_any(channel_->hello().suites, tls::rsa_suites()))
      .set(Fact::no_agreement, !set_.empty() && !config_.homes.empty() && std::ranges::none_of(config_.homes, is_home));
  fire(Event::hello);
}

// Step 13.
void ESlc::take_identity(const std::string& identity) {
  btid_ = btid_of(identity);
  const auto given = config_.bootstrapped.find(btid_);
  preloaded_ = given != config_.bootstrapped.end();
  const auto* const kept = callers_.key_for(btid_, naf_id(config_.fqdn, channel_->suite(), config_.readings));
  if (kept != nullptr) key_ = *kept;
  if (preloaded_) key_ = {btid_, given->second};
  facts_.set(Fact::has_btid, !btid_.empty()).set(Fact::has_key, preloaded_ || kept != nullptr);
  fire(Event::identity);
}

void ESlc::fetch_key() {
  const auto domain = btid_.substr(btid_.rfind('@') + 1);
  const auto home =
      std::ranges::find_if(config_.homes, [&](const auto& one) { return iequals(one.bsf_domain, domain); });
  if (home == config_.homes.end()) return fire(Event::key_missing);
  const auto naf = naf_id(config_.fqdn, channel_->suite(), config_.readings);
  const auto done = [this, naf, plmn = home->plmn](const Http& response) {
    fetch_timer_.stop();
    auto answer = read_key_answer(response);
    // A BSF speaks for its own subscribers only.
    const bool found = answer && answer->impi.starts_with(plmn);
    if (found) {
      key_ = {imsi_of(answer->impi), std::move(answer->ks_naf), node_.timers.now() + answer->lifetime};
      callers_.keep(btid_, naf, key_);
    }
    fire(found ? Event::key_found : Event::key_missing);
    pump();
  };
  fetch_.emplace(node_, home->bsf, to_http(KeyRequest{btid_, naf}), done);
  // Soon enough for a SET that waits half as long as we do to hear of it, and fall back.
  if (step(turn::e_slp_gives_up)) fetch_timer_.start(config_.answer_timeout / 4, [done] { done({}); });
}

void ESlc::take_ulp(std::string_view bytes) {
  stream_.append(bytes);
  const auto frame = ulp::cut_frame(stream_);
  if (!frame) return;
  auto message = ulp::read_message(*frame);
  if (!message) {
    node_.indicate("malformed", {{"from", flow_.remote.text()}, {"cause", message.error().message}});
    return send_end("protocolError");
  }
  message_ = std::move(*message);
  if (message_.kind == ulp::Message::Kind::end) return end();
  if (message_.kind != ulp::Message::Kind::pos_init) return fire(Event::other);

  const auto* const session = callers_.named_by(message_, set_);
  named_set_ = session != nullptr ? session->set : set_;
  facts_.set(Fact::names_session, preloaded_ || session != nullptr)
      .set(Fact::own, preloaded_ || named_set_ == set_)
      .set(Fact::addressless, session != nullptr && !session->has_address);
  fire(Event::pos_init);
}

void ESlc::fire(Event event) {
  for (const auto effect : machine_.fire(event, facts_)) carry_out(effect, event);
}

void ESlc::carry_out(Effect effect, Event event) {
  switch (effect) {
    case Effect::choose: return fire(Event::next);
    case Effect::again: return fire(event);
    case Effect::send_hint:
      return channel_->serve_psk(tls::psk_suites(), std::string(step(req::ulp_6_1_3_3::step_5_hint) ? gba_hint : ""));
    case Effect::send_certificate: return channel_->serve_certificate(tls::rsa_suites(), config_.chain, config_.key);
    case Effect::fetch_key: return fetch_key();
    case Effect::use_key: return channel_->use_psk(psk_identity_of(btid_), key_.ks_naf);
    case Effect::send_finished: return send(channel_->take_output());
    case Effect::no_suite: return refuse(tls::Alert::handshake_failure, "no suite that can be used is offered");
    case Effect::unknown_identity: return refuse(tls::Alert::unknown_psk_identity, "there is no key for the identity");
    case Effect::deny: return refuse(tls::Alert::access_denied, "no session is outstanding for this SET");
    case Effect::not_authorised:
      return send_end(config_.readings.takes(reading::not_authorised::auth_net_failure) ? "authNetFailure"
                                                                                        : "invalidSessionId");
    case Effect::unexpected: return send_end("unexpectedMessage");
    case Effect::serve: return serve();
  }
}

void ESlc::serve() {
  const auto* const proof = !btid_.empty() ? "key" : !set_.empty() ? "address" : "session";
  node_.indicate("located", {{"set", preloaded_ ? set_ : named_set_},
                             {"authenticated-by", proof},
                             {"secure", channel_ ? "yes" : "no"},
                             {"location", message_.location}});
  if (!preloaded_) callers_.end(named_set_);
  send_end("");
}

void ESlc::refuse(tls::Alert alert, const std::string& cause) {
  node_.indicate("refused", {{"from", flow_.remote.text()}, {"cause", cause}});
  channel_->refuse(alert);
  end();
}

void ESlc::send_end(const std::string& status) {
  if (!status.empty()) node_.indicate("refused", {{"from", flow_.remote.text()}, {"cause", status}});
  auto bytes = ulp::write_message({.kind = ulp::Message::Kind::end,
                                   .version = std::clamp(message_.version, 1, 2),
                                   .set_session = message_.set_session,
                                   .slp_session = message_.slp_session,
                                   .status = status});
  channel_ ? channel_->write(bytes) : send(std::move(bytes));
  end();
}

void ESlc::send(std::string bytes) {
  if (!bytes.empty()) node_.outputs.emplace_back(Bytes{flow_, std::move(bytes)});
}

void ESlc::end() {
  if (std::exchange(over_, true)) return;
  if (channel_) {
    channel_->close();
    send(channel_->take_output());
  }
  node_.outputs.emplace_back(Close{flow_});
  fetch_.reset();
  fetch_timer_.stop();
  timer_.start(config_.answer_timeout, forget_);
}

}  // namespace mayday::supl
