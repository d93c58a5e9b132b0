#pragma once

#include <string_view>

#include "mayday/conformance/capture/traffic.hpp"

namespace mayday::capture {

/// Whether these bytes start as a SIP message does, well-formed or not.
bool starts_like_sip(std::string_view bytes);

/// Finds the SIP messages in one direction of a connection. Unlike sip::Framer it can start within a message, and it
/// finds the next one after a hole or a message without an end.
class SipStream {
 public:
  SipStream(Listener& listener, Address from, Address to, bool from_start);

  void feed(std::string_view bytes, Stamp stamp);
  /// Bytes that were sent after `since` are not in the capture.
  void skip(Gap::Kind why, Stamp stamp, Micros since);
  /// No more will come: because the sender closed, or because the capture does not go on.
  void end(bool closed);

  [[nodiscard]] bool is_sip() const { return is_sip_; }
  [[nodiscard]] bool is_foreign() const { return state_ == State::foreign || state_ == State::tls; }
  /// While no message has been found: the latest bytes, which are taken out.
  std::string take_back();
  [[nodiscard]] std::size_t held() const { return buffer_.capacity(); }

 private:
  enum class State : std::uint8_t { at_start, searching, framing, tls, foreign };

  void classify();
  bool search(std::string_view& rest);
  bool cut(std::string_view& rest);
  void report(Gap::Kind kind, Micros since);

  Listener* listener_;
  Address from_;
  Address to_;
  State state_;
  bool is_sip_ = false;
  bool guessed_ = false;  ///< The start of the message at hand was found by searching.
  std::string buffer_;
  std::size_t searched_ = 0;
  std::size_t expected_ = 0;
  Stamp last_;
};

}  // namespace mayday::capture
