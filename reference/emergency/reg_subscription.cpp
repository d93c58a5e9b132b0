#include "mayday/reference/emergency/reg_subscription.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/base/xml.hpp"
#include "mayday/reference/emergency/identity.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {
namespace {

constexpr std::uint64_t requested_seconds = 3761;  // The default of RFC 3680 4.4.

bool is_terminated(const pugi::xml_node& node) {
  return std::string_view(node.attribute("state").value()) == "terminated";
}

bool is_contact_of(const pugi::xml_node& contact, const Registration& registration) {
  return std::ranges::any_of(contact.children(), [&](const pugi::xml_node& child) {
    const auto uri = sip::parse_uri(trim(child.child_value()));
    return local_name(child) == "uri" && uri && !uri->params.has("sos") &&
           sip::equivalent(uri->text, registration.contact);
  });
}

bool has_ended(const pugi::xml_node& element, const Registration& registration) {
  bool reported_ended = false;
  for (const auto& contact : element.children()) {
    if (local_name(contact) != "contact" || !is_contact_of(contact, registration)) continue;
    if (!is_terminated(contact)) return false;
    reported_ended = true;
  }
  return reported_ended || is_terminated(element);
}

}  // namespace

/// Does not keep the subscription alive, so that a deregistration ends it even with a SUBSCRIBE under way.
class RegSubscription::Pending : public sip::ClientTransaction::User {
 public:
  explicit Pending(std::weak_ptr<RegSubscription> subscription) : subscription_(std::move(subscription)) {}

  void on_response(const sip::Incoming& response) override {
    const auto subscription = subscription_.lock();
    if (subscription && response.message.status() / 100 == 2) subscription->accepted(response.message);
  }

 private:
  std::weak_ptr<RegSubscription> subscription_;
};

RegSubscription::RegSubscription(sip::Stack& stack, const Registration& registration)
    : stack_(stack),
      local_(registration.flow.local),
      path_(registration.path),
      tag_(stack.random().token()),
      renewal_(stack.timers()) {
  const auto sip_identity = first_identity(registration, sip::Scheme::sip);
  const std::string user(sip_identity.empty() ? registration.address_of_record : sip_identity);
  dialog_ = {stack.random().token() + stack.random().token(), fmt::format("<sip:{}>;tag={}", local_.text(), tag_),
             fmt::format("<{}>", user), user, registration.registrar_route};
}

void RegSubscription::subscribe() {
  auto request = dialog_.make_request("SUBSCRIBE", ++sequence_);
  const auto hop = sip::choose_next_hop(request, stack_.settings(), local_);
  if (!hop) return;
  request.append("Contact", fmt::format("<sip:{}>", hop->flow.local.text()));
  request.append("P-Asserted-Identity", fmt::format("<{}>", path_));
  request.append("Event", "reg");
  request.append("Accept", "application/reginfo+xml");
  request.append("Expires", std::to_string(requested_seconds));
  stack_.send_request(std::move(request), *hop, std::make_shared<Pending>(weak_from_this()));
}

void RegSubscription::accepted(const sip::Message& response) {
  if (!std::exchange(established_, true)) {
    auto made = sip::DialogState::of_client(response);
    dialog_.remote = std::move(made.remote);
    if (!made.remote_target.empty()) {
      dialog_.remote_target = std::move(made.remote_target);
      dialog_.route = std::move(made.route);
    }
  }
  renew_within(to_number(response.first("Expires"), requested_seconds).value_or(requested_seconds));
}

bool RegSubscription::owns(const sip::Incoming& request) const {
  return request.message.method() == "NOTIFY" && request.envelope.to_tag() == tag_;
}

void RegSubscription::notified(const sip::Message& notify) {
  const auto state = sip::parse_token_value(notify.first("Subscription-State"));
  if (!state) return;
  if (iequals(state->value, "terminated")) {
    terminated_ = true;
    renewal_.stop();
  } else if (const auto seconds = to_number(state->params.value("expires"), requested_seconds);
             seconds && established_) {
    renew_within(*seconds);
  }
}

void RegSubscription::renew_within(std::uint64_t seconds) {
  if (terminated_ || seconds == 0 || !machines::step(req::ts24229_5_2_3::refresh)) return;
  renewal_.start(Time(seconds * 500), [this] { subscribe(); });
}

Result<std::vector<std::string>> ended_identities(std::string_view document, const Registration& registration) {
  pugi::xml_document xml;
  if (auto failure = parse_xml(document, xml)) return *failure;
  std::vector<std::string> ended;
  for (const auto& element : xml.document_element().children()) {
    if (local_name(element) == "registration" && has_ended(element, registration)) {
      ended.emplace_back(element.attribute("aor").value());
    }
  }
  return ended;
}

}  // namespace mayday::emergency
