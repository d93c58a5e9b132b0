// A ULP PDU.

#include <boost/json/value.hpp>

#include "mayday/reference/ulp/message.hpp"
#include "mayday/reference/ulp/schema.hpp"
#include "support/target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mayday;
  const auto input = fuzz::as_text(data, size);
  const auto pdu = ulp::decode(ulp::pdu_type(), input);
  if (!pdu) {
    fuzz::require_sound(pdu.error(), input);
    return 0;
  }
  const auto again = ulp::encode(ulp::pdu_type(), *pdu);
  fuzz::require(again && *again == input, "a PDU encodes to the bytes that it was decoded from");

  std::string frame(input);
  frame[0] = static_cast<char>(size >> 8U);
  frame[1] = static_cast<char>(size);
  const auto message = ulp::read_message(frame);
  if (!message || size > 60'000) return 0;
  const auto reply = ulp::read_message(ulp::write_message(
      {.kind = ulp::Message::Kind::end, .set_session = message->set_session, .slp_session = message->slp_session}));
  fuzz::require(reply && reply->set_session == message->set_session && reply->slp_session == message->slp_session,
                "a reply repeats the session id");
  return 0;
}
