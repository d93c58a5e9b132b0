#pragma once

#include "mayday/conformance/play/judge.hpp"

// The peers' MIKEY, SRTP and MCPTT bodies. They have the keys of every user in the test key file mcptt-lab.json.
namespace mayday::conformance {

/// A fresh I_MESSAGE in base64.
std::string make_i_message(const Json& mikey, Scene& scene);
std::string make_rtp(const Json& rtp, Scene& scene);

std::optional<Mismatch> judge_mcptt(const Record& record, const Json& test, Scene& scene);
std::optional<Mismatch> judge_rtp(const Record& record, const Json& test, Scene& scene);

}  // namespace mayday::conformance
