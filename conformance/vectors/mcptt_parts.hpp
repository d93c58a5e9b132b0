#pragma once

#include "mayday/reference/base/json_reader.hpp"

// The parts of a step that are about MIKEY, SRTP and MCPTT bodies; docs/first-to-answer.md gives the meanings. Each
// function complains of a wrong shape, and returns the member if it is there.
namespace mayday::conformance {

std::optional<Json> read_mikey_to_send(const Json& json);
std::optional<Json> read_rtp_to_send(const Json& json);
std::optional<Json> read_rtp_test(const Json& json, bool is_forbidden);
std::optional<Json> read_mcptt_test(const Json& json);

/// What can be wrong with an I_MESSAGE that the runner makes.
enum class MikeyFault : std::uint8_t { none, signature, headerless, sakke, key_id, policy };
MikeyFault fault_in(const Json& mikey);

}  // namespace mayday::conformance
