#pragma once

#include <map>

#include "mayday/reference/emergency/reg_subscription.hpp"
#include "mayday/statemachines/emergency/registration.hpp"

namespace mayday::emergency {

/// The bindings of flows to users, each run by a registration machine.
class Registrations {
 public:
  explicit Registrations(sip::Stack& stack) : stack_(stack), secret_(stack.random().bytes(16)) {}

  /// The user part of our Path URI for a flow. Only those who were given the URI can address the UE through it.
  [[nodiscard]] std::string token_for(const Flow& flow) const;

  /// A 200 listed the contact for this long. A new binding takes the `place` under which its REGISTER was admitted. If
  /// another still has that place and `cap` leaves no room for both, the other gives way.
  void accept(const Registration& registration, Time lifetime, std::shared_ptr<sip::Occupancy::Place> place = nullptr,
              std::size_t cap = 0);
  /// A 200 ended these of a user's contacts, on whatever flow they were bound.
  void remove(std::string_view address_of_record, const std::function<bool(const Registration&)>& has_ended);
  /// Answers a NOTIFY if it belongs to one of our subscriptions, and returns whether it does.
  bool take_notify(sip::ServerTransaction& transaction);

  /// Those on the flow, or else on the same addresses over the other transport, to which RFC 3261 18.1.1 moves a large
  /// request. Oldest first. The pointers are good until the next change.
  [[nodiscard]] std::vector<const Registration*> on(const Flow& flow) const;
  [[nodiscard]] std::vector<const Registration*> with_token(std::string_view token) const;
  [[nodiscard]] bool has_subscription(const sip::Incoming& request) const { return subscriber(request) != nullptr; }
  [[nodiscard]] std::size_t size() const { return bindings_.size(); }
  [[nodiscard]] bool has_room(bool emergency, const Flow& flow, std::size_t cap) const {
    return occupancy_.has_room(precedence_for(emergency), flow.remote.ip, cap);
  }
  /// Counts a binding that has been asked for.
  std::shared_ptr<sip::Occupancy::Place> reserve(bool emergency, const Flow& flow) {
    return occupancy_.take(precedence_for(emergency), flow.remote.ip);
  }
  /// Keeps a binding counted while it is being renewed, even if it ends before the registrar answers.
  [[nodiscard]] std::shared_ptr<sip::Occupancy::Place> place_of(const Registration& registration) const;

 private:
  static sip::Precedence precedence_for(bool emergency) {
    return emergency ? sip::Precedence::emergency : sip::Precedence::ordinary;
  }

  struct Binding {
    Binding(Registration first, std::shared_ptr<sip::Occupancy::Place> its_place, Registrations& all)
        : registration(std::move(first)),
          place(its_place ? std::move(its_place) : all.reserve(registration.asked_as_emergency, registration.flow)),
          expiry(all.stack_.timers()) {}
    Registration registration;
    std::shared_ptr<sip::Occupancy::Place> place;
    machines::registration::Binding machine{machines::registration::table()};
    Timer expiry;
    std::shared_ptr<RegSubscription> subscription;
  };

  [[nodiscard]] std::vector<Binding*> of_user(std::string_view address_of_record) const;
  [[nodiscard]] Binding* subscriber(const sip::Incoming& request) const;
  void fire(Binding& binding, machines::registration::Event event, const Registration* update = nullptr,
            Time lifetime = {});
  void forget(Binding& binding);

  sip::Stack& stack_;
  std::string secret_;
  sip::Occupancy occupancy_;
  std::multimap<Flow, Binding> bindings_;
  std::map<std::string, Flow, std::less<>> flows_by_token_;
  std::multimap<std::string, Binding*> by_user_;
  std::map<std::string, Binding*, std::less<>> by_subscription_;
};

}  // namespace mayday::emergency
