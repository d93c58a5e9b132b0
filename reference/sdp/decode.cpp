#include "mayday/reference/sdp/decode.hpp"

#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/sdp/session.hpp"

namespace mayday::sdp {
namespace {

namespace json = boost::json;

json::object to_json(const Connection& connection) {
  return {{"network", connection.network},
          {"address_type", connection.address_type},
          {"address", json_string(connection.address)}};
}

json::string to_json(std::string_view text) { return json_string(text); }
json::object to_json(const Bandwidth& bandwidth) { return {{"type", bandwidth.type}, {"value", bandwidth.value}}; }
json::object to_json(const Timing& timing) { return {{"start", timing.start}, {"stop", timing.stop}}; }

json::object to_json(const Attribute& attribute) {
  json::object object{{"name", attribute.name}};
  if (attribute.value) object["value"] = json_string(*attribute.value);
  return object;
}

json::object to_json(const Media& media);

template <class T>
json::array to_json(const std::vector<T>& items) {
  json::array array;
  for (const auto& item : items) array.push_back(to_json(item));
  return array;
}

json::object to_json(const Media& media) {
  return {{"type", media.type},
          {"port", media.port},
          {"protocol", media.protocol},
          {"formats", to_json(media.formats)},
          {"connections", to_json(media.connections)},
          {"bandwidths", to_json(media.bandwidths)},
          {"attributes", to_json(media.attributes)}};
}

}  // namespace

Result<json::object> decode(std::string_view text) {
  const auto session = parse_session(text);
  if (!session) return session.error();
  json::object origin{{"username", json_string(session->origin.username)},
                      {"session_id", session->origin.session_id},
                      {"session_version", session->origin.session_version}};
  for (const auto& member : to_json(session->origin.source)) origin[member.key()] = member.value();
  json::object object{{"origin", origin}, {"name", json_string(session->name)}};
  if (const auto& connection = session->connection) object["connection"] = to_json(*connection);
  object["bandwidths"] = to_json(session->bandwidths);
  object["times"] = to_json(session->times);
  object["attributes"] = to_json(session->attributes);
  object["media"] = to_json(session->media);
  return object;
}

}  // namespace mayday::sdp
