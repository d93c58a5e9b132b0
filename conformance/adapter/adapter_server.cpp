#include "mayday/conformance/adapter/adapter_server.hpp"

#include <istream>
#include <ostream>

#include <boost/json/serialize.hpp>

#include "mayday/conformance/adapter/protocol.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;

template <class T>
Result<json::object> as_reply(const Result<T>& result) {
  if (!result) return result.error();
  return to_json(*result);
}

// Keeps no more than one byte beyond the limit, however long the line is.
bool read_line(std::istream& in, std::string& line) {
  line.clear();
  for (int c = in.rdbuf()->sbumpc(); c != '\n'; c = in.rdbuf()->sbumpc()) {
    if (c == std::char_traits<char>::eof()) return !line.empty();
    if (line.size() <= limits::adapter_line) line += static_cast<char>(c);
  }
  return true;
}

}  // namespace

void AdapterServer::serve(std::istream& in, std::ostream& out) {
  for (std::string line; out && read_line(in, line);) {
    if (!trim(line).empty()) out << answer(line) << '\n' << std::flush;
  }
}

std::string AdapterServer::answer(std::string_view line) {
  const auto request = line.size() > limits::adapter_line ? Error{"the line is longer than the limit of 4 MiB"}
                                                          : Json::parse(line, "request");
  const auto result = request ? carry_out(*request) : request.error();
  json::object reply;
  reply["reply_to"] = request && (*request)["id"] ? *(*request)["id"].value() : json::value();
  if (result) {
    reply.insert(result->begin(), result->end());
  } else {
    reply["error"] = json_string(result.error().message);
  }
  return json::serialize(reply);
}

Result<json::object> AdapterServer::carry_out(const Json& request) {
  enum Op : std::uint8_t { hello, reset, input, advance, decode };
  const auto op = request["op"].choice({"hello", "reset", "input", "advance", "decode"});
  if (auto failure = request.failure()) return *failure;
  if (op == hello) return as_reply(product_.hello());
  if (op == reset) {
    Product::Reset wanted{request["role"].string(), request["profile"].string(""), {}, request["seed"].string("")};
    if (const auto time = request["unix_time"]) {
      wanted.epoch = std::chrono::sys_seconds(std::chrono::seconds(time.integer(0, 253'402'300'799)));
    }
    if (!request["config"].is_object()) request["config"].complain("expected an object");
    if (auto failure = request.failure()) return *failure;
    wanted.configuration = request["config"].value()->get_object();
    now_ = Time(0);
    return as_reply(product_.reset(wanted));
  }
  if (op == decode) {
    const auto decoded = product_.decode(request["codec"].string(), read_bytes(request));
    if (auto failure = request.failure()) return *failure;
    if (!decoded) return decoded.error();
    if (!*decoded) return json::object{{"refused", json_string(decoded->error().message)}};
    return json::object{{"decoded", **decoded}};
  }
  const Time now(request["now_ms"].integer(now_.count(), INT64_MAX / 4));
  const auto given = op == input ? read_input(request["input"].required()) : Tick{};
  if (auto failure = request.failure()) return *failure;
  now_ = now;
  return as_reply(product_.handle(now, given));
}

}  // namespace mayday::conformance
