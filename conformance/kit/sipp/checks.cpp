#include "mayday/conformance/kit/sipp/checks.hpp"

#include <fmt/format.h>

#include "mayday/conformance/kit/sipp/patterns.hpp"
#include "mayday/conformance/play/field_value.hpp"
#include "mayday/conformance/play/value_judge.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/field_names.hpp"

namespace mayday::conformance::sipp {
namespace {

using Demand = Match::Demand;

/// Parts of a test, each of which one expression may be able to say, and whether it has to hold or must not.
std::vector<std::pair<ValueTest, Demand>> parts_of(const ValueTest& test) {
  std::vector<std::pair<ValueTest, Demand>> parts;
  for (const auto member :
       {&ValueTest::equals, &ValueTest::starts_with, &ValueTest::uri, &ValueTest::at, &ValueTest::name_space}) {
    if (test.*member) parts.emplace_back(ValueTest{}, Demand::present).first.*member = test.*member;
  }
  if (!test.one_of.empty()) parts.emplace_back(ValueTest{.one_of = test.one_of}, Demand::present);
  if (test.at_least || test.at_most)
    parts.emplace_back(ValueTest{.at_least = test.at_least, .at_most = test.at_most}, Demand::present);
  for (const auto member : {&ValueTest::params, &ValueTest::uri_params}) {
    for (auto param : test.*member) {
      const auto demand = std::exchange(param.present, true) ? Demand::present : Demand::absent;
      if (auto barred = std::exchange(param.other_than, std::nullopt))
        parts.emplace_back(ValueTest{}, Demand::absent).first.*member = {{.name = param.name, .equals = barred}};
      parts.emplace_back(ValueTest{}, demand).first.*member = {param};
    }
  }
  for (const auto& inner : test.negated) parts.emplace_back(inner, Demand::absent);
  return parts;
}

class Checks {
 public:
  Checks(Reception& reception, Scene& scene) : reception_(reception), scene_(scene) {}

  std::vector<std::string> add(const MessageTest& test) {
    if (test.request_uri) {
      FieldPatterns patterns("", scene_);
      const auto uri = variable();
      reception_.matches.push_back({"", "^[^ ]+ ([^ ]+)", Demand::present, "_," + uri});
      check_value(uri, *test.request_uri, patterns, "a Request-URI");
    }
    for (const auto& field : test.fields) check_field(field);
    for (const auto& line : test.lines)
      in_header(R"(\r\n)" + exactly(scene_.expand(line)) + R"(\r\n)", Demand::present, "the line " + line);
    check_body(test);
    if (!test.xml.empty()) unchecked_.emplace_back("the XPath expressions on the body");
    if (test.source) unchecked_.emplace_back("the address that the message comes from");
    if (test.passport) unchecked_.emplace_back("the PASSporT");
    if (test.mcptt) unchecked_.emplace_back("the MCPTT bodies and keys");
    if (test.aka) unchecked_.emplace_back("the AKA response");
    return unchecked_;
  }

 private:
  [[nodiscard]] std::string variable() const {
    return fmt::format("{}_value{}", reception_.name, reception_.matches.size());
  }

  void demand(const std::string& source, const MaybeText& pattern, Demand what, const std::string& words) {
    if (pattern && pattern->find(stand_in_mark) == std::string::npos) {
      reception_.matches.push_back({source, *pattern, what, "_", words});
    } else if (!contains(unchecked_, words)) {
      unchecked_.push_back(words);
    }
  }

  void in_header(const MaybeText& pattern, Demand what, const std::string& words) {
    demand(header_of(reception_), pattern, what, words);
  }

  void check_value(const std::string& source, const ValueTest& test, FieldPatterns& patterns, const std::string& what) {
    for (const auto& [part, wanted] : parts_of(test)) {
      const auto pattern = patterns.meeting(part);
      demand(source, pattern ? MaybeText("^" + *pattern + "$") : pattern, wanted,
             fmt::format("{} {}{}", what, wanted == Demand::absent ? "not " : "", describe(part, scene_)));
    }
  }

  std::string first_value(const FieldPatterns& patterns) {
    const auto header = header_of(reception_);
    auto value = variable();
    reception_.matches.push_back(
        {header, fmt::format("{}({})", patterns.line(), patterns.value()), Demand::present, "_,_," + value});
    return value;
  }

  // The longest match ends with the last line, and the leftmost one that reaches the line's end is its last value.
  std::string last_value(const FieldPatterns& patterns) {
    const auto header = header_of(reception_);
    auto value = variable();
    reception_.matches.push_back(
        {header, fmt::format("^.*{}([^\\r]*)", patterns.line()), Demand::present, "_,_," + value + "_line"});
    reception_.matches.push_back(
        {value + "_line", fmt::format("[ \\t]*({})$", patterns.value()), Demand::present, "_," + value});
    return value;
  }

  void check_count(std::size_t count, const FieldPatterns& patterns, const std::string& name) {
    if (count > 0) in_header(patterns.at_least(count), Demand::present, fmt::format("at least {} {}", count, name));
    in_header(patterns.at_least(count + 1), Demand::absent, fmt::format("at most {} {}", count, name));
  }

  void check_values(const std::vector<ValueTest>& values, FieldPatterns& patterns, const std::string& name) {
    check_count(values.size(), patterns, name);
    for (std::size_t i = 0; i < values.size(); ++i) {
      for (const auto& [part, wanted] : parts_of(values[i])) {
        auto pattern = patterns.meeting(part);
        if (pattern) {
          pattern = fmt::format("{}{}({}{}){{{}}}{}", patterns.at_least(i + 1), *pattern, patterns.gap(),
                                patterns.value(), values.size() - i - 1, patterns.end());
        }
        in_header(pattern, wanted,
                  fmt::format("value {} of {} {}{}", i + 1, name, wanted == Demand::absent ? "not " : "",
                              describe(part, scene_)));
      }
    }
  }

  void check_same(const FieldTest& test, const std::string& label, FieldPatterns& patterns) {
    const auto& original = scene_.labelled(label);
    const auto name = sip::long_name(test.name);
    const auto words = fmt::format("{} as in \"{}\"", name, label);
    std::vector<ValueTest> values;
    bool known = original.sent && !iequals(name, "Via") && !iequals(name, "Call-ID");
    for (const auto text : original.message.values(name)) {
      const FieldValue value(name, text);
      known = known && text.find(stand_in_mark) == std::string_view::npos;
      auto& wanted = values.emplace_back();
      if (value.uri) wanted.uri = value.uri->text;
      if (!value.uri && !value.head.empty()) wanted.equals = value.head;
      for (const auto& param : value.params)
        wanted.params.push_back({.name = std::string(param.name), .equals = MaybeText(param.value)});
    }
    if (known) check_values(values, patterns, test.name);
    if (!known || !values.empty()) unchecked_.push_back(known ? "that no parameter is added to " + words : words);
  }

  void check_field(const FieldTest& test) {
    FieldPatterns patterns(test.name, scene_);
    const auto& name = test.name;
    const auto somewhere = [&](const ValueTest& one, Demand what, std::string_view which) {
      const auto pattern = patterns.meeting(one);
      in_header(pattern ? MaybeText(patterns.some_value() + *pattern + patterns.end()) : pattern, what,
                fmt::format("{}{} {}", which, name, describe(one, scene_)));
      return pattern;
    };
    if (test.absent)
      in_header(patterns.line(), *test.absent ? Demand::absent : Demand::present, (*test.absent ? "no " : "") + name);
    if (test.first) check_value(first_value(patterns), *test.first, patterns, "the first " + name);
    if (test.last) check_value(last_value(patterns), *test.last, patterns, "the last " + name);
    for (const auto& one : test.any) somewhere(one, Demand::present, "");
    for (const auto& one : test.none) somewhere(one, Demand::absent, "no ");
    if (const auto one = test.one ? somewhere(*test.one, Demand::present, "exactly one ") : std::nullopt) {
      in_header(fmt::format("{0}{1}({2}{3})*{2}{1}{4}", patterns.some_value(), *one, patterns.gap(), patterns.value(),
                            patterns.end()),
                Demand::absent, "no second such " + name);
    }
    if (test.count) check_count(*test.count, patterns, name);
    if (test.values) check_values(*test.values, patterns, name);
    if (test.same_as) check_same(test, *test.same_as, patterns);
  }

  void check_body(const MessageTest& test) {
    const std::string body = R"(^([^\r]+\r\n)+\r\n)";
    if (test.body_same_as) {
      const auto& original = scene_.labelled(*test.body_same_as);
      demand("", original.sent ? MaybeText(body + exactly(original.message.body()) + "$") : std::nullopt,
             Demand::present, fmt::format("the body of \"{}\"", *test.body_same_as));
    }
    for (const auto& text : test.body_contains)
      demand("", body + ".*" + exactly(scene_.expand(text)), Demand::present, "a body that has " + text);
    for (const auto& text : test.body_lacks)
      demand("", body + ".*" + exactly(scene_.expand(text)), Demand::absent, "a body that lacks " + text);
  }

  Reception& reception_;
  Scene& scene_;
  std::vector<std::string> unchecked_;
};

}  // namespace

std::string header_of(Reception& reception) {
  auto name = reception.name + "_header";
  if (std::ranges::none_of(reception.matches, [&](const Match& match) { return match.assign_to == name; }))
    reception.matches.push_back({"", R"(^([^\r]+\r\n)+)", Demand::present, name});
  return name;
}

std::vector<std::string> add_checks(Reception& reception, const MessageTest& test, Scene& scene) {
  return Checks(reception, scene).add(test);
}

// A CANCEL has the branch of its INVITE, so the method counts too. The two fields may come in either order.
std::string answer_pattern(const Record& request) {
  const auto branch = exactly(FieldValue("Via", request.message.first("Via")).params.value("branch")) + "[;, \\r]";
  return fmt::format("{0}.*{1}|{1}.*{0}", branch, fmt::format("[0-9] +{}\\r", exactly(request.message.method())));
}

std::set<int> codes_of(const MessageTest& test, const Scenario& scenario) {
  std::set<int> codes{100, 180, 181, 182, 183, 199, 200, 202, 300, 301, 302, 305, 380, 400, 401,
                      402, 403, 404, 405, 406, 407, 408, 410, 413, 414, 415, 416, 417, 420, 421,
                      422, 423, 428, 436, 437, 438, 480, 481, 482, 483, 484, 485, 486, 487, 488,
                      491, 493, 494, 500, 501, 502, 503, 504, 505, 513, 600, 603, 604, 606};
  for (const auto& step : scenario.steps) {
    if (const auto* const send = std::get_if<Send>(&step.action); send != nullptr && send->status != 0)
      codes.insert(send->status);
  }
  for (const auto& range : test.status) codes.insert(range.lowest);
  std::erase_if(codes, [&](int code) {
    const auto holds = [&](const StatusRange& range) { return range.lowest <= code && code <= range.highest; };
    return (!test.status.empty() && std::ranges::none_of(test.status, holds)) ||
           std::ranges::any_of(test.not_status, holds);
  });
  return codes;
}

}  // namespace mayday::conformance::sipp
