#include "mayday/conformance/audit/seen.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/decode.hpp"
#include "mayday/reference/sip/stack/settings.hpp"
#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/spec/ids/sip.hpp"

namespace mayday::audit {
namespace {

struct FieldGrammar {
  std::string_view name;
  spec::Req requirement;
};

constexpr FieldGrammar field_grammars[] = {
    {"Via", req::rfc3261_25_1::via},
    {"From", req::rfc3261_25_1::address},
    {"To", req::rfc3261_25_1::address},
    {"Contact", req::rfc3261_25_1::address},
    {"Route", req::rfc3261_25_1::address},
    {"Record-Route", req::rfc3261_25_1::address},
    {"Path", req::rfc3261_25_1::address},
    {"Service-Route", req::rfc3261_25_1::address},
    {"P-Asserted-Identity", req::rfc3261_25_1::address},
    {"P-Preferred-Identity", req::rfc3261_25_1::address},
    {"P-Associated-URI", req::rfc3261_25_1::address},
    {"P-Called-Party-ID", req::rfc3261_25_1::address},
    {"Content-Length", req::rfc3261_18_3::length},
    {"Resource-Priority", req::rfc4412_3_1::syntax},
    {"P-Charging-Vector", req::rfc7315_5_6::syntax},
    {"Session-Expires", req::rfc4028_4::session_expires},
    {"Min-SE", req::rfc4028_5::min_se},
};

spec::Req grammar_of_uri(std::string_view uri) {
  return istarts_with(uri, "tel:")           ? req::rfc3966_3::tel
         : istarts_with(uri, "urn:service:") ? req::rfc5031_4_1::urn
                                             : req::rfc3261_25_1::uri;
}

spec::Req grammar_of_start_line(const sip::Message& message) {
  return message.is_request() ? req::rfc3261_7_1::request_line : req::rfc3261_7_2::status_line;
}

// The decoder starts a cause with the part of the message that it is about.
spec::Req grammar_broken(const sip::Message& message, std::string_view cause) {
  const auto part = cause.substr(0, cause.find(": "));
  if (part == "start line" || part == "reason phrase") return grammar_of_start_line(message);
  if (cause.starts_with("Request-URI: header fields")) return req::rfc3261_7_1::request_line;
  if (part == "Request-URI") return grammar_of_uri(message.uri());
  if (part == "body") return req::rfc2046_5_1_1::multipart;
  if (cause.starts_with("Content-Length is")) return req::rfc3261_18_3::length;
  if (cause.ends_with("header field is missing") || cause.starts_with("CSeq: the method is")) {
    return req::rfc3261_8_1_1::mandatory;
  }
  if (cause.starts_with("a message with a body")) return req::rfc3261_25_1::fields;
  if (part.find(' ') != std::string_view::npos) return req::rfc3261_7_3_1::field_format;
  if (cause.find("needs a phone-context") != std::string_view::npos) return req::rfc3966_3::tel;
  for (const auto& [name, requirement] : field_grammars) {
    if (part == name) return requirement;
  }
  return req::rfc3261_25_1::fields;
}

std::optional<Flaw> flaw_of(const Seen& seen, std::string_view bytes) {
  const auto decoded = sip::decode(bytes);
  if (!decoded) {
    const auto& [cause, offset] = decoded.error();
    return Flaw{grammar_broken(seen.message, cause), offset ? fmt::format("byte {}: {}", *offset, cause) : cause};
  }
  if (!seen.over_udp() && !seen.message.has("Content-Length")) {
    return Flaw{req::rfc3261_18_3::length, "a message on a stream needs a Content-Length header field"};
  }
  for (const auto& warning : decoded->at("warnings").get_array()) {
    const std::string_view text = warning.get_string();
    if (text.starts_with("SDP")) return Flaw{req::rfc4566_9::grammar, std::string(text)};
  }
  return std::nullopt;
}

}  // namespace

std::string Seen::label() const {
  return fmt::format("{} to {}", message.is_request() ? printable(message.method(), 32) : std::to_string(status()),
                     to.text());
}

std::size_t Seen::weight() const {
  std::size_t parameters = 0;
  const auto count = [&](const sip::Params& params) { parameters += params.end() - params.begin(); };
  for (const auto* const params : {&envelope.via.params, &envelope.from.params, &envelope.to.params}) count(*params);
  for (const auto* const uri : {&envelope.uri, &envelope.from.uri, &envelope.to.uri}) {
    count(uri->params);
    count(uri->headers);
  }
  // A vector may have room for twice what it holds.
  return sizeof(Seen) + size + 2 * (sizeof(sip::Field) * message.fields().size() + sizeof(sip::Param) * parameters) +
         (flaw ? flaw->cause.size() : 0) + 1024;
}

bool Seen::comes_from(const std::optional<Address>& peer) const {
  return peer && from.ip == peer->ip &&
         (from.port == peer->port || envelope.via.port.value_or(sip::default_port) == peer->port);
}

std::shared_ptr<Seen> read_message(capture::Message message) {
  auto parsed = sip::parse_message(std::move(message.bytes));
  auto seen = std::make_shared<Seen>(Seen{message.stamp.frame, 0, message.stamp.at, message.transport,
                                          std::move(message.from), std::move(message.to), parsed.source.size()});
  const auto defect = sip::read_envelope(parsed, seen->envelope);
  seen->hop = seen->to;
  seen->usable = !defect;
  seen->beyond_limits = defect && defect->status == 513;
  seen->message = std::move(parsed.message);
  if (!seen->beyond_limits) seen->flaw = flaw_of(*seen, parsed.source);
  return seen;
}

std::vector<spec::Req> grammar_met(const Seen& seen) {
  const auto& message = seen.message;
  std::vector met{grammar_of_start_line(message), req::rfc3261_7_3_1::field_format, req::rfc3261_8_1_1::mandatory,
                  req::rfc3261_25_1::fields};
  if (message.is_request()) met.push_back(grammar_of_uri(message.uri()));
  for (const auto& [name, requirement] : field_grammars) {
    if (!contains(met, requirement) && message.has(name)) met.push_back(requirement);
  }
  const auto type = message.body().empty() ? "" : message.first("Content-Type");
  if (istarts_with(type, "multipart/")) met.push_back(req::rfc2046_5_1_1::multipart);
  if (istarts_with(type, "application/sdp")) met.push_back(req::rfc4566_9::grammar);
  return met;
}

const std::vector<spec::Req>& grammar_requirements() {
  static const std::vector all{req::rfc3261_7_1::request_line,
                               req::rfc3261_7_2::status_line,
                               req::rfc3261_7_3_1::field_format,
                               req::rfc3261_8_1_1::mandatory,
                               req::rfc3261_18_3::length,
                               req::rfc3261_25_1::uri,
                               req::rfc3261_25_1::address,
                               req::rfc3261_25_1::via,
                               req::rfc3261_25_1::fields,
                               req::rfc3966_3::tel,
                               req::rfc5031_4_1::urn,
                               req::rfc4412_3_1::syntax,
                               req::rfc7315_5_6::syntax,
                               req::rfc2046_5_1_1::multipart,
                               req::rfc4566_9::grammar,
                               req::rfc4028_5::min_se,
                               req::rfc4028_4::session_expires};
  return all;
}

}  // namespace mayday::audit
