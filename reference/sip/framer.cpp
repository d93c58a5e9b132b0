#include "mayday/reference/sip/framer.hpp"

#include "mayday/reference/base/limits.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::sip {
namespace {

Defect too_large() { return {513, {"the message is larger than the limit of 256 KiB"}}; }

}  // namespace

void Framer::feed(std::string_view bytes) {
  buffer_.erase(0, std::exchange(start_, 0));
  if (!broken_) buffer_.append(bytes);
}

std::optional<Framer::Frame> Framer::next() {
  const auto skipped = std::min(to_skip_, unread().size());
  start_ += skipped;
  to_skip_ -= skipped;
  while (expected_ == 0 && unread().starts_with("\r\n") && machines::step(req::rfc3261_7_5::leading_crlf)) {
    start_ += 2;
    searched_ = 0;
    if (++line_ends_ % 2 == 0) return Frame{Frame::Kind::ping};
  }
  if (expected_ == 0) {
    if (auto unusable = read_header()) return unusable;
  }
  if (expected_ == 0 || unread().size() < expected_) return std::nullopt;
  return Frame{Frame::Kind::message, take(std::exchange(expected_, 0))};
}

std::optional<Framer::Frame> Framer::read_header() {
  const auto end = unread().substr(0, limits::sip_message).find("\r\n\r\n", searched_);
  if (end == std::string_view::npos) {
    if (unread().size() >= limits::sip_message) return give_up(limits::sip_message, too_large());
    searched_ = unread().size() - std::min<std::size_t>(unread().size(), 3);
    return std::nullopt;
  }
  const auto size = end + 4;
  const auto start_line = unread().find("\r\n") + 2;
  auto header = unread().substr(start_line, size - start_line);
  std::vector<Field> fields;
  if (auto failure = parse_fields(header, fields)) {
    failure->offset = start_line + failure->offset.value_or(0);
    return give_up(size, {fields.size() == limits::sip_fields ? 513 : 400, *failure});
  }
  const auto length = content_length(fields, unread().data());
  if (!length) return give_up(size, {400, length.error()});
  if (!length->has_value()) return give_up(size, {400, {"a message on a stream needs a Content-Length header field"}});
  const auto body = length->value_or(0);
  if (size + body > limits::sip_message) {
    to_skip_ = body;
    return Frame{Frame::Kind::skipped, take(size), too_large()};
  }
  expected_ = machines::step(req::rfc3261_18_3::stream) ? size + body : size;
  return std::nullopt;
}

Framer::Frame Framer::give_up(std::size_t size, Defect defect) {
  Frame frame{Frame::Kind::broken, take(size), std::move(defect)};
  broken_ = true;
  start_ = buffer_.size();
  return frame;
}

std::string Framer::take(std::size_t size) {
  std::string bytes(unread().substr(0, size));
  start_ += size;
  searched_ = 0;
  line_ends_ = 0;
  return bytes;
}

}  // namespace mayday::sip
