// One value of a header field, given to the URI grammar and to that of every typed value.

#include "mayday/reference/sip/values.hpp"

#include "mayday/reference/passport/detail/date.hpp"
#include "mayday/reference/sip/message.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using namespace sip;

bool same(const Params& a, const Params& b) {
  return std::ranges::equal(a, b, [](auto& x, auto& y) { return x.name == y.name && x.value == y.value; });
}

bool same(const NameAddr& a, const NameAddr& b) {
  return a.display_name == b.display_name && a.uri.text == b.uri.text && same(a.params, b.params);
}

bool same(const Via& a, const Via& b) {
  return a.protocol == b.protocol && a.version == b.version && a.transport == b.transport && a.host == b.host &&
         a.port == b.port && same(a.params, b.params);
}

bool same(const CSeq& a, const CSeq& b) { return a.number == b.number && a.method == b.method; }
bool same(const TokenValue& a, const TokenValue& b) { return a.value == b.value && same(a.params, b.params); }
bool same(const ResourceValue& a, const ResourceValue& b) {
  return a.name_space == b.name_space && a.priority == b.priority;
}
bool same(const Interval& a, const Interval& b) { return a.seconds == b.seconds && same(a.params, b.params); }
bool same(const MediaType& a, const MediaType& b) {
  return a.type == b.type && a.subtype == b.subtype && same(a.params, b.params);
}

std::string print(const NameAddr& value) { return value.text(); }
std::string print(const Via& value) { return value.text(); }
std::string print(const CSeq& value) { return fmt::format("{} {}", value.number, value.method); }
std::string print(const TokenValue& value) { return std::string(value.value) + value.params.text(); }
std::string print(const ResourceValue& value) { return fmt::format("{}.{}", value.name_space, value.priority); }
std::string print(const Interval& value) { return std::to_string(value.seconds) + value.params.text(); }
std::string print(const Params& value) { return value.text().substr(1); }
std::string print(const MediaType& value) {
  return fmt::format("{}/{}{}", value.type, value.subtype, value.params.text());
}

template <class T>
void check_value(Result<T> (*parse)(std::string_view), std::string_view input) {
  const auto value = parse(input);
  if (!value) {
    require_sound(value.error(), input);
    return;
  }
  const auto text = print(*value);
  const auto again = parse(text);
  require(again && same(*again, *value), "a printed value parses to the same", text);
}

void check_uri(std::string_view input) {
  const auto uri = parse_uri(input);
  if (!uri) {
    require_sound(uri.error(), input);
    return;
  }
  require(uri->text == input, "a URI's text is all of the input");
  if (const auto failure = check_strictly(*uri)) require_sound(*failure, input);
  const auto colon = input.find(':');
  require(equivalent(input, lower(input.substr(0, colon)).append(input.substr(colon))), "a scheme has no case");
  require(uri->scheme != Scheme::tel || number_of(*uri), "a tel URI has a number");

  const auto bracketed = fmt::format("<{}>", input);
  const auto address = parse_name_addr(bracketed);
  require(address && address->uri.text == input, "any URI may stand in angle brackets");
  require(split_list(bracketed + ", " + bracketed).size() == 2, "a list is not split within a URI");
}

void check(std::string_view input) {
  check_uri(input);
  check_value(parse_name_addr, input);
  check_value(parse_identity, input);
  check_value(parse_via, input);
  check_value(parse_cseq, input);
  check_value(parse_media_type, input);
  check_value(parse_resource_value, input);
  check_value(parse_token_value, input);
  check_value(parse_retry_after, input);
  check_value(parse_charging_vector, input);
  check_value(parse_interval, input);
  if (const auto date = passport::parse_date(input); date && date->time_since_epoch().count() < 253'402'300'800)
    require(passport::parse_date(passport::format_date(*date)) == date, "a printed date parses to the same");
  for (const auto rule : {check_token, check_call_id, check_date, check_warning, check_privacy, check_host}) {
    const auto failure = rule(input);
    if (failure) require_sound(*failure, input);
    require(failure || !check_text(input), "a typed value is text");
  }
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mayday::fuzz::check(mayday::fuzz::as_text(data, size));
  return 0;
}
