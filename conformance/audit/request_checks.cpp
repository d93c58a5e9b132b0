#include <fmt/core.h>

#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/conformance/audit/vantage.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/multipart.hpp"
#include "mayday/spec/ids/sip.hpp"

// A request as it came against the request as it was forwarded: RFC 3261 16.3 to 16.6, 18.1.1 and 18.2.1.
namespace mayday::audit {
namespace {

namespace forwarding = req::rfc3261_16_6;

/// Fields that no procedure of these roles touches.
constexpr std::string_view end_to_end_fields[] = {"Geolocation", "Geolocation-Routing", "Subject", "Accept-Language"};

void check_validation(const Case& the) {
  const auto& request = *the.exchange.request;
  const auto* const final = the.exchange.final();
  if (to_number(request.message.first("Max-Forwards"), 255) == 0U) {
    if (const auto* const sent = the.exchange.forwarded()) {
      the.check(req::rfc3261_16_3::max_forwards, false, *sent, "a 483", "it is forwarded though Max-Forwards was 0");
    } else if (final != nullptr && final->status() == 483) {
      the.held(req::rfc3261_16_3::max_forwards);
    }
  }
  if (final != nullptr && final->status() == 420 && the.is_own(*final) && request.message.has("Proxy-Require")) {
    const auto asked = values_in(request, "Proxy-Require");
    const auto listed = values_in(*final, "Unsupported");
    the.check_field(req::rfc3261_16_3::proxy_require, std::ranges::find_first_of(listed, asked) != listed.end(), *final,
                    "Unsupported", "the option tags that the node does not know");
  }
}

// A gateway edits SDP, so that is left out.
void collect_content(const sip::Body& body, std::vector<std::string_view>& content) {
  if (body.parts.empty() && !body.content.empty() && body.type != "application/sdp")
    content.push_back(trim(body.content));
  for (const auto& part : body.parts) collect_content(part, content);
}

bool keeps_body(const Seen& received, const Seen& sent) {
  if (received.message.body() == sent.message.body()) return true;
  const auto body = sip::parse_body(received.message);
  std::vector<std::string_view> content;
  if (body) collect_content(*body, content);
  return std::ranges::all_of(content,
                             [&](auto part) { return sent.message.body().find(part) != std::string_view::npos; });
}

void check_copy(const Case& the, const Seen& received, const Seen& sent) {
  // TS 24.229 5.10.6 lets an IBCF screen fields and bodies, and so may a node whose role is unknown.
  if (the.subject.role == "ibcf" || the.subject.role.empty() || received.flaw) return;
  for (const auto name : end_to_end_fields) {
    if (received.message.has(name) && parts_of(shown(received, name)) != parts_of(shown(sent, name))) {
      return the.check_field(forwarding::copy, false, sent, name, shown(received, name));
    }
  }
  if (!iequals(received.envelope.from_tag(), sent.envelope.from_tag())) {
    return the.check_field(forwarding::copy, false, sent, "From", shown(received, "From"));
  }
  the.check(forwarding::copy, keeps_body(received, sent), sent, "the body that was received", "a part of it differs");
}

void check_max_forwards(const Case& the, const Seen& received, const Seen& sent) {
  const auto before = to_number(received.message.first("Max-Forwards"), 255);
  const auto after = to_number(sent.message.first("Max-Forwards"), 255);
  if (!received.message.has("Max-Forwards")) {
    the.check_field(forwarding::max_forwards, after.has_value(), sent, "Max-Forwards", "a Max-Forwards is added");
  } else if (before > 0U) {
    the.check_field(forwarding::max_forwards, after == *before - 1, sent, "Max-Forwards",
                    fmt::format("Max-Forwards: {}", *before - 1));
  }
}

void check_via(const Case& the, const Seen& received, const Seen& sent) {
  const bool reused = std::ranges::any_of(the.exchange.branches, [&](const Transaction& other) {
    return other.request->order < sent.order && other.request->envelope.branch() == sent.envelope.branch() &&
           !same_uris(uris_in(*other.request, "Route"), uris_in(sent, "Route"));
  });
  const bool added = same_vias(sent, 1, received);
  // RFC 3261 16.11 leaves the branch of a request that is forwarded without state, as an ACK is, freer.
  const bool has_cookie = sent.envelope.branch().starts_with("z9hG4bK") || sent.method() == "ACK";
  if (!added && the.subject.role == "ibcf") return;  // It may hide the topology.
  the.check_field(forwarding::via, added && has_cookie && !reused, sent, "Via",
                  "a Via of its own on top of the others, with a new branch that starts with z9hG4bK");
  const auto& given = received.envelope.via;
  const auto stamped = added ? via_at(sent, 1) : std::nullopt;
  if (!stamped || given.params.has("received")) return;
  const auto source = stamped->params.value("received");
  if (!source.empty() && canonical_ip(source) != received.from.ip) {
    return the.undecided(req::rfc3261_18_2_1::received,
                         "an address may be translated between the capture and the node");
  }
  if (given.params.has("rport") && given.params.value("rport").empty()) {
    if (is_protected(the.exchange)) return;
    the.check_field(req::rfc3581_4::rport,
                    !source.empty() && to_number(stamped->params.value("rport"), 65535) == received.from.port, sent,
                    "Via",
                    fmt::format("received={} and rport={} in the sender's Via", received.from.ip, received.from.port));
  } else if (canonical_ip(given.host) != received.from.ip) {
    the.check_field(req::rfc3261_18_2_1::received, !source.empty(), sent, "Via",
                    fmt::format("received={} in the sender's Via", received.from.ip));
  }
}

void check_record_route(const Case& the, const Seen& received, const Seen& sent) {
  if (!record_routes(received, sent) || received.flaw) return;
  const auto before = uris_in(received, "Record-Route");
  const auto after = uris_in(sent, "Record-Route");
  const bool on_top = !has_uri(before, after.front().text) || the.subject.names_node(after.front());
  the.check_field(forwarding::record_route, on_top && after.front().params.has("lr"), sent, "Record-Route",
                  "the node's URI first, with lr");
}

void check_route(const Case& the, const Seen& received, const Seen& sent) {
  const auto& subject = the.subject;
  const auto before = uris_in(received, "Route");
  const auto after = uris_in(sent, "Route");
  if (!before.empty() && subject.names_node(before.front())) {
    const auto is_first = [&](const sip::Uri& uri) { return sip::equivalent(uri, before.front()); };
    const bool kept = !after.empty() && is_first(after.front()) &&
                      std::ranges::count_if(after, is_first) >= std::ranges::count_if(before, is_first);
    the.check_field(req::rfc3261_16_4::own_route, !kept, sent, "Route", "the node's own Route value is removed");
  }
  const auto& target = received.envelope.uri;
  if (the.exchange.in_dialog() && !before.empty() && subject.names_node(target) && target.params.has("lr")) {
    the.check(req::rfc3261_16_4::strict_route, !sip::equivalent(sent.envelope.uri, target), sent,
              "the last Route value becomes the Request-URI", sent.message.start_line());
  }
  const auto onward = route_beyond_node(the, received);
  if (!onward.empty() && !onward.front().params.has("lr") && !subject.names_node(target) &&
      subject.locate(onward.front().text) == sent.hop) {
    const bool kept = !after.empty() && sip::equivalent(after.front(), onward.front());
    if (kept || sip::equivalent(sent.envelope.uri, onward.front())) {
      the.check_field(forwarding::strict_next_hop, !kept && !after.empty(), sent, "Route",
                      "the strict router as the Request-URI, and the Request-URI as the last Route value");
    }
  } else if (!after.empty() && after.front().params.has("lr") && !after.front().params.has("maddr")) {
    // Step 7 lets policy send a request by way of another loose router, which a configured rival is not.
    const auto due = subject.locate(after.front().text);
    if (due == sent.hop || (due && contains(subject.elements, *due) && contains(subject.elements, sent.hop))) {
      the.check_field(forwarding::next_hop, due == sent.hop, sent, "Route", "the request goes to " + due->text());
    }
  }
}

void check_transport(const Case& the, const Seen& sent) {
  if (!sent.over_udp()) {
    the.check_field(forwarding::content_length, sent.message.has("Content-Length"), sent, "Content-Length",
                    "a Content-Length");
  }
  const auto route = uris_in(sent, "Route");
  const auto& hop = route.empty() ? sent.envelope.uri : route.front();
  if (sent.size <= the.subject.sip.udp_limit || hop.params.has("transport") || !the.exchange.is_initial() ||
      !contains(the.subject.elements, sent.hop)) {
    return;
  }
  if (!sent.over_udp()) return the.held(req::rfc3261_18_1_1::large);
  if (!the.subject.udp_limit_stated) {
    the.undecided(req::rfc3261_18_1_1::large, "the node may know the path MTU; udp_limit is not configured");
  } else if (!the.vantage().saw_connect(sent.hop, the.exchange.request->at)) {
    the.instead(req::rfc3261_18_1_1::large, sent, fmt::format("TCP is tried for these {} bytes", sent.size));
  }
}

}  // namespace

void check_forwarded_requests(const Case& the) {
  check_validation(the);
  for (const auto& branch : the.exchange.branches) {
    const auto& received = *the.exchange.request;
    const auto& sent = *branch.request;
    check_copy(the, received, sent);
    check_max_forwards(the, received, sent);
    check_via(the, received, sent);
    check_record_route(the, received, sent);
    check_route(the, received, sent);
    check_transport(the, sent);
  }
}

}  // namespace mayday::audit
