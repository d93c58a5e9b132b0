#include "mayday/reference/priority/authorisation.hpp"

#include "mayday/reference/base/text.hpp"

namespace mayday::priority {
namespace {

using machines::authorisation::Effect;
using machines::authorisation::Fact;

bool to_nothing(const std::string& /*value*/) { return false; }

}  // namespace

Authorisation::Authorisation(const Scheme& scheme, Values granted)
    : scheme_(&scheme),
      machine_(machines::authorisation::table(), machines::authorisation::State::individual),
      granted_(std::move(granted)) {}

Authorisation::Way Authorisation::start(sip::Message& request, sip::ServerTransaction& transaction, Facts facts,
                                        const Entitlement& entitlement) {
  const auto values = understood(request, *scheme_);
  facts.set(Fact::understood, !values.empty())
      .set(Fact::demands, demands_priority(request))
      .set(Fact::entitled, std::ranges::all_of(values, entitlement));
  return fire(Event::request, facts, request, entitlement, &transaction);
}

void Authorisation::on_response(sip::Message& response) {
  const bool indicates = response.status() < 300 && !understood(response, *scheme_).empty();
  fire(indicates ? Event::indication : Event::message, Facts().set(Fact::vouched), response, to_nothing);
}

void Authorisation::from_user(sip::Message& message, const Entitlement& entitlement) {
  fire(Event::message, {}, message, entitlement);
}

void Authorisation::from_network(sip::Message& message) {
  fire(Event::message, Facts().set(Fact::vouched), message, to_nothing);
}

Authorisation::Way Authorisation::fire(Event event, Facts facts, sip::Message& message, const Entitlement& entitlement,
                                       sip::ServerTransaction* transaction) {
  auto way = Way::nowhere;
  for (const auto effect : machine_.fire(event, facts)) {
    switch (effect) {
      case Effect::forward: way = Way::onward; break;
      case Effect::forward_to_as: way = Way::to_as; break;
      case Effect::send_403:
        transaction->respond(403, facts.has(Fact::dial_string) ? "the user has no subscription to the priority service"
                                                               : "the user may not use this Resource-Priority");
        break;
      case Effect::send_417: refuse_as_unknown(*transaction, *scheme_); break;
      case Effect::screen:
        keep_only(message, *scheme_,
                  [&](const std::string& value) { return contains(granted_, value) || entitlement(value); });
        break;
      case Effect::note_granted: granted_ = understood(message, *scheme_); break;
      case Effect::mark_temporary: mark(message, *scheme_, scheme_->temporary()); break;
      case Effect::mark_granted: mark(message, *scheme_, message.status() < 300 ? granted_ : Values()); break;
    }
  }
  return way;
}

}  // namespace mayday::priority
