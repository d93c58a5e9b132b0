#include "mayday/reference/sip/decode.hpp"

#include <set>

#include <fmt/core.h>

#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/saved_text.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sdp/decode.hpp"
#include "mayday/reference/sip/envelope.hpp"
#include "mayday/reference/sip/field_names.hpp"
#include "mayday/reference/sip/multipart.hpp"
#include "mayday/reference/sip/typed_fields.hpp"

namespace mayday::sip {
namespace {

namespace json = boost::json;

json::array to_json(const std::vector<Field>& fields) {
  json::array array;
  for (const auto& field : fields) {
    array.push_back(json::object{{"name", trim(field.line.substr(0, field.line.find(':')))},
                                 {"value", json_string(unfold(field.value))}});
  }
  return array;
}

class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : parsed_(parse_message(std::string(bytes))), message_(parsed_.message) {}

  Result<json::object> decode() {
    // The error reported is the one that comes first in the message.
    Failure failure = fields();
    Envelope envelope;
    if (const auto defect = read_envelope(parsed_, envelope)) {
      if (!failure || defect->error.offset.value_or(SIZE_MAX) <= failure->offset) failure = defect->error;
    }
    if (failure) return *failure;

    json::object object;
    if (auto wrong = start_line(envelope, object)) return *wrong;
    object["headers"] = to_json(message_.fields());
    object["fields"] = typed_;
    const auto body = parse_body(message_);
    if (!body) return about("body", message_.body(), body.error());
    if (!message_.body().empty() && body->type.empty()) {
      return parsed_.locate(message_.body(), {"a message with a body needs a Content-Type header field"});
    }
    object["body"] = describe_body(*body);
    if (parsed_.excess > 0) warnings_.emplace_back(fmt::format("{} bytes after the body are ignored", parsed_.excess));
    object["warnings"] = warnings_;
    return object;
  }

 private:
  [[nodiscard]] Error about(std::string_view name, std::string_view part, const Error& error) const {
    return parsed_.locate(part, {fmt::format("{}: {}", name, error.message), error.offset});
  }

  Failure start_line(const Envelope& envelope, json::object& object) const {
    if (!message_.is_request()) {
      if (auto failure = check_text(message_.reason())) return about("reason phrase", message_.reason(), *failure);
      object = {{"type", "response"}, {"status", message_.status()}, {"reason", json_string(message_.reason())}};
      return {};
    }
    const auto uri = decode_uri(envelope.uri, message_.uri());
    if (!uri) return about("Request-URI", message_.uri(), uri.error());
    object = {{"type", "request"}, {"method", message_.method()}, {"request_uri", *uri}};
    return {};
  }

  Failure fields() {
    for (const auto& field : message_.fields()) {
      if (field.name.empty()) {
        return parsed_.locate(
            field.line, {fmt::format("expected a field name and a colon, found \"{}\"", printable(field.line, 32))});
      }
      const auto* const type = find_typed_field(field.name);
      if (type != nullptr) {
        if (auto failure = typed(*type, field)) return failure;
      } else if (auto failure = check_text(field.value)) {
        return about(field.name, field.value, *failure);
      }
    }
    if (const auto contacts = message_.values("Contact"); contacts.size() > 1 && contains(contacts, "*")) {
      return parsed_.locate(contacts[1], {"Contact: * has to be the only value"});
    }
    return check_namespaces();
  }

  Failure typed(const TypedField& type, const Field& field) {
    const bool list = is_list(type.name);
    if (!list && typed_.contains(type.name)) {
      return parsed_.locate(field.line, {fmt::format("{} may stand only once", type.name)});
    }
    auto& values = typed_.emplace(type.name, json::array()).first->value().get_array();
    const bool as_list = list && (!field.value.empty() || type.may_be_empty);
    for (const auto value : as_list ? split_list(field.value) : std::vector{field.value}) {
      const auto decoded = type.decode(value);
      if (!decoded) return about(type.name, value, decoded.error());
      values.push_back(*decoded);
    }
    return {};
  }

  // RFC 4412 3.1.
  [[nodiscard]] Failure check_namespaces() const {
    std::set<std::string> seen;
    for (const auto value : message_.values("Resource-Priority")) {
      const auto name = lower(value.substr(0, value.find('.')));
      if (seen.insert(name).second) continue;
      return parsed_.locate(value, {fmt::format("Resource-Priority: the namespace {} may stand only once", name)});
    }
    return {};
  }

  json::object describe_body(const Body& body) {
    json::object object{{"length", body.content.size()}};
    if (!body.type.empty()) object["type"] = body.type;
    if (body.lacks_empty_line) {
      warnings_.emplace_back(
          describe(parsed_.locate(body.content, {"a body part has no empty line before its content"}), "message",
                   parsed_.source));
    }
    if (!body.fields.empty()) object["headers"] = to_json(body.fields);
    if (!body.content.empty()) put_bytes(object, body.content);
    if (body.type == "application/sdp" && !body.content.empty()) {
      if (auto session = sdp::decode(body.content)) {
        object["sdp"] = std::move(*session);
      } else {
        warnings_.emplace_back(describe(session.error(), "SDP", body.content));
      }
    }
    json::array parts;
    for (const auto& part : body.parts) parts.push_back(describe_body(part));
    if (!parts.empty()) object["parts"] = std::move(parts);
    return object;
  }

  Parsed parsed_;
  const Message& message_;
  json::object typed_;
  json::array warnings_;
};

}  // namespace

Result<json::object> decode(std::string_view bytes) { return Decoder(bytes).decode(); }

std::string restore_line_ends(std::string_view text) {
  // A header whose lines all end in CRLF is taken to be the original, with a body that may be binary.
  const auto header = text.substr(0, text.find("\r\n\r\n"));
  auto converted = with_line_ends(text, "\r\n");
  if (with_line_ends(header, "\r\n") == header) return std::string(text);

  // Content-Length counts the body either as it was on the wire, or as it was saved.
  const auto parsed = parse_message(converted);
  const auto body_start = converted.find("\r\n\r\n");
  const auto length = to_number(parsed.message.first("Content-Length"), converted.size());
  if (body_start == std::string::npos || !length) return converted;
  // Copying from a log tends to lose the last line end.
  if (!converted.ends_with('\n') && body_start + 4 + *length == converted.size() + 2) return converted + "\r\n";
  const auto as_saved = with_line_ends(std::string_view(converted).substr(body_start + 4), "\n");
  const auto ends_with_body = [&](std::string_view body) {
    return *length <= body.size() && trim(body.substr(*length)).empty();
  };
  if (ends_with_body(std::string_view(converted).substr(body_start + 4)) || *length == 0) return converted;
  return converted.substr(0, body_start + 4) + as_saved;
}

}  // namespace mayday::sip
