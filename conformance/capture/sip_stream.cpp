#include "mayday/conformance/capture/sip_stream.hpp"

#include <utility>

#include "mayday/conformance/capture/octets.hpp"
#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/parser.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::capture {
namespace {

constexpr std::string_view sip_version = "SIP/2.0";
constexpr std::size_t kept_while_searching = 16'384;
constexpr std::uint16_t sips_port = 5061;

bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }

bool is_token_char(char c) {
  return is_digit(c) || (lower(c) >= 'a' && lower(c) <= 'z') || contains(std::string_view("-.!%*_+`'~"), c);
}

/// Where the start line begins whose version is at `at`. A body need not end in a line end, so none is asked for.
std::optional<std::size_t> start_of_line(std::string_view text, std::size_t at) {
  const auto after = text.substr(at + sip_version.size());
  if (after.size() >= 5 && after[0] == ' ' && to_number(after.substr(1, 3), 699) && after[4] == ' ') return at;
  if (!after.starts_with("\r\n") || at < 2 || text[at - 1] != ' ') return std::nullopt;
  const auto space = text.find_last_of(" \n", at - 2);
  if (space == std::string_view::npos || text[space] != ' ') return std::nullopt;
  auto start = space;
  while (start > 0 && is_capital(text[start - 1])) --start;
  return start < space ? std::optional(start) : std::nullopt;
}

}  // namespace

bool starts_like_sip(std::string_view bytes) {
  while (bytes.starts_with("\r\n")) bytes.remove_prefix(2);
  if (istarts_with(bytes, "SIP/")) return true;
  const auto method = static_cast<std::size_t>(std::ranges::find_if_not(bytes, is_token_char) - bytes.begin());
  if (method == 0 || !beyond(bytes, method).starts_with(' ')) return false;
  const auto rest = bytes.substr(method + 1);
  if (const auto end = rest.find('\n'); end != std::string_view::npos) {
    const auto line = trim(rest.substr(0, end));
    return istarts_with(line.substr(line.rfind(' ') + 1), "SIP/");
  }
  return std::ranges::any_of(std::initializer_list<std::string_view>{"sip:", "sips:", "tel:", "urn:"},
                             [&](std::string_view scheme) { return istarts_with(rest, scheme); });
}

SipStream::SipStream(Listener& listener, Address from, Address to, bool from_start)
    : listener_(&listener),
      from_(std::move(from)),
      to_(std::move(to)),
      state_(from_start ? State::at_start : State::searching) {}

void SipStream::feed(std::string_view bytes, Stamp stamp) {
  if (bytes.empty()) return;
  last_ = stamp;
  // RFC 8446 5.1: a record's type, and the major version.
  const auto type = number_at(bytes, 0, 1);
  if (!is_sip_ && buffer_.empty() && type >= 20 && type <= 23 && number_at(bytes, 1, 1) == 3) state_ = State::tls;
  if (state_ == State::tls) {
    report(from_.port == sips_port || to_.port == sips_port ? Gap::Kind::encrypted : Gap::Kind::other_tls, stamp.at);
  }
  if (is_foreign()) return;
  buffer_ += bytes;
  if (state_ == State::at_start) classify();
  std::string_view rest = buffer_;
  while (state_ == State::searching ? search(rest) : state_ == State::framing && cut(rest)) {
  }
  buffer_.erase(0, is_foreign() ? buffer_.size() : buffer_.size() - rest.size());
  if (buffer_.empty()) buffer_.shrink_to_fit();
}

void SipStream::classify() {
  buffer_.erase(0, buffer_.find_first_not_of("\r\n"));
  const auto end = buffer_.find('\n');
  if (starts_like_sip(buffer_)) {
    state_ = State::framing;
    is_sip_ = true;
  } else if (end != std::string::npos || buffer_.size() > kept_while_searching) {
    // SIP within HTTP, as over a WebSocket, is framed in another way.
    state_ = buffer_.find("HTTP/1.") < end ? State::foreign : State::searching;
  }
}

bool SipStream::search(std::string_view& rest) {
  for (auto at = rest.find(sip_version, searched_); at != std::string_view::npos; at = rest.find(sip_version, at + 1)) {
    if (const auto start = start_of_line(rest, at)) {
      rest.remove_prefix(*start);
      state_ = State::framing;
      guessed_ = true;
      searched_ = 0;
      return true;
    }
  }
  if (rest.size() > 2 * kept_while_searching) rest.remove_prefix(rest.size() - kept_while_searching);
  searched_ = rest.size() - std::min(rest.size(), sip_version.size() + 5);
  return false;
}

// RFC 3261 7.5 and 18.3.
bool SipStream::cut(std::string_view& rest) {
  if (expected_ == 0) {
    while (rest.starts_with("\r\n")) rest.remove_prefix(2);
    const auto end = rest.find("\r\n\r\n", searched_);
    searched_ = end == std::string_view::npos ? rest.size() - std::min<std::size_t>(rest.size(), 4) : 0;
    if (end == std::string_view::npos && rest.size() <= limits::sip_message) return false;
    const auto header = end == std::string_view::npos ? rest : rest.substr(0, end + 4);
    const auto message = sip::parse_message(std::string(header)).message;
    // A method that was found by searching may have lost its start in a hole, or gained the end of a body.
    const bool guessed = std::exchange(guessed_, false);
    const auto method = guessed ? message.method() : "";
    const auto cseq = method.empty() ? Error{} : sip::parse_cseq(message.first("CSeq"));
    const bool differs = cseq && cseq->method != method;
    if (differs && method.ends_with(cseq->method)) {
      rest.remove_prefix(method.size() - cseq->method.size());
      return true;
    }
    // What only looks like a start line, as in a message/sipfrag body, has no header of its own.
    if (!starts_like_sip(header) || (guessed && !message.has("Call-ID")) ||
        (differs && cseq->method.ends_with(method))) {
      rest = beyond(rest, std::min(rest.find('\n'), rest.size()) + 1);
      state_ = State::searching;
      searched_ = 0;
      return true;
    }
    is_sip_ = true;
    const auto length = to_number(message.first("Content-Length"), UINT32_MAX);
    if (!length || header.size() + *length > limits::sip_message) state_ = State::searching;
    if (header.size() + length.value_or(0) > limits::sip_message) {
      report(Gap::Kind::too_large, last_.at);
      rest.remove_prefix(header.size());
      searched_ = 0;
      return true;
    }
    expected_ = header.size() + length.value_or(0);
  }
  if (rest.size() < expected_) return false;
  listener_->on_message({last_, Transport::tcp, from_, to_, std::string(rest.substr(0, expected_))});
  rest.remove_prefix(std::exchange(expected_, 0));
  return true;
}

void SipStream::skip(Gap::Kind why, Stamp stamp, Micros since) {
  if (is_foreign()) return;
  last_ = stamp;
  is_sip_ = is_sip_ || state_ == State::framing || starts_like_sip(buffer_);
  report(is_sip_ || from_.port == 5060 || to_.port == 5060 ? why : Gap::Kind::fragments, since);
  take_back();
}

void SipStream::end(bool closed) {
  if (state_ == State::framing && !trim(buffer_).empty()) {
    if (closed && !guessed_) {
      listener_->on_message({last_, Transport::tcp, from_, to_, buffer_});
    } else {
      report(Gap::Kind::lost, last_.at);
    }
  }
  take_back();
}

std::string SipStream::take_back() {
  if (!is_foreign()) state_ = State::searching;
  searched_ = expected_ = 0;
  return std::exchange(buffer_, {});
}

void SipStream::report(Gap::Kind kind, Micros since) { listener_->on_gap({kind, last_, since, from_, to_}); }

}  // namespace mayday::capture
