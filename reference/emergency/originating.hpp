#pragma once

#include "mayday/reference/emergency/dialog_starter.hpp"
#include "mayday/reference/emergency/initial_request.hpp"

namespace mayday::emergency {

/// Runs the machine of TS 24.229 5.2.10.2, 5.2.10.3 or 5.2.10.4 for one request from a UE, and carries out its effects.
class Originating : public DialogStarter {
 public:
  Originating(Node& node, std::shared_ptr<sip::ServerTransaction> transaction);

  void start();
  /// The IP-CAN cannot grant the resources for the session.
  void bearer_refused();

 private:
  using Effect = machines::emergency::Effect;

  void on_event(Event event, const sip::Message* response) override;
  void before_relay(sip::Message& response) override;

  void run(const machines::Effects<Effect>& effects, Event event = Event::error,
           const sip::Message* response = nullptr);
  void send(InitialRequest::Attempt attempt);
  void release(const sip::Message& answer);
  void forward_late(sip::Message answer);
  void stop_listening_for_bearer();

  InitialRequest initial_;
  machines::emergency::Request machine_;
  std::vector<std::string> released_;
};

}  // namespace mayday::emergency
