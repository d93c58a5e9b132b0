#include "mayday/reference/priority/markings.hpp"

#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/verify.hpp"
#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::priority {
namespace {

using machines::step;

}  // namespace

Values understood(const sip::Message& message, const Scheme& scheme) {
  Values found;
  for (const auto value : message.values("Resource-Priority")) {
    if (scheme.rank(value)) found.push_back(lower(value));
  }
  return found;
}

bool is_marked(const sip::Message& message, const Scheme& scheme) {
  return std::ranges::any_of(message.values("Resource-Priority"), [&](std::string_view value) {
    return scheme.rank(value) || !sip::parse_resource_value(value);
  });
}

bool demands_priority(const sip::Message& request) {
  return request.has("Resource-Priority") && sip::has_option(request, "Require", option_tag);
}

void keep_only(sip::Message& message, const Scheme& scheme, const std::function<bool(const std::string&)>& allowed) {
  std::vector<std::string> namespaces;
  message.remove_if("Resource-Priority", [&](std::string_view value) {
    if (!sip::parse_resource_value(value)) return true;
    if (!scheme.rank(value) && step(req::rfc4412_4_6_2::not_understood)) return false;
    if (!allowed(lower(value)) || contains(namespaces, namespace_of(value))) return true;
    namespaces.push_back(namespace_of(value));
    return false;
  });
}

void mark(sip::Message& message, const Scheme& scheme, const Values& values) {
  keep_only(message, scheme, [](const std::string& /*value*/) { return false; });
  message.remove_if("Resource-Priority", [&](std::string_view value) {
    return std::ranges::count(values, namespace_of(value), namespace_of) > 0;
  });
  if (!values.empty()) message.append("Resource-Priority", fmt::format("{}", fmt::join(values, ", ")));
}

void strip(sip::Message& message) {
  message.remove("Resource-Priority");
  message.remove_if("Identity",
                    [](std::string_view value) { return !passport::rph_certificate_url(value).value_or("").empty(); });
}

void remove_verstat(sip::Message& message) {
  if (message.has(verstat_field) && step(req::mps_pr_9_1_6_005::from_outside)) message.remove(verstat_field);
}

void refuse_as_unknown(sip::ServerTransaction& transaction, const Scheme& scheme) {
  auto response = transaction.make_response(417);
  response.append("Warning", sip::make_warning(transaction.request().flow.local.text(),
                                               "none of the Resource-Priority values is known here"));
  if (step(req::rfc4412_4_6_2::accept))
    response.append("Accept-Resource-Priority", fmt::format("{}", fmt::join(scheme.values(), ", ")));
  transaction.respond(response);
}

bool is_emergency_uri(const sip::Uri& uri, const std::vector<std::string>& numbers) {
  const auto number = sip::number_of(uri);
  return sip::emergency_service_of(uri) || (number && contains(numbers, *number));
}

bool is_emergency_call(const sip::Incoming& request, const std::vector<std::string>& numbers) {
  return is_emergency_uri(request.envelope.uri, numbers) || is_emergency_uri(request.envelope.to.uri, numbers) ||
         sip::has_option(request.message, "Priority", "psap-callback") ||
         std::ranges::count(request.message.values("Resource-Priority"), "esnet", namespace_of) > 0;
}

}  // namespace mayday::priority
