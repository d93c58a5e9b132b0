#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The parts of a TLS 1.0 to 1.2 handshake that travel in the clear (RFC 5246 7.4, RFC 4279 2).
namespace mayday::tls {

using Suite = std::uint16_t;

enum class Version : std::uint16_t { tls_1_0 = 0x0301, tls_1_1, tls_1_2 };

enum class Alert : std::uint8_t {
  unexpected_message = 10,
  handshake_failure = 40,
  bad_certificate = 42,
  illegal_parameter = 47,
  access_denied = 49,
  decode_error = 50,
  decrypt_error = 51,
  internal_error = 80,
  unknown_psk_identity = 115,
};

/// A ClientHello, or a ServerHello with its one suite.
struct Hello {
  Version version{};
  std::string session_id;
  std::vector<Suite> suites;
  std::string server_name;
  bool has_ticket = false;  ///< A session ticket that is not empty.
};

std::optional<Hello> read_hello(std::string_view body, bool from_client);
/// The hint of a ServerKeyExchange or the identity of a ClientKeyExchange, under a PSK suite.
std::optional<std::string> read_psk_name(std::string_view body);
/// The DER of each certificate, the sender's own first; none if the message is malformed.
std::vector<std::string> read_chain(std::string_view body);

/// The suites that mayday negotiates, best first: AES under plain PSK, and under RSA key transport.
const std::vector<Suite>& psk_suites();
const std::vector<Suite>& rsa_suites();
bool has_any(const std::vector<Suite>& offered, const std::vector<Suite>& wanted);

/// Whether a stream that begins with these two octets or more is TLS.
bool starts_handshake(std::string_view stream);

}  // namespace mayday::tls
