#include "mayday/reference/relay/bodies.hpp"

#include <sstream>

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/base/xml.hpp"
#include "mayday/reference/relay/frame.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::relay {
namespace {

constexpr std::string_view delivery_type = "application/vnd.mayday.delivery+xml";

}  // namespace

Result<Delivery> Delivery::of(const sip::Message& info) {
  const auto type = sip::parse_media_type(info.first("Content-Type"));
  if (!type || !type->is(delivery_type)) return Error{fmt::format("expected a body of the type {}", delivery_type)};
  pugi::xml_document document;
  if (auto failure = parse_xml(info.body(), document)) return *failure;
  const auto root = document.document_element();
  if (local_name(root) != "delivery") return Error{"expected the element delivery"};
  const Delivery delivery{root.attribute("group").value(), parse_id(root.attribute("tmgi").value(), tmgi_octets),
                          root.attribute("msk").value(), parse_id(root.attribute("l2-group").value())};
  if (!delivery.tmgi && !root.attribute("tmgi").empty()) return Error{"tmgi: expected 12 hexadecimal digits"};
  if (!delivery.l2_group && !root.attribute("l2-group").empty())
    return Error{"l2-group: expected 6 hexadecimal digits"};
  return delivery;
}

void Delivery::write_to(sip::Message& info) const {
  pugi::xml_document document;
  auto root = document.append_child("delivery");
  for (const auto& [name, value] : {std::pair<const char*, std::string>{"xmlns", "urn:x-mayday:relay:1"},
                                    {"group", group},
                                    {"tmgi", tmgi ? id_text(*tmgi, tmgi_octets) : ""},
                                    {"msk", msk},
                                    {"l2-group", l2_group ? id_text(*l2_group) : ""}}) {
    if (!value.empty()) root.append_attribute(name) = value.c_str();
  }
  std::ostringstream text;
  document.save(text, "", pugi::format_raw);
  info.set_body(delivery_type, text.str());
}

std::string_view attribute_of(std::string_view sdp, std::string_view name) {
  const auto start = fmt::format("a={}:", name);
  for (const auto line : split(sdp, '\n')) {
    if (line.starts_with(start)) return trim(line.substr(start.size()));
  }
  return "";
}

std::string with_media_address(std::string_view sdp, std::size_t position, const Address& address) {
  const auto host = fmt::format("IN IP{} {}", address.is_v6() ? 6 : 4, address.ip);
  std::string text;
  std::size_t media = 0;
  for (auto line : split(sdp, '\n')) {
    if (line.ends_with('\r')) line.remove_suffix(1);
    const auto words = split(line, ' ');
    if (line.starts_with("c=")) {
      text += fmt::format("c={}\r\n", host);
    } else if (line.starts_with("o=") && words.size() == 6) {
      text += fmt::format("{} {} {} {}\r\n", words[0], words[1], words[2], host);
    } else if (line.starts_with("m=") && words.size() > 2) {
      text += fmt::format("{} {} {}\r\n", words[0], media++ == position ? address.port : 0,
                          line.substr(words[2].data() - line.data()));
    } else if (!line.empty() && !line.starts_with("a=rtcp:") && !line.starts_with("a=candidate:")) {
      text += fmt::format("{}\r\n", line);
    }
  }
  return text;
}

}  // namespace mayday::relay
