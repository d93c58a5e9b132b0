#pragma once

#include "mayday/reference/base/json_reader.hpp"
#include "mayday/reference/sip/message.hpp"

namespace mayday::priority {

/// Reads a list of URIs.
std::vector<std::string> read_identities(const Json& json);
/// Whether P-Asserted-Identity has one of them.
bool asserts_one_of(const sip::Message& request, const std::vector<std::string>& identities);

}  // namespace mayday::priority
