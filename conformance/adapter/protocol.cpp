#include "mayday/conformance/adapter/protocol.hpp"

#include <boost/json/value_from.hpp>

#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;

json::object about_flow(std::string_view kind, const Flow& flow) {
  return {{"kind", kind},
          {"transport", name_of(flow.transport)},
          {"local", flow.local.text()},
          {"remote", flow.remote.text()}};
}

json::object with_bytes(json::object object, std::string_view bytes) {
  put_bytes(object, bytes);
  return object;
}

Flow read_flow(const Json& json) {
  return {maybe_transport(json["transport"].required()).value_or(Transport::udp), json["local"].address(),
          json["remote"].address()};
}

Signal read_signal(const Json& json) { return {json["name"].string(), json["with"].string_map()}; }

}  // namespace

json::object to_json(const Bytes& bytes) { return with_bytes(about_flow("bytes", bytes.flow), bytes.data); }
json::object to_json(const Close& close) { return about_flow("close", close.flow); }
json::object to_json(const Unreachable& report) {
  return with_bytes(about_flow("unreachable", report.flow), report.data);
}

json::object to_json(const Signal& signal) {
  json::object values;
  for (const auto& [name, value] : signal.values) values[name] = json_string(value);
  return {{"kind", "signal"}, {"name", signal.name}, {"with", values}};
}

json::object to_json(const Product::Reaction& reaction) {
  json::array outputs;
  for (const auto& output : reaction.outputs)
    outputs.push_back(std::visit([](auto& one) { return to_json(one); }, output));
  json::object object;
  object["outputs"] = std::move(outputs);
  object["deadline_ms"] = reaction.deadline ? json::value(reaction.deadline->count()) : json::value();
  return object;
}

json::object to_json(const Declaration& declaration) {
  return {{"protocol", adapter_protocol},
          {"name", declaration.name},
          {"roles", json::value_from(declaration.roles)},
          {"codecs", json::value_from(declaration.codecs)},
          {"capabilities", json::value_from(declaration.capabilities)},
          {"readings", json::value_from(declaration.readings)}};
}

std::string read_bytes(const Json& json) {
  if (!json["hex"]) return json["text"].string();
  const auto bytes = from_hex(json["hex"].string());
  if (!bytes) json["hex"].complain("expected pairs of hexadecimal digits");
  return bytes.value_or("");
}

Input read_input(const Json& json) {
  switch (json["kind"].choice({"bytes", "close", "unreachable", "signal"})) {
    case 0: return Bytes{read_flow(json), read_bytes(json)};
    case 1: return Close{read_flow(json)};
    case 2: return Unreachable{read_flow(json), read_bytes(json)};
    default: return read_signal(json);
  }
}

Product::Reaction read_reaction(const Json& json) {
  Product::Reaction reaction;
  for (const auto& output : json["outputs"].required().items()) {
    switch (output["kind"].choice({"bytes", "close", "signal"})) {
      case 0: reaction.outputs.emplace_back(Bytes{read_flow(output), read_bytes(output)}); break;
      case 1: reaction.outputs.emplace_back(Close{read_flow(output)}); break;
      default: reaction.outputs.emplace_back(read_signal(output));
    }
  }
  if (const auto deadline = json["deadline_ms"]; deadline && !deadline.is_null()) {
    reaction.deadline = Time(deadline.integer(0, INT64_MAX / 2));
  }
  return reaction;
}

Declaration read_declaration(const Json& json) {
  static_cast<void>(json["protocol"].integer(adapter_protocol, adapter_protocol));
  Declaration declaration{json["name"].string("adapter"), json["roles"].required().strings(), json["codecs"].strings()};
  declaration.read(json);
  return declaration;
}

}  // namespace mayday::conformance
