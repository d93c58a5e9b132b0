#include "mayday/conformance/audit/markings.hpp"
#include "mayday/conformance/audit/roles.hpp"
#include "mayday/conformance/audit/vantage.hpp"
#include "mayday/conformance/audit/verifier/claim.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/authority.hpp"
#include "mayday/reference/priority/border.hpp"
#include "mayday/reference/priority/certificate_store.hpp"
#include "mayday/reference/priority/roles.hpp"

namespace mayday::audit {
namespace {

/// How far the node's clock may be from the capture's.
constexpr std::chrono::seconds clock_margin{3};

/// The configuration's own store. Nothing is fetched.
class GivenCertificates : public passport::CertificateSource {
 public:
  explicit GivenCertificates(const VerifierPolicy& policy) : policy_(policy) {}

  Result<passport::Certificates> find(std::string_view x5u, std::chrono::sys_seconds /*now*/) override {
    const auto found = policy_.certificates.find(x5u);
    if (found != policy_.certificates.end()) return found->second;
    lacked = true;
    return Error{"it is not in the configuration"};
  }

  bool lacked = false;

 private:
  const VerifierPolicy& policy_;
};

class VerifierJudge : public RoleJudge {
 public:
  explicit VerifierJudge(std::shared_ptr<const VerifierPolicy> policy)
      : policy_(std::move(policy)), uses_(2 * policy_->options.freshness + 2 * clock_margin, 64 * capture::mebibyte) {}

  void observe(Exchange& exchange, const SeenPtr& seen, const Subject& subject, const Vantage& vantage) override {
    uses_.sweep(vantage.now);
    if (!first_frame_) first_frame_ = vantage.start;
    if (seen == exchange.request) {
      if (exchange.is_initial() && !understood_in(*seen, policy_->scheme).empty())
        exchange.context = weigh(*seen, subject, vantage);
      return;
    }
    const auto* const claim = std::any_cast<Claim>(&exchange.context);
    if (claim == nullptr || !claim->use) return;
    if (seen.get() == exchange.forwarded() && !understood_in(*seen, policy_->scheme).empty())
      claim->use->admitted = true;
    if (seen.get() == exchange.final() && seen->status() < 300) claim->use->answered = true;
  }

  void judge(const Case& the) override {
    const auto& exchange = the.exchange;
    if (!exchange.request) return;
    if (exchange.in_dialog()) return check_admitted_dialog(the, *policy_);
    if (exchange.is_initial() && !the.subject.is_from_element(*exchange.request)) {
      check_admission(the, *policy_, std::any_cast<Claim>(&exchange.context));
    }
  }

 private:
  [[nodiscard]] std::chrono::sys_seconds wall_clock(Micros at, const Subject& subject) const {
    const auto since = subject.now ? subject.now->time_since_epoch() + (at - *first_frame_) : at;
    return std::chrono::sys_seconds(std::chrono::floor<std::chrono::seconds>(since));
  }

  Claim weigh(const Seen& request, const Subject& subject, const Vantage& vantage) {
    GivenCertificates source(*policy_);
    const auto now = wall_clock(request.at, subject);
    const auto verify = [&](std::chrono::seconds shift) {
      return passport::verify(request.message, source, *policy_->anchors, now + shift, policy_->options);
    };
    const auto outcome = verify({});
    Claim claim;
    if (outcome.index() != verify(-clock_margin).index() || outcome.index() != verify(clock_margin).index()) {
      claim.unknown = "the token is at the edge of its validity, and the node's clock may differ";
    }
    if (const auto* const refusal = std::get_if<passport::Refusal>(&outcome)) {
      if (source.lacked) claim.unknown = "its certificate is not in the configuration, and none is fetched";
      claim.cause = refusal->cause;
      claim.detail = refusal->detail;
      return claim;
    }
    if (request.method() != "INVITE") claim.cause = passport::Cause::not_invite;
    claim.use = std::make_shared<TokenUse>(TokenUse{call_of(request)});
    for (const auto& assertion : std::get<passport::Verified>(outcome).assertions) {
      claim.psap_callback = claim.psap_callback || assertion.psap_callback;
      claim.names_target = claim.names_target && passport::names_dest(request.envelope.uri, assertion);
      claim.predates_capture =
          claim.predates_capture || assertion.iat <= wall_clock(vantage.start, subject) + clock_margin;
      auto& use = uses_.touch(assertion.digest, vantage.now);
      if (use && !claim.earlier) claim.earlier = *use;
      if (!use || !use->admitted) use = claim.use;
      if (use->call == claim.use->call) claim.use = use;
      uses_.weigh(assertion.digest, sizeof(TokenUse) + use->call.size());
    }
    return claim;
  }

  std::shared_ptr<const VerifierPolicy> policy_;
  capture::Recent<std::shared_ptr<TokenUse>> uses_;
  std::optional<Micros> first_frame_;
};

}  // namespace

std::string call_of(const Seen& request) {
  return std::string(request.envelope.call_id) + "\n" + lower(request.envelope.from_tag());
}

Failure describe_verifier(const Json& json, const Surroundings& surroundings, Subject& subject) {
  // The reference finds every fault of the configuration, in the words of `serve`.
  if (const auto role = priority::make_verifier(json, surroundings); !role) return role.error();
  auto border = priority::BorderConfig::read(
      json, surroundings,
      {"verstat", "trust", "certificates", "fetch", "authority", "on_failure", "freshness_s", "max_tokens"});
  auto policy = std::make_shared<VerifierPolicy>(
      VerifierPolicy{border.scheme, border.next_hop, border.emergency_numbers,
                     surroundings.load(json["trust"], passport::Certificates::from_pem),
                     priority::CertificateConfig::read(json, surroundings).local});
  policy->options.freshness =
      std::chrono::seconds(json["freshness_s"].integer(1, 86'400, policy->options.freshness.count()));
  policy->options.asserted_identity = border.asserted_identity;
  passport::Authority authority;
  for (const auto& [signer, namespaces] : json["authority"].members()) {
    for (const auto& item : namespaces.one_or_more()) {
      if (!authority.grant(signer, item.string())) item.complain("expected a namespace");
    }
  }
  if (json["authority"]) policy->options.may_assert = std::move(authority);
  policy->rejects = json["on_failure"].string("ordinary") == "reject";
  policy->tells_ue = json["verstat"].boolean(true);
  policy->limits_tokens = static_cast<bool>(json["max_tokens"]);
  subject.sip = border.proxy.sip;
  if (const auto address = subject.locate(border.next_hop)) subject.elements = {*address};
  subject.make_judge = [policy] { return std::make_unique<VerifierJudge>(policy); };
  return json.failure();
}

}  // namespace mayday::audit
