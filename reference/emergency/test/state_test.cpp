// What the P-CSCF holds: its caps, and that all of it goes away again.

#include <gtest/gtest.h>

#include "mayday/reference/emergency/test/lab.hpp"
#include "mayday/reference/sip/builders.hpp"

namespace mayday::emergency::test {
namespace {

using namespace std::chrono_literals;

constexpr Time transaction_life = 32s;  // 64*T1.

class Calls : public Lab {
 public:
  using Lab::Lab;

  sip::Message invite(const Address& from = ue) { return send_new(from, "INVITE", "urn:service:sos", ""); }

  /// Answers the latest request of this method that the peer got.
  void answer(const Address& peer, std::string_view method, int status) {
    const auto request = latest(peer, method);
    auto response = sip::make_response(request, status, "callee");
    response.copy(request, "Record-Route");
    response.append("Contact", method == "REGISTER" ? std::string(request.first("Contact")) + ";expires=600"
                                                    : "<sip:" + peer.text() + ">");
    send(peer, response.text());
  }

  void connect() {
    invite();
    answer(e_cscf, "INVITE", 200);
    dialog_ = sip::DialogState::of_client(latest(ue, "SIP/2.0 200"));
    send_with_via(ue, dialog_.make_request("ACK", 1));
  }

  void send_within(std::string_view method) { send_with_via(ue, dialog_.make_request(method, ++serial_)); }
  void send_register(const Address& from) { send_new(from, "REGISTER", "sip:ims.example", ";sos"); }

  [[nodiscard]] int status_at(const Address& peer) const { return latest(peer, "SIP/2.0").status(); }

  void expect_nothing_left() const {
    EXPECT_EQ(pcscf.live_transactions(), 0U);
    EXPECT_EQ(pcscf.live_dialogs(), 0U);
    EXPECT_EQ(pcscf.live_registrations(), 0U);
    EXPECT_FALSE(pcscf.deadline());
  }

 private:
  sip::Message send_new(const Address& from, std::string_view method, const char* uri, std::string_view parameter) {
    const sip::DialogState parties{std::to_string(++serial_), "<sip:ada@ims.example>;tag=caller",
                                   method == "REGISTER" ? "<sip:ada@ims.example>" : "<urn:service:sos>", uri};
    auto request = parties.make_request(method, 1);
    request.append("Contact", fmt::format("<sip:{}{}>", from.text(), parameter));
    return send_with_via(from, request);
  }

  sip::Message send_with_via(const Address& from, sip::Message request) {
    request.prepend("Via", fmt::format("SIP/2.0/UDP {};branch=z9hG4bK{}", from.text(), ++serial_));
    send(from, request.text());
    return request;
  }

  std::uint32_t serial_ = 0;
  sip::DialogState dialog_;
};

TEST(NothingIsLeft, AfterACallIsHungUp) {
  Calls lab;
  lab.connect();
  EXPECT_EQ(lab.pcscf.live_transactions(), 2U);
  EXPECT_EQ(lab.pcscf.live_dialogs(), 1U);
  lab.send_within("BYE");
  lab.answer(e_cscf, "BYE", 200);
  lab.wait(transaction_life);
  lab.expect_nothing_left();
}

TEST(NothingIsLeft, AfterAByeThatNobodyAnswers) {
  Calls lab;
  lab.connect();
  lab.send_within("BYE");
  lab.wait(2 * transaction_life);
  lab.expect_nothing_left();
}

TEST(NothingIsLeft, AfterARingingCallIsCancelled) {
  Calls lab;
  const auto invite = lab.invite();
  lab.answer(e_cscf, "INVITE", 180);
  EXPECT_EQ(lab.pcscf.live_dialogs(), 1U);
  lab.send(ue, sip::make_cancel(invite).text());
  lab.answer(e_cscf, "CANCEL", 200);
  lab.answer(e_cscf, "INVITE", 487);
  EXPECT_EQ(lab.status_at(ue), 487);
  lab.wait(transaction_life);
  lab.expect_nothing_left();
}

TEST(NothingIsLeft, AfterFailoverAndRefusal) {
  Calls lab;
  lab.invite();
  lab.answer(e_cscf, "INVITE", 180);
  lab.answer(e_cscf, "INVITE", 480);
  lab.answer(second_e_cscf, "INVITE", 486);
  EXPECT_EQ(lab.status_at(ue), 486);
  lab.wait(transaction_life);
  lab.expect_nothing_left();
}

TEST(NothingIsLeft, WhenEveryECscfIsSilent) {
  Calls lab;
  lab.invite();
  lab.wait(3 * transaction_life);  // Timer B twice, then Timer H.
  EXPECT_EQ(lab.status_at(ue), 408);
  lab.expect_nothing_left();
}

TEST(NothingIsLeft, WhenACallRingsAndThenEveryoneFallsSilent) {
  Calls lab;
  lab.invite();
  lab.answer(e_cscf, "INVITE", 180);
  lab.wait(181s + 3 * transaction_life);
  EXPECT_GE(lab.status_at(ue), 400);
  lab.expect_nothing_left();
}

TEST(NothingIsLeft, WhenARegistrationExpires) {
  Calls lab;
  lab.send_register(ue);
  lab.answer(registrar, "REGISTER", 200);
  lab.wait(600s - 1ms);
  EXPECT_EQ(lab.pcscf.live_registrations(), 1U);
  lab.wait(1ms);
  lab.expect_nothing_left();
}

TEST(IdleDialog, IsForgottenCountingFromItsLastRequest) {
  Calls lab(R"("dialog_idle_s": 100)");
  lab.connect();
  lab.wait(99s);
  lab.send_within("INFO");
  lab.answer(e_cscf, "INFO", 200);
  lab.wait(100s - 1ms);
  EXPECT_EQ(lab.pcscf.live_dialogs(), 1U);
  lab.wait(1ms);
  lab.expect_nothing_left();
  lab.send_within("BYE");
  EXPECT_EQ(lab.status_at(ue), 481);
}

TEST(Cap, OnTransactionsRefusesANewRequestUntilThereIsRoom) {
  Calls lab(R"("max_transactions": 2)");
  lab.connect();
  lab.invite(other_ue);
  EXPECT_EQ(lab.status_at(other_ue), 503);
  EXPECT_EQ(lab.pcscf.live_transactions(), 2U);
  lab.wait(transaction_life);
  lab.invite(other_ue);
  EXPECT_EQ(lab.status_at(other_ue), 100);
}

TEST(Cap, OnTransactionsLetsACancelThrough) {
  Calls lab(R"("max_transactions": 2)");
  const auto invite = lab.invite();
  lab.answer(e_cscf, "INVITE", 180);
  lab.send(ue, sip::make_cancel(invite).text());
  EXPECT_EQ(lab.status_at(ue), 200);
  EXPECT_EQ(lab.latest(e_cscf, "").method(), "CANCEL");
}

TEST(Cap, OnDialogsRefusesANewCallUntilOneEnds) {
  Calls lab(R"("max_dialogs": 1)");
  lab.connect();
  lab.invite(other_ue);
  EXPECT_EQ(lab.status_at(other_ue), 503);
  lab.send_within("BYE");
  lab.answer(e_cscf, "BYE", 200);
  lab.invite(other_ue);
  EXPECT_EQ(lab.status_at(other_ue), 100);
}

TEST(Cap, OnRegistrationsRefusesANewUserButNotARefresh) {
  Calls lab(R"("max_registrations": 1)");
  lab.send_register(ue);
  lab.answer(registrar, "REGISTER", 200);
  lab.send_register(other_ue);
  EXPECT_EQ(lab.status_at(other_ue), 503);
  lab.wait(500s);
  lab.send_register(ue);
  lab.answer(registrar, "REGISTER", 200);
  lab.wait(500s);
  EXPECT_EQ(lab.pcscf.live_registrations(), 1U);
}

}  // namespace
}  // namespace mayday::emergency::test
