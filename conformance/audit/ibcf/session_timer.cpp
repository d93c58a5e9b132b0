#include <fmt/core.h>

#include "mayday/conformance/audit/ibcf/entering.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/ibcf.hpp"

namespace mayday::audit {
namespace {

constexpr std::uint32_t least_interval = 90;  // RFC 4028 4.

std::optional<std::uint32_t> seconds_in(const Seen& seen, std::string_view name) {
  const auto interval = sip::parse_interval(seen.message.first(name));
  return interval ? std::optional(interval->seconds) : std::nullopt;
}

std::string refresher_in(const Seen& seen) {
  const auto interval = sip::parse_interval(seen.message.first("Session-Expires"));
  return interval ? lower(interval->params.value("refresher")) : "";
}

// RFC 4028 8.1.
void check_min_se(const Case& the, const Seen& received, const Seen& sent, std::uint32_t minimum) {
  namespace clause = req::rfc4028_8_1;
  const auto before = seconds_in(received, "Min-SE");
  const auto after = seconds_in(sent, "Min-SE");
  const auto asked = seconds_in(received, "Session-Expires");
  if (has_tag(received, "Supported", "timer")) {
    return the.check_field(clause::min_se_untouched, before == after, sent, "Min-SE", shown(received, "Min-SE"));
  }
  if (before)
    the.check_field(clause::min_se_untouched, after >= before, sent, "Min-SE", "a Min-SE that is not lowered");
  if (asked && *asked < minimum) {
    the.check_field(clause::min_se, after.value_or(least_interval) >= minimum, sent, "Min-SE",
                    fmt::format("a Min-SE of at least {}", minimum));
  }
}

void check_interval(const Case& the, const Seen& received, const Seen& sent, const ibcf::SessionTimer& timer) {
  namespace clause = req::rfc4028_8_1;
  constexpr std::string_view name = "Session-Expires";
  const auto asked = seconds_in(received, name);
  const auto given = seconds_in(sent, name);
  const auto floor = std::max(least_interval, seconds_in(sent, "Min-SE").value_or(0));
  if (the.exchange.in_dialog()) the.check_field(clause::refreshes, given.has_value(), sent, name, "a Session-Expires");
  if (!asked) {
    the.check_field(clause::insert, given && refresher_in(sent).empty(), sent, name,
                    "a Session-Expires without a refresher");
  }
  if (!given) return;
  the.check_field(clause::not_below_min_se, asked && *asked < floor ? *given == floor : *given >= floor, sent, name,
                  fmt::format("an interval of {} {}", asked && *asked < floor ? "exactly" : "at least", floor));
  if (!asked) return;
  the.check_field(clause::refresher, refresher_in(received) == refresher_in(sent), sent, name,
                  "the refresher that came");
  if (*asked >= floor) {
    the.check_field(clause::no_increase, *given <= *asked, sent, name,
                    fmt::format("an interval of at most {}", *asked));
  }
  if (const auto most = std::max(timer.interval, floor); *asked > most) {
    the.check_field(clause::reduce, *given <= most, sent, name, fmt::format("the configured interval of {}", most));
  }
}

// RFC 4028 8.2.
void check_success(const Case& the, const Seen& forwarded, const Seen& received, const Seen& sent) {
  namespace clause = req::rfc4028_8_2;
  constexpr std::string_view name = "Session-Expires";
  const auto interval = seconds_in(forwarded, name);
  if (received.flaw) return;
  if (received.message.has(name) || !has_tag(forwarded, "Supported", "timer")) {
    the.check_field(
        clause::unchanged,
        seconds_in(received, name) == seconds_in(sent, name) && refresher_in(received) == refresher_in(sent), sent,
        name, shown(received, name));
  } else if (interval) {
    const bool required = has_tag(sent, "Require", "timer");
    the.check_field(
        clause::caller_refreshes, required && seconds_in(sent, name) == interval && refresher_in(sent) == "uac", sent,
        required ? name : "Require", fmt::format("Session-Expires: {};refresher=uac and Require: timer", *interval));
  }
}

}  // namespace

void check_session_timer(const Case& the, const Entering& entry) {
  const auto& exchange = the.exchange;
  const auto& request = *exchange.request;
  if (!entry.config.session_timer || request.flaw || exchange.back_to_back) return;
  const auto& timer = *entry.config.session_timer;
  for (const auto& branch : exchange.branches) {
    check_interval(the, request, *branch.request, timer);
    check_min_se(the, request, *branch.request, timer.minimum);
  }
  const auto* const final = exchange.final();
  if (final == nullptr) return;
  if (const auto* const source = exchange.source_of(*final); source != nullptr && final->status() < 300) {
    check_success(the, *exchange.branch_of(*source)->request, *source, *final);
  } else if (final->status() == 422 && the.is_own(*final)) {
    the.check_field(req::rfc4028_8_1::status_422,
                    has_tag(request, "Supported", "timer") && seconds_in(*final, "Min-SE") == timer.minimum, *final,
                    "Min-SE",
                    fmt::format("a 422 only for a caller that supports timers, with Min-SE: {}", timer.minimum));
  }
}

}  // namespace mayday::audit
