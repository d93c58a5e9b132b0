#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mayday/reference/sip/uri.hpp"

// The typed values of header fields. Each parser takes one value of a field, folded or not; see Message::values.
namespace mayday::sip {

/// The value of From, To, Contact, Route and their like.
struct NameAddr {
  std::string_view display_name;  ///< As written, with any quotes.
  Uri uri;
  bool bracketed = false;
  Params params;

  [[nodiscard]] std::string text() const;
};

struct Via {
  std::string_view protocol;
  std::string_view version;
  std::string_view transport;
  std::string_view host;
  std::optional<std::uint16_t> port;
  Params params;

  [[nodiscard]] std::string text() const;
};

struct CSeq {
  std::uint32_t number = 0;
  std::string_view method;
};

struct MediaType {
  std::string_view type;
  std::string_view subtype;
  Params params;

  /// Compares with "type/subtype".
  [[nodiscard]] bool is(std::string_view name) const;
};

/// RFC 4412 3.1.
struct ResourceValue {
  std::string_view name_space;
  std::string_view priority;
};

/// A token with parameters: Event, Subscription-State, P-Access-Network-Info, Security-Client and their like.
struct TokenValue {
  std::string_view value;
  Params params;
};

/// The value of Session-Expires and Min-SE (RFC 4028 4 and 5).
struct Interval {
  std::uint32_t seconds = 0;
  Params params;
};

Result<NameAddr> parse_name_addr(std::string_view text);
/// For P-Asserted-Identity and P-Preferred-Identity, which have no parameters: those after a bare URI are the URI's.
Result<NameAddr> parse_identity(std::string_view text);
Result<Via> parse_via(std::string_view text);
Result<CSeq> parse_cseq(std::string_view text);
Result<MediaType> parse_media_type(std::string_view text);
Result<ResourceValue> parse_resource_value(std::string_view text);
Result<TokenValue> parse_token_value(std::string_view text);
Result<TokenValue> parse_retry_after(std::string_view text);
Result<Interval> parse_interval(std::string_view text);
/// RFC 7315 5.6; icid-value is the first parameter.
Result<Params> parse_charging_vector(std::string_view text);
Result<std::uint32_t> parse_number(std::string_view text, std::uint32_t max = UINT32_MAX);

Failure check_token(std::string_view text);
Failure check_call_id(std::string_view text);
Failure check_date(std::string_view text);
Failure check_warning(std::string_view text);
Failure check_privacy(std::string_view text);
/// What every field has to be: text without control characters, other than escaped ones.
Failure check_text(std::string_view text);

}  // namespace mayday::sip
