#include "proxies/properties.hpp"

#include "mayday/reference/sip/values.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

bool is_from_untrusted(const Cause& cause) {
  const auto* const received = std::get_if<Bytes>(&cause.input);
  return received != nullptr && received->flow.remote.ip == "127.0.0.12";
}

bool has_priority(const sip::Message& message, std::string_view value) {
  return contains(message.values("Resource-Priority"), value);
}

bool is_sos(const Cause& cause) { return cause.request != nullptr && cause.request->uri() == "urn:service:sos"; }

bool has_dial_string(const Cause& cause) {
  return cause.request != nullptr && cause.request->uri().starts_with("sip:*272");
}

// TS 24.229 5.10.3.2.
void check_entry(const sip::Message& request, const Cause& cause) {
  require(request.method() != "BYE" || !std::holds_alternative<Tick>(cause.input), "no-other-bye", request.text());
  if (!is_initial_request(request) || !is_from_untrusted(cause)) return;
  require(!request.has("P-Charging-Vector") && !request.has("P-Asserted-Identity") &&
              !request.has("P-Private-Network-Indication"),
          "enters-screened", request.text());
  if (cause.request == nullptr) return;
  for (const auto route : request.values("Route"))
    require(!route.ends_with(";orig>"), "no-orig-from-outside", request.text());
  const bool goes_to_e_cscf = request.first("Route") == "<sip:127.0.0.1:6001;lr>" && has_priority(request, "esnet.1");
  require(goes_to_e_cscf == is_sos(cause) || request.method() == "NEW", "emergency-goes-to-e-cscf", request.text());
}

}  // namespace

bool is_initial_request(const sip::Message& message) {
  const auto to = sip::parse_name_addr(message.first("To"));
  return message.is_request() && message.method() != "CANCEL" && to && !to->params.has("tag");
}

void ProxyProperties::check(const sip::Message& output, const Cause& cause) {
  if (!output.is_request()) {
    // The statuses of RFC 4412 and RFC 8224, and the one for a caller who is not authorised.
    const bool over_priority = contains(std::array{403, 417, 428, 436, 437, 438}, output.status());
    require(role_ == "ibcf" || !is_sos(cause) || !over_priority, "emergency-never-dropped", output.text());
    return;
  }
  if (role_ == "verifier") check_verified(output);
  if (role_ == "ibcf") check_entry(output, cause);
  if (cause.request != nullptr && is_initial_request(output)) check_values(output, cause);
}

void ProxyProperties::check_verified(const sip::Message& request) {
  require(!has_priority(request, "ets.0"), "no-unverified-priority", request.text());
  if (!contains(request.values("Priority-Verstat"), "RPH-Validation-Passed")) return;
  const auto to = sip::parse_name_addr(request.first("To"));
  const auto values = request.values("Resource-Priority");
  require(values.size() == 1 && iequals(values[0], "ets.2") && to && to->uri.user.find("199") != std::string_view::npos,
          "verified-only-if-authorised", request.text());
  verified_calls_.emplace(request.first("Call-ID"), request.first("Identity").substr(0, 100));
  require(verified_calls_.size() <= 2, "one-call-for-a-token", request.text());
}

void ProxyProperties::check_values(const sip::Message& request, const Cause& cause) const {
  const auto& given = *cause.request;
  const auto text = request.text();
  // Nobody here knows a PIN, so the AS may go only by this profile.
  const bool is_granted = role_ == "priority-as" && has_dial_string(cause);
  require(!is_granted ||
              (!is_from_untrusted(cause) && contains(given.values("P-Asserted-Identity"), "<sip:carol@ims.example>")),
          "only-authorised-priority", text);
  require(!is_granted || has_priority(request, "wps.2"), "authorised-priority-arrives", text);
  for (const auto value : request.values("Resource-Priority")) {
    const bool is_temporary = value == "ets.4" && has_dial_string(cause);
    require(is_granted ? value == "wps.2" || value == "foo.1"
                       : has_priority(given, value) || is_temporary || (value == "esnet.1" && is_sos(cause)),
            "only-authorised-priority", text);
  }
  if (role_ == "s-cscf") {
    require(has_dial_string(cause) || request.first("Route") != "<sip:127.0.0.1:6050;lr>",
            "only a dial string leads to the AS", text);
  } else if (role_ == "signer") {
    require(
        !is_from_untrusted(cause) || !request.has("Identity") || request.first("Identity") == given.first("Identity"),
        "nothing is signed for a stranger", text);
  } else if (role_ == "transit") {
    require(request.values("Resource-Priority") == given.values("Resource-Priority") &&
                request.first("Identity") == given.first("Identity"),
            "a transit network passes the markings as they are", text);
  }
}

}  // namespace mayday::fuzz
