#pragma once

#include <memory>
#include <variant>

#include "mayday/conformance/vectors/datagram.hpp"
#include "mayday/conformance/vectors/duration.hpp"
#include "mayday/conformance/vectors/tests.hpp"
#include "mayday/spec/catalogue.hpp"

// The vector format of docs/vectors.md, as it is held after reading.
namespace mayday::conformance {

using Requirements = std::vector<const spec::Requirement*>;

struct BodyText {
  std::string type;
  std::vector<std::string> lines;
};

struct Send {
  enum class Kind : std::uint8_t { request, reply, cancel, ack, repeat, sip, hex, rtp, datagram };

  Kind kind = Kind::request;
  std::string subject;  ///< The method, the label of the message referred to, or the bytes.
  int status = 0;
  std::vector<std::string> lines;
  std::string from;
  MaybeText to, label, uri, dialog, follows, tag;
  std::optional<Transport> transport;
  std::vector<std::string> headers, prepend, omit;
  std::optional<BodyText> body;
  bool auto_ack = true;
  std::vector<std::size_t> split;
  std::optional<Json> mikey, rtp;
  std::optional<Datagram> datagram;
};

struct Expect {
  bool none = false;
  std::vector<std::string> to, except;
  MaybeText label, hex, since;
  std::optional<MessageTest> sip;
  bool retransmission = false;
  Duration extra;  ///< "within" or "for".
  Duration not_before;
  std::optional<Json> rtp;
  bool may_repeat = false;  ///< A new message and a repeat are both meant.
  std::optional<Datagram> datagram;
  MaybeText after;          ///< Only what arrives after the message with this label is meant.
  MaybeText repeats_after;  ///< Repeats are forbidden too, but only those after the message with this label.
};

struct Check {
  std::string message;
  MessageTest sip;
};

/// The product is told that one of its messages did not get through.
struct Undeliverable {
  std::string message;
};

/// The runner makes a PASSporT.
struct Sign {
  std::string label;
  std::string key;
  Json claims;
  Json header;
  std::chrono::seconds age;
};

struct Step {
  std::variant<Send, Expect, Check, Duration, Signal, Undeliverable, Sign> action;
  Json source;
  std::size_t number = 0;  ///< Of the vector's own step that this is, or is part of; from 1.
  std::string fixture;     ///< Empty for the vector's own steps.
  std::map<std::string, std::string> variables;
  Requirements blamed;
};

/// The default addresses of a role's product and peers.
struct Cast {
  std::map<std::string, Address> product;
  std::map<std::string, Address> peers;
};

struct Scenario {
  std::string role;
  std::string profile;
  Json configuration;
  Json settings;  ///< Members that replace those of the profile.
  Cast cast;
  std::map<std::string, std::string> readings;
  std::vector<std::string> needs;
  std::optional<Transport> transport;
  std::vector<std::string> closed;       ///< Peers that refuse TCP.
  std::vector<std::string> key_folders;  ///< Where its test keys are looked for, in order.
  std::vector<Step> steps;               ///< With fixtures written out.
};

struct CodecCase {
  std::string codec;
  std::string input;
  Json decoded;
  MaybeText broken;  ///< The twin's whole input.
};

struct Vector {
  std::string id;
  std::string why;
  Requirements requirements;
  bool generated = false;
  Json source;
  std::variant<Scenario, CodecCase> content;

  [[nodiscard]] std::string_view area() const { return std::string_view(id).substr(0, id.find('/')); }
  [[nodiscard]] const Scenario* scenario() const { return std::get_if<Scenario>(&content); }
};

}  // namespace mayday::conformance
