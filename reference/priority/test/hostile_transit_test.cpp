// The properties of the model signed-priority, on bytes: a real signer, random edits, and a real verifier.

#include <fstream>
#include <sstream>

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/priority/roles.hpp"
#include "mayday/reference/sip/parser.hpp"

namespace mayday::priority {
namespace {

Result<std::string> read_beside_profiles(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream("vectors/profiles/" + path).rdbuf();
  return text.str();
}

std::unique_ptr<Role> role_of(decltype(&make_signer) make, const std::string& profile) {
  const Surroundings surroundings{"seed", std::chrono::sys_seconds(std::chrono::seconds(1'800'000'000)),
                                  read_beside_profiles};
  return *make(*Json::parse(*read_beside_profiles(profile + ".json"), profile), surroundings);
}

/// The request of this call that the role sends on.
std::optional<sip::Message> through(Role& role, Time now, sip::Message request) {
  request.remove("Route");
  for (const auto& output :
       role.handle(now, Bytes{{Transport::udp, {"127.0.0.1", 5062}, {"127.0.0.11", 7001}}, request.text()})) {
    const auto* const bytes = std::get_if<Bytes>(&output);
    if (bytes == nullptr || !bytes->data.starts_with("INVITE")) continue;
    auto sent = sip::parse_message(bytes->data).message;
    if (contains(sent.values("CSeq"), request.first("CSeq"))) return sent;
  }
  return std::nullopt;
}

std::string any_of(std::initializer_list<std::string> texts) { return *rc::gen::elementOf(std::vector(texts)); }
std::string any_marking() {
  return any_of({"ets.0", "ets.2", "wps.1", "ETS.2", "ets.2, wps.1", "esnet.1", "foo.1", "ets.2;x"});
}

std::set<std::string> values_in(const sip::Message& message) {
  std::set<std::string> values;
  for (const auto value : message.values("Resource-Priority")) values.insert(lower(value));
  return values;
}

void tamper(sip::Message& request) {
  switch (*rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, 10))) {
    case 0: request.set("Resource-Priority", any_marking()); break;
    case 1: request.append("Resource-Priority", any_marking()); break;
    case 2: request.remove(any_of({"Resource-Priority", "Identity", "Date"})); break;
    case 3: request.set("From", "<tel:+15550101>;tag=1"); break;
    case 4: request.set("To", "<tel:+15550198>"); break;
    case 5: request.append("Priority-Verstat", "RPH-Validation-Passed"); break;
    case 6: request.append("Require", "resource-priority"); break;
    case 7:
      if (std::string token(request.first("Identity")); !token.empty()) {
        token[*rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, token.size()))] = 'A';
        request.set("Identity", token);
      }
      break;
    default: request.set("Call-ID", any_of({"second", "third"}));
  }
}

RC_GTEST_PROP(HostileTransit, GetsOnlyWhatWasSignedShownAsVerified, ()) {
  const auto signer = role_of(make_signer, "signer");
  const auto verifier = role_of(make_verifier, any_of({"verifier", "verifier-rejects"}));
  const auto uri = any_of({"tel:+15550199", "urn:service:sos"});
  auto call = sip::Message::request("INVITE", uri);
  for (const auto& [name, value] : std::initializer_list<std::pair<std::string, std::string>>{
           {"Via", "SIP/2.0/UDP 127.0.0.11:7001;branch=z9hG4bK0"},
           {"From", "<tel:+15550100>;tag=1"},
           {"To", "<" + uri + ">"},
           {"Call-ID", "first"},
           {"CSeq", "1 INVITE"},
           {"Resource-Priority", any_of({"ets.2", "ets.2, wps.1", "esnet.1"})},
           {"Content-Length", "0"}}) {
    call.append(name, value);
  }
  const auto genuine = through(*signer, Time(0), call).value();

  std::set<std::string> calls_shown;
  Time now{0};
  for (int sent = 1; sent <= 5; ++sent) {
    auto request = genuine;
    request.set("Via", fmt::format("SIP/2.0/UDP 127.0.0.11:7001;branch=z9hG4bK{}", sent));
    request.set("CSeq", fmt::format("{} INVITE", sent));
    const int edits = *rc::gen::element(0, 1, 1, 2, 3);
    for (int edit = 0; edit < edits; ++edit) tamper(request);
    now += Time(*rc::gen::element(0, 0, 0, 100, 31'000));

    const auto arrived = through(*verifier, now, request);
    RC_ASSERT(arrived || uri != "urn:service:sos");
    const bool shown = arrived && contains(arrived->values("Priority-Verstat"), "RPH-Validation-Passed");
    if (edits == 0 && calls_shown.empty() && now <= Time(60'000)) RC_ASSERT(shown);
    if (!shown) {
      auto left = arrived ? values_in(*arrived) : std::set<std::string>();
      left.erase("foo.1");
      RC_ASSERT(left.empty());
      continue;
    }
    RC_ASSERT(values_in(*arrived) == values_in(call));
    RC_ASSERT(arrived->first("From") == call.first("From") && arrived->first("To") == call.first("To"));
    calls_shown.emplace(arrived->first("Call-ID"));
    RC_ASSERT(calls_shown.size() == 1U && now < Time(61'000));
  }
}

}  // namespace
}  // namespace mayday::priority
