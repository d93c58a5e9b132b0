#include "mayday/reference/mikey/message.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "mayday/reference/crypto/octets.hpp"

namespace mayday::mikey {
namespace {

using octets::big_endian;
using octets::number_in;

constexpr int version = 1;
constexpr int sakke_message = 26;
constexpr int counter_type = 2;
constexpr std::int64_t ntp_era = std::int64_t{1} << 32;

/// What follows a payload's "next payload" octet. It serves for reading and for writing.
struct Layout {
  Kind kind;
  const char* name;
  std::size_t fields;
  std::size_t length_size;  ///< A timestamp has none: its type gives its length.
};

constexpr std::array layouts{
    Layout{Kind::timestamp, "T", 1, 0}, Layout{Kind::rand, "RAND", 0, 1},        Layout{Kind::idr, "IDR", 2, 2},
    Layout{Kind::policy, "SP", 2, 2},   Layout{Kind::sakke, "SAKKE", 2, 2},      Layout{Kind::extension, "EXT", 1, 2},
    Layout{Kind::id, "ID", 1, 2},       Layout{Kind::certificate, "CERT", 1, 2},
};

const Layout* layout_of(Kind kind) {
  const auto* const found = std::ranges::find(layouts, kind, &Layout::kind);
  return found == layouts.end() ? nullptr : found;
}

/// After the first complaint it reads only zeros, so that a rule need not check each field.
class Reader {
 public:
  explicit Reader(std::string_view bytes) : bytes_(bytes) {}

  Result<Message> read() {
    auto next = header();
    while (!error_ && next != Kind::sign) next = payload(next);
    for (const auto kind : {Kind::timestamp, Kind::rand, Kind::sakke}) {
      if (message_.find(kind) == nullptr)
        complain(at_, fmt::format("expected a {} payload before SIGN", layout_of(kind)->name));
    }
    within_ = "SIGN";
    const auto type_and_length = number(2);
    message_.signature_type = static_cast<std::uint8_t>(type_and_length >> 12U);
    message_.signature = take(type_and_length & 0xFFFU);
    if (at_ != bytes_.size()) complain(at_, "expected the end of the message after SIGN");
    if (error_) return *error_;
    return std::move(message_);
  }

 private:
  Kind header() {
    if (const int found = octet(); found != version) complain(0, fmt::format("expected version 1, not {}", found));
    if (const int found = octet(); found != sakke_message)
      complain(1, fmt::format("expected data type 26, a SAKKE message, not {}", found));
    const auto next = next_payload();
    const auto flag_and_prf = octet();
    message_.wants_verification = flag_and_prf >= 0x80;
    message_.prf = flag_and_prf & 0x7FU;
    message_.csb_id = static_cast<std::uint32_t>(number(4));
    message_.session_count = octet();
    message_.map_type = octet();
    const auto start = at_;
    if (message_.map_type > 2) complain(start - 1, "expected a CS ID map type of 0, 1 or 2");
    for (int i = 0; i < message_.session_count; ++i) crypto_session();
    message_.map = bytes_.substr(start, at_ - start);
    return next;
  }

  // SRTP-ID (RFC 3830 6.1.1), the empty map, or GENERIC-ID (RFC 6043 6.1.1).
  void crypto_session() {
    if (message_.map_type == 0) take(9);
    if (message_.map_type != 2) return;
    take(2);
    take(octet() & 0x7FU);
    take(number(2));
    take(octet());
  }

  Kind next_payload() {
    const int found = octet();
    const auto kind = static_cast<Kind>(found);
    if (kind != Kind::sign && layout_of(kind) == nullptr) {
      complain(at_ - 1, found == 0 ? "expected a SIGN payload to follow"
                                   : fmt::format("payload type {} has no place in a SAKKE message", found));
    }
    return kind;
  }

  Kind payload(Kind kind) {
    const auto& layout = *layout_of(kind);
    const auto start = at_;
    within_ = layout.name;
    const auto next = next_payload();
    Payload payload{kind};
    for (std::size_t i = 0; i < layout.fields; ++i) payload.fields.at(i) = octet();
    const int first = payload.fields[0];
    if (kind == Kind::timestamp && first > 3) complain(start + 1, "expected a timestamp type from 0 to 3");
    payload.value = take(kind != Kind::timestamp ? number(layout.length_size) : first < counter_type ? 8 : 4);

    const bool is_single = kind == Kind::timestamp || kind == Kind::rand || kind == Kind::sakke;
    if (is_single && message_.find(kind) != nullptr) complain(start, fmt::format("a second {} payload", layout.name));
    const bool names_party = kind == Kind::idr && (first == 1 || first == 2 || (first >= 6 && first <= 9));
    if (names_party && message_.find(static_cast<IdRole>(first)) != nullptr)
      complain(start, fmt::format("a second IDR payload with role {}", first));
    if (kind == Kind::rand && payload.value.empty()) complain(start + 1, "RAND is empty");
    if (kind == Kind::policy && !policy_parameters(payload.value))
      complain(start, "a parameter overruns its SP payload");
    message_.payloads.push_back(std::move(payload));
    return next;
  }

  std::string_view take(std::size_t count) {
    if (count > bytes_.size() - at_) complain(at_, fmt::format("the message ends within {}", within_));
    if (error_) return {};
    at_ += count;
    return bytes_.substr(at_ - count, count);
  }
  std::uint64_t number(std::size_t size) { return number_in(take(size)); }
  std::uint8_t octet() { return static_cast<std::uint8_t>(number(1)); }

  void complain(std::size_t offset, std::string message) {
    if (!error_) error_ = Error{std::move(message), offset};
  }

  std::string_view bytes_;
  std::size_t at_ = 0;
  const char* within_ = "HDR";
  Message message_;
  Failure error_;
};

}  // namespace

Result<Message> Message::parse(std::string_view bytes) {
  if (bytes.size() > max_message_size) return Error{"the MIKEY message is longer than the limit of 16 KiB"};
  return Reader(bytes).read();
}

std::string Message::signed_part() const {
  const auto kind_at = [&](std::size_t i) {
    return static_cast<char>(i < payloads.size() ? payloads[i].kind : Kind::sign);
  };
  std::string bytes{version, sakke_message, kind_at(0), static_cast<char>(prf | (wants_verification ? 0x80U : 0))};
  bytes += big_endian(csb_id, 4) + big_endian(session_count, 1) + big_endian(map_type, 1) + map;
  for (std::size_t i = 0; i < payloads.size(); ++i) {
    const auto& [kind, fields, value] = payloads[i];
    const auto& layout = *layout_of(kind);
    bytes += kind_at(i + 1);
    bytes.append(fields.begin(), fields.begin() + layout.fields);
    bytes += big_endian(value.size(), layout.length_size) + value;
  }
  return bytes + big_endian(std::size_t{signature_type} << 12U | signature.size(), 2);
}

std::string Message::bytes() const { return signed_part() + signature; }

const Payload* Message::find(Kind kind) const {
  const auto found = std::ranges::find(payloads, kind, &Payload::kind);
  return found == payloads.end() ? nullptr : &*found;
}

const Payload* Message::find(IdRole role) const {
  const auto found = std::ranges::find_if(payloads, [&](const Payload& payload) {
    return payload.kind == Kind::idr && payload.fields[0] == static_cast<std::uint8_t>(role);
  });
  return found == payloads.end() ? nullptr : &*found;
}

// Seconds whose top bit is clear belong to the era that begins in 2036 (RFC 6043 6.3).
std::optional<WallTime> Message::time() const {
  const auto* const timestamp = find(Kind::timestamp);
  if (timestamp == nullptr || timestamp->fields[0] == counter_type) return std::nullopt;
  const auto seconds = static_cast<std::int64_t>(number_in(timestamp->value.substr(0, 4)));
  return WallTime(std::chrono::seconds(seconds + (seconds < ntp_era / 2 ? ntp_era : 0) - ntp_at_unix_epoch));
}

std::optional<Payload> timestamp_for(WallTime time) {
  const auto seconds = time.time_since_epoch().count() + ntp_at_unix_epoch;
  if (seconds < ntp_era / 2 || seconds >= ntp_era + ntp_era / 2) return std::nullopt;
  return Payload{Kind::timestamp, {}, big_endian(seconds, 4) + big_endian(0, 4)};
}

std::optional<std::vector<std::pair<int, std::string_view>>> policy_parameters(std::string_view value) {
  std::vector<std::pair<int, std::string_view>> parameters;
  while (!value.empty()) {
    const auto length = number_in(value.substr(1, 1));
    if (value.size() < 2 + length) return std::nullopt;
    parameters.emplace_back(static_cast<unsigned char>(value[0]), value.substr(2, length));
    value.remove_prefix(2 + length);
  }
  return parameters;
}

}  // namespace mayday::mikey
