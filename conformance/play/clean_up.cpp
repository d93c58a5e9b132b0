#include <fmt/core.h>

#include "mayday/conformance/play/compose.hpp"
#include "mayday/conformance/play/peers.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/builders.hpp"

namespace mayday::conformance {
namespace {

constexpr int max_rounds = 20;

bool is_success_for(const Record& record, std::string_view method) {
  return record.is_response() && record.message.status() / 100 == 2 && record.cseq().method == method;
}

Send deregistration(const Record& request) {
  return {.subject = "REGISTER",
          .uri = std::string(request.message.uri()),
          .transport = request.flow.transport,
          .headers = {fmt::format("Contact: <{}>", sip::contact_uri(request.message)), "Expires: 0"}};
}

}  // namespace

void Peers::clean_up() {
  cleaning_up_ = true;
  // It takes one call at a time.
  if (scene_.role() == "mcptt-client") static_cast<void>(driver_.stimulate({"hang-up"}));
  const auto& records = scene_.records();
  const auto played = records.size();
  const auto settle = [&] {
    for (int round = 0; round < max_rounds; ++round) {
      answer_pending();
      if (!listen(driver_.now() + scene_.stage().timing.quiet / 4)) return;
    }
  };
  for (std::size_t i = 0; i < played; ++i) {
    const auto& record = records[i];
    if (record.sent || record.repeat || record.defect || !scene_.stage().cast.peers.contains(record.peer)) continue;
    const auto* const request = request_of(record, scene_);
    if (request == nullptr) continue;
    if (is_success_for(record, "INVITE")) {
      for (const auto* const method : {"ACK", "BYE"}) send(compose({.subject = method, .dialog = ""}, record, scene_));
    } else if (request->message.method() == "INVITE" && !request->auto_ack && record.message.status() >= 300) {
      send(compose({.kind = Send::Kind::ack}, record, scene_));
    }
  }
  settle();
  bool registered = false;
  for (std::size_t i = 0; i < played; ++i) {
    const auto& record = records[i];
    if (!record.sent || record.message.method() != "REGISTER" || record.defect ||
        sip::contact_uri(record.message).empty())
      continue;
    send(compose(deregistration(record), record, scene_));
    registered = true;
  }
  if (registered) settle();
}

// 603, because after a 6xx no proxy tries anyone else (RFC 3261 16.7).
void Peers::answer_pending() {
  const auto& records = scene_.records();
  for (std::size_t i = 0, count = records.size(); i < count; ++i) {
    const auto& record = records[i];
    const auto method = record.message.method();
    const auto is_final_for_it = [&](const Record& other) {
      return other.request == &record && other.message.status() >= 200;
    };
    if (record.sent || record.repeat || record.defect || !record.is_request() || method == "ACK" ||
        !scene_.stage().cast.peers.contains(record.peer) || std::ranges::any_of(records, is_final_for_it)) {
      continue;
    }
    const bool agreed = method == "BYE" || method == "CANCEL" || method == "REGISTER" || method == "NOTIFY";
    send(compose({.kind = Send::Kind::reply, .status = agreed ? 200 : 603}, record, scene_));
  }
}

}  // namespace mayday::conformance
