// Lines of the adapter protocol. Each is a request to the reference, and also a reply to the runner.

#include <sstream>

#include <boost/json/serialize.hpp>

#include "mayday/conformance/adapter/adapter_server.hpp"
#include "mayday/conformance/adapter/protocol.hpp"
#include "mayday/reference/registry.hpp"
#include "support/data.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using namespace conformance;
namespace json = boost::json;

/// The reference, with no files but the test keys. It keeps the bytes of each reaction.
class Witness : public Product {
 public:
  Result<Declaration> hello() override { return Declaration::of_reference(); }

  Result<Reaction> reset(const Reset& request) override {
    role_.reset();
    now_ = Time(0);
    const auto type = find_role_type(request.role);
    if (!type) return type.error();
    const auto configuration = Json::parse(json::serialize(request.configuration), "profile");
    if (!configuration) return configuration.error();
    auto role = (*type)->make(*configuration, {request.seed, request.epoch, read_test_key});
    if (!role) return role.error();
    role_ = std::move(*role);
    return Reaction{{}, role_->deadline()};
  }

  Result<Reaction> handle(Time now, const Input& input) override {
    if (!role_) return Error{"there is no role"};
    require(now >= std::exchange(now_, now), "time never goes back");
    // A timer that repeats rightly fires for as long as it is told to.
    if (now - role_->deadline().value_or(now) > std::chrono::minutes(1)) return Error{"that is too long a wait"};
    Reaction reaction{role_->handle(now, input), role_->deadline()};
    sent += bytes_in(reaction);
    return reaction;
  }

  Result<Decoded> decode(const std::string& codec, const std::string& bytes) override {
    const auto found = find_codec(codec);
    if (!found) return found.error();
    return (*found)->decode(bytes);
  }

  static std::string bytes_in(const Reaction& reaction) {
    std::string all;
    for (const auto& output : reaction.outputs) {
      if (const auto* const bytes = std::get_if<Bytes>(&output)) all += bytes->flow.remote.text() + bytes->data;
    }
    return all;
  }

  std::string sent;

 private:
  std::unique_ptr<Role> role_;
  Time now_{0};
};

/// Whatever `read` takes without a complaint is read as the same once `write` has written it.
void check_form(std::string_view line, auto read, auto write) {
  const auto given = Json::parse(line, "line");
  if (!given) return require_sound(given.error(), line);
  const auto value = read(*given);
  if (const auto failure = given->failure()) return require_sound(*failure, line);
  const auto text = json::serialize(write(value));
  const auto again = Json::parse(text, "line");
  require(again && json::serialize(write(read(*again))) == text && !again->failure(),
          "a line is read as it was written", text);
}

json::object input_to_json(const Input& input) {
  return std::visit(
      []<class T>(const T& one) {
        if constexpr (std::is_same_v<T, Tick>) {
          return json::object();
        } else {
          return json::object{{"input", to_json(one)}};
        }
      },
      input);
}

void check_lines(std::string_view input) {
  Witness product;
  std::istringstream in{std::string(input)};
  std::stringstream out;
  AdapterServer(product).serve(in, out);

  std::string received;
  std::string answer;
  for (const auto line : split(input, '\n')) {
    if (trim(line).empty()) continue;
    const auto write = [](const auto& value) { return to_json(value); };
    check_form(line, read_reaction, write);
    check_form(line, read_declaration, write);
    check_form(line, [](const Json& request) { return read_input(request["input"].required()); }, input_to_json);

    require(bool(std::getline(out, answer)), "every request has a reply");
    const auto reply = Json::parse(answer, "reply");
    require(reply && (*reply)["reply_to"], "a reply is a line of JSON that the runner can read", answer);
    const auto request = Json::parse(line, "request");
    if (const auto* const id = request ? (*request)["id"].value() : nullptr; id != nullptr && id->is_int64())
      require(*id == *(*reply)["reply_to"].value(), "a reply repeats the id", answer);
    if ((*reply)["outputs"]) received += Witness::bytes_in(read_reaction(*reply));
    if ((*reply)["protocol"]) require(read_declaration(*reply).roles.size() == role_types().size(), "hello is whole");
    require(!reply->failure(), "a reply keeps to the protocol", answer);
  }
  require(!std::getline(out, answer), "every reply has a request", answer);
  require(received == product.sent, "the runner gets the bytes that the product sent");
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mayday::fuzz::check_lines(mayday::fuzz::as_text(data, size));
  return 0;
}
