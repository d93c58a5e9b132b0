#include "mayday/reference/supl/set_exchange.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/supl/names.hpp"
#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::supl {

using machines::step;
using machines::set_handshake::Effect;
using machines::set_handshake::State;

void SetExchange::start(Init init) {
  init_ = std::move(init);
  outcome_ = "the FQDN has no address, or not the one in the SUPL INIT";
  const auto address = resolve();
  address_ = address.value_or(Address());
  fire(Event::start, Facts()
                         .set(Fact::resolved, address.has_value())
                         .set(Fact::insecure, config_.insecure)
                         .set(Fact::gba_possible, config_.bsf && !aca_only_.contains(lower(init_.fqdn))));
}

void SetExchange::abandon() {
  aca_only_.clear();
  fail("the emergency is over");
}

std::optional<Address> SetExchange::resolve() const {
  const auto& given = init_.message.ip;
  for (const auto& address : config_.resolve(init_.fqdn)) {
    if (given.empty() || ip_bytes(address) == given || !step(req::ulp_6_1_5_7::dns)) return address;
  }
  return std::nullopt;
}

void SetExchange::fire(Event event, Facts facts) {
  for (const auto effect : machine_.fire(event, facts)) carry_out(effect);
}

void SetExchange::fail(std::string cause, Facts facts) {
  outcome_ = std::move(cause);
  fire(Event::error, facts);
}

void SetExchange::carry_out(Effect effect) {
  switch (effect) {
    case Effect::offer_both: {
      auto suites = tls::psk_suites();
      suites.insert(suites.end(), tls::rsa_suites().begin(), tls::rsa_suites().end());
      return connect(suites);
    }
    case Effect::offer_rsa: return connect(tls::rsa_suites());
    case Effect::connect: return connect({});
    case Effect::note_aca_only: aca_only_.insert(lower(init_.fqdn)); return;
    case Effect::bootstrap:
      return gba_.run([this](const Failure& failure) {
        if (failure) node_.indicate("bootstrapping-failed", {{"cause", failure->message}});
        fire(failure ? Event::not_bootstrapped : Event::bootstrapped);
        pump();
      });
    case Effect::use_key: return use_key();
    case Effect::forget_key: return gba_.forget(btid_);
    case Effect::use_rsa: return;  // OpenSSL goes on by itself.
    case Effect::refuse:
      if (channel_)
        channel_->refuse(chain_.certificates().empty() ? tls::Alert::handshake_failure : tls::Alert::bad_certificate);
      return;
    case Effect::send_position: return send_position();
    case Effect::next:
      disconnect();
      node_.indicate("init-done", {{"e-slp", init_.fqdn}, {"outcome", outcome_}});
      return over_();
  }
}

void SetExchange::connect(const std::vector<tls::Suite>& suites) {
  disconnect();
  link_.emplace(node_, address_, [this](std::string_view bytes) {
    if (bytes.empty()) return fail("the connection failed or was closed");
    if (!channel_) return take_ulp(bytes);
    channel_->receive(bytes);
    pump();
  });
  if (suites.empty()) return;
  link_->send(channel_.emplace(tls::Channel::Options{.suites = suites, .server_name = init_.fqdn}).take_output());
  wait_for_answer();
}

void SetExchange::disconnect() {
  if (channel_) {
    channel_->close();
    link_->send(channel_->take_output());
  }
  channel_.reset();
  link_.reset();
  gba_.cancel();
  timer_.stop();
  chain_ = {};
  hint_.clear();
  stream_.clear();
}

void SetExchange::wait_for_answer() {
  if (step(req::ulp_6_1_5_6::set_gives_up)) timer_.start(config_.answer_timeout, [this] { fail("no answer in time"); });
}

// An event may replace the channel with that of the next handshake, which has nothing to say yet.
void SetExchange::pump() {
  while (channel_ && machine_.state() != State::bootstrapping) {
    const auto event = channel_->next();
    if (!event) return link_->send(channel_->take_output());
    take(*event);
  }
}

void SetExchange::take(const tls::Event& event) {
  using Kind = tls::Event::Kind;
  switch (event.kind) {
    case Kind::certificate: chain_ = tls::Chain::from_der(tls::read_chain(event.body)); return;
    case Kind::server_key_exchange: hint_ = tls::read_psk_name(event.body).value_or(""); return;
    case Kind::server_hello_done: return choose_method();
    case Kind::established: return fire(Event::finished);
    case Kind::data: return take_ulp(event.body);
    case Kind::closed: return fail("the E-SLP closed the connection");
    case Kind::failed: return fail("TLS failed: " + event.body);
    case Kind::alert:
      return fail("refused with the TLS alert " + event.body,
                  Facts()
                      .set(Fact::unknown_key, event.alert == tls::Alert::unknown_psk_identity)
                      .set(Fact::retry, config_.readings.takes(reading::unknown_btid::fall_back)));
    default: return;
  }
}

// Step 8.
void SetExchange::choose_method() {
  if (contains(tls::psk_suites(), channel_->suite())) {
    const auto naf = naf_id(init_.fqdn, channel_->suite(), config_.readings);
    return fire(Event::psk, Facts().set(Fact::hinted, hints_gba(hint_)).set(Fact::has_key, gba_.has_key(naf)));
  }
  const bool trusted = chain_.is_trusted(config_.roots, node_.wall()) || !step(req::ulp_6_1_5_7::root);
  const bool named = chain_.names(init_.fqdn) || !step(req::ulp_6_1_3_3::step_8_name);
  outcome_ = trusted ? "the certificate is for another name" : "the certificate is not valid under a known root";
  fire(Event::certificate, Facts().set(Fact::trusted, trusted).set(Fact::named, named));
}

void SetExchange::use_key() {
  const auto* const key = channel_ ? gba_.key_for(naf_id(init_.fqdn, channel_->suite(), config_.readings)) : nullptr;
  if (key == nullptr) return;
  btid_ = key->grant.btid;
  channel_->use_psk(step(req::ulp_6_1_3_3::step_11_identity) ? psk_identity_of(btid_) : btid_, key->ks_naf);
}

void SetExchange::send_position() {
  const auto imsi = config_.subscriber ? imsi_of(config_.subscriber->impi) : "";
  ulp::Message message{.kind = ulp::Message::Kind::pos_init,
                       .version = std::clamp(init_.message.version, 1, 2),
                       .set_session = ulp::set_session(++sessions_, imsi, ip_bytes(node_.local)),
                       .slp_session = init_.message.slp_session,
                       .location = ulp::location_of(cell_)};
  const bool sha_1 = message.version == 1 || config_.readings.takes(reading::ver_hash::sha_1);
  if (step(req::ulp_6_1_5_7::ver)) message.ver = ver_of(init_.bytes, init_.fqdn, sha_1);
  if (channel_) {
    channel_->write(write_message(message));
  } else if (link_) {
    link_->send(write_message(message));
  }
  wait_for_answer();
}

// The SET offers no positioning protocol, so SUPL END is the only answer that it can use.
void SetExchange::take_ulp(std::string_view bytes) {
  stream_.append(bytes);
  const auto frame = ulp::cut_frame(stream_);
  if (!frame) return;
  const auto message = ulp::read_message(*frame);
  if (!message) return fail("malformed ULP: " + message.error().message);
  if (message->kind != ulp::Message::Kind::end) return fail(std::string(name_of(message->kind)) + " is not expected");
  outcome_ = message->is_refusal() ? "refused with the status " + message->status : "located";
  fire(message->is_refusal() ? Event::refusal : Event::end);
}

}  // namespace mayday::supl
