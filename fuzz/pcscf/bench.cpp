#include "pcscf/bench.hpp"

#include "mayday/reference/sip/decode.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

bool is_well_formed(const Flow& flow, std::string_view bytes) {
  if (!sip::decode(bytes)) return false;
  const auto parsed = sip::parse_message(std::string(bytes));
  return !flow.reliable() || (parsed.excess == 0 && parsed.message.has("Content-Length"));
}

bool is_keep_alive(std::string_view bytes) { return bytes == "\r\n" || bytes.starts_with("\x01\x01"); }

template <class Event>
void trace(Time now, const char* direction, const Event& event) {
  static const bool wanted = std::getenv("MAYDAY_FUZZ_TRACE") != nullptr;
  if (!wanted) return;
  if (const auto* const bytes = std::get_if<Bytes>(&event)) {
    fmt::print(stderr, "--- {} ms {} {} {}\n", now.count(), direction, name_of(bytes->flow.transport),
               bytes->flow.remote.text());
    const auto text = replace_all(bytes->data, "\r\n", "\n");
    for (const auto line : split(text, '\n')) fmt::print(stderr, "{}\n", printable(line));
  } else if (const auto* const signal = std::get_if<Signal>(&event)) {
    fmt::print(stderr, "--- {} ms {} {}\n", now.count(), direction, signal->name);
  }
}

}  // namespace

Bench::Bench(const emergency::Config& config) : config_(config), pcscf_(config, "fuzz") {}

void Bench::send(const Packet& packet) {
  calls_.on_input(packet.message);
  auto text = packet.message.text();
  if (injected_) well_formed_ = well_formed_ && is_well_formed(packet.flow, text);
  give(Bytes{packet.flow, std::move(text)});
}

void Bench::inject(const Flow& flow, std::string_view bytes) {
  injected_ = true;
  well_formed_ = well_formed_ && is_well_formed(flow, bytes);
  give(Bytes{flow, std::string(bytes)});
}

void Bench::give(const Input& input) {
  trace(now_, "in", input);
  for (const auto& output : pcscf_.handle(now_, input)) {
    trace(now_, "out", output);
    if (const auto* const bytes = std::get_if<Bytes>(&output)) observe(*bytes);
    require(injected_ || !std::holds_alternative<Close>(output), "a sound connection is not closed");
  }
  require(pcscf_.deadline().value_or(now_) >= now_, "no deadline lies in the past");
}

void Bench::wait(Time time) {
  now_ += time;
  give(Tick{});
}

void Bench::run_out() {
  // Under this reading the P-CSCF goes round its E-CSCFs for as long as they fail.
  if (config_.readings.takes(reading::exhaustion::literal)) return;
  for (int ticks = 0; const auto deadline = pcscf_.deadline(); ++ticks) {
    require(ticks < 10'000, "the timers come to rest");
    wait(*deadline - now_);
  }
  require(pcscf_.live_transactions() == 0, "no transaction is left");
  require(pcscf_.live_dialogs() == 0, "no dialog is left");
  require(pcscf_.live_registrations() == 0, "no registration is left");
  require(injected_ || unanswered_.empty(), "an INVITE that was taken up gets a final response");
}

void Bench::observe(const Bytes& bytes) {
  require(contains(config_.sip.listen, bytes.flow.local), "bytes leave from one of our addresses", bytes.data);
  if (is_keep_alive(bytes.data)) return;
  const auto parsed = sip::parse_message(bytes.data);
  const auto& message = parsed.message;
  // What a proxy adds may take a message over a limit that it was just within.
  if (parsed.defect && parsed.defect->status == 513) return;
  require(!parsed.defect && parsed.excess == 0, "every output is one message, whatever the inputs", bytes.data);
  if (const std::string cseq(message.first("CSeq")); !message.is_request() && cseq.ends_with("INVITE")) {
    if (message.status() < 200) unanswered_.insert(cseq);
    if (message.status() >= 200) unanswered_.erase(cseq);
  }
  if (!seen_.insert(bytes.data).second) return;
  if (well_formed_) {
    const auto decoded = sip::decode(bytes.data);
    require(bool(decoded), "well-formed inputs give well-formed outputs",
            decoded ? "" : decoded.error().message + " in " + bytes.data);
  }
  const Packet packet{bytes.flow, message};
  if (!injected_) {
    check_emergency_request(packet);
    calls_.on_output(message);
  }
  if (message.method() != "ACK") (message.is_request() ? requests_ : responses_).push_back(packet);
}

// TS 24.229 5.2.10.2 steps 1 and 3B, and steps 1 and 3 of 5.2.10.3 and 5.2.10.4.
void Bench::check_emergency_request(const Packet& packet) const {
  const auto& request = packet.message;
  const auto names_e_cscf = [&](std::string_view entry) {
    return contains(config_.e_cscfs, entry.substr(1, entry.size() - 2));
  };
  if (request.method() == "ACK" || request.method() == "CANCEL") return;
  const auto route = request.values("Route");
  if (std::ranges::none_of(route, names_e_cscf)) return;
  // On the way to a strict router, the Request-URI is the last entry of the route (RFC 3261 16.6 step 6).
  const auto target = request.uri() == "sip:192.0.2.30" ? route.back().substr(1) : request.uri();
  require(istarts_with(target, "urn:service:sos"), "an E-CSCF is given a service URN", request.text());
  if (config_.esnet.empty()) return;
  auto marks = request.values("Resource-Priority");
  std::erase_if(marks, [](std::string_view value) { return !istarts_with(value, "esnet."); });
  require(marks.size() == 1 && marks[0] == config_.esnet, "the only esnet value is the network's", request.text());
}

}  // namespace mayday::fuzz
