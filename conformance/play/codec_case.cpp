#include <boost/json/serialize.hpp>
#include <fmt/core.h>

#include "mayday/conformance/play/player.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {

Outcome play_codec_case(const Vector& vector, const CodecCase& codec_case, Driver& driver) {
  namespace json = boost::json;
  const auto deviation = [&](const std::string& expected, const std::string& actual) {
    return Outcome{{{printable(expected, 400), printable(actual, 400), 0, vector.requirements}}};
  };
  const auto decoded = driver.decode(codec_case.codec, codec_case.input);
  if (!decoded) return {.error = decoded.error()};
  if (!*decoded) return deviation("the input to be decoded", "refused: " + decoded->error().message);

  const json::value form = **decoded;
  for (const auto& [pointer, wanted] : codec_case.decoded.members()) {
    json::error_code ignored;
    const auto* const found = form.find_pointer(pointer, ignored);
    if (found == nullptr ? wanted.is_null() : *found == *wanted.value()) continue;
    return deviation(fmt::format("{} at {}", wanted.is_null() ? "nothing" : json::serialize(*wanted.value()), pointer),
                     found == nullptr ? "nothing" : json::serialize(*found));
  }
  if (!codec_case.broken) return {};
  const auto twin = driver.decode(codec_case.codec, *codec_case.broken);
  if (!twin) return {.error = twin.error()};
  if (!*twin) return {};
  const auto change = vector.source["broken"];
  return deviation(
      fmt::format("a refusal with \"{}\" in place of \"{}\"", change["with"].string(), change["replace"].string()),
      "decoded");
}

}  // namespace mayday::conformance
