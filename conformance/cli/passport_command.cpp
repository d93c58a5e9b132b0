#include "mayday/conformance/cli/passport_command.hpp"

#include <cstring>

#include <fmt/format.h>

#include "mayday/conformance/cli/commands.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/saved_text.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/authority.hpp"
#include "mayday/reference/passport/sign.hpp"
#include "mayday/reference/passport/verify.hpp"
#include "mayday/reference/sip/decode.hpp"
#include "mayday/reference/sip/envelope.hpp"

namespace mayday::cli {
namespace {

namespace json = boost::json;
using namespace conformance;
using namespace passport;

constexpr auto* default_policy = "any trusted signer may assert any namespace; --authority narrows that";

std::chrono::sys_seconds time_of(const PassportArguments& arguments) {
  if (arguments.now) return std::chrono::sys_seconds(std::chrono::seconds(*arguments.now));
  return std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
}

template <class T>
Result<T> read_pem(const std::string& path) {
  auto text = read_text_file(path);
  if (!text) return text.error();
  // In place, so as to leave no further copy of a key.
  if (text->find('\n') == std::string::npos) std::ranges::replace(*text, '\r', '\n');
  auto parsed = T::from_pem(*text);
  explicit_bzero(text->data(), text->size());
  if (!parsed) return Error{describe(parsed.error(), display_name(path), {})};
  return parsed;
}

/// The error is about getting at the file; the refusal is about what it holds.
Result<Outcome<sip::Message>> read_request(const std::string& path) {
  using Request = Outcome<sip::Message>;
  const auto text = read_text_file(path);
  if (!text && !text.error().offset) return text.error();
  if (!text) return Request(Refusal{Cause::bad_request, text.error().message});
  const auto parsed = sip::parse_message(sip::restore_line_ends(*text));
  sip::Envelope envelope;
  if (const auto defect = sip::read_envelope(parsed, envelope)) {
    return Request(Refusal{Cause::bad_request, describe(defect->error, display_name(path), parsed.source)});
  }
  for (const auto& field : parsed.message.fields()) {
    if (!field.name.empty()) continue;
    const auto error = parsed.locate(field.line, {"expected a field name and a colon"});
    return Request(Refusal{Cause::bad_request, describe(error, display_name(path), parsed.source)});
  }
  return Request(parsed.message);
}

std::string to_text(const Refusal& refusal) {
  return fmt::format("refused: {} ({}): {}", name_of(refusal.cause), status_of(refusal.cause), refusal.detail);
}

Result<Authority> read_grants(const std::vector<std::string>& authorities) {
  Authority authority;
  for (const std::string_view text : authorities) {
    const auto equals = text.rfind('=');
    const auto grant = [&](std::string_view name) { return authority.grant(text.substr(0, equals), name); };
    if (equals == std::string::npos || equals + 1 == text.size() ||
        !std::ranges::all_of(split(text.substr(equals + 1), ','), grant)) {
      return Error{"--authority: expected spc:CODE=NAMESPACE,... or sha256:HEX=NAMESPACE,..., found \"" +
                   printable(text) + "\""};
    }
  }
  return authority;
}

/// Stands for every x5u, so that none is fetched.
class GivenChain : public CertificateSource {
 public:
  explicit GivenChain(Certificates chain) : chain_(std::move(chain)) {}
  Result<Certificates> find(std::string_view /*x5u*/, std::chrono::sys_seconds /*now*/) override { return chain_; }

 private:
  Certificates chain_;
};

json::object to_json(const Assertion& assertion) {
  const auto& signer = assertion.signer;
  json::array numbers;
  for (const auto& range : signer.numbers) {
    numbers.push_back(json::object{{"start", range.start}, {"count", range.count}});
  }
  return {{"r_values", json::array(assertion.r_values.begin(), assertion.r_values.end())},
          {"orig", assertion.orig},
          {"dest", assertion.dest},
          {"iat", assertion.iat.time_since_epoch().count()},
          {"psap_callback", assertion.psap_callback},
          {"x5u", assertion.x5u},
          {"digest", assertion.digest},
          {"signer",
           json::object{{"subject", signer.subject},
                        {"sha256", signer.sha256},
                        {"provider_codes", json::array(signer.provider_codes.begin(), signer.provider_codes.end())},
                        {"numbers", numbers}}}};
}

std::string json_report(const Outcome<Verified>& outcome, std::string_view policy) {
  if (const auto* const refusal = std::get_if<Refusal>(&outcome)) {
    return pretty(json::object{{"verdict", "refused"},
                               {"cause", name_of(refusal->cause)},
                               {"status", status_of(refusal->cause)},
                               {"detail", json_string(refusal->detail)},
                               {"policy", policy}});
  }
  json::array assertions;
  for (const auto& assertion : std::get<Verified>(outcome).assertions) assertions.push_back(to_json(assertion));
  return pretty(json::object{{"verdict", "verified"}, {"assertions", assertions}, {"policy", policy}});
}

std::string text_report(const Outcome<Verified>& outcome, std::string_view policy) {
  if (const auto* const refusal = std::get_if<Refusal>(&outcome)) return to_text(*refusal) + "\n";
  std::string text;
  for (const auto& one : std::get<Verified>(outcome).assertions) {
    text += fmt::format("verified: {}{} from {} to {}, signed by {}\n", fmt::join(one.r_values, ", "),
                        one.psap_callback ? " and psap-callback" : "", one.orig, one.dest, one.signer.subject);
  }
  return text + fmt::format("policy: {}\n", policy);
}

}  // namespace

int passport_sign(const PassportArguments& arguments) {
  const auto key = read_pem<PrivateKey>(arguments.key);
  if (!key) return complain(key.error());
  auto request = read_request(arguments.file);
  if (!request) return complain(request.error());
  auto outcome = std::move(*request);
  if (const auto* const message = std::get_if<sip::Message>(&outcome)) {
    outcome = sign(
        *message, *key, time_of(arguments),
        {.x5u = arguments.x5u, .namespaces = arguments.namespaces, .asserted_identity = arguments.asserted_identity});
  }
  if (const auto* const refusal = std::get_if<Refusal>(&outcome)) {
    return complain({to_text(*refusal)}, refusal->cause == Cause::cannot_sign ? could_not_run : failed);
  }
  return print(std::get<sip::Message>(outcome).text());
}

int passport_verify(const PassportArguments& arguments) {
  const auto grants = read_grants(arguments.authorities);
  if (!grants) return complain(grants.error());
  const auto chain = read_pem<Certificates>(arguments.certificate);
  if (!chain) return complain(chain.error());
  const auto anchors = read_pem<Certificates>(arguments.trust);
  if (!anchors) return complain(anchors.error());
  const auto request = read_request(arguments.file);
  if (!request) return complain(request.error());

  VerifyOptions options{.asserted_identity = arguments.asserted_identity};
  if (!arguments.authorities.empty()) {
    options.may_assert = *grants;
  }
  GivenChain source(*chain);
  const auto* const message = std::get_if<sip::Message>(&*request);
  const auto outcome = message != nullptr ? verify(*message, source, *anchors, time_of(arguments), options)
                                          : std::get<Refusal>(*request);
  const auto* const policy = options.may_assert ? "a signer may assert only what --authority gives it" : default_policy;
  return print(arguments.format == "json" ? json_report(outcome, policy) : text_report(outcome, policy),
               std::holds_alternative<Verified>(outcome) ? 0 : failed);
}

}  // namespace mayday::cli
