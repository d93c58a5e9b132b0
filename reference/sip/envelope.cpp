#include "mayday/reference/sip/envelope.hpp"

#include <array>

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::sip {
namespace {

class Reader {
 public:
  explicit Reader(const Parsed& parsed) : parsed_(parsed) {}

  template <class T>
  void take(std::string_view name, std::string_view text, Result<T> result, T& target) {
    if (result) {
      target = std::move(*result);
    } else {
      refuse(text, {fmt::format("{}: {}", name, result.error().message), result.error().offset});
    }
  }

  template <class T>
  void field(std::string_view name, Result<T> (*parse)(std::string_view), T& target) {
    if (!parsed_.message.has(name)) {
      refuse({}, {fmt::format("the {} header field is missing", name)});
      return;
    }
    const auto text = parsed_.message.first(name);
    take(name, text, parse(text), target);
    int count = 0;
    for (const auto& other : parsed_.message.fields()) {
      if (name != "Via" && iequals(other.name, name) && ++count == 2) {
        refuse(other.line, {fmt::format("{} may stand only once", name)});
      }
    }
  }

  void refuse(std::string_view part, Error error, int status = 400) {
    if (!defect_) defect_ = Defect{status, parsed_.locate(part, std::move(error))};
  }

  [[nodiscard]] const std::optional<Defect>& defect() const { return defect_; }

 private:
  const Parsed& parsed_;
  std::optional<Defect> defect_;
};

// It is only ever compared, so any text will do.
Result<std::string_view> parse_call_id(std::string_view text) {
  if (auto failure = text.empty() ? check_call_id(text) : check_text(text)) return *failure;
  return text;
}

}  // namespace

std::optional<Defect> read_envelope(const Parsed& parsed, Envelope& envelope) {
  if (parsed.defect) return parsed.defect;
  const auto& message = parsed.message;
  Reader reader(parsed);
  if (message.is_request()) {
    reader.take("Request-URI", message.uri(), parse_uri(message.uri()), envelope.uri);
    if (!envelope.uri.headers.empty()) {
      reader.refuse(envelope.uri.headers.begin()->name, {"Request-URI: header fields are not allowed in it"});
    }
  }
  reader.field("Via", parse_via, envelope.via);
  reader.field("From", parse_name_addr, envelope.from);
  reader.field("To", parse_name_addr, envelope.to);
  reader.field("Call-ID", parse_call_id, envelope.call_id);
  reader.field("CSeq", parse_cseq, envelope.cseq);
  if (!reader.defect() && message.is_request() && envelope.cseq.method != message.method()) {
    // RFC 4475 3.1.2.18 prefers 501 when the method is unknown.
    reader.refuse(envelope.cseq.method,
                  {fmt::format("CSeq: the method is {}, but the request's is {}", printable(envelope.cseq.method, 32),
                               printable(message.method(), 32))},
                  is_known_method(message.method()) ? 400 : 501);
  }
  return reader.defect();
}

bool is_known_method(std::string_view method) {
  constexpr auto others = std::to_array<std::string_view>(
      {"ACK", "BYE", "CANCEL", "INFO", "MESSAGE", "OPTIONS", "PRACK", "PUBLISH", "REGISTER"});
  return is_target_refresh(method) || contains(others, method);
}

bool may_start_dialog(std::string_view method) {
  return method == "INVITE" || method == "SUBSCRIBE" || method == "REFER" || !is_known_method(method);
}

bool is_target_refresh(std::string_view method) {
  return method == "INVITE" || method == "UPDATE" || method == "SUBSCRIBE" || method == "NOTIFY" || method == "REFER";
}

}  // namespace mayday::sip
