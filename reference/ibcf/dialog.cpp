#include "mayday/reference/ibcf/dialog.hpp"

#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/ibcf/screening.hpp"
#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::ibcf {
namespace {

using machines::step;
using machines::session::Effect;
using machines::session::Fact;
namespace clause = req::ts24229_5_10_3_2;

constexpr std::string_view charging_addresses = "P-Charging-Function-Addresses";

bool is_refresh(std::string_view method) { return method == "INVITE" || method == "UPDATE"; }

}  // namespace

Dialog::Dialog(sip::DialogProxy& proxy, const Config& config, const sip::Incoming& initial, bool emergency,
               std::shared_ptr<const bool> released)
    : ProxyDialog(proxy),
      config_(config),
      caller_(config.neighbour(initial.flow)),
      session_(initial.message.method() == "INVITE"),
      emergency_(emergency),
      released_(std::move(released)),
      expiry_(proxy.timers()) {}

bool Dialog::on_request(sip::Message& request, bool from_caller, const Flow& source,
                        sip::ServerTransaction* transaction) {
  if (from_caller) {
    screen_subsequent(request, config_.neighbour(source));
  } else {
    request.remove(charging_addresses);
  }
  if (const auto state = sip::parse_token_value(request.first("Subscription-State"));
      state && request.method() == "NOTIFY") {
    keep_subscription_for(state->params.value("expires"));
  }
  const auto& timer = config_.session_timer;
  if (!timer || !session_ || !is_refresh(request.method()) || !step(req::rfc4028_8_1::refreshes)) return true;
  if (!emergency_ && timer->is_too_small(request)) {
    timer->refuse(*transaction);
    return false;
  }
  timer->edit_request(request);
  return true;
}

void Dialog::on_response(sip::Message& response, const sip::Message& forwarded, bool to_caller) {
  if (!to_caller) {
    screen_subsequent(response, caller_);
  } else if (response.has(charging_addresses)) {
    charging_addresses_ = fmt::format("{}", fmt::join(response.values(charging_addresses), ", "));
    if (step(clause::response_screened)) response.remove(charging_addresses);
  }
  if (response.status() / 100 != 2) return;
  const auto method = forwarded.method();
  if (method == "SUBSCRIBE") keep_subscription_for(response.first("Expires"));
  if (!session_ || !is_refresh(method)) return;
  const auto interval = config_.session_timer ? SessionTimer::edit_response(response, forwarded) : std::nullopt;
  if (is_held() && (method == "INVITE" || machine_.state() != machines::session::State::early))
    fire(Event::accepted, interval);
}

void Dialog::on_hang_up() {
  if (session_) {
    fire(Event::hung_up);
  } else if (step(clause::step_2A_duration)) {
    forget();
  }
}

void Dialog::release() { fire(Event::release); }

// The notifier says that the time is up with one more NOTIFY, which has to get through.
void Dialog::keep_subscription_for(std::string_view seconds) {
  const auto duration = to_number(seconds, UINT32_MAX);
  if (session_ || !duration || !step(clause::step_2A_duration)) return;
  expiry_.start(std::chrono::seconds(*duration) + 64 * proxy().settings().t1, [this] { forget(); });
}

void Dialog::fire(Event event, std::optional<Time> interval) {
  const auto alive = shared_from_this();
  const auto facts = machines::Facts<Fact>()
                         .set(Fact::interval, interval.has_value())
                         .set(Fact::gateway, config_.gateway)
                         .set(Fact::released, *released_);
  for (const auto effect : machine_.fire(event, facts)) {
    switch (effect) {
      case Effect::start_timer: expiry_.start(interval.value_or(Time(0)), [this] { fire(Event::expired); }); break;
      case Effect::stop_timer: expiry_.stop(); break;
      case Effect::send_byes:
        send("BYE", false);
        send("BYE", true);
        break;
      case Effect::forget:
        expiry_.stop();
        proxy().transport().indicate({"session-ended",
                                      {{"call_id", call_id()},
                                       {"cause", event == Event::expired   ? "expired"
                                                 : event != Event::hung_up ? "released"
                                                                           : "hung-up"},
                                       {"charging_addresses", charging_addresses_}}});
        forget();
        break;
    }
  }
}

}  // namespace mayday::ibcf
