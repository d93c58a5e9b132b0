// The part of a client's call that carries out the effects of the machine "pck".

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/first_to_answer/client_call.hpp"
#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::mcptt {

using machines::pck::Fact;

void ClientCall::take_request(std::size_t /*index*/, const Transaction& transaction) {
  const auto& message = transaction->request().message;
  read(message);
  if (received_.undecryptable) return transaction->respond(403, undecryptable_warning(received_));
  if (received_.malformed) return transaction->respond(400, received_.malformed->message);
  request_ = transaction;
  if (message.method() == "INFO" || received_.sdp.empty()) {
    respond(200, {});
    if (message.method() == "INFO" && received_.redirect) act([this] { on_key(KeyEvent::notice); });
    return;
  }
  act([this] { on_key(KeyEvent::offer); });
  cause_ = "no PCK is awaited, and the session cannot be changed";
  respond(488, {});
}

machines::Facts<Fact> ClientCall::facts_for(KeyEvent event) {
  const bool is_redirect = event == KeyEvent::redirect || event == KeyEvent::notice;
  const bool is_first = event == KeyEvent::answered || event == KeyEvent::answering;
  const bool makes_first_key = caller_keys() == (event == KeyEvent::answered);
  examined_ = {};
  parties_.reset();
  if (is_redirect || (encrypted_ && is_first && makes_first_key)) {
    auto chosen = agreement_.choose(is_redirect ? received_.redirect : std::nullopt, now());
    cause_ = chosen ? "" : chosen.error().message;
    if (chosen) parties_ = std::move(*chosen);
  } else if ((event == KeyEvent::offer && keying == machines::pck::State::awaiting) ||
             (encrypted_ && event == KeyEvent::answered)) {
    const auto audio = Audio::of(received_.sdp);
    examined_ =
        audio ? agreement_.examine(audio->i_message, now()) : KeyAgreement::Examined{.cause = audio.error().message};
    cause_ = examined_.cause;
  } else if (event == KeyEvent::timeout || event == KeyEvent::refused) {
    cause_ = event == KeyEvent::timeout ? "no PCK came in time" : "the PCK was not accepted";
  }
  return machines::Facts<Fact>()
      .set(Fact::encrypted, encrypted_)
      .set(Fact::caller_keys, caller_keys())
      .set(Fact::can_seal, parties_.has_value())
      .set(Fact::wrong_kms, examined_.redirect.has_value())
      .set(Fact::usable, examined_.key.has_value());
}

void ClientCall::carry_out(KeyEffect effect) {
  switch (effect) {
    case KeyEffect::make_key: make_key(); break;
    case KeyEffect::take_key:
      key_timer_.stop();
      if (examined_.key) use(*std::exchange(examined_.key, std::nullopt), false);
      break;
    case KeyEffect::send_offer: send_offer(); break;
    case KeyEffect::accept_offer:
      media_.answer(received_.sdp);
      respond(200, {.sdp = media_.describe(nullptr)});
      break;
    case KeyEffect::refuse_offer: respond(488, {}); break;
    case KeyEffect::redirect_offer: respond(488, {.redirect = examined_.redirect}); break;
    case KeyEffect::send_notice: {
      auto notice = leg_at(0).make_request("INFO");
      write(notice, {.redirect = examined_.redirect});
      leg_at(0).send_request(std::move(notice), [](const sip::Message* /*final*/) {});
      break;
    }
    case KeyEffect::start_timer:
      key_timer_.start(64 * config_.sip.t1, [this] { act([this] { on_key(KeyEvent::timeout); }); });
      break;
    case KeyEffect::fail: tell("key-failed", {{"cause", cause_}}); break;
    case KeyEffect::send_clear:
    case KeyEffect::send_protected: send_media(effect == KeyEffect::send_protected); break;
    case KeyEffect::play_clear:
    case KeyEffect::play_protected: play_media(effect == KeyEffect::play_protected); break;
    case KeyEffect::send_answer: break;
  }
}

void ClientCall::make_key() {
  sealed_.reset();
  media_.forget_key();
  const auto key = mikey::Key::make(mikey::Purpose::pck, agent_.random());
  auto message = parties_ ? agreement_.seal(key, *parties_, now(), agent_.random()) : Error{cause_};
  if (!message) return tell("key-failed", {{"cause", message.error().message}});
  sealed_ = std::move(*message);
  use(key, true);
}

void ClientCall::use(const mikey::Key& key, bool is_own) {
  const bool is_first = config_.readings.takes(reading::stream_zero::pck_maker) ? is_own : !targets_.empty();
  const std::uint8_t own = is_first == machines::step(req::ts33180_7_4_1::crypto_session) ? 0 : 1;
  media_.set_key(key, own, 1 - own);
  tell("keyed", {{"peer", agreement_.peer()}, {"key_id", to_hex(octets::big_endian(key.csb_id, 4))}});
}

void ClientCall::send_offer() {
  auto offer = leg_at(0).make_request("UPDATE");
  write(offer, {.sdp = media_.describe(sealed_ ? &*sealed_ : nullptr)});
  leg_at(0).send_request(std::move(offer), [this, alive = shared_from_this()](const sip::Message* final) {
    // The peer has left the call (RFC 3261 12.2.1.2), which says nothing of the key.
    if (final != nullptr && final->status() == 481) return hang_up();
    auto event = KeyEvent::refused;
    if (final != nullptr) {
      read(*final);
      if (final->status() < 300) event = KeyEvent::accepted;
      if (final->status() >= 300 && received_.redirect) event = KeyEvent::redirect;
      if (const auto audio = Audio::of(received_.sdp); audio && event == KeyEvent::accepted) media_.send_to(*audio);
    }
    act([&] { on_key(event); });
  });
}

void ClientCall::respond(int status, const Content& content) {
  const auto transaction = std::exchange(request_, nullptr);
  if (!transaction) return;
  auto response = transaction->make_response(status);
  if (status >= 300) {
    response.append("Warning", sip::make_warning(transaction->request().flow.local.text(), warning_about_key()));
  } else if (transaction->request().message.method() == "UPDATE") {
    leg_at(0).add_contact(response);
  }
  write(response, content);
  transaction->respond(response);
}

void ClientCall::talk(std::string_view payload) {
  datagram_ = payload;
  act([this] { on_key(KeyEvent::talk); });
}

void ClientCall::hear(std::string_view packet) {
  datagram_ = packet;
  is_unplayed_ = true;
  act([this] { on_key(KeyEvent::packet); });
  if (is_unplayed_) tell("media-refused", {{"cause", "the call has no PCK in use"}});
}

void ClientCall::send_media(bool protect) {
  const auto packet = media_.packet_for(datagram_, protect);
  if (!packet) return tell("media-unsent", {{"cause", packet.error().message}});
  agent_.transport().send(packet->flow, packet->data);
}

void ClientCall::play_media(bool unprotect) {
  is_unplayed_ = false;
  const auto payload = media_.payload_of(datagram_, unprotect);
  if (!payload) return tell("media-refused", {{"cause", payload.error().message}});
  tell("media", {{"text", printable(*payload, std::string::npos)}});
  if (config_.echo) talk(*payload);
}

// The exact cause may name a user, and a Warning is not encrypted.
std::string ClientCall::warning_about_key() const { return config_.server.protection ? "no usable PCK" : cause_; }

mikey::WallTime ClientCall::now() const {
  return std::chrono::floor<std::chrono::seconds>(device_.epoch + agent_.timers().now());
}

}  // namespace mayday::mcptt
