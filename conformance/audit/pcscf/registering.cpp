#include "mayday/conformance/audit/pcscf/origination.hpp"
#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/reference/base/xml.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/sip.hpp"

// REGISTER and the reg event package: TS 24.229 5.2.10.1 and 5.2.3, and RFC 3327.
namespace mayday::audit {
namespace {

void check_subscription(const Case& the, const Binding& binding) {
  const auto& exchange = the.exchange;
  const auto& subscribe = binding.events->subscribe;
  const auto kind = req::ts24229_5_2_10_1::registration_kind;
  const bool changed_kind = binding.emergency != binding.asked_as_emergency;
  if (binding.unsure || binding.renewed || exchange.forwarded() == nullptr) return;
  if (binding.emergency) {
    const auto rule = req::ts24229_5_2_10_1::no_subscription;
    if (subscribe) {
      if (changed_kind)
        the.check(kind, false, *subscribe, "sos in the 200 makes an emergency registration", "it subscribes");
      return the.check(rule, false, *subscribe, "no subscription after an emergency registration", "it is for reg");
    }
    if (the.end() < binding.granted + reaction) return the.undecided(rule, "the capture ends too soon");
    the.held(rule);
  } else if (subscribe) {
    the.held(req::ts24229_5_2_3::subscribe);
  } else {
    if (!the.subject.complete) return the.undecided(req::ts24229_5_2_3::subscribe, "the REGISTER may be a refresh");
    if (binding.events->ended) return;
    return the.lacks(req::ts24229_5_2_3::subscribe, {*exchange.request, binding.granted}, "a SUBSCRIBE for reg");
  }
  if (changed_kind) the.held(kind);
}

void check_notify(const Case& the, const Binding& binding) {
  const auto& notify = *the.exchange.request;
  const auto* const final = the.exchange.final();
  const auto& events = *binding.events;
  pugi::xml_document document;
  if (final == nullptr || may_be_refused(notify) || token_in(notify, "Event") != "reg") return;
  if (final->status() >= 300 &&
      (binding.unsure || notify.at + reaction > std::min(binding.expires, events.expires.value_or(binding.expires)) ||
       (events.ended && *events.ended < notify.order) || notify.from != events.subscribe->to ||
       notify.envelope.call_id != events.subscribe->envelope.call_id || parse_xml(notify.message.body(), document))) {
    return;
  }
  the.check(req::ts24229_5_2_3::notify, final->status() < 300, *final, "a 200 to the NOTIFY",
            final->message.start_line());
}

}  // namespace

void check_registering(const Case& the, const emergency::Config& config) {
  const auto& exchange = the.exchange;
  const auto& request = *exchange.request;
  const auto& granted = std::any_cast<const Sender&>(exchange.context).granted;
  if (exchange.is("NOTIFY")) return check_notify(the, *granted);
  const auto contacts = uris_in(request, "Contact");
  const bool sos = std::ranges::any_of(contacts, [](const sip::Uri& uri) { return uri.params.has("sos"); });
  for (const auto& branch : exchange.branches) {
    const auto& sent = *branch.request;
    check_from_ue(the, request, sent, config, sos);
    if (sos && !config.esnet.empty()) {
      the.check_field(req::ts24229_5_2_10_1::register_esnet, has_esnet(sent), sent, "Resource-Priority",
                      "Resource-Priority in the namespace esnet");
    }
    const auto path = uris_in(sent, "Path");
    const bool on_top = !path.empty() &&
                        (the.subject.names_node(path.front()) || !has_uri(uris_in(request, "Path"), path.front().text));
    // The RFC asks it only of a proxy that wants later requests.
    the.lenient(path.empty()).check_field(req::rfc3327_5_2::path, on_top, sent, "Path", "the P-CSCF first in Path");
  }
  check_responses_cross(the, config, true);
  if (granted) check_subscription(the, *granted);
}

}  // namespace mayday::audit
