#include "mayday/reference/sip/stack/transport.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/sip/stack/settings.hpp"
#include "mayday/reference/sip/stack/stun.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::sip {
namespace {

using machines::step;

// RFC 3261 18.2.1 and RFC 3581 4. A received parameter that the sender wrote itself is overwritten.
void note_source(Message& request, const Via& as_sent, const Address& source) {
  const bool rport = as_sent.params.has("rport") && step(req::rfc3581_4::rport);
  const bool elsewhere = !same_host(as_sent.host, source.host()) || as_sent.params.has("received");
  if (!rport && !(elsewhere && step(req::rfc3261_18_2_1::received))) return;
  auto via = as_sent;
  const auto port = std::to_string(source.port);
  if (rport) via.params.set("rport", port);
  via.params.set("received", source.ip);
  request.replace_first("Via", via.text());
}

}  // namespace

void TransportLayer::receive(const Bytes& bytes, const std::function<void(Incoming)>& deliver) {
  const auto& flow = bytes.flow;
  if (!flow.reliable()) {
    if (auto answer = answer_stun(bytes.data, flow.remote)) {
      if (step(req::rfc6223_4_4::keep_alive)) send(flow, std::move(*answer));
    } else if (!trim(bytes.data).empty()) {
      accept(parse_message(bytes.data), flow, deliver);
    }
    return;
  }
  auto& framer = streams_[flow];
  framer.feed(bytes.data);
  while (auto frame = framer.next()) {
    if (frame->kind == Framer::Frame::Kind::ping) {
      if (step(req::rfc6223_4_4::keep_alive)) send(flow, "\r\n");
      continue;
    }
    auto parsed = parse_message(std::move(frame->bytes));
    if (frame->defect) parsed.defect = frame->defect;
    accept(std::move(parsed), flow, deliver);
    if (frame->kind == Framer::Frame::Kind::broken) outputs_.emplace_back(Close{flow});
  }
}

void TransportLayer::accept(Parsed parsed, const Flow& flow, const std::function<void(Incoming)>& deliver) {
  Envelope envelope;
  const auto defect = read_envelope(parsed, envelope);
  auto& message = parsed.message;
  if (!defect) {
    if (message.is_request()) note_source(message, envelope.via, flow.remote);
    // Nothing but the envelope has been looked at, so no other field can stand in the way.
    if (step(req::rfc3261_16_3::tolerance)) deliver({std::move(message), std::move(envelope), flow});
    return;
  }
  report_dropped(flow, defect->error.message);
  if (!message.is_request() || !message.has("Via") || !step(req::rfc3261_16_3::syntax)) return;
  if (const auto via = parse_via(message.first("Via"))) note_source(message, *via, flow.remote);
  refuse(message, flow, defect->status, defect->error.message);
}

// RFC 3261 18.2.2 and RFC 3581 4.
void TransportLayer::send_response(const Flow& flow, const Via& via, std::string bytes) {
  Flow back{flow.transport, first_address_, flow.remote};
  if (flow.local != back.local && step(req::ts24229_5_2_10_1::response_source)) back.local = flow.local;
  const bool to_source = flow.reliable() ? is_open(flow) : via.params.has("rport") && step(req::rfc3581_4::rport);
  if (!to_source && step(req::rfc3261_18_2_2::destination)) back.remote.port = via.port.value_or(default_port);
  send(back, std::move(bytes));
}

void TransportLayer::refuse(const Message& request, const Flow& flow, int status, std::string_view cause) {
  if (request.method() == "ACK") return;
  // A repeat of the request has to get the same tag.
  const auto tag = std::hash<std::string>{}(fmt::format("{} {}", request.first("Via"), request.first("Call-ID")));
  auto response = make_response(request, status, fmt::format("{:x}", tag));
  response.append("Warning", make_warning(flow.local.text(), cause));
  if (const auto via = parse_via(request.first("Via"))) {
    send_response(flow, *via, response.text());
  } else {
    send(flow, response.text());
  }
}

void TransportLayer::report_dropped(const Flow& flow, std::string_view cause) {
  outputs_.emplace_back(Signal{"dropped", {{"from", flow.remote.text()}, {"cause", std::string(cause)}}});
}

}  // namespace mayday::sip
