// The XML bodies, and the edits that roles make to SDP. A letter chooses the kind, and the rest is its input.

#include "mayday/reference/relay/bodies.hpp"

#include <sstream>

#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/base/xml.hpp"
#include "mayday/reference/emergency/reg_subscription.hpp"
#include "mayday/reference/first_to_answer/content.hpp"
#include "mayday/reference/mikey/key_mgmt.hpp"
#include "mayday/reference/supl/ub.hpp"
#include "support/choices.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

std::size_t depth_of(pugi::xml_node node) {
  std::size_t below = 0;
  for (const auto child : node.children()) below = std::max(below, depth_of(child));
  return below + (node.type() == pugi::node_element ? 1 : 0);
}

/// The document in UTF-8, with its references resolved; empty if it is refused.
std::string plain_xml(std::string_view input) {
  pugi::xml_document document;
  if (const auto failure = parse_xml(input, document)) {
    require_sound(*failure, input);
    return "";
  }
  require(depth_of(document) <= limits::nesting, "XML is no deeper than the limit");
  std::ostringstream text;
  document.save(text, "", pugi::format_raw | pugi::format_no_declaration | pugi::format_no_escapes);
  require(text.view().size() <= 2 * input.size(), "no entity is expanded");
  return text.str();
}

void check_reginfo(std::string_view input) {
  const auto plain = plain_xml(input);
  const auto has = [&](std::string_view word) { return plain.find(word) != std::string::npos; };
  const auto ended = emergency::ended_identities(input, {.contact = "sip:alice@192.0.2.1"});
  require(bool(ended) != plain.empty(), "reginfo is refused exactly if it is no XML");
  require(!ended || ended->empty() || has("terminated"), "no registration ends unless something is terminated");

  static const auto scheme = priority::Scheme::read(*Json::parse(R"({"namespaces": ["ets", "wps"]})", "scheme"));
  priority::Subscription subscription;
  const auto allows = [&](const std::string& value) {
    return subscription.allows({"<sip:alice@ims.example>"}, value, scheme, {});
  };
  subscription.learn(
      "<reginfo version='1'><registration aor='sip:alice@ims.example'>"
      "<actions xmlns='urn:ietf:params:xml:ns:common-policy'><rph xmlns='urn:3gpp:ns:extRegInfo:1.0' ns='wps' val='4'/>"
      "</actions></registration></reginfo>");
  subscription.learn(input);
  require(!plain.empty() || allows("wps.4"), "a document that is refused changes nothing");
  require(!allows("ets.4") || (has("urn:3gpp:ns:extRegInfo:1.0") && lower(plain).find("ets") != std::string::npos),
          "only an rph element of its namespace allows a value");
}

sip::Message with_body(std::string_view type, std::string_view body) {
  auto message = sip::Message::request("INFO", "sip:a.example");
  message.set_body(type, body);
  return message;
}

void check_mcptt(std::string_view input) {
  static const mcptt::Protection hop("id", octets::Secret(std::string(16, 'k')), "user", "user");
  Choices choices(input);
  const auto at = choices.below(256) * 256;
  const auto damage = std::pair(at + choices.below(256), static_cast<char>(choices.below(256)));
  const auto rest = choices.bytes(input.size());
  const auto type = rest.substr(0, rest.find_first_of("\r\n"));
  const auto read = mcptt::read_content(with_body(type, trim(rest.substr(type.size()))), nullptr);
  for (const auto& failure : {read.malformed, read.undecryptable}) {
    if (failure) return require_sound(*failure, input);
  }
  const mcptt::Content& content = read;
  Random random("seed");
  for (const auto* const protection : {static_cast<const mcptt::Protection*>(nullptr), &hop}) {
    auto message = sip::Message::request("INFO", "sip:a.example");
    mcptt::write_content(message, content, protection, random);
    const auto again = mcptt::read_content(message, protection);
    require(!again.malformed && !again.undecryptable && content == again, "content is read as it was written",
            message.body());
    if (protection == nullptr || message.body().empty()) continue;
    const auto keyless = mcptt::read_content(message, nullptr);
    require(keyless.calling_user.empty() && keyless.targets.empty(), "no ID is read without the key", message.body());
    std::string body(message.body());
    body[damage.first % body.size()] = damage.second;
    const auto user = mcptt::read_content(with_body(message.first("Content-Type"), body), protection).calling_user;
    require(user.empty() || user == content.calling_user, "an encrypted ID cannot be changed", body);
  }
}

void check_delivery(std::string_view input) {
  auto message = with_body("application/vnd.mayday.delivery+xml", input);
  const auto delivery = relay::Delivery::of(message);
  if (!delivery) return require_sound(delivery.error(), input);
  delivery->write_to(message);
  const auto again = relay::Delivery::of(message);
  require(again && again->group == delivery->group && again->tmgi == delivery->tmgi && again->msk == delivery->msk &&
              again->l2_group == delivery->l2_group,
          "a delivery is read as it was written", message.body());
}

void check_grant(std::string_view input) {
  const auto grant = supl::ub::read_grant({.status = 200, .body = std::string(input)});
  if (!grant) return;
  const auto year = std::chrono::year_month_day(std::chrono::floor<std::chrono::days>(grant->expiry)).year();
  if (static_cast<int>(year) < 0 || static_cast<int>(year) > 9999) return;
  const auto response = supl::ub::success(*grant, {}, "");
  const auto again = supl::ub::read_grant(response);
  require(again && again->btid == grant->btid && again->expiry == grant->expiry, "a grant is read as it was written",
          response.body);
}

void check_sdp_edits(std::string_view input) {
  const auto session = sdp::parse_session(input);
  const auto moved = relay::with_media_address(input, 0, {"192.0.2.7", 4000});
  const auto keyless = mikey::without_key_mgmt(input);
  require(lies_within(relay::attribute_of(input, relay::key_attribute), input), "an attribute lies within the input");
  if (!session) return;
  const auto after_move = sdp::parse_session(moved);
  require(after_move && after_move->media.size() == session->media.size(), "a relay keeps SDP well-formed", moved);
  for (const auto& media : after_move->media)
    require(media.port == (&media == after_move->media.data() ? 4000 : 0), "a relay declines other media", moved);
  const auto after_removal = sdp::parse_session(keyless);
  require(bool(after_removal), "SDP is well-formed without its keys", keyless);
  for (const auto& media : after_removal->media)
    require(!mikey::key_mgmt_of(*after_removal, media), "no key is left", keyless);
}

void check_body(char kind, std::string_view input) {
  switch (kind) {
    case 'r': return check_reginfo(input);
    case 'm': return check_mcptt(input);
    case 'd': return check_delivery(input);
    case 'g': return check_grant(input);
    case 's': return check_sdp_edits(input);
    default: return;
  }
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto input = mayday::fuzz::as_text(data, size);
  if (!input.empty()) mayday::fuzz::check_body(input.front(), input.substr(1));
  return 0;
}
