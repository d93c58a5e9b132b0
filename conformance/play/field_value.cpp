#include "mayday/conformance/play/field_value.hpp"

#include <map>

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/detail/identity.hpp"

namespace mayday::conformance {
namespace {

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::any_of(names, [&](std::string_view one) { return iequals(one, name); });
}

std::map<std::string, std::string> comparable(const sip::Params& params, bool is_via) {
  std::map<std::string, std::string> all;
  for (const auto& param : params) {
    if (is_via && is_one_of(param.name, {"received", "rport", "keep"})) continue;
    all[lower(param.name)] = lower(sip::unquote(param.value.value_or("")));
  }
  return all;
}

}  // namespace

FieldValue::FieldValue(std::string_view name, std::string_view value)
    : text(value), head(normalise(value)), is_case_sensitive_(iequals(name, "Call-ID")) {
  if (is_case_sensitive_) return;
  if (const auto via = iequals(name, "Via") ? sip::parse_via(value) : Error{}) {
    is_via_ = true;
    params = via->params;
    host = via->host;
    port = via->port;
    auto bare = *via;
    bare.params = {};
    head = lower(bare.text());
  } else if (const auto cseq = iequals(name, "CSeq") ? sip::parse_cseq(value) : Error{}) {
    head = fmt::format("{} {}", cseq->number, lower(cseq->method));
  } else if (const auto number = to_number(value, UINT32_MAX)) {
    head = std::to_string(*number);
  } else if (const auto interval =
                 is_one_of(name, {"Session-Expires", "Min-SE"}) ? sip::parse_interval(value) : Error{}) {
    head = std::to_string(interval->seconds);
    params = interval->params;
  } else if (const auto identity = iequals(name, "Identity") ? passport::parse_identity(value) : Error{}) {
    head = normalise(identity->token);
    params = identity->params;
    params.set("info", identity->info);
  } else if (const auto vector = iequals(name, "P-Charging-Vector") ? sip::parse_charging_vector(value) : Error{}) {
    head.clear();
    params = *vector;
  } else if (const auto address = is_one_of(name, {"P-Asserted-Identity", "P-Preferred-Identity"})
                                      ? sip::parse_identity(value)
                                      : sip::parse_name_addr(value)) {
    uri = address->uri;
    params = address->params;
    host = address->uri.host;
    port = address->uri.port;
    head = normalise(address->uri.text);
  } else if (const auto type = sip::parse_media_type(value)) {
    head = lower(fmt::format("{}/{}", type->type, type->subtype));
    params = type->params;
  } else if (const auto token = sip::parse_token_value(value)) {
    head = lower(token->value);
    params = token->params;
  }
}

FieldValue FieldValue::of_uri(std::string_view uri) {
  FieldValue value("P-Asserted-Identity", uri);  // Whose parameters are all the URI's, too.
  return value;
}

std::string FieldValue::normalise(std::string_view text) {
  std::string result;
  for (const char c : trim(text)) {
    const bool blank = c == ' ' || c == '\t' || c == '\r' || c == '\n';
    if (!blank || !result.ends_with(' ')) result += blank ? ' ' : lower(c);
  }
  return result;
}

bool FieldValue::is_equivalent_to(const FieldValue& other) const {
  if (is_case_sensitive_) return text == other.text;
  const bool same_head = uri && other.uri ? sip::equivalent(*uri, *other.uri) : head == other.head;
  return same_head && comparable(params, is_via_) == comparable(other.params, is_via_);
}

}  // namespace mayday::conformance
