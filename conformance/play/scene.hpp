#pragma once

#include <deque>

#include "mayday/conformance/drivers/driver.hpp"
#include "mayday/reference/sip/envelope.hpp"

namespace mayday::conformance {

/// A message that a peer sent or received.
struct Record {
  std::string peer;  ///< For a message to an address that is no peer's, that address.
  bool sent = false;
  Flow flow;  ///< As the peer sees it.
  Time at{};
  std::string bytes;
  bool is_sip = false;
  sip::Message message;
  Failure defect;  ///< Of the parts that any SIP element needs.
  bool repeat = false;
  bool taken = false;
  bool auto_ack = true;
  const Record* request = nullptr;   ///< What a response that a peer sent answers.
  std::optional<std::size_t> arrow;  ///< Its place in the transcript.

  [[nodiscard]] bool is_request() const { return is_sip && message.is_request(); }
  [[nodiscard]] bool is_response() const { return is_sip && !message.is_request(); }
  [[nodiscard]] std::string_view call_id() const { return message.first("Call-ID"); }
  [[nodiscard]] sip::CSeq cseq() const;
  /// Whether this is a response to that request.
  [[nodiscard]] bool answers(const Record& other) const;
  /// "INVITE urn:service:sos" or "200 (INVITE)", safe to print.
  [[nodiscard]] std::string caption() const;
};

/// What has happened in a scenario so far, and what its names and variables mean. A name that means nothing is noted
/// as an error, and a harmless value is returned.
class Scene {
 public:
  Scene(Stage stage, const Scenario& scenario, const Driver& driver)
      : stage_(std::move(stage)), role_(scenario.role), key_folders_(scenario.key_folders), driver_(driver) {}

  [[nodiscard]] const Stage& stage() const { return stage_; }
  [[nodiscard]] const std::string& role() const { return role_; }
  std::deque<Record>& records() { return records_; }

  void enter(const Step& step);
  /// Sets what ${self} and ${transport} mean.
  void set_sender(std::string peer, Transport transport);
  void label(const std::string& name, const Record& record) { labels_[expand(name)] = &record; }
  /// Gives ${name} this text for the rest of the scenario.
  void define(const std::string& name, std::string text) { defined_[name] = std::move(text); }
  [[nodiscard]] MaybeText definition(const std::string& name) const {
    return defined_.contains(name) ? MaybeText(defined_.at(name)) : std::nullopt;
  }
  /// The wall clock at a time of the driver's, or now.
  [[nodiscard]] std::chrono::sys_seconds clock(std::optional<Time> at = {}) const {
    return std::chrono::floor<std::chrono::seconds>(stage_.epoch + at.value_or(driver_.now()));
  }
  /// The text of a file among the test keys.
  std::string key_file(const std::string& name);
  /// A token that no other message of any run has.
  std::string fresh_token() { return stage_.unique + "-" + std::to_string(++tokens_); }

  std::string expand(std::string_view text);
  const Record& labelled(const std::string& name);
  /// The peer or product address that a name or label stands for.
  std::string party(const std::string& name);
  /// The same for names that may be globs.
  std::vector<std::string> parties(const std::vector<std::string>& names);
  Address address_of(const std::string& name);
  /// Whether a host and port in a message mean this party.
  bool is_at(const std::string& party_name, std::string_view host, std::optional<std::uint16_t> port);
  [[nodiscard]] std::string name_of(const Address& address) const;

  /// A mistake in the vector.
  void complain(std::string message);
  [[nodiscard]] const Failure& error() const { return error_; }
  /// Something that a variable wanted from one of the product's messages, and that is not there.
  void miss(std::string what) { missing_ = missing_.value_or(std::move(what)); }
  MaybeText take_missing() { return std::exchange(missing_, std::nullopt); }

 private:
  std::string value_of(const std::string& variable);
  std::string field_of(const std::vector<std::string_view>& parts);

  Stage stage_;
  std::string role_;
  std::vector<std::string> key_folders_;
  const Driver& driver_;
  std::map<std::string, std::string> defined_;
  std::deque<Record> records_;
  std::map<std::string, const Record*> labels_;
  const Step* step_ = nullptr;
  std::string sender_;
  Transport transport_ = Transport::udp;
  int tokens_ = 0;
  int depth_ = 0;
  Failure error_;
  MaybeText missing_;
};

}  // namespace mayday::conformance
