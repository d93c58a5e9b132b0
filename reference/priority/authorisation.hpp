#pragma once

#include "mayday/reference/priority/markings.hpp"
#include "mayday/spec/catalogue.hpp"
#include "mayday/statemachines/priority/authorisation.hpp"

namespace mayday::priority {

/// Runs the machine of TS 24.229 4.11 for one request at a P-CSCF or an S-CSCF, and carries out its effects. Each
/// dialog that the request starts goes on with a copy. The scheme has to outlive it.
class Authorisation {
 public:
  using Facts = machines::Facts<machines::authorisation::Fact>;
  /// Whether the sender of a message may use an understood value.
  using Entitlement = std::function<bool(const std::string& value)>;
  enum class Way : std::uint8_t { nowhere, onward, to_as };

  explicit Authorisation(const Scheme& scheme) : scheme_(&scheme) {}
  /// For a request that was authorised elsewhere, with these values.
  Authorisation(const Scheme& scheme, Values granted);

  /// Edits the request, or answers it. The facts about Resource-Priority are added to `facts`.
  Way start(sip::Message& request, sip::ServerTransaction& transaction, Facts facts, const Entitlement& entitlement);
  /// Edits a response to that request.
  void on_response(sip::Message& response);
  /// Edits a later message from a UE.
  void from_user(sip::Message& message, const Entitlement& entitlement);
  void from_network(sip::Message& message);

 private:
  using Event = machines::authorisation::Event;

  Way fire(Event event, Facts facts, sip::Message& message, const Entitlement& entitlement,
           sip::ServerTransaction* transaction = nullptr);

  const Scheme* scheme_;
  machines::authorisation::Authorisation machine_{machines::authorisation::table()};
  Values granted_;
};

}  // namespace mayday::priority
