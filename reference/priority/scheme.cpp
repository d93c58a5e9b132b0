#include "mayday/reference/priority/scheme.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/values.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::priority {
namespace {

std::vector<std::string> counting(int from, int to) {
  std::vector<std::string> levels{std::to_string(from)};
  while (from != to) levels.push_back(std::to_string(from += from < to ? 1 : -1));
  return levels;
}

// Highest first: RFC 4412 10.2 to 10.6, RFC 7135 3 and RFC 8101 3.
std::map<std::string, std::vector<std::string>, std::less<>> registered() {
  return {{"dsn", {"flash-override", "flash", "immediate", "priority", "routine"}},
          {"drsn", {"flash-override-override", "flash-override", "flash", "immediate", "priority", "routine"}},
          {"q735", counting(0, 4)},
          {"ets", counting(0, 4)},
          {"wps", counting(0, 4)},
          {"esnet", counting(4, 0)},
          {"mcpttp", counting(15, 0)},
          {"mcpttq", counting(15, 0)}};
}

std::string_view level_of(std::string_view value) { return value.substr(value.find('.') + 1); }

}  // namespace

std::string namespace_of(std::string_view value) { return lower(value.substr(0, value.find('.'))); }

std::string read_esnet(const Json& json) {
  if (!json || json.is_null() || (json.is_bool() && !json.boolean())) return "";
  // RFC 7135 3.
  return "esnet." + std::to_string(json.choice({"esnet.0", "esnet.1", "esnet.2", "esnet.3", "esnet.4"}));
}

std::string read_number(const Json& json) {
  const auto text = "tel:" + replace_all(json.string(), "#", "%23");
  const auto uri = sip::parse_uri(text);
  const auto number = uri && uri->params.empty() ? sip::number_of(*uri) : std::nullopt;
  if (!number) json.complain("expected digits, * and #, or + and digits");
  return number.value_or("");
}

Scheme Scheme::read(const Json& json) {
  json.keys({"namespaces", "custom", "dial_strings", "temporary", "subscription"});
  auto known = registered();
  for (const auto& [name, levels] : json["custom"].members()) {
    const auto [entry, added] = known.try_emplace(lower(name));
    if (!added) levels.complain("there already is such a namespace");
    for (const auto& item : levels.items()) {
      const auto level = lower(item.string());
      if (!sip::parse_resource_value(fmt::format("{}.{}", name, level)))
        item.complain("a namespace and a priority are tokens without a dot");
      if (contains(entry->second, level)) item.complain("this priority is listed twice");
      entry->second.push_back(level);
    }
    if (entry->second.empty()) levels.complain("name at least one priority");
  }
  Scheme scheme;
  static const auto usual = Json::parse(R"(["esnet", "ets", "wps"])", "the default namespaces");
  scheme.read_order(json["namespaces"] ? json["namespaces"] : *usual, known);
  for (const auto& item : json["dial_strings"].items()) scheme.dial_strings_.push_back(read_number(item));
  std::ranges::sort(scheme.dial_strings_, std::greater(), &std::string::size);
  for (const auto& value : scheme.values_) {
    if (namespace_of(value) != "esnet") scheme.temporary_ = {value};
  }
  if (json["temporary"]) scheme.temporary_ = scheme.read_values(json["temporary"]);
  if (scheme.temporary_.empty() && !scheme.dial_strings_.empty()) json["temporary"].required();
  scheme.by_subscription_ = json["subscription"].boolean(true);
  return scheme;
}

void Scheme::read_order(const Json& json, const Namespaces& known) {
  std::size_t next = 0;
  for (const auto& item : json.items()) {
    const auto whole = item.is_string() ? known.find(lower(item.string())) : known.end();
    if (whole != known.end()) {
      for (const auto& level : whole->second) add(fmt::format("{}.{}", whole->first, level), next++, item, known);
      continue;
    }
    for (const auto& one : item.one_or_more()) add(lower(one.string()), next, one, known);
    ++next;
  }
  if (values_.empty()) json.complain("name at least one namespace or value");
}

// RFC 4412 8.3.
void Scheme::add(const std::string& value, std::size_t place, const Json& json, const Namespaces& known) {
  const auto entry = known.find(namespace_of(value));
  if (entry == known.end() || !contains(value, '.') || !contains(entry->second, level_of(value))) {
    json.complain(fmt::format("\"{}\" is no built-in or custom namespace, and no value of one", printable(value)));
    return;
  }
  const auto position = [&](std::string_view one) { return std::ranges::find(entry->second, level_of(one)); };
  for (const auto& [earlier, its_place] : ranks_) {
    if (namespace_of(earlier) == entry->first && (its_place == place || position(earlier) >= position(value))) {
      json.complain(fmt::format("{} is not below {} in its namespace, or not ranked below it here", value, earlier));
    }
  }
  ranks_.emplace(value, place);
  values_.push_back(value);
}

std::optional<std::size_t> Scheme::rank(std::string_view value) const {
  const auto plain = lower(value);
  const auto found = ranks_.find(plain != value && machines::step(req::rfc4412_3_1::any_case) ? plain : value);
  return found == ranks_.end() ? std::nullopt : std::optional(found->second);
}

Values Scheme::read_values(const Json& json) const {
  Values read;
  for (const auto& item : json.required().one_or_more()) {
    const auto value = lower(item.string());
    if (!ranks_.contains(value)) item.complain("expected a value, such as ets.0, that \"namespaces\" has");
    if (std::ranges::count(read, namespace_of(value), namespace_of) > 0)
      item.complain("a namespace may stand only once");
    read.push_back(value);
  }
  if (read.empty()) json.complain("name at least one value");
  return read;
}

std::optional<std::string> Scheme::after_dial_string(std::string_view uri) const {
  const auto parsed = dial_strings_.empty() ? Error{} : sip::parse_uri(uri);
  const auto number = parsed ? sip::number_of(*parsed) : std::nullopt;
  for (const auto& prefix : dial_strings_) {
    if (number && number->starts_with(prefix)) return number->substr(prefix.size());
  }
  return std::nullopt;
}

}  // namespace mayday::priority
