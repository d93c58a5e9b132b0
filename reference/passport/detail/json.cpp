#include "mayday/reference/passport/detail/json.hpp"

#include <map>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <fmt/core.h>

#include "mayday/reference/base/json_places.hpp"
#include "mayday/reference/base/limits.hpp"

namespace mayday::passport {
namespace {

namespace json = boost::json;

// In valid JSON, each colon outside a string belongs to one member.
std::size_t members_written(std::string_view text) {
  std::size_t count = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\\') {
      ++i;
    } else if (text[i] == '"') {
      in_string = !in_string;
    } else if (text[i] == ':' && !in_string) {
      ++count;
    }
  }
  return count;
}

std::size_t members_kept(const json::value& value) {
  std::size_t count = 0;
  if (value.is_object()) {
    for (const auto& member : value.get_object()) count += 1 + members_kept(member.value());
  } else if (value.is_array()) {
    for (const auto& item : value.get_array()) count += members_kept(item);
  }
  return count;
}

}  // namespace

std::string canonical_json(const json::value& value) {
  std::string items;
  const auto add = [&](const std::string& item) { items.append(items.empty() ? "" : ",").append(item); };
  if (value.is_array()) {
    for (const auto& item : value.get_array()) add(canonical_json(item));
    return "[" + items + "]";
  }
  if (!value.is_object()) return json::serialize(value);
  // UTF-8 sorts by bytes as it does by code points.
  std::map<std::string_view, const json::value*> sorted;
  for (const auto& member : value.get_object()) sorted.emplace(member.key(), &member.value());
  for (const auto& [name, member] : sorted) add(json::serialize(json::string(name)) + ":" + canonical_json(*member));
  return "{" + items + "}";
}

Outcome<json::object> parse_object(std::string_view text, std::string_view what) {
  json::parse_options options;
  options.max_depth = limits::nesting;
  json::error_code error;
  auto value = json::parse(text, error, {}, options);
  if (error == json::error::too_deep) {
    return Refusal{Cause::malformed_token,
                   fmt::format("the {} is nested deeper than the limit of {}", what, limits::nesting)};
  }
  if (error) return Refusal{Cause::malformed_token, fmt::format("the {} is not valid JSON: {}", what, error.message())};
  if (!value.is_object()) return Refusal{Cause::malformed_token, fmt::format("the {} is not a JSON object", what)};
  if (find_infinity(value))
    return Refusal{Cause::malformed_token, fmt::format("a number in the {} is too large", what)};
  // The parser keeps one member of each name, however the name was escaped.
  if (members_kept(value) != members_written(text)) {
    return Refusal{Cause::duplicate_member, fmt::format("an object in the {} has two members of one name", what)};
  }
  return std::move(value.get_object());
}

}  // namespace mayday::passport
