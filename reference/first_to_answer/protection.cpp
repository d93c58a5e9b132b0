#include "mayday/reference/first_to_answer/protection.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/base/xml.hpp"

namespace mayday::mcptt {
namespace {

using namespace octets;

constexpr std::size_t iv_size = 12;
constexpr auto* aes_128_gcm = "http://www.w3.org/2009/xmlenc11#aes128-gcm";
constexpr std::string_view domain = "@mc1-encryption.3gppnetwork.org";

/// The low half of the function of TS 33.220 B.2, with FC 0x51.
Secret derive(const Secret& key, std::string_view identity, std::string_view id) {
  return Secret(
      std::string(hmac_sha256(key.view(), '\x51' + with_length(identity) + with_length(id)).view().substr(16)));
}

}  // namespace

pugi::xml_node find_element(pugi::xml_node node, std::string_view name) {
  return node.find_node(
      [&](pugi::xml_node one) { return one.type() == pugi::node_element && local_name(one) == name; });
}

Protection::Protection(std::string id, const Secret& key, std::string_view sending_as, std::string_view receiving_from)
    : id_(std::move(id)), outbound_(derive(key, sending_as, id_)), inbound_(derive(key, receiving_from, id_)) {}

void Protection::encrypt_content(pugi::xml_node element, std::string_view xml, Random& random) const {
  const auto iv = random.bytes(iv_size);
  auto data = element.append_child("EncryptedData");
  data.append_attribute("xmlns") = "http://www.w3.org/2001/04/xmlenc#";
  data.append_attribute("Type") = "http://www.w3.org/2001/04/xmlenc#Content";
  data.append_child("EncryptionMethod").append_attribute("Algorithm") = aes_128_gcm;
  auto key_info = data.append_child("KeyInfo");
  key_info.append_attribute("xmlns") = "http://www.w3.org/2000/09/xmldsig#";
  key_info.append_child("KeyName").text() = to_base64(id_).c_str();
  data.append_child("CipherData").append_child("CipherValue").text() =
      to_base64(iv + gcm_encrypt(outbound_, iv, xml)).c_str();
}

Result<std::string> Protection::decrypt_content(pugi::xml_node encrypted_data) const {
  if (std::string_view(find_element(encrypted_data, "EncryptionMethod").attribute("Algorithm").value()) != aes_128_gcm)
    return Error{"an ID is not encrypted with AES-128-GCM"};
  const auto value = from_base64(find_element(encrypted_data, "CipherValue").text().get()).value_or("");
  const auto iv = value.substr(0, iv_size);
  return decrypt(find_element(encrypted_data, "KeyName").text().get(), iv, value.substr(iv.size()));
}

std::string Protection::encrypt_uri(std::string_view uri, Random& random) const {
  const auto iv = random.bytes(iv_size);
  return fmt::format("sip:{};iv={};key-id={};alg=128-aes-gcm{}", to_base64(gcm_encrypt(outbound_, iv, uri)),
                     to_base64(iv), to_base64(id_), domain);
}

bool Protection::is_encrypted(std::string_view uri) { return uri.starts_with("sip:") && uri.ends_with(domain); }

Result<std::string> Protection::decrypt_uri(std::string_view uri) const {
  if (!is_encrypted(uri)) return Error{"this URI is not encrypted"};
  const auto parts = split(uri.substr(4, uri.size() - 4 - domain.size()), ';');
  const auto param = [&](std::string_view start) {
    const auto found = std::ranges::find_if(parts, [&](std::string_view part) { return part.starts_with(start); });
    return found == parts.end() ? std::string_view() : found->substr(start.size());
  };
  if (param("alg=") != "128-aes-gcm") return Error{"an ID is not encrypted with AES-128-GCM"};
  return decrypt(param("key-id="), from_base64(param("iv=")).value_or(""), from_base64(parts.front()).value_or(""));
}

Result<std::string> Protection::decrypt(std::string_view key_name, std::string_view iv, std::string_view sealed) const {
  if (from_base64(key_name) != id_)
    return Error{fmt::format("an ID is under the key \"{}\", and not \"{}\"", printable(key_name, 40), to_base64(id_))};
  auto plain = gcm_decrypt(inbound_, iv, sealed);
  if (!plain) return Error{"an ID was not encrypted with the key that it names, or has been changed"};
  return std::move(*plain);
}

}  // namespace mayday::mcptt
