#include "pcscf/peers.hpp"

#include <utility>

#include <fmt/core.h>

#include "pcscf/damage.hpp"

namespace mayday::fuzz {
namespace {

using sip::DialogState;
using sip::Message;

constexpr std::string_view session = "v=0\r\no=- 1 1 IN IP4 192.0.2.9\r\ns=-\r\nc=IN IP4 192.0.2.9\r\nt=0 0\r\n";

std::string uri_of(const Flow& flow) {
  return fmt::format("sip:peer@{}{}", flow.remote.text(), flow.reliable() ? ";transport=tcp" : "");
}

int choose_status(Choices& choices) {
  return choices.among({200, 200, 200, 200, 200, 180, 180, 180, 100, 480, 480, 302, 380, 401, 486, 487, 503, 603});
}

void add_line(Message& message, std::string_view line) {
  const auto colon = line.find(": ");
  if (colon != std::string_view::npos) message.set(line.substr(0, colon), line.substr(colon + 2));
}

}  // namespace

void Peers::move() {
  // The moves that take a call further stand more than once.
  // clang-format off
  const auto chosen = choices_.among({
      &Peers::set_up_call, &Peers::set_up_call, &Peers::set_up_call, &Peers::call, &Peers::call_back,
      &Peers::answer, &Peers::answer, &Peers::answer, &Peers::answer, &Peers::answer_invite, &Peers::acknowledge,
      &Peers::continue_as_caller, &Peers::continue_as_caller, &Peers::continue_as_callee,
      &Peers::register_user, &Peers::notify_registration, &Peers::choose_ue, &Peers::cancel, &Peers::refuse_bearer,
      &Peers::wait, &Peers::repeat, &Peers::break_transport, &Peers::inject, &Peers::inject});
  // clang-format on
  (this->*chosen)();
}

void Peers::choose_ue() {
  const bool v6 = choices_.one_in(4);
  ue_.transport = choices_.among({Transport::udp, Transport::tcp});
  ue_.local.ip = v6 ? "2001:db8::1" : "192.0.2.1";
  ue_.remote.ip = v6 ? "2001:db8:1::1" : choices_.among({"198.51.100.1", "198.51.100.2"});
  ue_.remote.port = choices_.among<std::uint16_t>({5060, 40000});
  user_ = choices_.among({"sip:ada@ims.example", "sip:bo@north.example", "sip:desk@corp.example"});
}

Message Peers::initial_request(std::string_view method, std::string_view uri, std::string_view to) {
  ++serial_;
  const DialogState parties{fmt::format("call-{}", serial_), fmt::format("<{}>;tag=f{}", user_, serial_),
                            fmt::format("<{}>", to), std::string(uri)};
  return parties.make_request(method, serial_);
}

void Peers::register_user() {
  auto request = initial_request("REGISTER", "sip:" + user_.substr(user_.find('@') + 1), user_);
  const bool removes = choices_.one_in(8);
  const auto contact = fmt::format("<{}{}>", uri_of(ue_), choices_.one_in(3) ? ";sos" : "");
  request.append("Contact", removes && choices_.one_in(2) ? "*" : contact);
  request.append("Expires", removes ? "0" : "600");
  if (choices_.one_in(4)) request.append("Security-Client", "ipsec-3gpp;port-c=5100;port-s=5101");
  const auto before = bench_.requests().size();
  send_request(ue_, request);
  if (bench_.requests().size() > before && !choices_.one_in(8)) respond(Packet(bench_.requests().back()), 200);
}

// Single moves seldom line up to a whole set-up with its races, so this one plays several in their usual order.
void Peers::set_up_call() {
  if (choices_.one_in(2)) register_user();
  call();
  if (choices_.one_in(2)) answer_invite();
  if (choices_.one_in(2)) choices_.one_in(3) ? cancel() : refuse_bearer();
  answer_invite();
}

void Peers::call() {
  const auto* const method = choices_.one_in(4) ? choices_.among({"MESSAGE", "SUBSCRIBE", "REFER", "NEW"}) : "INVITE";
  const auto* const uri =
      choices_.among({"urn:service:sos", "tel:112;phone-context=ims.example", "sip:1-1-8@ims.example;user=phone",
                      "sip:999@ims.example", "URN:Service:SOS.gas", "sip:bo@ims.example"});
  auto request = initial_request(method, uri, uri);
  request.append("Contact", choices_.one_in(4) ? "<sip:ada@ims.example;gr=one>" : "<" + uri_of(ue_) + ">");
  if (const auto* const plmn = choices_.among({"00101", "00101", "00201", ""}); *plmn != 0) {
    request.append("P-Access-Network-Info", fmt::format("3GPP-E-UTRAN-FDD;utran-cell-id-3gpp={}00010000001", plmn));
  }
  add_line(request,
           choices_.among({"", "", "", "Resource-Priority: esnet.4, wps.1", "P-Preferred-Identity: <tel:+15550100>",
                           "P-Asserted-Identity: <sip:boss@corp.example>", "P-Private-Network-Indication: corp.example",
                           "Route: <sip:192.0.2.1;lr>, <sip:192.0.2.30>", "Max-Forwards: 0", "Privacy: id",
                           "Proxy-Require: sec-agree", "Proxy-Require: other"}));
  const auto* const media = choices_.one_in(8) ? "m=audio 9 PSTN -\r\n" : "m=audio 4000 RTP/AVP 0\r\n";
  request.set_body("application/sdp", std::string(session) + media);
  send_request(ue_, request);
}

void Peers::call_back() {
  if (path_.empty()) return;
  const Flow psap{Transport::udp, {"192.0.2.1", 5060}, {"192.0.2.30", 5060}};
  auto request = initial_request(choices_.among({"INVITE", "MESSAGE", "SUBSCRIBE"}), uri_of(ue_), user_);
  request.append("Route", path_);
  request.append("Contact", "<" + uri_of(psap) + ">");
  send_request(psap, request);
}

void Peers::answer() {
  if (bench_.requests().empty()) return;
  const auto request = choices_.recent(bench_.requests());
  respond(request, choose_status(choices_));
}

void Peers::answer_invite() {
  const auto& requests = bench_.requests();
  const auto last = std::find_if(requests.rbegin(), requests.rend(),
                                 [](const Packet& request) { return request.message.method() == "INVITE"; });
  if (last != requests.rend()) respond(Packet(*last), choose_status(choices_));
}

void Peers::respond(const Packet& request, int status) {
  const auto& asked = request.message;
  auto response = sip::make_response(asked, status, status == 100 ? "" : choices_.one_in(8) ? "fork" : "callee");
  if (asked.method() == "REGISTER") {
    if (asked.first("Contact") != "*") response.copy(asked, "Contact");
    response.append("Expires", choices_.one_in(8) ? "30" : "600");
    response.append("P-Associated-URI", fmt::format("{}, <tel:+15550100>", asked.first("To")));
    add_line(response, choices_.among({"Service-Route: <sip:orig@192.0.2.30;lr>", "Service-Route: <sip:192.0.2.30>",
                                       "Service-Route: <sip:nowhere.example;lr>", ""}));
    path_ = asked.first("Path");
  } else if (status > 100 && status < 300) {
    response.copy(asked, "Record-Route");
    if (choices_.one_in(2)) response.prepend("Record-Route", "<" + uri_of(request.flow) + ";lr>");
    response.append("Contact", "<" + uri_of(request.flow) + ">");
    (asked.first("Event") == "reg" ? notifiers_ : callees_)
        .push_back({request.flow, DialogState::of_server(asked, response)});
  }
  send({request.flow, response});
}

void Peers::cancel() {
  if (invites_.empty()) return;
  const auto invite = choices_.recent(invites_);
  send({invite.flow, sip::make_cancel(invite.message)});
}

void Peers::acknowledge() {
  if (invites_.empty()) return;
  const auto invite = choices_.recent(invites_);
  const auto& responses = bench_.responses();
  const auto last = std::find_if(responses.rbegin(), responses.rend(), [&](const Packet& response) {
    return response.message.first("CSeq") == invite.message.first("CSeq");
  });
  if (last == responses.rend()) return;
  if (last->message.status() >= 300) {
    send({invite.flow, sip::make_ack(invite.message, last->message)});
  } else if (const auto cseq = sip::parse_cseq(invite.message.first("CSeq"))) {
    send_request(invite.flow, DialogState::of_client(last->message).make_request("ACK", cseq->number));
  }
}

void Peers::continue_as_caller() {
  std::vector<Party> callers;
  for (const auto& [flow, response] : bench_.responses()) {
    if (response.has("Record-Route")) callers.push_back({flow, DialogState::of_client(response)});
  }
  if (!callers.empty()) continue_dialog(choices_.recent(callers));
}

void Peers::continue_as_callee() {
  if (!callees_.empty()) continue_dialog(choices_.recent(callees_));
}

void Peers::continue_dialog(const Party& party) {
  const std::string_view method = choices_.among({"BYE", "INVITE", "UPDATE", "INFO", "NOTIFY"});
  auto request = party.dialog.make_request(method, ++serial_);
  request.append("Contact", choices_.one_in(4) ? "<sip:ada@ims.example;gr=two>" : "<" + uri_of(party.flow) + ">");
  if (method == "NOTIFY") request.append("Subscription-State", choices_.among({"active", "terminated"}));
  send_request(party.flow, request);
}

void Peers::notify_registration() {
  if (notifiers_.empty()) return;
  const auto notifier = choices_.recent(notifiers_);
  auto request = notifier.dialog.make_request("NOTIFY", ++serial_);
  request.append("Event", "reg");
  request.append("Subscription-State", choices_.among({"active;expires=60", "terminated"}));
  const std::string user = choices_.among({user_.c_str(), "tel:+15550100"});
  const auto* const state = choices_.among({"active", "terminated"});
  request.set_body(
      "application/reginfo+xml",
      fmt::format("<reginfo><registration aor='{0}' state='{1}'><contact state='{1}'><uri>{2}</uri>"
                  "</contact><actions xmlns='urn:ietf:params:xml:ns:common-policy'>"
                  "<rph xmlns='urn:3gpp:ns:extRegInfo:1.0' ns='wps' val='1'/></actions></registration></reginfo>",
                  user, state, uri_of(ue_)));
  send_request(notifier.flow, request);
}

void Peers::refuse_bearer() {
  if (invites_.empty()) return;
  const auto invite = choices_.recent(invites_);
  bench_.give(Signal{"bearer-refused", {{"call_id", std::string(invite.message.first("Call-ID"))}}});
}

void Peers::wait() { bench_.wait(Time(choices_.among({1, 500, 5'000, 32'000, 33'000, 182'000}))); }

void Peers::repeat() {
  if (!sent_.empty()) bench_.send(choices_.recent(sent_));
}

void Peers::break_transport() {
  if (choices_.one_in(3)) {
    bench_.give(Close{ue_});
  } else if (!bench_.requests().empty()) {
    const auto request = choices_.recent(bench_.requests());
    bench_.give(Unreachable{request.flow, request.message.text()});
  }
}

// A damaged message gets further than bytes of the fuzzer's own, since there is state that waits for it.
void Peers::inject() {
  if (choices_.one_in(4)) {
    bench_.inject(ue_, choices_.bytes(4 * choices_.below(256)));
  } else {
    damage_next_ = true;
  }
}

void Peers::send_request(const Flow& flow, Message request) {
  const bool behind_nat = flow.remote.port != sip::default_port;
  request.prepend(
      "Via", fmt::format("SIP/2.0/{} {};branch=z9hG4bK-{}{}", sip::via_name(flow.transport),
                         behind_nat ? "10.0.0.2" : flow.remote.text(), ++serial_, behind_nat ? ";rport;keep" : ""));
  if (request.method() == "INVITE") invites_.push_back({flow, request});
  send({flow, request});
}

void Peers::send(const Packet& packet) {
  sent_.push_back(packet);
  if (std::exchange(damage_next_, false)) {
    bench_.inject(packet.flow, damaged(packet.message, choices_));
  } else {
    bench_.send(packet);
  }
}

}  // namespace mayday::fuzz
