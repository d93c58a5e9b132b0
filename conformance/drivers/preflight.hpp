#pragma once

#include "mayday/conformance/drivers/target.hpp"

// Why a target cannot be reached. Everything here goes from a peer's IP address to an address of the product.
namespace mayday::conformance {

struct Diagnosis {
  /// A note is what a correct product may do as well as one that cannot be reached.
  enum class Kind : std::uint8_t { ok, note, fault };

  Kind kind;
  std::string what;
  std::string advice;

  [[nodiscard]] bool is_fault() const { return kind == Kind::fault; }
  [[nodiscard]] std::string text() const { return advice.empty() ? what : what + "; " + advice; }
};

/// Whether each peer can have its address, and has a route to the product. It sends nothing.
std::vector<Diagnosis> check_peers(const Target& target);
/// Tries each transport at each address that peers send to: a connection, or an OPTIONS that may not be forwarded.
std::vector<Diagnosis> probe_product(const Target& target);
/// Whether the system reports every address of the product as closed or out of reach, on UDP and on TCP.
bool refuses_everything(const Target& target);

/// What to do about a peer that cannot listen on this address.
std::string advice_on_binding(const Address& address);
/// Its text continues a sentence about a message.
Diagnosis from_unlisted_address(const Address& source);

}  // namespace mayday::conformance
