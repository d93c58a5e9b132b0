#pragma once

#include <string>

#include "mayday/reference/crypto/tls_messages.hpp"
#include "mayday/reference/ulp/message.hpp"
#include "mayday/spec/catalogue.hpp"

// The names and hashes that a SET and an E-SLP have to agree on.
namespace mayday::supl {

inline constexpr std::string_view gba_hint = "3GPP-bootstrapping";
inline constexpr std::uint16_t ulp_port = 7275;

/// Whether `gba_hint` is one of the hint's tokens, which semicolons part.
bool hints_gba(std::string_view hint);
std::string psk_identity_of(std::string_view btid);
/// Empty if the identity is not of GBA.
std::string btid_of(std::string_view psk_identity);

std::string naf_id(std::string_view fqdn, tls::Suite suite, const spec::Readings& readings);

/// ULP 6.1.5.1, for the serving network.
std::string default_fqdn(const ulp::Cell& cell);

/// The hash of a SUPL INIT as it was on the wire.
std::string ver_of(std::string_view init, std::string_view fqdn, bool sha_1);

/// Letters, digits, hyphens and dots, as ULP can carry them.
bool is_fqdn(std::string_view text);
/// An MCC and an MNC.
bool is_plmn(std::string_view text);

}  // namespace mayday::supl
