#include "mayday/reference/supl/exchanges.hpp"

#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "mayday/reference/base/json_reader.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::supl {
namespace {

namespace json = boost::json;

constexpr std::string_view key_target = "/zn";
constexpr std::string_view whitelist_target = "/e-slp-whitelist";

/// A POST to the target, or without one a 200.
Http carrying(const json::object& body, std::string_view target = {}) {
  return {.status = target.empty() ? 200 : 0,
          .method = "POST",
          .target = std::string(target),
          .fields = {{"Content-Type", "application/json"}},
          .body = json::serialize(body)};
}

template <class T>
std::optional<T> read(const Http& message, std::string_view target, T (*from)(const Json& body)) {
  if (target.empty() ? message.status != 200 : message.method != "POST" || message.target != target) return {};
  const auto body = Json::parse(message.body, "body");
  if (!body) return std::nullopt;
  auto content = from(*body);
  return body->failure() ? std::nullopt : std::optional(std::move(content));
}

std::string octets_in(const Json& json, std::size_t at_least) {
  auto octets = from_hex(json.string()).value_or("");
  if (octets.size() < at_least) json.complain("too short");
  return octets;
}

std::chrono::seconds lifetime_in(const Json& body) {
  return std::chrono::seconds(body["lifetime_s"].integer(1, INT32_MAX));
}

}  // namespace

Http to_http(const KeyRequest& request) {
  return carrying({{"btid", request.btid}, {"naf_id", to_hex(request.naf_id)}}, key_target);
}

Http to_http(const KeyAnswer& answer) {
  return carrying(
      {{"impi", answer.impi}, {"ks_naf", to_hex(answer.ks_naf.view())}, {"lifetime_s", answer.lifetime.count()}});
}

Http whitelist_request(const ulp::Cell& cell) {
  return carrying({{"plmn", cell.plmn}, {"lac", cell.lac}, {"ci", cell.ci}}, whitelist_target);
}

Http to_http(const WhitelistAnswer& answer) {
  return carrying({{"e_slps", json::array(answer.e_slps.begin(), answer.e_slps.end())},
                   {"lifetime_s", answer.lifetime.count()},
                   {"cell_only", answer.cell_only}});
}

std::optional<KeyRequest> read_key_request(const Http& request) {
  return read<KeyRequest>(request, key_target, [](const Json& body) {
    return KeyRequest{body["btid"].string(), octets_in(body["naf_id"], 6)};
  });
}

std::optional<KeyAnswer> read_key_answer(const Http& response) {
  return read<KeyAnswer>(response, "", [](const Json& body) {
    return KeyAnswer{body["impi"].string(), crypto::Wiped::take(octets_in(body["ks_naf"], 32)), lifetime_in(body)};
  });
}

std::optional<ulp::Cell> read_whitelist_request(const Http& request) {
  return read<ulp::Cell>(request, whitelist_target, [](const Json& body) {
    return ulp::Cell{body["plmn"].string(), static_cast<std::uint16_t>(body["lac"].integer(0, 65535)),
                     static_cast<std::uint16_t>(body["ci"].integer(0, 65535))};
  });
}

std::optional<WhitelistAnswer> read_whitelist_answer(const Http& response) {
  return read<WhitelistAnswer>(response, "", [](const Json& body) {
    return WhitelistAnswer{body["e_slps"].required().strings(), lifetime_in(body), body["cell_only"].boolean(false)};
  });
}

}  // namespace mayday::supl
