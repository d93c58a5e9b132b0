#pragma once

#include "mayday/reference/emergency/registration.hpp"
#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/sip/stack/stack.hpp"

namespace mayday::emergency {

/// The P-CSCF's subscription to a user's registration state (RFC 3680; TS 24.229 5.2.3, second-hand). It is renewed
/// for as long as this object lives.
class RegSubscription : public std::enable_shared_from_this<RegSubscription> {
 public:
  RegSubscription(sip::Stack& stack, const Registration& registration);

  void subscribe();
  /// Whether a request with this subscription's Call-ID is one of its NOTIFYs.
  [[nodiscard]] bool owns(const sip::Incoming& request) const;
  /// Takes note of the subscription's state in such a NOTIFY.
  void notified(const sip::Message& notify);
  [[nodiscard]] const std::string& call_id() const { return dialog_.call_id; }

 private:
  class Pending;
  void accepted(const sip::Message& response);
  void renew_within(std::uint64_t seconds);

  sip::Stack& stack_;
  Address local_;
  std::string path_;
  std::string tag_;
  sip::DialogState dialog_;
  bool established_ = false;
  bool terminated_ = false;
  std::uint32_t sequence_ = 0;
  Timer renewal_;
};

/// The identities that a reginfo document (RFC 3680 5) reports as no longer registered with this contact.
Result<std::vector<std::string>> ended_identities(std::string_view document, const Registration& registration);

}  // namespace mayday::emergency
