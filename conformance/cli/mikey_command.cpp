#include "mayday/conformance/cli/mikey_command.hpp"

#include <fmt/core.h>

#include "mayday/conformance/cli/commands.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/saved_text.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/mikey/exchange.hpp"
#include "mayday/reference/mikey/freshness.hpp"
#include "mayday/reference/mikey/key_mgmt.hpp"
#include "mayday/reference/mikey/test_kms.hpp"

namespace mayday::cli {
namespace {

namespace json = boost::json;
using namespace conformance;
using namespace mikey;

WallTime time_of(const MikeyArguments& arguments) {
  if (arguments.now) return WallTime(std::chrono::seconds(*arguments.now));
  return std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
}

Result<std::shared_ptr<const Keyring>> read_keys(const std::string& path) {
  const auto json = read_json_file(path);
  return json ? Keyring::read(*json) : json.error();
}

std::string id_text(std::uint32_t id) { return fmt::format("{:08x}", id); }

json::object to_json(const Opened& opened) {
  const auto& key = opened.key;
  json::object object{{"key", to_hex(key.secret.view())},
                      {"key_id", id_text(key.id_for(opened.responder.uri))},
                      {"csb_id", id_text(key.csb_id)},
                      {"rand", to_hex(key.rand)},
                      {"unix_time", opened.time.time_since_epoch().count()}};
  for (const auto& [side, party] :
       {std::pair{"initiator", &opened.initiator}, std::pair{"responder", &opened.responder}}) {
    object[side] = party->uri.empty() ? json::value() : json_string(party->uri);
    object[fmt::format("{}_uid", side)] = to_hex(party->uid);
    object[fmt::format("{}_kms", side)] = party->kms->uri;
  }
  return object;
}

Result<Key> key_to_seal(const MikeyArguments& arguments, Random& random) {
  auto key = Key::make(Purpose::pck, random);
  if (!arguments.key.empty()) key.secret = octets::Secret(from_hex(arguments.key).value_or(""));
  if (key.secret.view().size() != sakke::ssv_size) return Error{"--key: expected 32 hexadecimal digits"};
  if (arguments.key_id.empty()) return key;
  const auto id = from_hex(arguments.key_id).value_or("");
  if (id.size() != 4) return Error{"--key-id: expected 8 hexadecimal digits"};
  key.csb_id = static_cast<std::uint32_t>(octets::number_in(id));
  // The mask of a GMK's id is its own inverse.
  key.csb_id = key.id_for(arguments.to);
  return key;
}

Failure issue(const TestKms& kms, const MikeyArguments& arguments, Random& random, json::array& users) {
  const auto first = kms.domain.period_at(time_of(arguments));
  if (!first) return Error{fmt::format("the time lies before the first key period of {}", printable(kms.domain.uri))};
  for (const auto& user : arguments.users) {
    if (std::ranges::count(arguments.users, user) > 1) return Error{printable(user) + " is named twice"};
    for (auto number = *first; number < *first + arguments.periods; ++number) {
      auto keys = kms.issue(user, number, random);
      if (!keys) return keys.error();
      users.push_back(std::move(*keys));
    }
  }
  return {};
}

}  // namespace

int mikey_open(const MikeyArguments& arguments) {
  const auto keys = read_keys(arguments.keys);
  if (!keys) return complain(keys.error());
  const auto text = read_text_file(arguments.file);
  if (!text) return complain(text.error(), text.error().offset ? failed : could_not_run);
  const auto refuse = [&](const Error& error) {
    return complain({describe(error, display_name(arguments.file), *text)}, failed);
  };
  const auto message = parse_base64(*text);
  const auto opened = message ? open(*message, **keys) : message.error();
  if (!opened) return refuse(opened.error());
  const auto stale = arguments.now
                         ? check_timestamp(opened->time, time_of(arguments), std::chrono::seconds(arguments.skew))
                         : Failure();
  return stale ? refuse(*stale) : print(pretty(to_json(*opened)));
}

int mikey_seal(const MikeyArguments& arguments) {
  const auto keys = read_keys(arguments.keys);
  if (!keys) return complain(keys.error());
  Random random(system_entropy());
  const auto key = key_to_seal(arguments, random);
  const Parties parties{arguments.from, arguments.to, arguments.from_kms, arguments.to_kms, arguments.hide};
  const auto message = key ? seal(*key, parties, **keys, time_of(arguments), random) : key.error();
  return message ? print(octets::to_base64(message->bytes()) + "\n") : complain(message.error());
}

int mikey_kms(const MikeyArguments& arguments) {
  if (arguments.uri.size() > max_uri_size || !is_utf8(arguments.uri))
    return complain({"a KMS's URI has to be 1 to 1024 octets of UTF-8"});
  Random random(system_entropy());
  return print(pretty(TestKms::create({arguments.uri, arguments.period, arguments.offset}, random).to_json()));
}

int mikey_issue(const MikeyArguments& arguments) {
  Random random(system_entropy());
  std::vector<std::string> names;
  json::array certificates;
  json::array users;
  for (const auto& path : arguments.kms_files) {
    const auto json = read_json_file(path);
    const auto kms = json ? TestKms::read(*json) : json.error();
    if (!kms) return complain(kms.error());
    if (contains(names, kms->domain.uri)) return complain({display_name(path) + ": this KMS is named twice"});
    names.push_back(kms->domain.uri);
    certificates.push_back(kms->certificate());
    if (const auto failure = issue(*kms, arguments, random, users)) return complain(*failure);
  }
  return print(
      pretty(json::object{{"kms", certificates.size() == 1 ? certificates.front() : certificates}, {"users", users}}));
}

int mikey_validate(const MikeyArguments& arguments) {
  const auto json = read_json_file(arguments.keys);
  if (!json) return complain(json.error());
  const auto keys = Keyring::read(*json);
  if (!keys) return complain(keys.error(), failed);
  if ((*keys)->users().empty())
    return complain({display_name(arguments.keys) + ": there are no users' keys to validate"});
  std::string text;
  int status = 0;
  for (const auto& user : (*keys)->users()) {
    if (const auto failure = (*keys)->validate(user)) {
      status = complain(*failure, failed);
      continue;
    }
    const auto seconds = [&](std::int64_t later) {
      return user.kms->start_of(user.period_number + later).time_since_epoch().count();
    };
    text += fmt::format("valid: {} under {}, from Unix time {} until {}\n", printable(user.uri),
                        printable(user.kms->uri), seconds(0), seconds(1));
  }
  return print(text, status);
}

}  // namespace mayday::cli
