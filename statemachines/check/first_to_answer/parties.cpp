#include "mayday/statemachines/check/first_to_answer/parties.hpp"

namespace mayday::machines::check::first_to_answer {
namespace {

using namespace std::chrono_literals;

// With the answer timeouts, these are multiples of 16 s, so that the pauses of a replay cannot reorder two timers.
constexpr Time transaction_time = 32s;
constexpr Time longest_call = 3600s;

/// One end of one link.
struct End {
  World& world;
  std::size_t index;
  bool is_server;
  Log* log;

  [[nodiscard]] Link& link() const { return world.links[index]; }
  [[nodiscard]] Local leg_timer() const { return is_server ? server_leg_timer : client_leg_timer; }

  void start(Local timer, Time duration) const {
    link().set(timer, true);
    if (log != nullptr)
      log->timers_started.push_back({static_cast<Action>(index * actions_per_link + timer), duration});
  }

  void send(Kind kind, Key key = {}, const char* caption = nullptr) const {
    auto& channel = is_server ? link().to_client : link().to_server;
    channel.set(kind, true);
    if (key.maker != 0) channel.key = key;
    if (log == nullptr) return;
    Message message{names[index], "server", caption != nullptr ? caption : captions[kind], static_cast<int>(index)};
    if (is_server) std::swap(message.from, message.to);
    if (key.maker != 0) message.what += ", PCK";
    log->outputs.push_back(std::move(message));
  }

  void carry_out(leg::Effect effect, const char* refusal, Key key) const {
    using enum leg::Effect;
    if (effect == send_invite || effect == send_cancel || effect == send_answer) start(leg_timer(), transaction_time);
    switch (effect) {
      case send_invite: send(invite); break;
      case send_cancel: send(cancel); break;
      case send_ack: send(ack); break;
      case send_answer: send(answer, key); break;
      case send_refusal: send(failure, {}, refusal); break;
      case send_487: send(failure, {}, "487 INVITE"); break;
      case send_bye: send(bye); break;
      default: break;
    }
  }

  /// The leg's event for a message or its timer. A message stops the timer that was waiting for it.
  [[nodiscard]] leg::Event leg_event(unsigned what) const {
    using enum leg::Event;
    if (what != Kind::cancel) link().set(leg_timer(), false);
    if (what == leg_timer()) return timeout;
    return std::array{invite, provisional, success, failure, cancel, ack, bye}.at(what);
  }
};

class Server : public mcptt_server::Call {
 public:
  Server(World& world, Key key, Log* log) : world_(world), key_(key), log_(log) {
    state = world.server;
    invitees = world.invitees;
    winner = world.winner;
    for (std::size_t i = 0; i < max_links; ++i) legs[i] = world.links[i].server_leg;
    if (world.twist == Twist::substituted && key.maker != 0) key_.maker = Key::the_server;
  }

  void take(std::size_t index, unsigned what) {
    using enum mcptt_server::Fact;
    using mcptt_server::Event;
    arrived_ = what;
    if (what == invite) {
      request(Facts<mcptt_server::Fact>()
                  .set(served, world_.twist != Twist::stranger)
                  .set(decrypted, world_.twist != Twist::wrong_csk)
                  .set(well_formed, world_.twist != Twist::other_session)
                  .set(reachable, world_.twist != Twist::nobody_listed));
    } else if (what <= bye || what == server_leg_timer) {
      on_leg(index, at(index).leg_event(what));
    } else if (what == update || what == info) {
      fire(Event::in_dialog, index);
    } else if (what == server_call_timer) {
      fire(Event::timeout);
    } else if (what != server_relay_timer) {
      world_.links[index].set(server_relay_timer, false);
      other_than(index).send(static_cast<Kind>(what));
    }
    world_.server = state;
    world_.winner = winner;
    for (std::size_t i = 0; i < max_links; ++i) world_.links[i].server_leg = legs[i];
  }

 private:
  End at(std::size_t index) { return {world_, index, true, log_}; }
  End other_than(std::size_t index) { return at(index == 0 ? winner : 0); }

  void carry_out(mcptt_server::Effect effect, std::size_t index) override {
    using enum mcptt_server::Effect;
    switch (effect) {
      case refuse_stranger:
      case refuse_undecryptable: refusal_ = "403 INVITE"; break;
      case refuse_request: refusal_ = "488 INVITE"; break;
      case send_progress: at(0).send(provisional, {}, "183 INVITE"); break;
      case start_answer_timer: at(0).start(server_call_timer, 48s); break;
      case start_call_timer: at(0).start(server_call_timer, longest_call); break;
      case relay:
        other_than(index).send(static_cast<Kind>(arrived_), key_);
        if (arrived_ == update) other_than(index).start(server_relay_timer, transaction_time);
        break;
      default: break;
    }
  }

  void carry_out(leg::Effect effect, std::size_t index) override {
    if (effect == leg::Effect::send_answer) world_.named = winner;
    at(index).carry_out(effect, refusal_, key_);
  }

  World& world_;
  Key key_;
  Log* log_;
  unsigned arrived_ = 0;
  const char* refusal_ = "480 INVITE";
};

class Client : public mcptt_client::Call {
 public:
  Client(const End& end, Key key) : end_(end), world_(end.world), link_(end.link()), arrived_(key) {
    state = link_.client;
    keying = link_.keying;
    leg = link_.client_leg;
  }

  void take(unsigned what) {
    using mcptt_client::Event;
    using mcptt_client::Fact;
    if (what >= update_accepted && what <= update_refused) link_.set(client_key_timer, false);
    switch (what) {
      case invite:
        request(Facts<Fact>()
                    .set(Fact::decrypted, world_.twist != Twist::invitee_csk)
                    .set(Fact::acceptable, world_.twist != Twist::invitee_refuses));
        break;
      case user_starts: fire(end_.index == 0 ? Event::place : Event::accept); break;
      case user_hangs_up: fire(Event::hang_up); break;
      case client_call_timer: fire(Event::timeout); break;
      case user_talks: on_key(pck::Event::talk); break;
      case media_arrives: on_key(pck::Event::packet); break;
      case update: on_key(pck::Event::offer); break;
      case update_accepted: on_key(pck::Event::accepted); break;
      case update_redirected: on_key(pck::Event::redirect); break;
      case update_refused: on_key(pck::Event::refused); break;
      case info: on_key(pck::Event::notice); break;
      case client_key_timer: on_key(link_.key.maker != 0 ? pck::Event::refused : pck::Event::timeout); break;
      default: on_leg(end_.leg_event(what));
    }
    link_.client = state;
    link_.keying = keying;
    link_.client_leg = leg;
  }

 private:
  [[nodiscard]] std::uint8_t peer() const { return end_.index == 0 ? world_.named : 0; }

  Facts<pck::Fact> facts_for(pck::Event event) override {
    using enum pck::Fact;
    const auto twist = world_.twist;
    is_retry_ = event == pck::Event::redirect || event == pck::Event::notice;
    const bool other_kms = twist == Twist::no_common_kms || (twist == Twist::redirected && arrived_.is_retry == 0);
    return Facts<pck::Fact>()
        .set(encrypted, twist != Twist::unencrypted)
        .set(caller_keys, world_.caller_keys != 0)
        .set(can_seal, twist != Twist::no_keys && !(is_retry_ && twist == Twist::no_common_kms))
        .set(wrong_kms, arrived_.maker != 0 && other_kms)
        .set(usable, arrived_.maker == peer() + 1 && arrived_.addressee == end_.index);
  }

  void carry_out(mcptt_client::Effect effect) override {
    using enum mcptt_client::Effect;
    switch (effect) {
      case ring: end_.send(provisional, {}, "180 INVITE"); break;
      case refuse_undecryptable: refusal_ = "403 INVITE"; break;
      case refuse_request:
      case release_for_key: refusal_ = "488 INVITE"; break;
      case start_answer_timer: end_.start(client_call_timer, 80s); break;
      case start_call_timer: end_.start(client_call_timer, longest_call); break;
      case forget_key:
        link_.key = {};
        link_.set(client_key_timer, false);
        break;
      default: break;
    }
  }

  void carry_out(pck::Effect effect) override {
    using enum pck::Effect;
    switch (effect) {
      case make_key: link_.key = {static_cast<std::uint8_t>(end_.index + 1), peer(), is_retry_}; break;
      case take_key:
        link_.key = arrived_;
        link_.set(client_key_timer, false);
        break;
      case send_offer:
        end_.send(update, link_.key);
        end_.start(client_key_timer, transaction_time);
        break;
      case accept_offer: end_.send(update_accepted); break;
      case refuse_offer: end_.send(update_refused); break;
      case redirect_offer: end_.send(update_redirected); break;
      case send_notice: end_.send(info); break;
      case start_timer: end_.start(client_key_timer, transaction_time); break;
      case send_clear:
      case play_clear: media(false, effect == play_clear); break;
      case send_protected:
      case play_protected: media(true, effect == play_protected); break;
      default: break;
    }
  }

  void carry_out(leg::Effect effect) override { end_.carry_out(effect, refusal_, link_.key); }

  // A client sends back what it plays, so that playing can be seen from outside.
  void media(bool is_protected, bool is_played) {
    if (is_protected ? link_.key.maker == 0 : world_.twist != Twist::unencrypted) world_.wrong |= media_without_key;
    if (is_played) {
      on_key(pck::Event::talk);
    } else if (end_.log != nullptr) {
      end_.log->outputs.push_back(
          {names[end_.index], "media", is_protected ? "SRTP" : "RTP", static_cast<int>(end_.index)});
    }
  }

  End end_;
  World& world_;
  Link& link_;
  Key arrived_;
  bool is_retry_ = false;
  const char* refusal_ = "480 INVITE";
};

}  // namespace

void step_server(World& world, std::size_t link, unsigned what, Key key, Log* log) {
  Server(world, key, log).take(link, what);
}

void step_client(World& world, std::size_t link, unsigned what, Key key, Log* log) {
  Client({world, link, false, log}, key).take(what);
}

}  // namespace mayday::machines::check::first_to_answer
