#include "mayday/reference/priority/border.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/priority/granted_dialog.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::priority {
namespace {

using machines::step;

}  // namespace

BorderConfig BorderConfig::read(const Json& json, const Surroundings& surroundings,
                                std::vector<std::string_view> keys_of_role) {
  keys_of_role.insert(keys_of_role.end(),
                      {"priority", "next_hop", "callee_hosts", "emergency_numbers", "asserted_identity"});
  BorderConfig config{sip::ProxySettings::read(json, std::move(keys_of_role)), Scheme::read(json["priority"])};
  config.next_hop = config.proxy.sip.read_next_hop(json["next_hop"]);
  for (const auto& item : json["emergency_numbers"].items()) config.emergency_numbers.push_back(read_number(item));
  config.asserted_identity = json["asserted_identity"].boolean(false);
  config.epoch = surroundings.epoch;
  return config;
}

BorderRequest::BorderRequest(sip::DialogProxy& proxy, const BorderConfig& config,
                             std::shared_ptr<sip::ServerTransaction> transaction)
    : InitialContext(proxy, std::move(transaction)), proxy_(proxy), config_(config) {}

std::chrono::sys_seconds BorderRequest::now() const {
  return std::chrono::floor<std::chrono::seconds>(config_.epoch + stack().timers().now());
}

void BorderRequest::strip_markings() {
  strip(draft());
  if (is_emergency() && step(req::mps_pr_9_1_6_004::emergency)) {
    for (const std::string_view name : {"Require", "Proxy-Require"})
      draft().remove_if(name, [](std::string_view tag) { return iequals(tag, option_tag); });
  }
}

void BorderRequest::cross() {
  granted_ = understood(draft(), config_.scheme);
  send_on(config_.next_hop);
}

void BorderRequest::report(std::string_view cause, std::string_view detail) {
  stack().transport().indicate({"refused",
                                {{"call_id", std::string(request().envelope.call_id)},
                                 {"cause", std::string(cause)},
                                 {"detail", std::string(detail)}}});
}

void BorderRequest::reject(const passport::Refusal& refusal) {
  transaction().respond(passport::status_of(refusal.cause),
                        fmt::format("{}: {}", passport::name_of(refusal.cause), refusal.detail));
}

std::shared_ptr<sip::ProxyDialog> BorderRequest::make_dialog() {
  return std::make_shared<GrantedDialog>(proxy_, config_.scheme, granted_);
}

}  // namespace mayday::priority
