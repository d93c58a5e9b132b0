#include "pcscf/damage.hpp"

namespace mayday::fuzz {
namespace {

std::string spliced(std::string text, Choices& choices) {
  const auto high = choices.below(256);
  const auto at = (high * 256 + choices.below(256)) % text.size();
  const auto removed = choices.below(8);
  return text.replace(at, removed, choices.bytes(choices.below(32)));
}

std::string_view odd_value(Choices& choices) {
  if (choices.one_in(4)) return choices.bytes(choices.below(32));
  return choices.among({"", ",", "*", "0", "4294967295", "sip:192.0.2.30", "<tel:+1>", "<urn:service:sos>",
                        "<sip:192.0.2.1;lr>", "<sip:192.0.2.30?a=b>", "<sip:a@ims.example?a=b>;tag=x",
                        "<sips:192.0.2.30;lr>", "<sip:[2001:db8::30];lr;transport=tcp>",
                        "<sip:a;maddr=192.0.2.30;gr>;expires=1", "<mailto:a>"});
}

}  // namespace

std::string damaged(sip::Message message, Choices& choices) {
  const auto kind = choices.below(5);
  if (kind == 0) return spliced(message.text(), choices);
  const auto name = choices.one_in(2)
                        ? message.fields()[choices.below(message.fields().size())].name
                        : choices.among({"Contact", "Route", "Record-Route", "Service-Route", "P-Associated-URI",
                                         "P-Asserted-Identity", "P-Preferred-Identity", "Expires", "To"});
  switch (kind) {
    case 1: message.remove(name); break;
    case 2: message.set(name, odd_value(choices)); break;
    case 3: message.prepend(name, odd_value(choices)); break;
    default: message.append(name, odd_value(choices));
  }
  return message.text();
}

}  // namespace mayday::fuzz
