#pragma once

#include <string>
#include <string_view>

#include <boost/json/value.hpp>

namespace mayday {

/// A JSON string of `bytes`; in text that is not UTF-8, the bytes at fault become \xNN.
boost::json::string json_string(std::string_view bytes);

/// Puts `bytes` into `object` without loss: as "text" if they are UTF-8, else as "hex".
void put_bytes(boost::json::object& object, std::string_view bytes);

/// `value` indented for people to read, with a final line end.
std::string pretty(const boost::json::value& value);

}  // namespace mayday
