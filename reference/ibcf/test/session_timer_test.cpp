#include "mayday/reference/ibcf/session_timer.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace mayday::ibcf {
namespace {

std::uint32_t any_seconds() { return *rc::gen::element(90U, 91U, 599U, 600U, 601U, 1800U, 7200U, UINT32_MAX); }

// Each assertion is a rule of RFC 4028 8.1.
RC_GTEST_PROP(SessionTimer, EditsARequestOnlyAsAProxyMay, (bool supported, bool has_interval, bool has_minimum)) {
  const auto minimum = any_seconds();
  const SessionTimer timer{std::max(minimum, any_seconds()), minimum};
  const auto asked = any_seconds();
  const auto least = has_minimum ? any_seconds() : 90;
  auto request = sip::Message::request("INVITE", "sip:bob@ims.example");
  if (supported) request.append("Supported", "100rel, timer");
  if (has_interval) request.append("Session-Expires", std::to_string(asked) + ";refresher=uas");
  if (has_minimum) request.append("Min-SE", std::to_string(least));
  RC_ASSERT(timer.is_too_small(request) == (supported && has_interval && asked < minimum));

  timer.edit_request(request);
  const auto interval = *sip::parse_interval(request.first("Session-Expires"));
  const auto floor = request.has("Min-SE") ? sip::parse_interval(request.first("Min-SE"))->seconds : 90;
  RC_ASSERT(interval.params.value("refresher") == (has_interval ? "uas" : ""));
  RC_ASSERT(floor >= least && interval.seconds >= floor);
  if (supported) RC_ASSERT(floor == least && request.has("Min-SE") == has_minimum);
  if (has_interval) RC_ASSERT(interval.seconds <= std::max(asked, floor));
  if (has_interval && !supported) RC_ASSERT(interval.seconds >= minimum);
}

}  // namespace
}  // namespace mayday::ibcf
