#include "mayday/reference/sip/message.hpp"

#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/field_names.hpp"

namespace mayday::sip {
namespace {

auto called(std::string_view name) {
  return [name](const Field& field) { return iequals(field.name, name); };
}

std::vector<std::string_view> values_of(const Field& field) {
  return is_list(field.name) ? split_list(field.value) : std::vector{field.value};
}

// Doubling would be wasteful: most messages gain a few fields, and a transaction keeps them for 64*T1.
void insert(std::vector<Field>& fields, std::vector<Field>::iterator at, const Field& field) {
  const auto index = at - fields.begin();
  if (fields.size() == fields.capacity()) fields.reserve(fields.size() + std::max<std::size_t>(3, fields.size() / 8));
  fields.insert(fields.begin() + index, field);
}

}  // namespace

std::size_t list_item_end(std::string_view value) {
  if (value.find(',') == std::string_view::npos) return value.size();
  char closing = 0;
  for (std::size_t i = 0; i < value.size(); ++i) {
    const char c = value[i];
    if (closing == '"' && c == '\\') {
      ++i;
    } else if (closing != 0) {
      if (c == closing) closing = 0;
    } else if (c == '"' || c == '<') {
      closing = c == '<' ? '>' : c;
    } else if (c == ',') {
      return i;
    }
  }
  return value.size();
}

std::vector<std::string_view> split_list(std::string_view value) {
  std::vector<std::string_view> items;
  if (value.empty()) return items;
  while (true) {
    const auto end = list_item_end(value);
    items.push_back(trim(value.substr(0, end)));
    if (end == value.size()) return items;
    value.remove_prefix(end + 1);
  }
}

Message Message::request(std::string_view method, std::string_view uri) {
  Message message;
  message.method_ = message.texts_.keep({method});
  message.set_uri(uri);
  return message;
}

Message Message::response(int status, std::string_view reason) {
  Message message;
  message.status_ = status;
  message.fields_.reserve(8);
  message.reason_ = reason.empty() ? reason_phrase(status) : message.texts_.keep({reason});
  return message;
}

const Field* Message::find(std::string_view name) const {
  const auto found = std::ranges::find_if(fields_, called(name));
  return found == fields_.end() ? nullptr : &*found;
}

std::vector<std::string_view> Message::values(std::string_view name) const {
  std::vector<std::string_view> all;
  for (const auto& field : fields_) {
    if (iequals(field.name, name)) std::ranges::copy(values_of(field), std::back_inserter(all));
  }
  return all;
}

std::string_view Message::first(std::string_view name) const {
  const auto* const field = find(name);
  if (field == nullptr) return "";
  const auto end = list_item_end(field->value);
  return end < field->value.size() && is_list(name) ? trim(field->value.substr(0, end)) : field->value;
}

void Message::set_uri(std::string_view uri) { uri_ = texts_.keep({uri}); }

void Message::set_body(std::string_view type, std::string_view body) {
  body_ = texts_.keep({body});
  set("Content-Type", type);
  set("Content-Length", std::to_string(body.size()));
}

void Message::prepend(std::string_view name, std::string_view value) {
  auto at = position(name);
  // RFC 3261 7.3.1 would have the fields that proxies need come early.
  if (at == fields_.end()) at = std::ranges::find_if_not(fields_, called("Via"));
  insert(fields_, at, make_field(name, value));
}

void Message::append(std::string_view name, std::string_view value) {
  const auto last = std::find_if(fields_.rbegin(), fields_.rend(), called(name));
  auto at = last != fields_.rend() ? last.base() : fields_.end();
  if (last == fields_.rend() && !fields_.empty() && called("Content-Length")(fields_.back())) --at;
  insert(fields_, at, make_field(name, value));
}

void Message::set(std::string_view name, std::string_view value) {
  const auto at = position(name);
  if (at == fields_.end()) {
    append(name, value);
    return;
  }
  *at = make_field(name, value);
  fields_.erase(std::remove_if(at + 1, fields_.end(), called(name)), fields_.end());
}

void Message::replace_first(std::string_view name, std::string_view value) {
  const auto at = position(name);
  if (at == fields_.end()) return;
  *at = make_field(at->name, std::string(value).append(at->value.substr(first(name).size())));
}

void Message::remove_first(std::string_view name) {
  const auto at = position(name);
  if (at == fields_.end()) return;
  const auto end = list_item_end(at->value);
  if (end < at->value.size() && is_list(name)) {
    *at = make_field(at->name, trim(at->value.substr(end + 1)));
  } else {
    fields_.erase(at);
  }
}

void Message::remove(std::string_view name) { std::erase_if(fields_, called(name)); }

void Message::remove_if(std::string_view name, const std::function<bool(std::string_view)>& unwanted) {
  for (auto at = position(name); at != fields_.end(); at = std::find_if(at, fields_.end(), called(name))) {
    auto kept = values_of(*at);
    const auto removed = std::erase_if(kept, unwanted);
    if (kept.empty()) {
      at = fields_.erase(at);
      continue;
    }
    if (removed > 0) *at = make_field(at->name, fmt::format("{}", fmt::join(kept, ", ")));
    ++at;
  }
}

void Message::copy(const Message& from, std::string_view name) {
  for (const auto& field : from.fields_) {
    if (iequals(field.name, name)) append(name, field.value);
  }
}

std::string Message::start_line() const {
  return is_request() ? fmt::format("{} {} SIP/2.0", method_, uri_) : fmt::format("SIP/2.0 {} {}", status_, reason_);
}

std::string Message::text() const {
  const auto code = is_request() ? std::string() : std::to_string(status_);
  const auto each_piece = [&](auto take) {
    constexpr std::string_view version = "SIP/2.0";
    take(is_request() ? method_ : version, " ");
    take(is_request() ? uri_ : code, " ");
    take(is_request() ? version : reason_, "\r\n");
    for (const auto& field : fields_) take(field.line, "\r\n");
    take("\r\n", body_);
  };
  std::size_t size = 0;
  each_piece([&](std::string_view first, std::string_view second) { size += first.size() + second.size(); });
  std::string result(size, '\0');
  char* at = result.data();
  each_piece([&](std::string_view first, std::string_view second) {
    at = std::copy(second.begin(), second.end(), std::copy(first.begin(), first.end(), at));
  });
  return result;
}

Field Message::make_field(std::string_view name, std::string_view value) {
  const auto line = texts_.keep({name, ": ", value});
  return {long_name(line.substr(0, name.size())), line.substr(name.size() + 2), line};
}

std::vector<Field>::iterator Message::position(std::string_view name) {
  return std::ranges::find_if(fields_, called(name));
}

std::string_view reason_phrase(int status) {
  switch (status) {
    case 100: return "Trying";
    case 180: return "Ringing";
    case 183: return "Session Progress";
    case 200: return "OK";
    case 202: return "Accepted";
    case 302: return "Moved Temporarily";
    case 380: return "Alternative Service";
    case 400: return "Bad Request";
    case 401: return "Unauthorized";
    case 403: return "Forbidden";
    case 404: return "Not Found";
    case 407: return "Proxy Authentication Required";
    case 408: return "Request Timeout";
    case 416: return "Unsupported URI Scheme";
    case 417: return "Unknown Resource-Priority";
    case 420: return "Bad Extension";
    case 422: return "Session Interval Too Small";
    case 428: return "Use Identity Header";
    case 436: return "Bad Identity Info";
    case 437: return "Unsupported Credential";
    case 438: return "Invalid Identity Header";
    case 480: return "Temporarily Unavailable";
    case 481: return "Call/Transaction Does Not Exist";
    case 483: return "Too Many Hops";
    case 484: return "Address Incomplete";
    case 486: return "Busy Here";
    case 487: return "Request Terminated";
    case 488: return "Not Acceptable Here";
    case 500: return "Server Internal Error";
    case 501: return "Not Implemented";
    case 503: return "Service Unavailable";
    case 505: return "Version Not Supported";
    case 513: return "Message Too Large";
    case 603: return "Decline";
    default: return status < 200 ? "Progress" : status < 300 ? "Success" : status < 400 ? "Redirection" : "Failure";
  }
}

}  // namespace mayday::sip
