#include "mayday/reference/passport/detail/date.hpp"

#include <array>

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::passport {
namespace {

namespace chrono = std::chrono;

constexpr std::array weekdays{"Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"};
constexpr std::array months{"Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

}  // namespace

std::string format_date(chrono::sys_seconds time) {
  const auto day = chrono::floor<chrono::days>(time);
  const chrono::year_month_day date(day);
  const chrono::hh_mm_ss clock(time - day);
  return fmt::format("{}, {:02} {} {:04} {:02}:{:02}:{:02} GMT", weekdays.at(chrono::weekday(day).c_encoding()),
                     static_cast<unsigned>(date.day()), months.at(static_cast<unsigned>(date.month()) - 1),
                     static_cast<int>(date.year()), clock.hours().count(), clock.minutes().count(),
                     clock.seconds().count());
}

std::optional<chrono::sys_seconds> parse_date(std::string_view value) {
  const auto text = sip::unfold(value);
  if (sip::check_date(text)) return std::nullopt;
  // The grammar fixes every column: "Sun, 06 Nov 1994 08:49:37 GMT".
  const auto number = [&](std::size_t at, std::size_t width) {
    return static_cast<int>(to_number(text.substr(at, width), 9999).value_or(0));
  };
  const auto month = std::ranges::find_if(months, [&](const char* name) { return iequals(name, text.substr(8, 3)); });
  const auto date = chrono::year(number(12, 4)) / static_cast<int>(month - months.begin() + 1) / number(5, 2);
  if (!date.ok()) return std::nullopt;
  return chrono::sys_days(date) + chrono::hours(number(17, 2)) + chrono::minutes(number(20, 2)) +
         chrono::seconds(number(23, 2));
}

}  // namespace mayday::passport
