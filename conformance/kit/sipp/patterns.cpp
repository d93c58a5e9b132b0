#include "mayday/conformance/kit/sipp/patterns.hpp"

#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/field_names.hpp"
#include "mayday/reference/sip/uri.hpp"

namespace mayday::conformance::sipp {
namespace {

constexpr std::string_view blanks = "[ \\t]*";
constexpr std::string_view before_uri = R"((("[^"\r]*"|[^"<,\r])*<)?)";

std::string pattern_for(std::string_view text, bool loose) {
  std::string pattern;
  while (!text.empty()) {
    const char c = text.front();
    const char small = lower(c);
    std::size_t length = 1;
    if (text.starts_with(unique_mark) || text.starts_with(stand_in_mark)) {
      // The second is left as it is, so that the caller can see that the pattern is of no use.
      length = text.starts_with(unique_mark) ? unique_mark.size() : stand_in_mark.size();
      pattern += text.starts_with(unique_mark) ? "[0-9a-z]+" : stand_in_mark;
    } else if (loose && small >= 'a' && small <= 'z') {
      pattern += fmt::format("[{}{}]", static_cast<char>(small - 'a' + 'A'), small);
    } else if (loose && (c == ' ' || c == '\t')) {
      if (!pattern.ends_with("[ \\t]+")) pattern += "[ \\t]+";
    } else if (contains(std::string_view(".[]()*+?{}|$"), c)) {
      pattern += fmt::format("[{}]", c);
    } else {
      pattern += c == '\r' ? "\\r" : c == '\n' ? "\\n" : c == '^' ? "\\^" : c == '\\' ? "[\\\\]" : std::string(1, c);
    }
    text.remove_prefix(length);
  }
  return pattern;
}

}  // namespace

std::string exactly(std::string_view text) { return pattern_for(text, false); }
std::string loosely(std::string_view text) { return pattern_for(text, true); }

FieldPatterns::FieldPatterns(std::string_view name, Scene& scene)
    : scene_(scene), name_(sip::long_name(name)), is_list_(sip::is_list(name_)) {
  auto names = loosely(name_);
  for (char letter = 'a'; letter <= 'z'; ++letter) {
    const std::string compact(1, letter);
    if (name_.size() > 1 && iequals(sip::long_name(compact), name_)) names += "|" + loosely(compact);
  }
  name_and_colon_ = fmt::format("({0}){1}:{1}", names, blanks);
  value_ = fmt::format(R"(("[^"\r]*"|<[^>\r]*>|[^"<{}\r])*)", is_list_ ? "," : "");
}

std::string FieldPatterns::some_value() const {
  return is_list_ ? fmt::format("{}({},{})*", line(), value_, blanks) : line();
}

std::string FieldPatterns::gap() const {
  return fmt::format(R"(({}\r\n(.*\r\n)?{}))", is_list_ ? fmt::format(",{}|", blanks) : "", name_and_colon_);
}

std::string FieldPatterns::at_least(std::size_t count) const {
  return count <= 1 ? line() : fmt::format("{}({}{}){{{}}}", line(), value_, gap(), count - 1);
}

MaybeText FieldPatterns::meeting(const ValueTest& test) {
  const auto start = head(test);
  if (!start || !test.negated.empty() || test.params.size() + test.uri_params.size() > 1) return std::nullopt;
  const auto rest = fmt::format("{}(;{})?", blanks, value_);
  const auto whole = fmt::format("{}({})(([;?][^>\\r]*)?>)?", before_uri, *start);
  if (test.params.empty() && test.uri_params.empty()) return start->empty() ? value_ : whole + rest;

  const auto wanted = parameter(test.params.empty() ? test.uri_params.front() : test.params.front());
  if (!wanted) return std::nullopt;
  if (test.params.empty()) {
    const auto lead = start->empty() ? "[^<>,\\r]*" : fmt::format("({})(;[^>,\\r]*)?", *start);
    return fmt::format("{}{};{}(([;?][^>\\r]*)?>)?{}", before_uri, lead, *wanted, rest);
  }
  const auto lead = !start->empty()                       ? whole + rest + ";"
                    : iequals(name_, "P-Charging-Vector") ? fmt::format("({};)?", value_)
                                                          : value_ + ";";
  return fmt::format("{}{}{}{}", lead, blanks, *wanted, rest);
}

// Empty if the test asks nothing of what comes before the parameters.
MaybeText FieldPatterns::head(const ValueTest& test) {
  if (test.at_least || test.at_most) return std::nullopt;
  std::vector<MaybeText> demands;
  if (test.equals) demands.emplace_back(loosely(trim(scene_.expand(*test.equals))));
  if (test.starts_with) demands.emplace_back(loosely(scene_.expand(*test.starts_with)) + "[^;>,\\r]*");
  if (test.name_space) demands.emplace_back(loosely(*test.name_space) + "[.][^;, \\r]+");
  if (test.uri) demands.push_back(uri(scene_.expand(*test.uri)));
  if (test.at) demands.emplace_back(at(*test.at));
  if (!test.one_of.empty()) {
    auto choices = test.one_of;
    for (auto& choice : choices) choice = loosely(trim(scene_.expand(choice)));
    demands.emplace_back(fmt::format("{}", fmt::join(choices, "|")));
  }
  if (demands.empty()) return "";
  return demands.size() == 1 && demands.front() != "" ? demands.front() : std::nullopt;
}

MaybeText FieldPatterns::uri(const std::string& text) {
  const auto parsed = sip::parse_uri(text);
  if (!parsed || contains(text, '%') || contains(text, '?')) return std::nullopt;
  const auto at_sign = text.find('@');
  const auto bare = text.substr(0, text.find(';', at_sign == std::string::npos ? 0 : at_sign));
  const auto colon = bare.find(':') + 1;
  auto pattern = loosely(bare.substr(0, colon));
  const bool is_tel = istarts_with(bare, "tel:");
  if (is_tel) {
    // RFC 3966 4: visual separators do not count.
    for (const char c : bare.substr(colon))
      pattern += contains(std::string_view("-.()"), c) ? "" : loosely({&c, 1}) + "[-.()]*";
  } else {
    const auto host = at_sign == std::string::npos ? colon : at_sign + 1;
    pattern += exactly(bare.substr(colon, host - colon)) + loosely(bare.substr(host));
  }
  // RFC 3261 19.1.4: only some parameters have to be in both.
  std::vector<std::string> needed;
  for (const auto& param : parsed->params) {
    if (is_tel || contains(std::array{"user", "ttl", "method", "maddr", "transport"}, lower(param.name)))
      needed.push_back(loosely(param.value ? fmt::format("{}={}", param.name, *param.value) : param.name));
  }
  if (needed.size() > 1) return std::nullopt;
  return needed.empty() ? pattern : fmt::format("{}(;[^>,\\r]*)?;{}", pattern, needed.front());
}

std::string FieldPatterns::at(const std::string& parties) {
  auto names = scene_.parties({parties});
  if (contains(names, scene_.role())) {
    for (const auto& entry : scene_.stage().cast.product) {
      if (entry.first != scene_.role()) names.push_back(entry.first);
    }
  }
  std::vector<std::string> places;
  for (const auto& name : names) {
    const auto address = scene_.address_of(name);
    places.push_back(fmt::format("{}(:{}){}", loosely(address.host()), address.port, address.port == 5060 ? "?" : ""));
    if (!scene_.stage().aliases.contains(name)) continue;
    for (const auto& alias : scene_.stage().aliases.at(name))
      places.push_back(fmt::format("{}(:{})?", loosely(alias), address.port));
  }
  const auto lead = iequals(name_, "Via") ? "[^;,\\r]*[ \\t]" : loosely("sip") + "[Ss]?:([^@>,\\r]*@)?";
  return fmt::format("{}({})", lead, fmt::join(places, "|"));
}

MaybeText FieldPatterns::parameter(const ParamTest& test) {
  if (!test.present || test.other_than || (test.equals && test.starts_with)) return std::nullopt;
  auto name = loosely(test.name);
  const auto is = fmt::format("{0}={0}", blanks);
  constexpr std::string_view more = "[^\";,>\\r]";
  if (test.equals) return fmt::format("{}{}\"?{}\"?", name, is, loosely(sip::unquote(scene_.expand(*test.equals))));
  if (test.starts_with)
    return fmt::format("{}{}\"?{}{}*\"?", name, is, exactly(scene_.expand(*test.starts_with)), more);
  if (test.has_value == false) return name;
  return fmt::format(R"({}({}("[^"\r]+"|{}+)){})", name, is, more, test.has_value ? "" : "?");
}

}  // namespace mayday::conformance::sipp
