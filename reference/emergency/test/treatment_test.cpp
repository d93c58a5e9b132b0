// The P-CSCF acts on what a message means, and leaves alone what it does not know.

#include "mayday/reference/emergency/test/lab.hpp"
#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/test/generators.hpp"

namespace mayday::emergency::test {
namespace {

using Strings = std::vector<std::string>;

std::vector<gen::Field> invite_fields(std::size_t body_size = 0) {
  return {{{"Via", "v"}, {{"SIP", "/", "2.0", "/", "UDP ", ue.ip, ":", "5060", ";", "branch", "=", "z9hG4bK1"}}},
          {{"Max-Forwards"}, {{"70"}}},
          {{"From", "f"}, {{"\"Ada, L\"", "<sip:ada@ims.example>", ";", "tag", "=", "a"}}},
          {{"To", "t"}, {{"<urn:service:sos>"}}},
          {{"Call-ID", "i"}, {{"call"}}},
          {{"CSeq"}, {{"1 ", "INVITE"}}},
          {{"Contact", "m"}, {{"<sip:198.51.100.1>"}}},
          {{"Route"}, {{"<sip:192.0.2.1;lr>"}, {"<sip:next.example;lr>"}}},
          {{"Resource-Priority"}, {{"wps.1"}, {gen::any_case("esnet.4")}, {"ets.2"}}},
          {{"P-Asserted-Identity"}, {{"<sip:boss@ims.example>"}, {"<tel:+15550199>"}}},
          {{"P-Charging-Vector"}, {{"icid-value", "=", "forged"}}},
          {{"Content-Length", "l"}, {{std::to_string(body_size)}}}};
}

std::string invite(const std::string& uri, const std::string& header) {
  return "INVITE " + uri + " SIP/2.0\r\n" + header + "\r\n";
}

/// Every output with its destination, less the white space, the order of fields and the way they are named and split.
Strings treatment(const Lab& lab) {
  Strings all;
  for (const auto& bytes : lab.sent) {
    const auto message = sip::parse_message(bytes.data).message;
    all.push_back(bytes.flow.remote.text() + " " + message.start_line());
    for (const auto& field : invite_fields()) {
      for (const auto value : message.values(field.names.front())) {
        auto& line = all.emplace_back(field.names.front() + ":" + std::string(value));
        std::erase_if(line, [](char c) { return c <= ' '; });
      }
    }
  }
  return all;
}

Strings values_of(const sip::Message& message, std::string_view name) {
  const auto values = message.values(name);
  return {values.begin(), values.end()};
}

std::string any_spelling_of(const std::string& number) {
  const auto separated = gen::with_visual_separators(number);
  const auto context = gen::any_case(";phone-context=ims.example");
  if (gen::coin()) return gen::any_case("tel:") + separated + context;
  const auto user = gen::escaped(separated, gen::digits + "-.()") + gen::one_of({"", context});
  return gen::any_case("sip:") + user + gen::any_case("@ims.example" + gen::one_of({"", ";user=phone"}));
}

// TS 24.229 5.2.10.2 steps 1 to 3B.
RC_GTEST_PROP(Treatment, IsTheSameForEquivalentHeaders, ()) {
  const auto fields = invite_fields();
  const auto uri = gen::one_of({"urn:service:sos", "sip:112@ims.example"});
  Lab plain;
  Lab respelt;
  plain.send(ue, invite(uri, gen::plain_header(fields)));
  respelt.send(ue, invite(uri, gen::any_header(fields)));
  RC_ASSERT(treatment(respelt) == treatment(plain));

  const auto forwarded = respelt.latest(e_cscf, "INVITE urn:service:sos ");
  RC_ASSERT(values_of(forwarded, "Route") == (Strings{"<sip:192.0.2.21;lr>", "<sip:next.example;lr>"}));
  RC_ASSERT(values_of(forwarded, "Resource-Priority") == (Strings{"wps.1", "ets.2", "esnet.1"}));
  RC_ASSERT(!forwarded.has("P-Asserted-Identity"));
}

RC_GTEST_PROP(Treatment, IsTheSameForEverySpellingOfANumber, ()) {
  const auto number = gen::one_of({"112", "118", "113", "1120", "11"});
  Lab lab;
  lab.send(ue, invite(any_spelling_of(number), gen::plain_header(invite_fields())));
  if (number == "112" || number == "118") {
    RC_ASSERT(std::string(lab.latest(e_cscf, "INVITE").uri()) ==
              std::string(number == "112" ? "urn:service:sos" : "urn:service:sos.fire"));
  } else {
    RC_ASSERT(lab.sent.size() == 1U);
    RC_ASSERT(lab.latest(ue, "SIP/2.0").status() == 403);
  }
}

// Step 1 has the URN go on as it was received.
RC_GTEST_PROP(Treatment, IsTheSameForAServiceUrnInAnyCase, ()) {
  const auto urn = gen::any_case(gen::one_of({"urn:service:sos", "urn:service:sos.fire"}));
  Lab lab(R"("readings": {"unlisted-sub-service": "literal"})");
  lab.send(ue, invite(urn, gen::plain_header(invite_fields())));
  RC_ASSERT(std::string(lab.latest(e_cscf, "INVITE").uri()) == urn);
}

// RFC 3261 16.6 steps 2 and 6.
TEST(Treatment, AStrictRoutersUriLosesItsHeadersInTheRequestUri) {
  Lab lab;
  lab.send(ue,
           "INVITE urn:service:sos SIP/2.0\r\nv: SIP/2.0/UDP 198.51.100.1;branch=z9hG4bK1\r\n"
           "f: <sip:ada@ims.example>;tag=a\r\nt: <urn:service:sos>\r\ni: call\r\nCSeq: 1 INVITE\r\n\r\n");
  const auto offer = lab.latest(e_cscf, "INVITE");
  auto answer = sip::make_response(offer, 200, "b");
  answer.append("Record-Route", "<sip:a?b@192.0.2.21?c=d>");
  answer.copy(offer, "Record-Route");
  lab.send(e_cscf, answer.text());
  for (const std::string method : {"ACK", "BYE"}) {
    auto request = sip::DialogState::of_client(answer).make_request(method, method == "ACK" ? 1 : 2);
    request.prepend("Via", "SIP/2.0/UDP 198.51.100.1;branch=z9hG4bK" + method);
    lab.send(ue, request.text());
    EXPECT_EQ(lab.latest(e_cscf, method).uri(), "sip:a?b@192.0.2.21");
  }
}

std::string unknown_fields() {
  std::string lines;
  for (auto count = 1 + gen::below(4); count > 0; --count) {
    auto value = gen::bytes(12);
    std::erase_if(value, [](char c) { return c == '\r' || c == '\n'; });
    lines += fmt::format("X-{}{}:{}{}{}\r\n", gen::token(), gen::one_of({"", " "}), gen::sws(), value, gen::sws());
  }
  return lines + "c: " + gen::one_of({"application/sdp", "multipart/mixed;boundary=b", "x/y"}) + "\r\n";
}

// RFC 3261 16.6 step 1 and 16.7 step 9.
RC_GTEST_PROP(Treatment, LeavesUnknownFieldsAndBodiesByteForByte, ()) {
  const auto fields = unknown_fields();
  const auto body = gen::bytes(40);
  Lab lab;
  const auto require_intact_at = [&](const Address& peer, std::string_view start) {
    const auto sent = std::ranges::find_if(
        lab.sent, [&](const Bytes& bytes) { return bytes.flow.remote == peer && bytes.data.starts_with(start); });
    RC_ASSERT(bool(sent != lab.sent.end()));
    RC_ASSERT(sent->data.find("\r\n" + fields) != std::string::npos);
    RC_ASSERT(sent->data.substr(sent->data.find("\r\n\r\n") + 4) == body);
  };
  lab.send(ue, invite("urn:service:sos", fields + gen::plain_header(invite_fields(body.size()))) + body);
  require_intact_at(e_cscf, "INVITE");

  lab.send(e_cscf, sip::make_response(lab.latest(e_cscf, "INVITE"), 480, "b").text());
  require_intact_at(second_e_cscf, "INVITE");

  auto answer = sip::make_response(lab.latest(second_e_cscf, "INVITE"), 200, "c");
  answer.set("Content-Length", std::to_string(body.size()));
  auto text = answer.text();
  lab.send(second_e_cscf, text.insert(text.size() - 2, fields) + body);
  require_intact_at(ue, "SIP/2.0 200");
}

}  // namespace
}  // namespace mayday::emergency::test
