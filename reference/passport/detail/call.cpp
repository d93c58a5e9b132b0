#include "mayday/reference/passport/detail/call.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::passport {
namespace {

Error about(std::string_view name, const Error& error) { return {fmt::format("{}: {}", name, error.message)}; }

Result<Party> read_party(const sip::Message& request, std::string_view name) {
  const auto values = request.values(name);
  if (values.size() != 1) return Error{fmt::format("expected one {} field, found {}", name, values.size())};
  const auto address = sip::parse_name_addr(values.front());
  if (!address) return about(name, address.error());
  return party_of(address->uri);
}

// There may be a SIP URI and a tel URI, in either order. The first number stands for the caller.
Result<Party> read_asserted_party(const sip::Message& request) {
  std::optional<Party> chosen;
  for (const auto value : request.values("P-Asserted-Identity")) {
    const auto address = sip::parse_identity(value);
    if (!address) return about("P-Asserted-Identity", address.error());
    auto party = party_of(address->uri);
    if (!chosen || (party.prefers_tn && !chosen->prefers_tn)) chosen = std::move(party);
  }
  return chosen ? Result<Party>(*chosen) : read_party(request, "From");
}

Result<std::vector<std::string>> read_r_values(const sip::Message& request) {
  std::vector<std::string> r_values;
  std::set<std::string> namespaces;
  for (const auto value : request.values("Resource-Priority")) {
    if (const auto parsed = sip::parse_resource_value(value); !parsed) {
      return about("Resource-Priority", parsed.error());
    }
    if (!namespaces.insert(namespace_of(value)).second) {
      return Error{"Resource-Priority: the namespace " + printable(namespace_of(value)) + " may stand only once"};
    }
    r_values.emplace_back(value);
  }
  return r_values;
}

// By lines, so that a description inside a multipart body is found too.
MediaKeys read_media_keys(std::string_view body) {
  constexpr std::string_view attribute = "a=fingerprint:";
  MediaKeys keys;
  for (const auto line : split(body, '\n')) {
    if (!istarts_with(line, attribute)) continue;
    const auto value = trim(line.substr(attribute.size()));
    const auto alg = value.substr(0, value.find(' '));
    keys.insert(media_key(alg, trim(value.substr(alg.size()))));
  }
  return keys;
}

}  // namespace

std::string namespace_of(std::string_view r_value) { return lower(r_value.substr(0, r_value.find('.'))); }

bool has_esnet(const std::vector<std::string>& r_values) {
  return std::ranges::any_of(r_values, [](const auto& value) { return namespace_of(value) == "esnet"; });
}

MediaKeys::value_type media_key(std::string_view alg, std::string_view digest) {
  auto digits = replace_all(digest, ":", "");
  for (char& c : digits) c = c >= 'a' && c <= 'f' ? static_cast<char>(c - 'a' + 'A') : c;
  return {printable(lower(alg), std::string::npos), printable(digits, std::string::npos)};
}

Outcome<Call> read_call(const sip::Message& request, bool asserted_identity) {
  if (!request.is_request()) return Refusal{Cause::bad_request, "the message is a response"};
  const auto orig = asserted_identity ? read_asserted_party(request) : read_party(request, "From");
  if (!orig) return Refusal{Cause::bad_request, orig.error().message};
  const auto dest = read_party(request, "To");
  if (!dest) return Refusal{Cause::bad_request, dest.error().message};
  const auto r_values = read_r_values(request);
  if (!r_values) return Refusal{Cause::bad_request, r_values.error().message};
  const auto priority = request.values("Priority");
  return Call{*orig, *dest, *r_values, priority.size() == 1 && iequals(priority.front(), "psap-callback"),
              read_media_keys(request.body())};
}

}  // namespace mayday::passport
