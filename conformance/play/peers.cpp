#include "mayday/conformance/play/peers.hpp"

#include <fmt/core.h>

#include "mayday/conformance/play/compose.hpp"
#include "mayday/conformance/play/field_value.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

constexpr std::size_t max_records = 5000;
// Long enough for each piece of a split message to leave in a segment of its own.
constexpr Time pause_between_pieces{5};

// STUN starts with a zero or a one, RTP and RTCP with the bits 10, and a keep-alive is line ends alone.
bool looks_like_sip(std::string_view bytes) {
  return !trim(bytes).empty() && static_cast<unsigned char>(bytes.front()) > 1 && (bytes.front() & 0xC0) != 0x80;
}

void parse(Record& record) {
  auto parsed = sip::parse_message(record.bytes);
  sip::Envelope envelope;
  if (const auto defect = sip::read_envelope(parsed, envelope)) record.defect = defect->error;
  record.message = std::move(parsed.message);
}

std::string identity_of(const Record& record) {
  const auto& message = record.message;
  return fmt::format("{} {} {} {} {} {} {} {} {}", record.peer, message.method(), message.status(),
                     FieldValue("Via", message.first("Via")).params.value("branch"), record.call_id(),
                     record.cseq().number, record.cseq().method,
                     FieldValue("To", message.first("To")).params.value("tag"), message.first("RSeq"));
}

}  // namespace

const Record& Peers::send(Record record, const std::vector<std::size_t>& cuts) {
  record.is_sip = looks_like_sip(record.bytes);
  if (record.is_sip) parse(record);
  sent_malformed_ = sent_malformed_ || record.defect;
  const auto& sent = add(std::move(record));
  std::size_t from = 0;
  for (const auto cut : sent.flow.reliable() ? cuts : std::vector<std::size_t>()) {
    if (cut <= from || cut >= sent.bytes.size()) continue;
    if (!error_) error_ = driver_.send({sent.flow, sent.bytes.substr(from, cut - from)});
    wait(pause_between_pieces);
    from = cut;
  }
  if (!error_) error_ = driver_.send({sent.flow, sent.bytes.substr(from)});
  return sent;
}

void Peers::stimulate(const Signal& stimulus) {
  transcript_.push_back({driver_.now(), "", scene_.role(), printable(stimulus.name)});
  if (!error_) error_ = driver_.stimulate(stimulus);
}

void Peers::bounce(const Record& received) {
  transcript_.push_back({driver_.now(), "", scene_.role(), received.caption() + " could not be delivered"});
  if (!error_) error_ = driver_.bounce({received.flow, received.bytes});
}

bool Peers::listen(Time until) {
  if (scene_.records().size() > max_records)
    error_ = Error{fmt::format("the product sent more than {} messages", max_records)};
  if (error_) return false;
  const auto arrived = driver_.receive(until);
  if (!arrived) {
    error_ = arrived.error();
    return false;
  }
  for (const auto& bytes : *arrived) take(bytes);
  return !arrived->empty();
}

void Peers::wait(Time length) {
  const auto until = driver_.now() + length;
  while (listen(until) && driver_.now() <= until) {
  }
}

void Peers::take(const Bytes& bytes) {
  if (!bytes.flow.reliable()) {
    take_message(bytes.flow, bytes.data, looks_like_sip(bytes.data));
    return;
  }
  auto& framer = streams_[bytes.flow];
  if (framer.between_messages() && bytes.data.starts_with("\r\n")) {
    take_message(bytes.flow, bytes.data.substr(0, bytes.data.find_first_not_of("\r\n")), false);
  }
  framer.feed(bytes.data);
  while (auto frame = framer.next()) {
    if (frame->kind != sip::Framer::Frame::Kind::ping)
      take_message(bytes.flow, std::move(frame->bytes), true, frame->defect);
  }
}

void Peers::take_message(const Flow& flow, std::string bytes, bool is_sip, const std::optional<sip::Defect>& framing) {
  Record record{.peer = scene_.name_of(flow.local), .flow = flow, .bytes = std::move(bytes), .is_sip = is_sip};
  if (is_sip) {
    parse(record);
    if (old_calls_.contains(record.call_id())) return;
    if (framing) record.defect = framing->error;
    record.repeat = !seen_.insert(identity_of(record)).second;
  }
  const auto& received = add(std::move(record));
  if (received.defect && !sent_malformed_ && malformed_ == nullptr) malformed_ = &received;
  if (!received.is_response() || received.message.status() < 300) return;
  const auto* const request = request_of(received, scene_);
  if (request != nullptr && request->peer == received.peer && request->message.method() == "INVITE" &&
      !request->defect && (request->auto_ack || cleaning_up_)) {
    send(compose({.kind = Send::Kind::ack}, received, scene_));
  }
}

Record& Peers::add(Record record) {
  record.at = driver_.now();
  if (!cleaning_up_) {
    Arrow arrow{record.at,    scene_.role(),
                record.peer,  record.caption() + (record.repeat ? " again" : ""),
                record.bytes, record.sent ? record.flow : seen_from_afar(record.flow)};
    if (record.sent) std::swap(arrow.from, arrow.to);
    record.arrow = transcript_.size();
    transcript_.push_back(std::move(arrow));
  }
  return scene_.records().emplace_back(std::move(record));
}

}  // namespace mayday::conformance
