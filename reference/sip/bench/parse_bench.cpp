// Parsing with typed header fields, beside Sofia-SIP and oSIP. Every side copies the message and frees what it made.
// oSIP also takes a multipart body apart, so beside it we do too.

#include <benchmark/benchmark.h>

#ifdef MAYDAY_SIP_PEERS

#include <filesystem>
#include <fstream>
#include <sstream>

#include <osipparser2/osip_parser.h>
#include <sofia-sip/msg.h>
#include <sofia-sip/sip_header.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/bench/measure.hpp"
#include "mayday/reference/sip/multipart.hpp"
#include "mayday/reference/sip/typed_message.hpp"

namespace mayday {
namespace {

using Messages = std::vector<std::string>;

Messages ims_invite() {
  const auto body = replace_all(R"(v=0
o=- 3918432 3918432 IN IP6 2001:db8::a1
s=-
c=IN IP6 2001:db8::a1
t=0 0
m=audio 49170 RTP/AVP 97 98
b=AS:41
a=rtpmap:97 AMR-WB/16000/1
a=fmtp:97 mode-change-capability=2;max-red=220
a=rtpmap:98 telephone-event/16000
a=curr:qos local none
a=des:qos mandatory local sendrecv
a=ptime:20
)",
                                "\n", "\r\n");
  const auto header = replace_all(R"(INVITE urn:service:sos.fire SIP/2.0
Via: SIP/2.0/UDP [2001:db8::a1]:6101;branch=z9hG4bK5d1c40e7a9;rport;keep
Max-Forwards: 70
Route: <sip:pcscf1.ims.mnc001.mcc001.3gppnetwork.org:6200;lr>
From: "Alice" <sip:+15550100@ims.mnc001.mcc001.3gppnetwork.org;user=phone>;tag=8f21c07b
To: <urn:service:sos.fire>
Call-ID: 61f0a3c2-7be4-4d18-9a55-0c7de2b1f946
CSeq: 1 INVITE
Contact: <sip:+15550100@[2001:db8::a1]:6100;sos>;+sip.instance="<urn:gsma:imei:35000000-000001-0>";audio
P-Preferred-Identity: <tel:+15550100>
P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000001
Resource-Priority: esnet.1
Require: sec-agree
Proxy-Require: sec-agree
Supported: 100rel, timer, precondition
Security-Verify: ipsec-3gpp;alg=hmac-sha-1-96;spi-c=41001;spi-s=41002;port-c=6201;port-s=6200
Session-Expires: 1800
Allow: INVITE, ACK, CANCEL, BYE, PRACK, UPDATE, OPTIONS
Content-Type: application/sdp
)",
                                  "\n", "\r\n");
  return {header + "Content-Length: " + std::to_string(body.size()) + "\r\n\r\n" + body};
}

Messages ng911_lab() {
  const char* const data = std::getenv("MAYDAY_EXTERNAL_DATA");
  Messages messages;
  std::error_code missing;
  for (const auto& file :
       std::filesystem::directory_iterator(std::string(data != nullptr ? data : "") + "/ng911-lab", missing)) {
    if (file.path().extension() != ".sip") continue;
    messages.push_back((std::ostringstream() << std::ifstream(file.path(), std::ios::binary).rdbuf()).str());
  }
  return messages;
}

template <bool WithBody>
bool by_mayday(const std::string& text) {
  const auto parsed = sip::parse_message(text);
  return sip::parse_typed_header(parsed) && (!WithBody || sip::parse_body(parsed.message));
}

bool by_sofia(const std::string& text) {
  msg_t* const message = msg_make(sip_default_mclass(), 0, text.data(), std::ssize(text));
  const bool good = message != nullptr && msg_has_error(message) == 0 && sip_object(message)->sip_error == nullptr;
  msg_destroy(message);
  return good;
}

bool by_osip(const std::string& text) {
  osip_message_t* message = nullptr;
  const bool good = osip_message_init(&message) == 0 && osip_message_parse(message, text.data(), text.size()) == 0;
  osip_message_free(message);
  return good;
}

using Parser = bool (*)(const std::string&);

// A refusal is quick, so only the messages that both sides accept are timed.
void parse(benchmark::State& state, Messages (*load)(), const char* peer, Parser ours, Parser theirs) {
  parser_init();
  osip_trace_initialize_func(END_TRACE_LEVEL, [](const char*, int, osip_trace_level_t, const char*, va_list) {});
  auto messages = load();
  if (messages.empty()) return state.SkipWithError("MAYDAY_EXTERNAL_DATA does not name a folder that holds ng911-lab");
  state.counters["we_refuse"] = static_cast<double>(std::ranges::count(messages, false, ours));
  state.counters["peer_refuses"] = static_cast<double>(std::ranges::count(messages, false, theirs));
  std::erase_if(messages, [&](const std::string& text) { return !ours(text) || !theirs(text); });
  if (messages.empty()) return state.SkipWithError("no message is accepted by both");
  state.counters["messages"] = static_cast<double>(messages.size());
  const auto pieces = messages.size() * (200 / messages.size() + 1);
  const auto all_by = [&](Parser parser) {
    return [&, parser] {
      std::size_t accepted = 0;
      for (std::size_t i = 0; i < pieces; ++i) accepted += parser(messages[i % messages.size()]) ? 1 : 0;
      return accepted;
    };
  };
  bench::compare(state, peer, all_by(ours), all_by(theirs), static_cast<double>(pieces));
}

BENCHMARK_CAPTURE(parse, ims_invite_sofia, ims_invite, "sofia", by_mayday<false>, by_sofia);
BENCHMARK_CAPTURE(parse, ims_invite_osip, ims_invite, "osip", by_mayday<true>, by_osip);
BENCHMARK_CAPTURE(parse, ng911_lab_sofia, ng911_lab, "sofia", by_mayday<false>, by_sofia);
BENCHMARK_CAPTURE(parse, ng911_lab_osip, ng911_lab, "osip", by_mayday<true>, by_osip);

}  // namespace
}  // namespace mayday

#else

static void parse(benchmark::State& state) { state.SkipWithError("Sofia-SIP and oSIP are not installed"); }
BENCHMARK(parse);

#endif
