// The files that people write. A letter chooses the kind, and the rest is its text.

#include <fstream>

#include <boost/json/serialize.hpp>
#include <sys/mman.h>

#include "mayday/conformance/drivers/target.hpp"
#include "mayday/conformance/run/known_failures.hpp"
#include "mayday/conformance/vectors/selection.hpp"
#include "mayday/conformance/vectors/suite.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/saved_text.hpp"
#include "mayday/reference/mikey/test_kms.hpp"
#include "mayday/reference/registry.hpp"
#include "mayday/reference/sip/parser.hpp"
#include "support/data.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using namespace conformance;

const Library& library() {
  static const auto suite = load_suite(data_path("vectors"), {data_path("vectors/fixtures.json")});
  require(bool(suite), "the shipped suite is read", suite ? "" : suite.error().message);
  return suite->library;
}

/// The path of a file in memory, which has this text until the next call.
std::string saved(std::string_view text) {
  static const auto path = fmt::format("/proc/self/fd/{}", memfd_create("input", 0));
  std::ofstream(path, std::ios::binary) << text;
  return path;
}

/// What `read` makes of the JSON in the text; nothing if either refuses it, which has to be with a proper error.
template <class Read>
auto read_json(std::string_view text, Read read) {
  const auto json = Json::parse(text, "file");
  auto result = json ? read(*json) : json.error();
  if (!result) {
    require_sound(result.error(), text);
    require(result.error().message.find(':') != std::string::npos, "an error names its file", result.error().message);
  }
  return result;
}

void check_json(std::string_view text) {
  const auto json = read_json(text, [](const Json& read) { return Result<Json>(read); });
  if (json) {
    const auto printed = pretty(*json->value());
    const auto again = Json::parse(printed, "file");
    // The last digit of a fraction may change, and no format here has one.
    require(again && (printed.find('E') != std::string::npos || *again->value() == *json->value()),
            "printed JSON is read as the same", printed);
  }
  if (std::ranges::any_of(text, [](char c) { return c == '\0' || (c & 0x80) != 0; }) || text.empty()) return;
  std::string wide = "\xFF\xFE";
  for (const char c : with_line_ends(text, "\r\n")) wide += {c, '\0'};
  const auto other = Json::parse(wide, "file");
  require(json ? other && *other->value() == *json->value() : !other && other.error().message == json.error().message,
          "UTF-16 with other line ends is read as the same");
}

void check_running(Role& role) {
  require(!role.addresses().empty(), "a role listens");
  const Flow flow{Transport::udp, role.addresses().front(), {"127.0.0.11", 7001}};
  const Bytes call{flow,
                   "INVITE urn:service:sos SIP/2.0\r\nVia: SIP/2.0/UDP 127.0.0.11:7001;branch=z9hG4bK1\r\n"
                   "From: <tel:+15550100>;tag=1\r\nTo: <urn:service:sos>\r\nCall-ID: a\r\nCSeq: 1 INVITE\r\n"
                   "Max-Forwards: 70\r\nContact: <sip:127.0.0.11:7001>\r\nResource-Priority: ets.2\r\n\r\n"};
  for (const auto& output : role.handle(Time(0), call)) {
    const auto* const bytes = std::get_if<Bytes>(&output);
    if (bytes == nullptr || bytes->data.find("\r\nCSeq: ") == std::string::npos) continue;
    require(!sip::parse_message(bytes->data).defect, "no configuration breaks a message", bytes->data);
  }
}

// A role's name and its configuration on one line. The rest is the file "fuzzed", for it to name as one of its keys.
void check_configuration(std::string_view input) {
  const auto line = input.substr(0, input.find('\n'));
  const auto name = line.substr(0, line.find(' '));
  const auto type = find_role_type(name);
  if (!type) return;
  const Surroundings around{"seed", virtual_epoch, [&](const std::string& path) {
                              return path == "fuzzed" ? std::string(input.substr(line.size())) : read_test_key(path);
                            }};
  const auto text = line.substr(name.size());
  const auto role = read_json(text, [&](const Json& json) { return (*type)->make(json, around); });
  if (!role) return;
  check_running(**role);
  auto with_slip = Json::parse(text, "file")->value()->as_object();
  with_slip["lsiten"] = true;
  require(!(*type)->make(*Json::parse(boost::json::serialize(with_slip), "file"), around), "an unknown key is refused");
}

void check_vector(std::string_view text) {
  const auto vector = read_json(text, [](const Json& json) { return read_vector(json, library()); });
  if (!vector) return;
  require(
      !vector->requirements.empty() && matches(*vector, vector->id) && matches(*vector, vector->requirements[0]->id),
      "a vector is selected by its id and by its requirement");
  if (const auto* const scenario = vector->scenario()) {
    require(std::ranges::any_of(scenario->steps,
                                [](const Step& step) {
                                  const auto* const expect = std::get_if<Expect>(&step.action);
                                  return expect != nullptr && !expect->none;
                                }),
            "a dead product passes no vector");
    static const auto reference = Declaration::of_reference();
    require(!reference.rules_out(*vector), "every vector applies to the reference");
    const auto configuration = reference.configuration_for(*scenario);
    for (const auto& [key, value] : scenario->settings.members())
      require(configuration.contains(key), "a vector's settings reach the product", key);
  }
}

void check_vector_file(std::string_view text) {
  // The folder of keys stands for a shipped suite that is empty, and so is quick to read.
  const auto suite = load_suite(data_path("vectors/keys"), {saved(text)});
  if (!suite) return require_sound({suite.error().message}, text);
  require(std::ranges::adjacent_find(suite->vectors, std::greater_equal(), &Vector::id) == suite->vectors.end(),
          "the ids are in order, and none stands twice");
}

void check_target(std::string_view text) {
  const auto target = read_json(text, [](const Json& json) { return read_target(json, library()); });
  if (!target) return;
  const auto& [product, peers] = target->stage.cast;
  require(product.contains(target->role()) && !target->transports.empty(), "a target says where its product is");
  for (const auto& [name, address] : product)
    require(address.port != 0 && !address.is_wildcard(), "the product has one address and one port", name);
  for (const auto& [name, to] : target->stage.send_to)
    require(product.contains(to) && peers.contains(name), "messages go only to addresses in the file", to);
}

void check_known_failures(std::string_view text) {
  static const auto suite = load_suite(data_path("vectors/keys"), {data_path("vectors/first_to_answer/eccsi.json")});
  const auto known = KnownFailures::read(saved(text), suite->vectors);
  if (!known) return require_sound({known.error().message}, text);
  const bool has_any = std::ranges::any_of(suite->vectors, [&](const Vector& vector) { return known->has(vector); });
  const auto lines = with_line_ends(*decode_saved_text(text), "\n");
  require(
      has_any == std::ranges::any_of(split(lines, '\n'),
                                     [](std::string_view line) { return !trim(line).empty() && trim(line)[0] != '#'; }),
      "each line but a comment names a vector");
}

void check_kms(std::string_view text) {
  const auto kms = read_json(text, mikey::TestKms::read);
  if (!kms) return;
  const auto again = read_json(boost::json::serialize(kms->to_json()), mikey::TestKms::read);
  require(again && again->to_json() == kms->to_json(), "a KMS is read as it was written");
}

void check_file(char kind, std::string_view text) {
  switch (kind) {
    case 'j': return check_json(text);
    case 'c': return check_configuration(text);
    case 'v': return check_vector(text);
    case 'V': return check_vector_file(text);
    case 't': return check_target(text);
    case 'f': return check_known_failures(text);
    case 'k': return check_kms(text);
    default: return;
  }
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto input = mayday::fuzz::as_text(data, size);
  if (!input.empty()) mayday::fuzz::check_file(input.front(), input.substr(1));
  return 0;
}
