// A SIP stream. The first four bytes give the sizes of the pieces in which the rest arrives.

#include <tuple>

#include "mayday/reference/sip/framer.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using Frame = sip::Framer::Frame;

std::vector<Frame> frames_of(std::string_view stream, const std::vector<std::size_t>& sizes) {
  sip::Framer framer;
  std::vector<Frame> frames;
  for (std::size_t piece = 0; !stream.empty(); ++piece) {
    const auto bytes = stream.substr(0, sizes[piece % sizes.size()]);
    stream.remove_prefix(bytes.size());
    framer.feed(bytes);
    while (auto frame = framer.next()) frames.push_back(std::move(*frame));
  }
  return frames;
}

bool same(const Frame& a, const Frame& b) { return std::tie(a.kind, a.bytes) == std::tie(b.kind, b.bytes); }

// The datagram parser finds the end of a message in its own way.
void check_against_parser(const Frame& frame) {
  const auto parsed = sip::parse_message(frame.bytes);
  if (frame.defect) {
    require_sound(frame.defect->error, frame.bytes);
    if (!parsed.defect || parsed.defect->error.message != frame.defect->error.message) return;
    require(!frame.defect->error.offset || frame.defect->error.offset == parsed.defect->error.offset,
            "the framer and the parser blame the same byte", frame.bytes);
  } else if (frame.kind == Frame::Kind::message) {
    require(parsed.excess == 0, "a frame ends with its body", frame.bytes);
    require(!parsed.defect || !parsed.defect->error.message.starts_with("Content-Length"),
            "a frame holds all its body");
  }
}

void check(std::string_view input) {
  if (input.size() < 4) return;
  std::vector<std::size_t> sizes;
  for (const char byte : input.substr(0, 4)) sizes.push_back(1 + static_cast<unsigned char>(byte));
  const auto stream = input.substr(4);
  const auto whole = frames_of(stream, {stream.size()});
  require(std::ranges::equal(frames_of(stream, sizes), whole, same), "any split gives the same frames");
  for (const auto& frame : whole) {
    require(frame.kind != Frame::Kind::broken || &frame == &whole.back(), "nothing follows a broken frame");
    check_against_parser(frame);
  }
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mayday::fuzz::check(mayday::fuzz::as_text(data, size));
  return 0;
}
