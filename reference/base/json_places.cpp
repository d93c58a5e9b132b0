#include "mayday/reference/base/json_places.hpp"

#include <cmath>
#include <set>
#include <vector>

#include <boost/json/parse.hpp>

#include "mayday/reference/base/text.hpp"

namespace mayday {
namespace {

struct Container {
  std::string path;
  bool is_object;
  std::size_t items = 0;
  std::set<std::string> keys;
};

std::size_t token_end(std::string_view text, std::size_t at) {
  const auto past = [&](std::string_view end, std::size_t from) {
    const auto found = text.find(end, from);
    return found == std::string_view::npos ? text.size() : found + end.size();
  };
  if (text[at] == '/') return text[at + 1] == '/' ? past("\n", at) : past("*/", at + 2);
  if (text[at] != '"') return at + 1;
  for (++at; text[at] != '"'; ++at) {
    if (text[at] == '\\') ++at;
  }
  return at + 1;
}

}  // namespace

Result<JsonPlaces> find_json_places(std::string_view text) {
  JsonPlaces places;
  std::vector<Container> open;
  std::string path;
  bool starts_entry = true;
  for (std::size_t at = 0; at < text.size(); at = token_end(text, at)) {
    const char c = text[at];
    if (c == '/' || c == ' ' || c == '\t' || c == '\r' || c == '\n') continue;
    if (c == '}' || c == ']') {
      open.pop_back();
    } else if (starts_entry) {
      if (!open.empty() && open.back().is_object) {
        const std::string key(boost::json::parse(text.substr(at, token_end(text, at) - at)).as_string());
        if (!open.back().keys.insert(key).second) return Error{"the key \"" + printable(key) + "\" stands twice", at};
        path = open.back().path + "/" + key;
      } else if (!open.empty()) {
        path = open.back().path + "/" + std::to_string(open.back().items++);
      }
      places.emplace(path, at);
    }
    if (c == '{' || c == '[') open.push_back({path, c == '{'});
    starts_entry = c == '{' || c == '[' || c == ',';
  }
  return places;
}

std::optional<std::string> find_infinity(const boost::json::value& value) {
  if (const auto* const object = value.if_object()) {
    for (const auto& member : *object) {
      if (const auto rest = find_infinity(member.value())) return "/" + std::string(member.key()) + *rest;
    }
  } else if (const auto* const array = value.if_array()) {
    for (const auto& item : *array) {
      if (const auto rest = find_infinity(item)) return "/" + std::to_string(&item - array->data()) + *rest;
    }
  } else if (value.is_double() && !std::isfinite(value.get_double())) {
    return "";
  }
  return std::nullopt;
}

}  // namespace mayday
