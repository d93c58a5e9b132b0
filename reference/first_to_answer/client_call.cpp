#include "mayday/reference/first_to_answer/client_call.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::mcptt {
namespace {

using machines::step;
using machines::mcptt_client::Event;
using machines::mcptt_client::Fact;
namespace clause = req::ts33180_7_2_4_2;

}  // namespace

ClientCall::ClientCall(UserAgent& agent, Device& device)
    : Session(agent),
      agent_(agent),
      device_(device),
      config_(device.config),
      media_(config_.media, agent.random()),
      agreement_(config_, device.replays),
      encrypted_(config_.encrypt),
      call_timer_(agent.timers()),
      key_timer_(agent.timers()) {}

void ClientCall::place(std::vector<std::string> targets) {
  targets_ = std::move(targets);
  media_.offer(encrypted_);
  add_leg(config_.server.hop, config_.server.identity, config_.identity, config_.server.identity);
  act([this] { fire(Event::place); });
}

void ClientCall::start(const Transaction& invite) {
  add_leg(config_.server.hop, invite);
  read(invite->request().message);
  const auto audio = Audio::of(received_.sdp);
  encrypted_ = encrypted_ || received_.encryption_indication || (audio && audio->is_secure);
  agreement_.set_peers({received_.calling_user});
  media_.answer(received_.sdp);
  act([this] {
    request(
        machines::Facts<Fact>().set(Fact::decrypted, !received_.undecryptable).set(Fact::acceptable, !check_request()));
  });
}

Failure ClientCall::check_request() const {
  if (received_.malformed) return received_.malformed;
  if (received_.session_type != first_to_answer) return Error{"the session-type is not first-to-answer"};
  if (received_.calling_user.empty()) return Error{"the request does not name the calling user"};
  if (const auto audio = Audio::of(received_.sdp); !audio) return audio.error();
  if (config_.encrypt && caller_keys() && !received_.encryption_indication)
    return Error{"the request has no end-to-end encryption indication"};
  return {};
}

void ClientCall::accept() {
  act([this] { fire(Event::accept); });
}

void ClientCall::hang_up() {
  act([this] { fire(Event::hang_up); });
}

void ClientCall::take(std::size_t /*index*/, leg::Event event, const sip::Message* message) {
  if (message != nullptr) read(*message);
  if (event == leg::Event::success) take_answer();
  if (event == leg::Event::bye) release_reason_ = received_.release_reason;
  act([&] { on_leg(event); });
}

void ClientCall::take_answer() {
  const auto& named = received_.called_party;
  if (named.empty()) {
    agreement_.set_peers(targets_);
  } else if (contains(targets_, named) || !step(clause::invited_only)) {
    agreement_.set_peers({named});
  }
  const auto audio = Audio::of(received_.sdp);
  if (!audio) return;
  media_.send_to(*audio);
  encrypted_ = encrypted_ || (!caller_keys() && audio->i_message);
}

void ClientCall::carry_out(Effect effect) {
  const auto start_timer = [this](Time length) {
    call_timer_.start(length, [this] { act([this] { fire(Event::timeout); }); });
  };
  switch (effect) {
    case Effect::ring:
      leg_at(0).send_provisional(180);
      tell("ringing", {{"from", agreement_.peer()}});
      break;
    case Effect::refuse_undecryptable: leg_at(0).refuse_with(403, undecryptable_warning(received_)); break;
    case Effect::refuse_request: leg_at(0).refuse_with(488, check_request().value_or(Error{}).message); break;
    case Effect::start_answer_timer: start_timer(config_.limits.answer_timeout); break;
    case Effect::start_call_timer: start_timer(config_.limits.longest_call); break;
    case Effect::key_as_caller: tell("answered", {{"by", agreement_.peer()}}); break;
    case Effect::forget_key:
      media_.forget_key();
      key_timer_.stop();
      break;
    case Effect::release_for_key:
      leg_at(0).refuse_with(488, warning_about_key());
      release_reason_ = bad_i_message;
      break;
    default: break;
  }
}

void ClientCall::complete(std::size_t /*index*/, leg::Effect effect, sip::Message& message) {
  if (effect == leg::Effect::send_bye) return write(message, {.release_reason = release_reason_});
  if (effect == leg::Effect::send_answer) {
    return write(message, {.sdp = media_.describe(sealed_ ? &*sealed_ : nullptr),
                           .calling_user = agreement_.peer(),
                           .called_party = config_.id});
  }
  Content content{.sdp = media_.describe(nullptr), .targets = targets_};
  if (step(req::ts24379_11_1_1::session_type)) content.session_type = first_to_answer;
  content.encryption_indication = encrypted_ && caller_keys() && step(clause::indication);
  write(message, content);
}

void ClientCall::act(const std::function<void()>& work) {
  run([&] {
    work();
    if (has_ended() && !std::exchange(told_of_end_, true)) tell("ended", {{"reason", release_reason_}});
  });
}

void ClientCall::read(const sip::Message& message) {
  const auto* const protection = config_.server.protection_or_null();
  received_ =
      read_content(message, protection != nullptr && step(req::ts24379_6_6_2::client_encrypts) ? protection : nullptr);
}

void ClientCall::write(sip::Message& message, const Content& content) {
  const auto* const protection = config_.server.protection_or_null();
  write_content(message, content,
                protection != nullptr && step(req::ts33180_7_2_4_1::client_hides_ids) ? protection : nullptr,
                agent_.random());
}

void ClientCall::tell(std::string name, std::map<std::string, std::string> values) {
  std::erase_if(values, [](const auto& entry) { return entry.second.empty(); });
  device_.indications.push_back({std::move(name), std::move(values)});
}

bool ClientCall::caller_keys() const { return config_.readings.takes(reading::pck_maker::caller); }

}  // namespace mayday::mcptt
