#include "mayday/reference/ibcf/session_timer.hpp"

#include <fmt/core.h>

#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::ibcf {
namespace {

using machines::step;
namespace requests = req::rfc4028_8_1;
namespace responses = req::rfc4028_8_2;

// RFC 4028 4 and 5.
constexpr std::uint32_t least = 90;

bool supports_timer(const sip::Message& request) { return sip::has_option(request, "Supported", "timer"); }

Result<sip::Interval> interval_in(const sip::Message& message, std::string_view name) {
  return sip::parse_interval(message.first(name));
}

void set_seconds(sip::Message& message, std::string_view name, std::uint32_t seconds, const sip::Params& params) {
  message.set(name, std::to_string(seconds) + params.text());
}

}  // namespace

SessionTimer SessionTimer::read(const Json& json) {
  json.keys({"interval_s", "min_s"});
  SessionTimer timer;
  timer.minimum = static_cast<std::uint32_t>(json["min_s"].integer(least, INT32_MAX, least));
  timer.interval = static_cast<std::uint32_t>(
      json["interval_s"].integer(timer.minimum, INT32_MAX, std::max(timer.interval, timer.minimum)));
  return timer;
}

bool SessionTimer::is_too_small(const sip::Message& request) const {
  const auto asked = interval_in(request, "Session-Expires");
  return asked && asked->seconds < minimum && supports_timer(request) && step(requests::status_422);
}

void SessionTimer::refuse(sip::ServerTransaction& transaction) const {
  auto response = transaction.make_response(422);
  response.append("Min-SE", std::to_string(minimum));
  transaction.respond(response);
}

// A field that does not parse counts as absent.
void SessionTimer::edit_request(sip::Message& request) const {
  const auto asked = interval_in(request, "Session-Expires");
  const auto min_se = interval_in(request, "Min-SE");
  auto floor = std::max(least, min_se ? min_se->seconds : 0);
  const bool leaves_min_se = (supports_timer(request) || floor >= minimum) && step(requests::min_se_untouched);
  if (asked && asked->seconds < minimum && !leaves_min_se && step(requests::min_se)) {
    floor = minimum;
    set_seconds(request, "Min-SE", floor, min_se ? min_se->params : sip::Params());
  }
  auto seconds = interval;
  if (asked && (asked->seconds <= interval ? step(requests::no_increase) : !step(requests::reduce)))
    seconds = asked->seconds;
  if (seconds < floor && step(requests::not_below_min_se)) seconds = floor;
  if (asked) {
    if (seconds != asked->seconds)
      set_seconds(request, "Session-Expires", seconds, step(requests::refresher) ? asked->params : sip::Params());
  } else if (step(requests::insert)) {
    set_seconds(request, "Session-Expires", seconds, {});
  }
}

std::optional<Time> SessionTimer::edit_response(sip::Message& response, const sip::Message& forwarded) {
  const auto asked = interval_in(forwarded, "Session-Expires");
  const bool settled = (response.has("Session-Expires") || !supports_timer(forwarded)) && step(responses::unchanged);
  if (!settled && asked && step(responses::caller_refreshes)) {
    response.set("Session-Expires", fmt::format("{};refresher=uac", asked->seconds));
    if (!sip::has_option(response, "Require", "timer")) response.append("Require", "timer");
  }
  const auto agreed = interval_in(response, "Session-Expires");
  return agreed ? std::optional<Time>(std::chrono::seconds(std::max(least, agreed->seconds))) : std::nullopt;
}

}  // namespace mayday::ibcf
