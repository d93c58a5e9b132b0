// A ULP PDU; and, since random bits seldom get far in PER, the choices that make a value of its type.

#include <boost/json/serialize.hpp>

#include "mayday/reference/ulp/decode.hpp"
#include "mayday/reference/ulp/message.hpp"
#include "mayday/reference/ulp/schema.hpp"
#include "mayday/reference/ulp/test/values.hpp"
#include "support/choices.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

void check_message(std::string frame) {
  frame[0] = static_cast<char>(frame.size() >> 8U);
  frame[1] = static_cast<char>(frame.size());
  const auto message = ulp::read_message(frame);
  if (!message || frame.size() > 60'000) return;
  auto stream = frame + frame.substr(0, 3);
  require(ulp::cut_frame(stream) == frame && !ulp::cut_frame(stream), "a stream is cut where the PDU ends");
  const auto reply = ulp::read_message(ulp::write_message(
      {.kind = ulp::Message::Kind::end, .set_session = message->set_session, .slp_session = message->slp_session}));
  require(reply && reply->set_session == message->set_session && reply->slp_session == message->slp_session,
          "a reply repeats the session id");
}

void check_pdu(std::string_view input) {
  const auto pdu = ulp::decode(ulp::pdu_type(), input);
  if (!pdu) return require_sound(pdu.error(), input);
  const auto again = ulp::encode(ulp::pdu_type(), *pdu);
  require(again && *again == input, "a PDU encodes to the bytes that it was decoded from");
  const auto from_dump = ulp::decode_pdu(to_hex(input));
  require(input.size() > 65535 || (from_dump && *from_dump == pdu->get_object()), "hexadecimal is read as the same");
  check_message(std::string(input));
}

/// Gives one value somewhere in the tree another shape.
void spoil(boost::json::value& value, Choices& choices) {
  auto* const object = value.if_object();
  auto* const array = value.if_array();
  if (object != nullptr && !object->empty() && !choices.one_in(6)) {
    spoil((object->begin() + choices.below(object->size()))->value(), choices);
  } else if (array != nullptr && !array->empty() && !choices.one_in(6)) {
    spoil((*array)[choices.below(array->size())], choices);
  } else if (object != nullptr && choices.one_in(2)) {
    (*object)[choices.among({"other", "length", "value"})] = choices.below(256);
  } else {
    value = choices.among<boost::json::value>(
        {nullptr, true, -1, 1 << 30, "", "zz", "00", "\xC3\xA9", boost::json::array(), boost::json::object()});
  }
}

void check_value(Choices choices) {
  Choices spoiling(choices.bytes(16));
  auto value = ulp::Values{[&](std::int64_t low, std::int64_t high) {
                 return low + static_cast<std::int64_t>(choices.below(high - low + 1));
               }}.of(&ulp::pdu_type());
  const auto bytes = ulp::encode(ulp::pdu_type(), value);
  require(bool(bytes), "every value of the type encodes", bytes ? "" : bytes.error().message);
  const auto again = ulp::decode(ulp::pdu_type(), *bytes);
  require(again && *again == value, "a value is decoded as it was encoded", boost::json::serialize(value));
  check_message(*bytes);

  auto damaged = *bytes;
  damaged[spoiling.below(256) * damaged.size() / 256] ^= static_cast<char>(1U << spoiling.below(8));
  check_pdu(damaged);

  spoil(value, spoiling);
  const auto spoilt = ulp::encode(ulp::pdu_type(), value);
  if (!spoilt) return require_sound(spoilt.error(), {});
  require(bool(ulp::decode(ulp::pdu_type(), *spoilt)), "whatever encodes can be decoded",
          boost::json::serialize(value));
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto input = mayday::fuzz::as_text(data, size);
  mayday::fuzz::check_pdu(input);
  mayday::fuzz::check_value(mayday::fuzz::Choices(input));
  return 0;
}
