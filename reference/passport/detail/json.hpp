#pragma once

#include <string>
#include <string_view>

#include <boost/json/value.hpp>

#include "mayday/reference/passport/refusal.hpp"

namespace mayday::passport {

/// RFC 8225 9.
std::string canonical_json(const boost::json::value& value);

/// A JSON object with nothing of the leniency that files get, and no name twice in any object. `what` is for refusals.
Outcome<boost::json::object> parse_object(std::string_view text, std::string_view what);

}  // namespace mayday::passport
