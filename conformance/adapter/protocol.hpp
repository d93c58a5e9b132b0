#pragma once

#include "mayday/conformance/drivers/product.hpp"

// The JSON forms of docs/adapter.md, in both directions.
namespace mayday::conformance {

inline constexpr int adapter_protocol = 1;

boost::json::object to_json(const Bytes& bytes);
boost::json::object to_json(const Close& close);
boost::json::object to_json(const Unreachable& report);
boost::json::object to_json(const Signal& signal);
boost::json::object to_json(const Product::Reaction& reaction);
boost::json::object to_json(const Declaration& declaration);

Input read_input(const Json& json);
Product::Reaction read_reaction(const Json& json);
Declaration read_declaration(const Json& json);
/// "text" or "hex".
std::string read_bytes(const Json& json);

}  // namespace mayday::conformance
