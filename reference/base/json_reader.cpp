#include "mayday/reference/base/json_reader.hpp"

#include <boost/json.hpp>
#include <fmt/format.h>

#include "mayday/reference/base/json_places.hpp"
#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/base/saved_text.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday {

namespace json = boost::json;

struct Json::Document {
  std::string name;
  std::string text;
  json::value root;
  JsonPlaces places;
  Failure failure;

  // A member that is absent is placed at the object that lacks it.
  [[nodiscard]] std::size_t offset(std::string path) const {
    while (!places.contains(path)) path.erase(path.rfind('/'));
    return places.at(path);
  }
};

namespace {

Error syntax_error(const json::error_code& code, std::string_view text, std::size_t at) {
  if (code == json::error::too_deep) {
    return {fmt::format("JSON is nested deeper than the limit of {}", limits::nesting), at};
  }
  if (trim(text).empty()) return {"expected JSON, but there is nothing"};
  if (at >= text.size()) return {"the JSON ends too early: a string, array or object is still open", at};
  if (utf8_length(text.substr(at)) == 0) return {"this byte is not UTF-8; save the file as UTF-8 or UTF-16", at};
  const auto rest = text.substr(at);
  const auto* const expected = code == json::error::extra_data ? "the end of the JSON" : "valid JSON";
  return {fmt::format("expected {}, found \"{}\"", expected, printable(rest.substr(0, rest.find('\n')), 24)), at};
}

}  // namespace

Result<Json> Json::parse(std::string_view bytes, std::string name) {
  const auto decoded = decode_saved_text(bytes);
  if (!decoded) return Error{describe(decoded.error(), name, {})};
  auto document = std::make_shared<Document>(Document{std::move(name), with_line_ends(*decoded, "\n") + "\n"});
  const auto refuse = [&](const Error& error) { return Error{describe(error, document->name, document->text)}; };

  json::parse_options options;
  options.max_depth = limits::nesting;
  options.allow_comments = true;
  options.allow_trailing_commas = true;
  json::parser parser({}, options);
  json::error_code code;
  const auto used = parser.write(document->text, code);
  if (code) return refuse(syntax_error(code, document->text, used));
  document->root = parser.release();

  auto places = find_json_places(document->text);
  if (!places) return refuse(places.error());
  document->places = std::move(*places);
  if (const auto path = find_infinity(document->root))
    return refuse({"this number is too large", document->offset(*path)});
  return Json(document, &document->root, "");
}

bool Json::is_null() const { return value_ != nullptr && value_->is_null(); }
bool Json::is_bool() const { return value_ != nullptr && value_->is_bool(); }
bool Json::is_string() const { return value_ != nullptr && value_->is_string(); }
bool Json::is_array() const { return value_ != nullptr && value_->is_array(); }
bool Json::is_object() const { return value_ != nullptr && value_->is_object(); }

bool Json::expect(bool holds, std::string_view what) const {
  if (holds) return true;
  if (value_ != nullptr && value_->is_double()) {
    complain(fmt::format("expected {}, not {:#}", what, value_->get_double()));
  }
  complain(value_ == nullptr ? fmt::format("missing; expected {}", what)
                             : fmt::format("expected {}, not {}", what, printable(json::serialize(*value_), 60)));
  return false;
}

const Json& Json::keys(const std::vector<std::string_view>& known) const {
  for (const auto& [key, member] : members()) {
    if (contains(known, key)) continue;
    const auto hint = suggestion(key, known);
    member.complain("unknown key" + (hint.empty() ? fmt::format("; known here: {}", fmt::join(known, ", ")) : hint));
  }
  return *this;
}

Json Json::operator[](std::string_view key) const {
  const bool usable = value_ != nullptr && expect(is_object(), "an object");
  return {document_, usable ? value_->get_object().if_contains(key) : nullptr, pointer_ + "/" + std::string(key)};
}

std::vector<std::pair<std::string, Json>> Json::members() const {
  std::vector<std::pair<std::string, Json>> all;
  if (value_ == nullptr || !expect(is_object(), "an object")) return all;
  for (const auto& member : value_->get_object()) all.emplace_back(member.key(), (*this)[member.key()]);
  return all;
}

std::vector<Json> Json::items() const {
  std::vector<Json> all;
  if (value_ == nullptr || !expect(is_array(), "an array")) return all;
  for (const auto& item : value_->get_array()) {
    all.push_back({document_, &item, pointer_ + "/" + std::to_string(all.size())});
  }
  return all;
}

std::vector<Json> Json::one_or_more() const {
  if (value_ == nullptr) return {};
  if (!is_array()) return {*this};
  expect(!value_->get_array().empty(), "at least one item");
  return items();
}

std::string Json::string(std::optional<std::string_view> fallback) const {
  if (value_ == nullptr && fallback) return std::string(*fallback);
  return expect(is_string(), "a string") ? std::string(value_->get_string()) : "";
}

bool Json::boolean(std::optional<bool> fallback) const {
  if (value_ == nullptr && fallback) return *fallback;
  return expect(is_bool(), "true or false") && value_->get_bool();
}

std::int64_t Json::integer(std::int64_t min, std::int64_t max, std::optional<std::int64_t> fallback) const {
  if (value_ == nullptr && fallback) return *fallback;
  const auto* const number = value_ == nullptr ? nullptr : value_->if_int64();
  if (number != nullptr && *number >= min && *number <= max) return *number;
  expect(false, fmt::format("a whole number from {} to {}", min, max));
  return min;
}

std::size_t Json::choice(const std::vector<std::string_view>& names, std::optional<std::size_t> fallback) const {
  if (value_ == nullptr && fallback) return *fallback;
  const auto found = is_string() ? std::ranges::find(names, std::string_view(value_->get_string())) : names.end();
  if (found != names.end()) return found - names.begin();
  expect(false, fmt::format("one of \"{}\"", fmt::join(names, "\", \"")));
  return 0;
}

Address Json::address() const {
  const auto parsed = parse_address(string());
  if (!parsed) complain(parsed.error().message);
  return parsed ? *parsed : Address{};
}

std::vector<std::string> Json::strings() const {
  std::vector<std::string> all;
  for (const auto& item : items()) all.push_back(item.string());
  return all;
}

std::map<std::string, std::string> Json::string_map() const {
  std::map<std::string, std::string> all;
  for (const auto& [key, member] : members()) all[key] = member.string();
  return all;
}

const Json& Json::required() const {
  if (value_ == nullptr) complain("missing");
  return *this;
}

void Json::complain(std::string_view message) const {
  if (document_->failure) return;
  const auto path = pointer_.empty() ? "" : printable(pointer_.substr(1)) + ": ";
  document_->failure = Error{fmt::format("{}: {}{}", place(), path, printable(message, std::string_view::npos))};
}

Failure Json::failure() const { return document_->failure; }

const std::string& Json::file() const { return document_->name; }

std::string Json::place() const {
  const auto text = describe({"", document_->offset(pointer_)}, document_->name, document_->text);
  return text.substr(0, text.size() - 2);
}

}  // namespace mayday
