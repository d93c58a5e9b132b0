#include "mayday/conformance/adapter/adapter_product.hpp"

#include <boost/json/serialize.hpp>
#include <fmt/core.h>

#include "mayday/conformance/adapter/protocol.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;

// Each hang costs a timeout, so an adapter that hangs on everything is not given the whole suite.
constexpr int max_hangs_in_a_row = 3;

}  // namespace

template <class Read>
auto AdapterProduct::ask(json::object request, Read read) -> Result<decltype(read(std::declval<const Json&>()))> {
  const auto reply = exchange(std::move(request));
  if (!reply) return reply.error();
  auto value = read(*reply);
  if (const auto failure = reply->failure()) return broken("broke the protocol: " + failure->message);
  return value;
}

Result<Declaration> AdapterProduct::hello() {
  auto started = Process::start(command_, {});
  if (!started) return broken(started.error().message);
  process_ = std::move(*started);
  return ask({{"op", "hello"}, {"protocol", adapter_protocol}}, read_declaration);
}

Result<Product::Reaction> AdapterProduct::reset(const Reset& request) {
  if (auto failure = ensure_running()) return *failure;
  return ask({{"op", "reset"},
              {"role", request.role},
              {"profile", request.profile},
              {"config", request.configuration},
              {"seed", request.seed},
              {"unix_time", request.epoch.time_since_epoch().count()}},
             read_reaction);
}

Result<Product::Reaction> AdapterProduct::handle(Time now, const Input& input) {
  json::object request{{"op", "advance"}, {"now_ms", now.count()}};
  std::visit(
      [&]<class T>(const T& one) {
        if constexpr (!std::is_same_v<T, Tick>) {
          request["op"] = "input";
          request["input"] = to_json(one);
        }
      },
      input);
  return ask(std::move(request), read_reaction);
}

Result<Decoded> AdapterProduct::decode(const std::string& codec, const std::string& bytes) {
  if (auto failure = ensure_running()) return *failure;
  json::object request{{"op", "decode"}, {"codec", codec}};
  put_bytes(request, bytes);
  return ask(std::move(request), [](const Json& reply) -> Decoded {
    if (reply["refused"]) return Error{printable(reply["refused"].string())};
    if (reply["decoded"].is_object()) return reply["decoded"].value()->get_object();
    reply.complain("expected an object as \"decoded\" or a string as \"refused\"");
    return Error{};
  });
}

Failure AdapterProduct::ensure_running() {
  if (process_) {
    hangs_in_a_row_ = 0;
    return {};
  }
  if (hangs_in_a_row_ >= max_hangs_in_a_row) {
    return Error{fmt::format("the adapter was given up after hanging in {} vectors in a row", max_hangs_in_a_row)};
  }
  const auto greeting = hello();
  return greeting ? Failure() : greeting.error();
}

Result<Json> AdapterProduct::exchange(json::object request) {
  if (!process_) return Error{"the adapter is not running"};
  request["id"] = ++requests_;
  const auto asked = std::chrono::steady_clock::now();
  const auto failure = process_->write_line(json::serialize(request), timeout_);
  const auto line = failure ? *failure : process_->read_line(timeout_);
  if (!line) {
    if (std::chrono::steady_clock::now() - asked >= timeout_) ++hangs_in_a_row_;
    return broken(line.error().message);
  }
  auto reply = Json::parse(*line, "reply");
  if (!reply || !reply->is_object()) return broken("wrote a line that is no JSON object: " + printable(*line, 80));
  const auto* const answered = (*reply)["reply_to"].value();
  if (answered == nullptr || *answered != json::value(requests_)) {
    return broken(fmt::format("wrote a line without \"reply_to\": {}: {}", requests_, printable(*line, 80)));
  }
  if ((*reply)["error"]) return Error{"the adapter reports: " + printable((*reply)["error"].string(), 400)};
  return reply;
}

Error AdapterProduct::broken(const std::string& how) {
  process_.reset();
  return {"the adapter " + how};
}

}  // namespace mayday::conformance
