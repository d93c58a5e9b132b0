#include "mayday/conformance/play/value_judge.hpp"

#include <utility>

#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

bool meets(const sip::Params& params, const ParamTest& test, Scene& scene) {
  const auto* const param = params.find(test.name);
  if (param == nullptr || !test.present) return (param != nullptr) == test.present;
  const auto value = sip::unquote(param->value.value_or(""));
  const auto is = [&](const std::string& text) { return sip::same_host(value, sip::unquote(scene.expand(text))); };
  return (!test.has_value || *test.has_value == !value.empty()) && (!test.equals || is(*test.equals)) &&
         (!test.other_than || !is(*test.other_than)) &&
         (!test.starts_with || value.starts_with(scene.expand(*test.starts_with)));
}

bool is_equivalent(const sip::Uri& uri, const std::string& text, Scene& scene) {
  const auto wanted = sip::parse_uri(text);
  // A test that can never hold would let "none" and "not" pass unearned.
  if (!wanted && !text.empty())
    scene.complain(fmt::format("\"{}\" is no URI: {}", printable(text), wanted.error().message));
  return wanted && sip::equivalent(uri, *wanted);
}

std::string describe(const ParamTest& test, std::string_view kind, Scene& scene) {
  auto text = fmt::format("{} {} {}", test.present ? "having" : "lacking", kind, test.name);
  if (test.equals) text += "=" + scene.expand(*test.equals);
  if (test.has_value) text += *test.has_value ? " with a value" : " without a value";
  if (test.starts_with) text += " that starts with " + scene.expand(*test.starts_with);
  if (test.other_than) text += " other than " + scene.expand(*test.other_than);
  return text;
}

}  // namespace

bool meets(const FieldValue& value, const ValueTest& test, Scene& scene) {
  if (test.equals && value.head != FieldValue::normalise(scene.expand(*test.equals))) return false;
  const auto is_head = [&](const std::string& text) { return value.head == FieldValue::normalise(scene.expand(text)); };
  if (!test.one_of.empty() && std::ranges::none_of(test.one_of, is_head)) return false;
  if (test.starts_with && !value.head.starts_with(FieldValue::normalise(scene.expand(*test.starts_with)))) return false;
  if (test.uri && !(value.uri && is_equivalent(*value.uri, scene.expand(*test.uri), scene))) return false;
  if (test.at && std::ranges::none_of(scene.parties({*test.at}), [&](const std::string& party) {
        return scene.is_at(party, value.host, value.port);
      })) {
    return false;
  }
  if (test.at_least || test.at_most) {
    const auto number = to_number(value.head, test.at_most.value_or(INT64_MAX));
    if (!number || std::cmp_less(*number, test.at_least.value_or(0))) return false;
  }
  if (test.name_space) {
    const auto resource = sip::parse_resource_value(value.text);
    if (!resource || !iequals(resource->name_space, *test.name_space)) return false;
  }
  return std::ranges::all_of(test.params, [&](auto& one) { return meets(value.params, one, scene); }) &&
         std::ranges::all_of(test.uri_params,
                             [&](auto& one) { return value.uri && meets(value.uri->params, one, scene); }) &&
         std::ranges::none_of(test.negated, [&](auto& one) { return meets(value, one, scene); });
}

std::string describe(const ValueTest& test, Scene& scene) {
  std::vector<std::string> parts;
  if (test.equals) parts.push_back("equal to " + scene.expand(*test.equals));
  if (!test.one_of.empty()) parts.push_back(fmt::format("one of {}", fmt::join(test.one_of, ", ")));
  if (test.starts_with) parts.push_back("starting with " + scene.expand(*test.starts_with));
  if (test.uri) parts.push_back("equivalent to " + scene.expand(*test.uri));
  if (test.at) parts.push_back(fmt::format("at {}", fmt::join(scene.parties({*test.at}), " or ")));
  if (test.at_least) parts.push_back(fmt::format("of at least {}", *test.at_least));
  if (test.at_most) parts.push_back(fmt::format("of at most {}", *test.at_most));
  if (test.name_space) parts.push_back("in namespace " + *test.name_space);
  for (const auto& one : test.params) parts.push_back(describe(one, "the parameter", scene));
  for (const auto& one : test.uri_params) parts.push_back(describe(one, "the URI parameter", scene));
  for (const auto& one : test.negated) parts.push_back("not " + describe(one, scene));
  return fmt::format("{}", fmt::join(parts, " and "));
}

}  // namespace mayday::conformance
