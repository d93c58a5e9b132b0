#include "mayday/reference/mikey/domain.hpp"

#include <bit>

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/octets.hpp"

namespace mayday::mikey {
namespace {

using octets::with_length;

/// In as few octets as hold it, and at least one.
std::string field_for(std::int64_t number) {
  const auto bits = static_cast<std::size_t>(std::bit_width(static_cast<std::uint64_t>(number) | 1U));
  return with_length(octets::big_endian(number, (bits + 7) / 8));
}

}  // namespace

Domain Domain::read(const Json& json) {
  return {read_uri(json["uri"]), json["period"].integer(1, UINT32_MAX), json["offset"].integer(0, UINT32_MAX, 0)};
}

std::optional<std::int64_t> Domain::period_at(WallTime time) const {
  const auto elapsed = time.time_since_epoch().count() + ntp_at_unix_epoch - offset;
  if (elapsed < 0) return std::nullopt;
  return elapsed / period;
}

WallTime Domain::start_of(std::int64_t period_number) const {
  return WallTime(std::chrono::seconds(offset + period_number * period - ntp_at_unix_epoch));
}

std::string Domain::uid(std::string_view user, std::int64_t period_number) const {
  return octets::sha256({std::string(1, '\0'), with_length("MIKEY-SAKKE-UID"), with_length(user), with_length(uri),
                         field_for(period), field_for(offset), field_for(period_number)});
}

std::string read_uri(const Json& json) {
  auto uri = json.string();
  if (uri.empty() || uri.size() > max_uri_size) json.complain(fmt::format("expected 1 to {} octets", max_uri_size));
  return uri;
}

std::string read_octets(const Json& json, std::size_t size) {
  auto text = json.string();
  auto bytes = from_hex(text).value_or("");
  octets::wipe(text);
  if (bytes.empty() || (size != 0 && bytes.size() != size))
    json.complain(size == 0 ? "expected pairs of hexadecimal digits"
                            : fmt::format("expected {} hexadecimal digits", 2 * size));
  return bytes;
}

}  // namespace mayday::mikey
