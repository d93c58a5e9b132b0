#include "mayday/reference/sip/builders.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::sip {
namespace {

Message same_hop_request(std::string_view method, const Message& request, std::string_view to) {
  auto derived = Message::request(method, request.uri());
  derived.append("Via", request.first("Via"));
  derived.append("Max-Forwards", "70");
  derived.copy(request, "Route");
  derived.append("From", request.first("From"));
  derived.append("To", to);
  derived.append("Call-ID", request.first("Call-ID"));
  const auto cseq = parse_cseq(request.first("CSeq"));
  derived.append("CSeq", fmt::format("{} {}", cseq ? cseq->number : 0, method));
  derived.append("Content-Length", "0");
  return derived;
}

}  // namespace

Message make_response(const Message& request, int status, std::string_view tag) {
  auto response = Message::response(status);
  response.copy(request, "Via");
  for (const std::string_view name : {"From", "To", "Call-ID", "CSeq"}) {
    if (request.has(name)) response.append(name, request.first(name));
  }
  if (!tag.empty()) {
    if (const auto to = parse_name_addr(request.first("To")); to && !to->params.has("tag")) {
      response.set("To", fmt::format("{};tag={}", request.first("To"), tag));
    }
  }
  if (status == 100) response.copy(request, "Timestamp");
  response.append("Content-Length", "0");
  return response;
}

Message make_cancel(const Message& request) { return same_hop_request("CANCEL", request, request.first("To")); }

Message make_ack(const Message& invite, const Message& response) {
  return same_hop_request("ACK", invite, response.first("To"));
}

DialogState DialogState::of_client(const Message& response, std::size_t own_entries) {
  auto entries = response.values("Record-Route");
  entries.resize(entries.size() - std::min(entries.size(), own_entries));
  return {std::string(response.first("Call-ID")),
          std::string(response.first("From")),
          std::string(response.first("To")),
          std::string(contact_uri(response)),
          {entries.rbegin(), entries.rend()}};
}

DialogState DialogState::of_server(const Message& request, const Message& response) {
  const auto entries = request.values("Record-Route");
  return {std::string(request.first("Call-ID")),
          std::string(response.first("To")),
          std::string(request.first("From")),
          std::string(contact_uri(request)),
          {entries.begin(), entries.end()}};
}

Message DialogState::make_request(std::string_view method, std::uint32_t sequence) const {
  const auto party = parse_name_addr(remote);
  auto request = Message::request(method, remote_target.empty() && party ? party->uri.text : remote_target);
  request.append("Max-Forwards", "70");
  for (const auto& entry : route) request.append("Route", entry);
  request.append("From", local);
  request.append("To", remote);
  request.append("Call-ID", call_id);
  request.append("CSeq", fmt::format("{} {}", sequence, method));
  request.append("Content-Length", "0");
  return request;
}

std::string_view contact_uri(const Message& message) {
  const auto contact = parse_name_addr(message.first("Contact"));
  return contact ? contact->uri.text : "";
}

std::string make_warning(std::string_view agent, std::string_view text) {
  return fmt::format("399 {} \"{}\"", agent, replace_all(replace_all(printable(text), "\\", "\\\\"), "\"", "\\\""));
}

}  // namespace mayday::sip
