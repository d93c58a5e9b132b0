#pragma once

#include <boost/json/object.hpp>

#include "mayday/reference/base/result.hpp"

// The codecs of docs/first-to-answer.md.
namespace mayday::mikey {

/// An I_MESSAGE in base64. It needs no keys, and verifies nothing.
Result<boost::json::object> decode(std::string_view text);

// Known-answer tests. Each takes lines of "name: value".
Result<boost::json::object> run_eccsi(std::string_view text);
Result<boost::json::object> run_sakke(std::string_view text);
Result<boost::json::object> run_uid(std::string_view text);
Result<boost::json::object> run_srtp(std::string_view text);

}  // namespace mayday::mikey
