#include "mayday/reference/sip/stack/stack.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/builders.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::sip {
namespace {

using machines::step;

// With room for a common method, which the keys go on with.
std::string lowered(std::initializer_list<std::string_view> pieces) {
  std::size_t size = std::size("\nINVITE");
  for (const auto piece : pieces) size += piece.size();
  std::string text;
  text.reserve(size);
  for (const auto piece : pieces) text += piece;
  for (char& c : text) c = lower(c);
  return text;
}

// RFC 3261 17.1.3.
std::string client_key(std::string_view branch, std::string_view method) {
  auto key = lowered({branch, " "});
  key += method;
  return key;
}

// RFC 3261 17.2.3, less the method: what a request, its ACK and its CANCEL have in common. A bare magic cookie
// identifies nothing, so it falls back on RFC 2543 too (RFC 4475 3.2.1).
std::string server_key_stem(const Envelope& envelope) {
  const auto& via = envelope.via;
  const auto branch = envelope.branch();
  auto stem = lowered({branch, " ", via.host, ":", std::to_string(via.port.value_or(0)), " "});
  if (!branch.starts_with(magic_cookie) || branch == magic_cookie) {
    stem += fmt::format("{} {} {} {}", envelope.uri.text, envelope.from_tag(), envelope.call_id, envelope.cseq.number);
  }
  stem += '\n';
  return stem;
}

// RFC 3261 16.6 step 2 and 19.1.1: a URI from Contact or Route may hold what a Request-URI may not.
void clean_request_uri(Message& request) {
  const auto uri = request.uri().find_first_of("?=") == std::string_view::npos ? Error{} : parse_uri(request.uri());
  if (!uri || !uri->is_sip() || (uri->headers.empty() && !uri->params.has("method"))) return;
  auto params = uri->params;
  params.erase("method");
  const auto& first = *(uri->params.empty() ? uri->headers : uri->params).begin();
  request.set_uri(std::string(uri->text.data(), first.name.data() - 1) + params.text());
}

}  // namespace

Outputs Stack::handle(Time now, const Input& input) {
  timers_.advance(now);
  if (const auto* const bytes = std::get_if<Bytes>(&input)) {
    transport_.receive(*bytes, [this](Incoming incoming) {
      if (incoming.message.is_request()) {
        take_request(std::move(incoming));
      } else {
        take_response(incoming);
      }
      timers_.advance(timers_.now());
    });
  } else if (const auto* const close = std::get_if<Close>(&input)) {
    transport_.closed(close->flow);
  } else if (const auto* const report = std::get_if<Unreachable>(&input)) {
    take_unreachable(*report);
  } else if (const auto* const stimulus = std::get_if<Signal>(&input)) {
    on_signal(*stimulus);
  }
  return transport_.take_outputs();
}

void Stack::take_request(Incoming request) {
  const auto method = request.message.method();
  auto key = server_key_stem(request.envelope);
  key += method == "ACK" ? "INVITE" : method;
  if (const auto* const known = servers_.find(key); known != nullptr && step(req::rfc3261_17_2_3::matching)) {
    known->second.transaction->receive(request);
  } else if (!admits(request)) {
    transport_.report_dropped(request.flow, "the sender is not served here");
  } else if (method == "ACK") {
    on_ack(request);
  } else if (method != "CANCEL") {
    if (const auto precedence = precedence_of(request); has_room(request, precedence)) {
      const auto source_ip = request.flow.remote.ip;
      start_server(std::move(key), std::move(request), precedence, source_ip);
    } else {
      transport_.refuse(request.message, request.flow, 503,
                        fmt::format("the limit of {} transactions is reached", settings_.max_transactions));
    }
  } else if (const auto cancelled = find_cancelled(request.envelope)) {
    // It is never refused, so it counts where the next request like the cancelled one will be measured.
    start_server(std::move(key), std::move(request), cancelled->precedence(), cancelled->request().flow.remote.ip);
  } else {
    transport_.refuse(request.message, request.flow, 481, "the CANCEL matches no request");
  }
}

bool Stack::has_room(const Incoming& request, Precedence precedence) {
  return occupancy_.has_room(precedence, request.flow.remote.ip, settings_.max_transactions) ||
         (request.message.method() == "BYE" && admits_bye_beyond_cap(request));
}

void Stack::start_server(std::string key, Incoming request, Precedence precedence, const std::string& source_ip) {
  const auto transaction = std::make_shared<ServerTransaction>(*this, key, std::move(request), precedence);
  servers_.try_emplace(std::move(key), transaction, occupancy_, precedence, source_ip);
  transaction->receive(transaction->request());
}

void Stack::pass_up(ServerTransaction& transaction, const Incoming& request) {
  if (request.message.method() == "ACK") {
    on_ack(request);
  } else if (request.message.method() != "CANCEL") {
    if (is_known_method(request.message.method()) || step(req::rfc3261_16_3::unknown))
      on_request(transaction.shared_from_this());
  } else if (const auto cancelled = find_cancelled(request.envelope)) {
    cancelled->take_cancel(transaction);
  }
}

// RFC 3261 9.2.
std::shared_ptr<ServerTransaction> Stack::find_cancelled(const Envelope& cancel) const {
  const auto stem = server_key_stem(cancel);
  const auto& tree = servers_.tree_of(stem);
  if (const auto invite = tree.find(stem + "INVITE"); invite != tree.end()) return invite->second.transaction;
  for (auto at = tree.lower_bound(stem); at != tree.end() && at->first.starts_with(stem); ++at) {
    if (at->second.transaction->request().message.method() != "CANCEL") return at->second.transaction;
  }
  return nullptr;
}

void Stack::take_response(const Incoming& response) {
  const auto& envelope = response.envelope;
  if (!settings_.is_own(envelope.via.host, envelope.via.port) && step(req::rfc3261_18_1_2::sent_by)) {
    transport_.report_dropped(response.flow, "the top Via of the response is not ours");
    return;
  }
  const auto* const known = clients_.find(client_key(envelope.branch(), envelope.cseq.method));
  if (known != nullptr && step(req::rfc3261_17_1_3::matching)) {
    known->second.transaction->receive(response);
  } else {
    transport_.report_dropped(response.flow, "the response matches no transaction");
  }
}

// Only the transaction whose request it was is told. A server transaction outlives such an error (RFC 6026 7.1).
void Stack::take_unreachable(const Unreachable& report) {
  const auto parsed = parse_message(report.data);
  const auto via = parse_via(parsed.message.first("Via"));
  if (!via) return;
  const auto* const known = clients_.find(client_key(via->params.value("branch"), parsed.message.method()));
  if (known == nullptr) return;
  if (auto& transaction = *known->second.transaction; transaction.flow() == report.flow) transaction.transport_error();
}

std::string Stack::add_via(Message& request, const Flow& flow) {
  auto branch = random_.token();
  if (step(req::rfc3261_16_6::via)) branch.insert(0, magic_cookie);
  request.prepend("Via", fmt::format("SIP/2.0/{} {};branch={}", via_name(flow.transport), flow.local.text(), branch));
  return branch;
}

std::shared_ptr<ClientTransaction> Stack::send_request(Message request, const Hop& hop,
                                                       std::shared_ptr<ClientTransaction::User> user) {
  const auto precedence = claimed_precedence(request);
  return start_branch(std::move(request), hop, std::move(user), precedence, {});
}

std::shared_ptr<ClientTransaction> Stack::forward_request(Message request, const Hop& hop,
                                                          std::shared_ptr<ClientTransaction::User> user,
                                                          const ServerTransaction& cause) {
  return start_branch(std::move(request), hop, std::move(user), cause.precedence(), cause.request().flow.remote.ip);
}

std::shared_ptr<ClientTransaction> Stack::start_branch(Message request, const Hop& hop,
                                                       std::shared_ptr<ClientTransaction::User> user,
                                                       Precedence precedence, const std::string& source_ip) {
  clean_request_uri(request);
  const auto branch = add_via(request, hop.flow);
  return start_client(branch, std::move(request), hop, std::move(user), precedence, source_ip);
}

void Stack::send_cancel(const ClientTransaction& transaction) {
  const auto via = parse_via(transaction.request().first("Via"));
  if (!step(req::rfc3261_9_1::construct)) return;
  const auto branch = via->params.value("branch");
  const auto* const cancelled = clients_.find(client_key(branch, transaction.request().method()));
  const auto* const place = cancelled != nullptr ? &cancelled->second.place : nullptr;
  start_client(branch, make_cancel(transaction.request()), {transaction.flow()}, nullptr,
               place != nullptr ? place->precedence() : Precedence::ordinary,
               place != nullptr ? place->source_ip() : std::string());
}

void Stack::send_ack(Message ack, const Flow& flow) {
  clean_request_uri(ack);
  add_via(ack, flow);
  transport_.send(flow, ack.text());
}

std::shared_ptr<ClientTransaction> Stack::start_client(std::string_view branch, Message request, const Hop& hop,
                                                       std::shared_ptr<ClientTransaction::User> user,
                                                       Precedence precedence, const std::string& source_ip) {
  auto key = client_key(branch, request.method());
  auto transaction = std::make_shared<ClientTransaction>(*this, key, std::move(request), hop, std::move(user));
  clients_.erase(key);
  clients_.try_emplace(std::move(key), transaction, occupancy_, precedence, source_ip);
  transaction->start();
  return transaction;
}

}  // namespace mayday::sip
