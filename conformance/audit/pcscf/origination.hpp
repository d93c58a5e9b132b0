#pragma once

#include "mayday/conformance/audit/pcscf/callers.hpp"
#include "mayday/reference/emergency/location.hpp"

namespace mayday::audit {

/// The steps that 5.2.10.2, 5.2.10.3 and 5.2.10.4 share, each under its own id.
struct Clause {
  spec::Req inspect, local_list, urn, number, route, esnet, failover, failover_s_cscf, redirect, exhaustion;
  spec::Req subsequent_esnet;
  // Of the two for registered users only.
  spec::Req home_list, service_route, bottommost_route, no_ibcf, no_second_identity, second_tel, second_sip;
  spec::Req gruu_protected, gruu_unprotected, gruu_rewrite, gruu_refresh;
};

/// An initial request at the P-CSCF, and what the clauses make of it.
struct Origination {
  enum class Caller : std::uint8_t { unregistered, emergency_registered, registered, unknown };
  /// Whether the Request-URI is an emergency service identifier.
  enum class Match : std::uint8_t {
    no,
    perhaps,  ///< That depends on a reading, or on what the capture does not show.
    yes,
  };

  Origination(const Seen& received, const Seen* sent, const Sender& known, const Subject& node,
              const emergency::Config& configuration);

  const Seen& request;
  const Seen* forwarded;
  const Sender& sender;
  const Subject& subject;
  const emergency::Config& config;
  const Binding* binding;  ///< Null unless the caller is registered.
  Caller caller;
  emergency::Location location;
  std::string private_network;  ///< The domain whose traffic it is.
  const emergency::Network* home = nullptr;

  Match match = Match::no;
  spec::Req list{};      ///< The list that has it.
  bool firm = true;      ///< False if the match rests on a location, or on a number not marked as one.
  Texts services;        ///< Those that it may stand for.
  bool treated = false;  ///< Whether the node gave it the emergency treatment.

  [[nodiscard]] const Clause& clause() const;
  /// Whether the sender is known to be a UE.
  [[nodiscard]] bool from_ue() const;
  [[nodiscard]] bool dialled() const { return !sip::service_of(request.envelope.uri); }
  [[nodiscard]] bool privileged() const;
  /// The registered identities that P-Preferred-Identity names.
  [[nodiscard]] Uris preferred() const;
  /// The index of the configured E-CSCF that a URI leads to.
  [[nodiscard]] std::optional<std::size_t> e_cscf_of(const sip::Uri& uri) const;
  /// The one in the topmost Route. A name that is not configured counts as the E-CSCF that the request went to.
  [[nodiscard]] std::optional<std::size_t> e_cscf_on_top(const Seen& sent) const;
  /// Withholds credit if it is unknown which clause applies.
  [[nodiscard]] Case within(const Case& the) const;

 private:
  [[nodiscard]] Caller tell_caller() const;
  void find_networks();
  void search_lists();
  void search(const emergency::Network& network, Match strength, spec::Req requirement, bool by_location = false);
  [[nodiscard]] bool was_treated() const;
};

void check_originating(const Case& the, const Origination& call);
void check_emergency_steps(const Case& the, const Origination& call, const Seen& sent, bool first);
void check_failover(const Case& the, const Origination& call);
/// Step 0A. Returns whether the request was rejected there.
bool check_rejection(const Case& the, const Origination& call);
void check_alternative_service(const Case& the, const Origination& call);
void check_identity(const Case& the, const Origination& call, const Seen& sent);
void check_priority(const Case& the, const Origination& call);
void check_within_dialog(const Case& the, const emergency::Config& config);
void check_registering(const Case& the, const emergency::Config& config);

/// What may not pass from a UE. `marks_esnet` says whether the node is to add esnet itself.
void check_from_ue(const Case& the, const Seen& received, const Seen& sent, const emergency::Config& config,
                   bool marks_esnet);
void check_to_ue(const Case& the, const Seen& received, const Seen& sent);
/// Does one of these two for each response that is passed on.
void check_responses_cross(const Case& the, const emergency::Config& config, bool to_ue);

}  // namespace mayday::audit
