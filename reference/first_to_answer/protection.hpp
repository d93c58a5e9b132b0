#pragma once

#include <pugixml.hpp>

#include "mayday/reference/base/random.hpp"
#include "mayday/reference/base/result.hpp"
#include "mayday/reference/crypto/octets.hpp"

namespace mayday::mcptt {

/// The confidentiality of MCPTT IDs on one hop, under its CSK or SPK. All of it is second-hand: TS 33.180 9.3.4 and
/// F.1.4, and TS 24.379 6.6.2.
class Protection {
 public:
  /// Each direction has a key derived for one identity: under a CSK the user's in both, under an SPK the sender's.
  Protection(std::string id, const octets::Secret& key, std::string_view sending_as, std::string_view receiving_from);

  /// Gives the element an EncryptedData child that stands for this XML.
  void encrypt_content(pugi::xml_node element, std::string_view xml, Random& random) const;
  [[nodiscard]] Result<std::string> decrypt_content(pugi::xml_node encrypted_data) const;

  /// For places where XML allows only a URI.
  [[nodiscard]] std::string encrypt_uri(std::string_view uri, Random& random) const;
  [[nodiscard]] Result<std::string> decrypt_uri(std::string_view uri) const;
  static bool is_encrypted(std::string_view uri);

 private:
  [[nodiscard]] Result<std::string> decrypt(std::string_view key_name, std::string_view iv,
                                            std::string_view sealed) const;

  std::string id_;
  octets::Secret outbound_;
  octets::Secret inbound_;
};

/// The first element of this name below `node`, whatever its namespace.
pugi::xml_node find_element(pugi::xml_node node, std::string_view name);

}  // namespace mayday::mcptt
