#include "mayday/reference/sip/proxy/requests.hpp"

#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::sip {
namespace {

using machines::step;
namespace validation = req::rfc3261_16_3;
namespace forwarding = req::rfc3261_16_6;

// A value above 255 counts as absent (RFC 4475 3.1.2.4).
std::optional<std::uint64_t> max_forwards(const Message& request) {
  return to_number(request.first("Max-Forwards"), 255);
}

Failure check_syntax(const Message& request) {
  const auto hops = request.values("Max-Forwards");
  if (hops.size() > 1) return Error{"Max-Forwards may stand only once"};
  if (!hops.empty() && (hops[0].empty() || !std::ranges::all_of(hops[0], is_digit))) {
    return Error{"Max-Forwards: expected a number"};
  }
  for (const auto tag : request.values("Proxy-Require")) {
    if (auto failure = check_token(tag)) return Error{"Proxy-Require: " + failure->message};
  }
  return {};
}

bool names_us(const Uri& uri, const Settings& settings) {
  return uri.is_sip() && settings.is_own(uri.params.has("maddr") ? uri.params.value("maddr") : uri.host, uri.port);
}

bool is_our_route_entry(const Uri& uri, const Settings& settings) {
  return uri.user.empty() && uri.params.has("lr") && names_us(uri, settings);
}

std::string bracketed(std::string_view uri) { return fmt::format("<{}>", uri); }

}  // namespace

bool has_hops_left(const Message& request) { return max_forwards(request) != 0U || !step(validation::max_forwards); }

bool validate(ServerTransaction& transaction, const std::vector<std::string_view>& option_tags) {
  const auto& request = transaction.request();
  if (const auto failure = check_syntax(request.message); failure && step(validation::syntax)) {
    transaction.respond(400, failure->message);
    return false;
  }
  if (request.envelope.uri.scheme == Scheme::other && step(validation::scheme)) {
    transaction.respond(416);
    return false;
  }
  if (!has_hops_left(request.message)) {
    transaction.respond(483);
    return false;
  }
  auto unknown = request.message.values("Proxy-Require");
  std::erase_if(unknown, [&](auto tag) { return contains(option_tags, lower(tag)); });
  if (!unknown.empty() && step(validation::proxy_require)) {
    auto response = transaction.make_response(420);
    response.append("Unsupported", fmt::format("{}", fmt::join(unknown, ", ")));
    transaction.respond(response);
    return false;
  }
  return true;
}

Message preprocess_route(const Incoming& request, const Settings& settings) {
  auto copy = request.message;
  if (is_our_route_entry(request.envelope.uri, settings)) {
    const auto entries = copy.values("Route");
    const auto last = parse_name_addr(entries.empty() ? "" : entries.back());
    if (last && step(req::rfc3261_16_4::strict_route)) {
      copy.set_uri(last->uri.text);
      copy.remove_if("Route", [&](std::string_view entry) { return entry.data() == entries.back().data(); });
    }
  }
  // A second entry of our own is the other half of a double Record-Route.
  for (int removed = 0; removed < 2; ++removed) {
    const auto first = parse_name_addr(copy.first("Route"));
    if (!first || !names_us(first->uri, settings) || !step(req::rfc3261_16_4::own_route)) break;
    copy.remove_first("Route");
  }
  return copy;
}

std::optional<Message> from_strict_router(const Incoming& request, const Settings& settings) {
  if (!is_our_route_entry(request.envelope.uri, settings)) return std::nullopt;
  return preprocess_route(request, settings);
}

std::string own_uri(const Flow& flow, std::string_view user) {
  return fmt::format("sip:{}{}{}{};lr", user, user.empty() ? "" : "@", flow.local.text(),
                     flow.reliable() ? ";transport=tcp" : "");
}

void record_route(Message& request, const Flow& in, const Flow& out, std::string_view user) {
  if (!step(forwarding::record_route)) return;
  request.prepend("Record-Route", bracketed(own_uri(in, user)));
  if (in.local != out.local || in.transport != out.transport)
    request.prepend("Record-Route", bracketed(own_uri(out, user)));
}

void set_route(Message& request, const std::vector<std::string>& route) {
  request.remove("Route");
  if (!route.empty()) request.prepend("Route", fmt::format("{}", fmt::join(route, ", ")));
}

std::optional<Hop> choose_next_hop(Message& request, const Settings& settings, const Address& near) {
  if (!request.has("Route") || !step(forwarding::next_hop)) {
    const auto target = parse_uri(request.uri());
    return target ? settings.resolve(*target, near) : std::nullopt;
  }
  const auto next = parse_name_addr(request.first("Route"));
  if (!next || istarts_with(request.uri(), "sips:")) return std::nullopt;
  if (!next->uri.params.has("lr") && step(forwarding::strict_next_hop)) {
    request.append("Route", bracketed(request.uri()));
    request.set_uri(next->uri.text);
    request.remove_first("Route");
  }
  return settings.resolve(next->uri, near);
}

void remove_broken_fields(Message& message) {
  message.remove_fields_if([](const Field& field) { return field.name.empty() && contains(field.line, ':'); });
}

bool has_option(const Message& message, std::string_view name, std::string_view tag) {
  return std::ranges::any_of(message.values(name), [&](std::string_view value) { return iequals(value, tag); });
}

void ready_to_forward(Message& request) {
  const auto hops = max_forwards(request);
  if (step(forwarding::max_forwards)) request.set("Max-Forwards", std::to_string(hops ? *hops - 1 : 70));
  if (!request.has("Content-Length") && step(forwarding::content_length)) {
    request.append("Content-Length", std::to_string(request.body().size()));
  }
}

}  // namespace mayday::sip
