#include "mayday/reference/sip/multipart.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/sip/in_place.hpp"
#include "mayday/reference/sip/parser.hpp"
#include "mayday/reference/sip/rules.hpp"

namespace mayday::sip {
namespace {

using namespace rules;

constexpr auto boundary_char = alphanum + "'()+_,-./:=? ";

struct Delimiter {
  std::size_t start;  ///< Of the line end before it, which belongs to the delimiter.
  std::size_t end;
  bool closing;
};

std::optional<Delimiter> find_delimiter(std::string_view text, const std::string& dash_boundary, std::size_t from) {
  for (auto at = text.find(dash_boundary, from); at != std::string_view::npos; at = text.find(dash_boundary, at + 1)) {
    if (at != 0 && (at < 2 || text.substr(at - 2, 2) != "\r\n")) continue;
    Furthest unused;
    Iterator end = text.data() + at + dash_boundary.size();
    const Iterator last = text.data() + text.size();
    const bool closing = apply("--", end, last, unused);
    if (!apply(any<wsp> >> "\r\n", end, last, unused) && !(closing && apply(any<wsp> >> x3::eoi, end, last, unused))) {
      continue;
    }
    return Delimiter{std::max(from, at == 0 ? 0 : at - 2), static_cast<std::size_t>(end - text.data()), closing};
  }
  return std::nullopt;
}

class BodyParser {
 public:
  explicit BodyParser(std::string_view whole) : whole_(whole) {}

  Failure parse(Body& body, const Field* content_type, std::size_t depth) {
    if (content_type == nullptr) return {};
    MediaType type;
    if (const auto failure = read_media_type(content_type->value, type))
      return at(body.content, "Content-Type: " + failure->message);
    body.type = lower(std::string(type.type).append("/").append(type.subtype));
    if (!iequals(type.type, "multipart") || (depth == 0 && body.content.empty())) return {};
    if (depth == limits::nesting) {
      return at(body.content, fmt::format("multipart bodies are nested deeper than the limit of {}", limits::nesting));
    }
    const auto boundary = unquote(type.params.value("boundary"));
    if (parse_all(boundary, run<boundary_char, 1, 70>) || boundary.ends_with(' ')) {
      return at(body.content, "a multipart Content-Type needs a boundary parameter of 1 to 70 boundary characters");
    }
    return parts(body, "--" + boundary, depth);
  }

 private:
  [[nodiscard]] Error at(std::string_view place, std::string message) const {
    return {std::move(message), place.data() - whole_.data()};
  }

  Failure parts(Body& body, const std::string& dash_boundary, std::size_t depth) {
    auto opening = find_delimiter(body.content, dash_boundary, 0);
    if (!opening || opening->closing) return at(body.content, "expected a part that starts with " + dash_boundary);
    body.parts.reserve(4);
    while (!opening->closing) {
      const auto next = find_delimiter(body.content, dash_boundary, opening->end);
      if (!next) return at(body.content.substr(body.content.size()), "expected the closing " + dash_boundary + "--");
      if (auto failure = part(body.parts.emplace_back(), body.content, opening->end, next->start, depth))
        return failure;
      opening = next;
    }
    return {};
  }

  Failure part(Body& body, std::string_view within, std::size_t start, std::size_t end, std::size_t depth) {
    body.content = within.substr(start, end - start);
    if (body.content.empty()) return {};
    // A part without content has no empty line of its own; the delimiter's line end stands in for it.
    auto rest = within.substr(start, end - start + 2);
    body.fields.reserve(2);
    const auto failure = parse_fields(rest, body.fields);
    const auto stray = std::ranges::find_if(body.fields, [](const Field& field) { return field.name.empty(); });
    if (stray != body.fields.end()) {
      body.lacks_empty_line = true;
      body.content.remove_prefix(stray->line.data() - body.content.data());
      body.fields.erase(stray, body.fields.end());
    } else if (failure) {
      return at(within.substr(start + failure->offset.value_or(0)), "in a body part: " + failure->message);
    } else {
      body.content = rest.substr(0, rest.size() - std::min<std::size_t>(rest.size(), 2));
    }
    const auto type =
        std::ranges::find_if(body.fields, [](auto& field) { return iequals(field.name, "Content-Type"); });
    return parse(body, type == body.fields.end() ? nullptr : &*type, depth + 1);
  }

  std::string_view whole_;
};

}  // namespace

std::vector<std::string_view> Body::find_all(std::string_view wanted) const {
  std::vector<std::string_view> found;
  if (type == wanted) found.push_back(content);
  for (const auto& part : parts) std::ranges::copy(part.find_all(wanted), std::back_inserter(found));
  return found;
}

Result<Body> parse_body(const Message& message) {
  Body body{.content = message.body()};
  if (auto failure = BodyParser(message.body()).parse(body, message.find("Content-Type"), 0)) return *failure;
  return body;
}

}  // namespace mayday::sip
