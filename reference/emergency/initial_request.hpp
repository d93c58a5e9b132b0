#pragma once

#include "mayday/reference/emergency/identity.hpp"
#include "mayday/reference/emergency/node.hpp"

namespace mayday::emergency {

/// A request from a UE outside any dialog: what is known about it, and the numbered steps that turn it into the request
/// to forward. Which of them run is decided by the machine of its clause.
class InitialRequest {
 public:
  /// What is to be sent.
  struct Attempt {
    sip::Message request;
    bool record_route;
    Dialog dialog;
  };

  InitialRequest(Node& node, sip::ServerTransaction& transaction);

  [[nodiscard]] Caller caller() const { return caller_; }
  [[nodiscard]] machines::Facts<machines::emergency::Fact> facts() const;
  /// The URI by which the P-CSCF is known to this UE.
  [[nodiscard]] std::string path() const;

  /// Applies the steps that do not depend on where the request goes. Call one of them, once.
  void prepare_emergency(bool via_s_cscf);
  void prepare_ordinary();
  /// Whether the request may go on after that; if not, it has been refused for its priority.
  [[nodiscard]] bool is_authorised() const { return authorised_; }

  [[nodiscard]] Attempt to_e_cscf(std::string_view e_cscf) const;
  [[nodiscard]] Attempt via_s_cscf(std::string_view e_cscf) const;
  [[nodiscard]] Attempt as_ordinary() const;

  /// 5.2.10.2 step 4, for a response on its way to the UE.
  void negotiate_keep_alive(sip::Message& response) const;

 private:
  /// The parts of the general originating procedures (5.2.6.3.3 and its siblings) that a clause may leave out.
  struct General {
    bool verify_route = true;
    bool route_to_ibcf = true;
    bool remove_preferred_identity = true;
    bool assert_identity = true;
    bool charging_vector = true;
    bool record_route = true;
  };
  struct RegisteredSteps;

  void choose_registration();
  void take_as(const Registration& registration);
  void prepare_unregistered();
  void prepare_registered(const RegisteredSteps& clause, bool via_s_cscf);
  void set_service_urn(spec::Req as_received, spec::Req deduced);
  void apply_general_procedures();
  void apply_general_routing(sip::Message& request) const;
  void add_second_identity(const RegisteredSteps& clause);
  void save_gruu(const RegisteredSteps& clause);
  void add_esnet(spec::Req requirement);
  [[nodiscard]] bool behind_nat() const;
  [[nodiscard]] bool offers_keep_alive() const;
  void set_keep(sip::Message& message, bool with_value) const;
  [[nodiscard]] const RegisteredSteps& registered_steps() const;

  Node& node_;
  const Config& config_;
  sip::ServerTransaction& transaction_;
  const sip::Incoming& received_;
  Location location_;
  Caller caller_ = Caller::unregistered;
  Registration registration_;  ///< Empty for an unregistered user.
  Sender sender_;
  const Network* home_ = nullptr;
  std::optional<std::string> service_;

  General general_;
  sip::Message prepared_;
  Dialog dialog_;
  bool authorised_ = false;
};

}  // namespace mayday::emergency
