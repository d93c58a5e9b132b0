#include "mayday/conformance/vectors/tests.hpp"

#include <pugixml.hpp>

#include "mayday/conformance/vectors/mcptt_parts.hpp"

namespace mayday::conformance {
namespace {

void require_some(const Json& json) {
  if (json.required().members().empty()) json.complain("this test asks for nothing, so it could not fail");
}

std::optional<bool> maybe_bool(const Json& json) { return json ? std::optional(json.boolean()) : std::nullopt; }

std::vector<ParamTest> read_param_tests(const Json& json) {
  std::vector<ParamTest> tests;
  for (const auto& [name, test] : json.members()) {
    if (test.is_bool()) {
      tests.push_back({.name = name, .present = test.boolean()});
    } else if (test.is_string()) {
      tests.push_back({.name = name, .equals = test.string()});
    } else {
      require_some(test.keys({"has_value", "starts_with", "not"}));
      tests.push_back(
          {name, true, maybe_bool(test["has_value"]), {}, maybe_text(test["starts_with"]), maybe_text(test["not"])});
    }
  }
  return tests;
}

ValueTest read_value_test(const Json& json) {
  require_some(json.keys({"equals", "one_of", "starts_with", "uri", "at", "namespace", "params", "uri_params", "not",
                          "at_least", "at_most"}));
  ValueTest test{maybe_text(json["equals"]),
                 maybe_text(json["starts_with"]),
                 maybe_text(json["uri"]),
                 maybe_text(json["at"]),
                 maybe_text(json["namespace"]),
                 read_param_tests(json["params"]),
                 read_param_tests(json["uri_params"])};
  test.one_of = one_or_more_strings(json["one_of"]);
  if (json["at_least"]) test.at_least = json["at_least"].integer(0, UINT32_MAX);
  if (json["at_most"]) test.at_most = json["at_most"].integer(0, UINT32_MAX);
  if (json["not"]) test.negated.push_back(read_value_test(json["not"]));
  return test;
}

std::vector<ValueTest> read_value_tests(const std::vector<Json>& items) {
  std::vector<ValueTest> tests;
  tests.reserve(items.size());
  for (const auto& item : items) tests.push_back(read_value_test(item));
  return tests;
}

FieldTest read_field_test(const std::string& name, const Json& json) {
  require_some(json.keys({"absent", "count", "first", "last", "values", "any", "one", "none", "same_as"}));
  FieldTest test{.name = name, .absent = maybe_bool(json["absent"])};
  if (json["count"]) test.count = json["count"].integer(0, INT32_MAX);
  if (json["first"]) test.first = read_value_test(json["first"]);
  if (json["last"]) test.last = read_value_test(json["last"]);
  if (json["one"]) test.one = read_value_test(json["one"]);
  if (json["values"]) test.values = read_value_tests(json["values"].items());
  test.any = read_value_tests(json["any"].one_or_more());
  test.none = read_value_tests(json["none"].one_or_more());
  test.same_as = maybe_text(json["same_as"]);
  return test;
}

StatusRange read_status(const Json& json) {
  if (!json.is_string()) {
    const auto status = static_cast<int>(json.integer(100, 699));
    return {status, status, std::to_string(status)};
  }
  const auto which = static_cast<int>(json.choice({"final", "failure", "1xx", "2xx", "3xx", "4xx", "5xx", "6xx"}));
  if (which < 2) return {200 + 100 * which, 699, json.string()};
  return {100 * (which - 1), 100 * which - 1, json.string()};
}

void check_xpath(const std::string& expression, const Json& json) {
  try {
    const pugi::xpath_query query(expression.c_str());
  } catch (const pugi::xpath_exception& error) {
    json.complain(std::string("the key is no XPath 1.0 expression: ") + error.what());
  }
}

}  // namespace

MaybeText maybe_text(const Json& json) { return json ? MaybeText(json.string()) : std::nullopt; }

std::optional<Transport> maybe_transport(const Json& json) {
  return json ? std::optional(static_cast<Transport>(json.choice({"udp", "tcp"}))) : std::nullopt;
}

std::vector<std::string> one_or_more_strings(const Json& json) {
  std::vector<std::string> all;
  for (const auto& item : json.one_or_more()) all.push_back(item.string());
  return all;
}

MessageTest read_message_test(const Json& json) {
  json.keys({"method", "status", "not_status", "answers", "request_uri", "headers", "has_line", "body", "transport",
             "source", "passport", "mcptt", "aka"});
  MessageTest test{maybe_text(json["method"]), maybe_text(json["answers"]), maybe_text(json["source"])};
  for (const auto& item : json["status"].one_or_more()) test.status.push_back(read_status(item));
  for (const auto& item : json["not_status"].one_or_more()) test.not_status.push_back(read_status(item));
  if (const auto uri = json["request_uri"]) {
    test.request_uri = uri.is_string() ? ValueTest{.uri = uri.string()} : read_value_test(uri);
  }
  for (const auto& [name, field] : json["headers"].members()) test.fields.push_back(read_field_test(name, field));
  test.lines = one_or_more_strings(json["has_line"]);
  const auto body = json["body"].keys({"same_as", "xml", "contains", "lacks"});
  test.body_contains = one_or_more_strings(body["contains"]);
  test.body_lacks = one_or_more_strings(body["lacks"]);
  test.body_same_as = maybe_text(body["same_as"]);
  test.xml = body["xml"].string_map();
  for (const auto& [expression, value] : body["xml"].members()) check_xpath(expression, value);
  if (const auto passport = json["passport"]) {
    if (!passport.is_bool()) {
      static_cast<void>(passport.keys({"key", "claims", "x5u", "canonical"})["key"].string() +
                        passport["x5u"].string(""));
      if (!passport["canonical"].boolean(true)) passport["canonical"].complain("expected true");
    }
    for (const auto& [pointer, value] :
         passport.is_object() ? passport["claims"].members() : decltype(json.members())()) {
      if (!pointer.starts_with('/')) value.complain("the key has to be a JSON Pointer, which starts with /");
    }
    test.passport = passport;
  }
  test.mcptt = read_mcptt_test(json["mcptt"]);
  test.aka = maybe_text(json["aka"]);
  test.transport = maybe_transport(json["transport"]);
  return test;
}

}  // namespace mayday::conformance
