#include "mayday/conformance/play/judge.hpp"

#include <fmt/format.h>

#include "mayday/conformance/play/association.hpp"
#include "mayday/conformance/play/credentials.hpp"
#include "mayday/conformance/play/mcptt.hpp"
#include "mayday/conformance/play/value_judge.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/base/xml.hpp"
#include "mayday/reference/sip/field_names.hpp"
#include "mayday/reference/sip/multipart.hpp"

namespace mayday::conformance {
namespace {

using MaybeMismatch = std::optional<Mismatch>;

int stage_of(int status) { return status == 100 ? 0 : status < 200 ? 1 : 2; }

std::vector<FieldValue> values_of(const sip::Message& message, std::string_view name) {
  std::vector<FieldValue> values;
  for (const auto text : message.values(name)) values.emplace_back(name, text);
  return values;
}

/// What the field test asks for that the values do not give.
MaybeText unmet(const std::vector<FieldValue>& values, const FieldTest& test, Scene& scene) {
  const auto& name = test.name;
  const auto count = [&](const ValueTest& one) {
    return std::ranges::count_if(values, [&](const FieldValue& value) { return meets(value, one, scene); });
  };
  const auto say = [&](std::string_view which, const ValueTest& one) {
    return fmt::format("{}{} {}", which, name, describe(one, scene));
  };
  if (test.absent && *test.absent != values.empty()) return (*test.absent ? "no " : "") + name;
  if (test.first && (values.empty() || !meets(values.front(), *test.first, scene)))
    return say("the first ", *test.first);
  if (test.last && (values.empty() || !meets(values.back(), *test.last, scene))) return say("the last ", *test.last);
  if (test.one && count(*test.one) != 1) return say(values.empty() ? "" : "exactly one ", *test.one);
  for (const auto& one : test.any) {
    if (count(one) == 0) return say("", one);
  }
  for (const auto& one : test.none) {
    if (count(one) != 0) return say("no ", one);
  }
  const auto wanted = test.values ? std::optional(test.values->size()) : test.count;
  if (wanted && *wanted != values.size()) return fmt::format("{} {} value{}", *wanted, name, *wanted == 1 ? "" : "s");
  for (std::size_t i = 0; test.values && i < values.size(); ++i) {
    if (!meets(values[i], (*test.values)[i], scene)) return say(fmt::format("value {} of ", i + 1), (*test.values)[i]);
  }
  if (test.same_as) {
    const auto& original = scene.labelled(*test.same_as).message;
    if (!std::ranges::equal(values, values_of(original, sip::long_name(name)), &FieldValue::is_equivalent_to)) {
      return fmt::format("{} as in \"{}\": {}", name, *test.same_as, fmt::join(original.values(name), ", "));
    }
  }
  return std::nullopt;
}

MaybeMismatch judge_fields(const Record& record, const MessageTest& test, Scene& scene) {
  for (const auto& field : test.fields) {
    const auto name = sip::long_name(field.name);
    if (const auto expected = unmet(values_of(record.message, name), field, scene)) {
      const auto found = record.message.values(name);
      return Mismatch{*expected, found.empty() ? fmt::format("no {} header", name)
                                               : fmt::format("{}: {}", name, fmt::join(found, ", "))};
    }
  }
  const auto header = std::string_view(record.bytes).substr(0, record.bytes.find("\r\n\r\n") + 2);
  for (const auto& line : test.lines) {
    const auto wanted = scene.expand(line);
    if (header.find("\r\n" + wanted + "\r\n") != std::string_view::npos) continue;
    const auto* const similar =
        record.message.find(sip::long_name(trim(std::string_view(wanted).substr(0, wanted.find(':')))));
    return Mismatch{"the line " + wanted, similar != nullptr ? std::string(similar->line) : "no such line"};
  }
  return std::nullopt;
}

// The XML may be the whole body or one of its parts.
std::string_view xml_in(const sip::Body& body) {
  if (body.parts.empty()) return body.type.ends_with("xml") ? body.content : "";
  for (const auto& part : body.parts) {
    if (const auto found = xml_in(part); !found.empty()) return found;
  }
  return "";
}

MaybeMismatch judge_body(const Record& record, const MessageTest& test, Scene& scene) {
  const auto content = record.message.body();
  if (test.body_same_as) {
    const auto original = scene.labelled(*test.body_same_as).message.body();
    if (content != original) {
      const auto same = std::ranges::mismatch(content, original).in1 - content.begin();
      return Mismatch{fmt::format("the {} body bytes of \"{}\"", original.size(), *test.body_same_as),
                      fmt::format("{} bytes, which differ from byte {} on", content.size(), same)};
    }
  }
  for (const auto* const list : {&test.body_contains, &test.body_lacks}) {
    const bool wanted = list == &test.body_contains;
    for (const auto& text : *list) {
      if ((content.find(scene.expand(text)) != std::string_view::npos) != wanted)
        return Mismatch{fmt::format("a body that {} \"{}\"", wanted ? "has" : "lacks", scene.expand(text)),
                        std::string(content)};
    }
  }
  if (test.xml.empty()) return std::nullopt;
  const auto body = sip::parse_body(record.message);
  const auto xml = body && !body->parts.empty() ? xml_in(*body) : content;
  pugi::xml_document document;
  if (const auto failure = parse_xml(xml, document))
    return Mismatch{"an XML body", xml.empty() ? "none" : failure->message};
  for (const auto& [expression, value] : test.xml) {
    const auto found = pugi::xpath_query(expression.c_str()).evaluate_string(document);
    if (trim(found) != scene.expand(value)) {
      return Mismatch{fmt::format("an XML body in which {} is \"{}\"", expression, value), "\"" + found + "\""};
    }
  }
  return std::nullopt;
}

}  // namespace

bool is_of_kind(const Record& record, const MessageTest& test, Scene& scene) {
  if (!test.is_for_response()) {
    return test.method ? record.is_request() && record.message.method() == scene.expand(*test.method) : record.is_sip;
  }
  if (!record.is_response() || (test.method && record.cseq().method != scene.expand(*test.method))) return false;
  if (test.answers && !record.answers(scene.labelled(*test.answers))) return false;
  const int stage = stage_of(record.message.status());
  return test.status.empty() || std::ranges::any_of(test.status, [&](const StatusRange& range) {
           return stage_of(range.lowest) <= stage && stage <= stage_of(range.highest);
         });
}

MaybeMismatch judge(const Record& record, const MessageTest& test, Scene& scene) {
  const auto& message = record.message;
  const auto in_range = [&](const StatusRange& range) {
    return range.lowest <= message.status() && message.status() <= range.highest;
  };
  if (!is_of_kind(record, test, scene) || !(test.status.empty() || std::ranges::any_of(test.status, in_range))) {
    return Mismatch{"", record.is_sip ? message.start_line() : record.caption()};
  }
  if (const auto barred = std::ranges::find_if(test.not_status, in_range); barred != test.not_status.end()) {
    return Mismatch{"another status than " + barred->text, message.start_line()};
  }
  if (test.request_uri && !meets(FieldValue::of_uri(message.uri()), *test.request_uri, scene)) {
    return Mismatch{"a Request-URI " + describe(*test.request_uri, scene), std::string(message.uri())};
  }
  if (test.transport && *test.transport != record.flow.transport) {
    return Mismatch{fmt::format("the transport {}", name_of(*test.transport)),
                    std::string(name_of(record.flow.transport))};
  }
  if (test.source && scene.address_of(*test.source) != record.flow.remote) {
    return Mismatch{"the source " + scene.address_of(*test.source).text(), record.flow.remote.text()};
  }
  if (auto mismatch = judge_fields(record, test, scene)) return mismatch;
  if (auto mismatch = test.passport ? judge_token(record, *test.passport, scene) : std::nullopt) return mismatch;
  if (auto mismatch = test.mcptt ? judge_mcptt(record, *test.mcptt, scene) : std::nullopt) return mismatch;
  if (auto mismatch = test.aka ? judge_aka(record, *test.aka, scene) : std::nullopt) return mismatch;
  return judge_body(record, test, scene);
}

std::string describe_kind(const MessageTest& test) {
  if (!test.is_for_response()) return test.method.value_or("message");
  std::vector<std::string_view> codes;
  codes.reserve(test.status.size());
  for (const auto& range : test.status) codes.emplace_back(range.text);
  auto text = fmt::format("{}{}response", fmt::join(codes, " or "), codes.empty() ? "" : " ");
  if (test.answers || test.method)
    text += fmt::format(" (for {})", test.answers ? "\"" + *test.answers + "\"" : test.method.value_or(""));
  return text;
}

bool matches_hex(std::string_view bytes, std::string_view pattern) {
  auto hex = to_hex(bytes);
  if (pattern.ends_with('*')) {
    pattern.remove_suffix(1);
    hex.resize(std::min(hex.size(), pattern.size()));
  }
  return std::ranges::equal(hex, pattern, [](char got, char wanted) { return wanted == '.' || got == lower(wanted); });
}

}  // namespace mayday::conformance
