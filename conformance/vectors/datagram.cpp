#include "mayday/conformance/vectors/datagram.hpp"

#include <algorithm>
#include <limits>

namespace mayday::conformance {
namespace {

template <class Number>
std::optional<Number> maybe_number(const Json& json) {
  if (!json) return std::nullopt;
  return static_cast<Number>(json.integer(0, std::numeric_limits<Number>::max()));
}

Datagram::Rtp read_rtp(const Json& json) {
  json.keys({"text", "key", "cs_id", "sequence", "ssrc"});
  if (json["cs_id"]) json["key"].required();
  return {maybe_text(json["text"]), maybe_text(json["key"]), maybe_number<std::uint16_t>(json["sequence"]),
          maybe_number<std::uint32_t>(json["ssrc"]), maybe_number<std::uint8_t>(json["cs_id"]).value_or(0)};
}

}  // namespace

std::optional<Datagram> read_datagram(const Json& json, bool is_test) {
  if (!json) return std::nullopt;
  std::vector<std::string_view> keys{"frame", "from_id", "to_id", "tmgi", "text", "rtp", "rtcp"};
  if (is_test) keys.insert(keys.end(), {"same_as", "contains", "lacks"});
  json.keys(keys);
  Datagram result{.from_id = maybe_text(json["from_id"]),
                  .to_id = maybe_text(json["to_id"]),
                  .tmgi = maybe_text(json["tmgi"]),
                  .text = maybe_text(json["text"]),
                  .same_as = maybe_text(json["same_as"]),
                  .contains = one_or_more_strings(json["contains"]),
                  .lacks = one_or_more_strings(json["lacks"]),
                  .rtcp = maybe_number<std::uint32_t>(json["rtcp"])};
  if (json["rtp"]) result.rtp = read_rtp(json["rtp"]);
  if (result.from_id || result.to_id || result.tmgi) json["frame"].required();
  if (json["frame"]) {
    const auto& names = relay::Frame::names;
    result.frame = static_cast<relay::Frame::Type>(1 + json["frame"].choice({names.begin(), names.end()}));
  }
  if (std::ranges::count(std::array{!!result.text, !!result.rtp, !!result.rtcp}, true) > 1)
    json.complain("expected at most one of text, rtp, rtcp");
  if (!is_test && json.members().empty()) json.complain("expected a frame or a payload");
  return result;
}

}  // namespace mayday::conformance
