#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mayday/reference/sip/parser.hpp"

namespace mayday::sip {

/// Cuts a stream into messages (RFC 3261 18.3), and never holds more than one message's limit of it.
class Framer {
 public:
  struct Frame {
    enum class Kind : std::uint8_t {
      message,
      ping,     ///< A double CRLF (RFC 5626 3.5.1).
      skipped,  ///< Only the header of a message that is too large; the stream goes on after its body.
      broken,   ///< What was read of a message whose end cannot be found; the stream is of no more use.
    };
    Kind kind;
    std::string bytes;
    std::optional<Defect> defect;
  };

  void feed(std::string_view bytes);
  std::optional<Frame> next();
  [[nodiscard]] bool between_messages() const { return unread().empty() && to_skip_ == 0; }

 private:
  std::optional<Frame> read_header();
  Frame give_up(std::size_t size, Defect defect);
  [[nodiscard]] std::string_view unread() const { return std::string_view(buffer_).substr(start_); }
  std::string take(std::size_t size);

  std::string buffer_;
  std::size_t start_ = 0;
  std::size_t searched_ = 0;  ///< How much of the unread part is known to hold no end of header.
  std::size_t expected_ = 0;  ///< The size of the message being read, once its header is in.
  std::size_t to_skip_ = 0;
  int line_ends_ = 0;
  bool broken_ = false;
};

}  // namespace mayday::sip
