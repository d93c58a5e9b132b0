// What ten times the message size, and ten times the live calls, cost a P-CSCF.

#include "mayday/reference/bench/measure.hpp"
#include "mayday/reference/emergency/test/lab.hpp"
#include "mayday/reference/sip/builders.hpp"

namespace mayday::emergency::test {
namespace {

using bench::Cost;

std::string invite(std::size_t number, std::string_view rest) {
  return fmt::format(
      "INVITE urn:service:sos SIP/2.0\r\nVia: SIP/2.0/UDP {0};branch=z9hG4bK{1}\r\nMax-Forwards: 70\r\n"
      "From: <sip:anonymous@anonymous.invalid>;tag=a\r\nTo: <urn:service:sos>\r\nCall-ID: {1}\r\nCSeq: 1 INVITE\r\n"
      "Contact: <sip:{0}>\r\n{2}",
      ue.text(), number * 2'654'435'761 % 1'000'000'007, rest);
}

/// Sets up that many calls and leaves them live. The peers' share of the time is left out.
Cost set_up(std::size_t calls, std::string_view rest) {
  const auto heap = bench::heap_bytes();
  Lab lab;
  std::chrono::steady_clock::duration spent{};
  const auto send = [&](const Address& from, std::string text) {
    lab.sent.clear();
    const auto start = std::chrono::steady_clock::now();
    lab.send(from, std::move(text));
    spent += std::chrono::steady_clock::now() - start;
  };
  for (std::size_t number = 0; number < calls; ++number) {
    send(ue, invite(number, rest));
    const auto forwarded = lab.latest(e_cscf, "INVITE");
    auto answer = sip::make_response(forwarded, 200, "callee");
    answer.copy(forwarded, "Record-Route");
    answer.append("Contact", "<sip:" + e_cscf.text() + ">");
    send(e_cscf, answer.text());
  }
  if (lab.pcscf.live_dialogs() != calls) throw std::logic_error("a call was not set up");
  return {std::chrono::duration<double, std::micro>(spent).count(), bench::heap_bytes() - heap};
}

void live_calls(benchmark::State& state) {
  bench::scale(state, 2000, [](std::size_t calls) { return set_up(calls, "\r\n"); });
}

// Each shape makes another part of the message long.
void message_size(benchmark::State& state, const char* start, const char* piece, const char* end) {
  bench::scale(state, 25'000, [&](std::size_t size) {
    std::string rest = start;
    while (rest.size() < size) rest += piece;
    return set_up(10, rest + end);
  });
}

const auto long_field = "X-Filler: " + std::string(500, 'x') + "\r\n";

BENCHMARK(live_calls)->Iterations(15);
BENCHMARK_CAPTURE(message_size, body, "Content-Type: application/sdp\r\n\r\n", "a=sendrecv\r\n", "");
BENCHMARK_CAPTURE(message_size, fields, "", long_field.c_str(), "\r\n");
BENCHMARK_CAPTURE(message_size, folds, "Subject: a", "\r\n b", "\r\n\r\n");
BENCHMARK_CAPTURE(message_size, routes, "Route: <sip:192.0.2.1;lr>", ",<sip:192.0.2.1;lr>", "\r\n\r\n");
BENCHMARK_CAPTURE(message_size, record_routes, "Record-Route: <sip:a.example;lr>", ",<sip:a.example;lr>", "\r\n\r\n");
BENCHMARK_CAPTURE(message_size, priorities, "Resource-Priority: ets.0", ",esnet.0,wps.1", "\r\n\r\n");
BENCHMARK_CAPTURE(message_size, parameters, "P-Access-Network-Info: 3GPP-NR", ";a=b", "\r\n\r\n");

}  // namespace
}  // namespace mayday::emergency::test
