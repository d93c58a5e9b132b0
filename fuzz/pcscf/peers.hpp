#pragma once

#include "mayday/reference/sip/builders.hpp"
#include "pcscf/bench.hpp"
#include "support/choices.hpp"

namespace mayday::fuzz {

/// Everyone around the P-CSCF. Their messages are built from what it sent, so that they match its state.
class Peers {
 public:
  Peers(Bench& bench, Choices& choices) : bench_(bench), choices_(choices) {}

  void move();

 private:
  struct Party {
    Flow flow;
    sip::DialogState dialog;
  };

  void register_user();
  void set_up_call();
  void call();
  void call_back();
  void answer();
  void answer_invite();
  void cancel();
  void acknowledge();
  void continue_as_caller();
  void continue_as_callee();
  void notify_registration();
  void refuse_bearer();
  void wait();
  void repeat();
  void break_transport();
  void inject();

  void choose_ue();
  void respond(const Packet& request, int status);
  void continue_dialog(const Party& party);
  sip::Message initial_request(std::string_view method, std::string_view uri, std::string_view to);
  void send_request(const Flow& flow, sip::Message request);
  void send(const Packet& packet);

  Bench& bench_;
  Choices& choices_;
  Flow ue_{Transport::udp, {"192.0.2.1", 5060}, {"198.51.100.1", 5060}};
  std::string user_ = "sip:ada@ims.example";
  std::string path_;
  std::uint32_t serial_ = 0;
  bool damage_next_ = false;
  std::vector<Packet> sent_;
  std::vector<Packet> invites_;
  std::vector<Party> callees_;
  std::vector<Party> notifiers_;
};

}  // namespace mayday::fuzz
