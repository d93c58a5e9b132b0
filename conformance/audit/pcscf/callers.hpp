#pragma once

#include "mayday/conformance/audit/case.hpp"
#include "mayday/conformance/capture/recent.hpp"
#include "mayday/reference/priority/subscription.hpp"

namespace mayday::audit {

/// The P-CSCF's subscription to the reg event package for one registration, as it unfolds.
struct RegEvents {
  SeenPtr subscribe;
  std::optional<Micros> expires;
  std::optional<std::uint64_t> ended;  ///< The order of the message from which on it need not be there.
};

/// A registration that the capture shows being granted. A change makes a new one.
struct Binding {
  std::string flow;
  std::string user;  ///< The address of record.
  std::string contact;
  bool emergency = false;
  bool asked_as_emergency = false;
  bool renewed = false;    ///< The capture has shown it before.
  bool unsure = false;     ///< Something has happened that may or may not have ended or changed it.
  bool withdrawn = false;  ///< The UE has deregistered it, and nothing since suggests a new registration.
  Micros granted{};
  Micros expires{};
  Texts identities;
  Texts service_route;
  std::string path;
  std::optional<std::uint16_t> protected_port;
  priority::Subscription priorities;
  bool priorities_known = false;
  std::shared_ptr<RegEvents> events;
};

/// What was known of a request's sender when it came.
struct Sender {
  enum class State : std::uint8_t {
    unseen,      ///< The capture shows no registration of its flow, or may lack the refresh of one.
    ended,       ///< It shows that the flow's registration has ended.
    unsure,      ///< It shows several, or one that may have ended.
    registered,  ///< By `binding`.
    network,     ///< It is no UE.
  };
  State state = State::unseen;
  std::shared_ptr<const Binding> binding;
  std::shared_ptr<const Binding> granted;  ///< For a REGISTER, or a NOTIFY to the P-CSCF: the one that it is about.
};

/// Follows registrations, by the flow that carried them.
class Callers {
 public:
  void observe(Exchange& exchange, const SeenPtr& seen, const Subject& subject, Micros now);

 private:
  using Bindings = std::vector<std::shared_ptr<const Binding>>;
  using Change = std::function<void(Binding&)>;

  Sender sender_of(const Seen& request, const Subject& subject);
  [[nodiscard]] bool may_use_another_flow(const Seen& request) const;
  void take_grant(Exchange& exchange, const Seen& success, Micros now);
  void bind(Exchange& exchange, Binding binding, Micros now);
  void take_subscribe(const SeenPtr& subscribe, Micros now);
  void take_notify(Exchange& exchange);
  void change_user(std::string_view user, const Change& change);
  void store(const std::string& flow);

  static constexpr std::chrono::hours lifetime{24 * 8};
  capture::Recent<Bindings> by_flow_{lifetime, 128 * capture::mebibyte,
                                     [this](Bindings& /*bindings*/, bool /*crowded_out*/) { forgotten_ = true; }};
  capture::Recent<Texts> flows_of_user_{lifetime, 32 * capture::mebibyte};
  capture::Recent<std::pair<std::string, std::shared_ptr<RegEvents>>> by_subscription_{lifetime,
                                                                                       64 * capture::mebibyte};
  capture::Recent<bool> paths_{lifetime, 16 * capture::mebibyte};
  /// By host and transport: the flow of the latest registration.
  capture::Recent<std::string> flow_of_host_{lifetime, 16 * capture::mebibyte};
  bool forgotten_ = false;
};

}  // namespace mayday::audit
