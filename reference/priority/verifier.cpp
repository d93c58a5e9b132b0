#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/authority.hpp"
#include "mayday/reference/passport/replay_cache.hpp"
#include "mayday/reference/priority/border.hpp"
#include "mayday/reference/priority/certificate_store.hpp"
#include "mayday/reference/priority/roles.hpp"
#include "mayday/reference/sip/proxy/proxy_of.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/priority/admission.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::priority {
namespace {

using machines::step;
namespace admission = machines::admission;
using admission::Effect;
using admission::Fact;
using admission::State;
using passport::Cause;
using passport::ReplayCache;
namespace telling = req::mps_pr_9_1_6_005;

struct Config {
  BorderConfig border;
  bool mps = true;
  bool pass_markings = true;
  bool tells_ue = false;
  bool rejects = false;
  std::size_t max_tokens = 200'000;
  std::optional<passport::Certificates> anchors;
  passport::VerifyOptions options;
};

class Request;

/// A network that receives calls from another: an intermediate or the terminating one.
struct Receiver : sip::ProxyOf<Receiver, Request> {
  Receiver(Config read, CertificateConfig sources, std::string_view seed)
      : ProxyOf(read.border.proxy, seed),
        config(std::move(read)),
        certificates(std::move(sources), *this),
        tokens(config.options.freshness) {}

  void on_signal(const Signal& stimulus) override {
    if (stimulus.name == "certificate") certificates.take(stimulus);
  }

  [[nodiscard]] sip::Precedence rank(const sip::Message& request, const Flow& /*source*/,
                                     Stage /*stage*/) const override {
    return config.border.ranking().of(request);
  }

  const Config config;
  CertificateStore certificates;
  ReplayCache tokens;
};

class Request : public BorderRequest {
 public:
  Request(Receiver& role, std::shared_ptr<sip::ServerTransaction> transaction)
      : BorderRequest(role, role.config.border, std::move(transaction)), role_(role), config_(role.config) {}

  void start() {
    if (is_invite()) lacking_ = role_.certificates.lacking(draft());
    facts_.set(Fact::mps, config_.mps)
        .set(Fact::agreed, config_.pass_markings)
        .set(Fact::rejects, config_.rejects)
        .set(Fact::marked, is_marked(draft(), config_.border.scheme) || verifies_foreign_values())
        .set(Fact::demands, demands_priority(draft()))
        .set(Fact::emergency, is_emergency())
        .set(Fact::lacks_certificate, !lacking_.empty())
        .set(Fact::stops_replays, config_.border.proxy.readings.takes(reading::replay::cache));
    advance(admission::Event::request);
  }

 private:
  [[nodiscard]] bool is_invite() const { return request().message.method() == "INVITE"; }
  [[nodiscard]] bool verifies_foreign_values() const {
    return request().message.has("Resource-Priority") &&
           config_.border.proxy.readings.takes(reading::foreign_values::verify) &&
           step(req::rfc8443_4_2::foreign_values);
  }

  [[nodiscard]] std::string call() const {
    return fmt::format("{}\n{}", request().envelope.call_id, lower(request().envelope.from_tag()));
  }

  void advance(admission::Event event) {
    const auto before = machine_.state();
    fire(event);
    if (machine_.state() == before) return;
    if (machine_.state() == State::judging) {
      judge();
      fire(admission::Event::next);
    }
    if (machine_.state() == State::failed) fire(admission::Event::next);
  }

  void fire(admission::Event event) {
    for (const auto effect : machine_.fire(event, facts_)) run(effect);
  }

  void judge() {
    auto outcome = verify();
    if (auto* const refusal = std::get_if<passport::Refusal>(&outcome)) {
      refusal_ = std::move(*refusal);
      return;
    }
    verified_ = std::get<passport::Verified>(std::move(outcome));
    const auto use = role_.tokens.look_up(verified_, call(), now());
    if (use == ReplayCache::Use::first && role_.tokens.size() >= config_.max_tokens) {
      refusal_ = {Cause::too_many_tokens,
                  fmt::format("the limit of {} remembered tokens is reached", config_.max_tokens)};
      return;
    }
    refusal_ = {Cause::replayed, "the token was used for another call, or its call is answered"};
    facts_.set(Fact::valid)
        .set(Fact::seen, use != ReplayCache::Use::first)
        .set(Fact::same_call, use == ReplayCache::Use::same_call);
  }

  passport::Outcome<passport::Verified> verify() {
    auto outcome = passport::verify(draft(), role_.certificates, *config_.anchors, now(), config_.options);
    const auto* const verified = std::get_if<passport::Verified>(&outcome);
    if (verified == nullptr) return outcome;
    if (!is_invite() && step(req::rfc8443_7_1::invite_only))
      return passport::Refusal{Cause::not_invite, "an rph token goes only with an INVITE"};
    const auto is_called = [&](const passport::Assertion& one) {
      return passport::names_dest(request().envelope.uri, one);
    };
    if (config_.border.proxy.readings.takes(reading::called_party::request_uri) &&
        !std::ranges::all_of(verified->assertions, is_called) && step(req::mps_pr_9_1_6_001::called_party)) {
      return passport::Refusal{Cause::dest_mismatch, "dest does not name the party in the Request-URI"};
    }
    return outcome;
  }

  void run(Effect effect) {
    switch (effect) {
      case Effect::forward: cross(); break;
      case Effect::screen: remove_verstat(draft()); break;
      case Effect::strip:
        strip_markings();
        if (config_.tells_ue && step(telling::not_passed)) {
          draft().append(verstat_field,
                         refusal_.cause == Cause::no_identity ? "No-RPH-Validation" : "RPH-Validation-Failed");
        }
        break;
      case Effect::fetch: fetch(); break;
      case Effect::remember: role_.tokens.remember(verified_, call()); break;
      case Effect::admit: admit(); break;
      case Effect::report: report(passport::name_of(refusal_.cause), refusal_.detail); break;
      case Effect::reject: reject(refusal_); break;
      case Effect::spend: role_.tokens.spend(verified_); break;
      case Effect::send_417: refuse_as_unknown(transaction(), config_.border.scheme); break;
      case Effect::send_487: transaction().respond(487); break;
    }
  }

  void fetch() {
    const auto self = std::static_pointer_cast<Request>(shared_from_this());
    transaction().on_cancel([weak = std::weak_ptr(self)] {
      if (const auto request = weak.lock()) request->advance(admission::Event::cancel);
    });
    role_.certificates.fetch(lacking_, [self] { self->advance(admission::Event::fetched); });
  }

  void admit() {
    if (std::ranges::none_of(verified_.assertions, &passport::Assertion::psap_callback) &&
        sip::has_option(draft(), "Priority", "psap-callback") && step(req::rfc9027_4::unsigned_callback)) {
      draft().remove("Priority");
    }
    if (config_.tells_ue && step(telling::passed)) draft().append(verstat_field, "RPH-Validation-Passed");
  }

  void decide(Event event, const sip::Message* response) override {
    if (event == Event::success) fire(admission::Event::answered);
    pass_on(event, response);
  }

  std::shared_ptr<sip::ProxyDialog> make_dialog() override {
    return config_.mps || !config_.pass_markings ? BorderRequest::make_dialog()
                                                 : std::make_shared<sip::ProxyDialog>(role_);
  }

  Receiver& role_;
  const Config& config_;
  admission::Admission machine_{admission::table()};
  machines::Facts<Fact> facts_;
  std::vector<std::string> lacking_;
  passport::Verified verified_;
  passport::Refusal refusal_{Cause::no_identity};
};

void read_policy(const Json& json, const Surroundings& surroundings, Config& config) {
  config.anchors = surroundings.load(json["trust"], passport::Certificates::from_pem);
  config.rejects = json["on_failure"].choice({"ordinary", "reject"}, 0) == 1;
  config.max_tokens = json["max_tokens"].integer(1, INT32_MAX, static_cast<std::int64_t>(config.max_tokens));
  config.options.freshness =
      std::chrono::seconds(json["freshness_s"].integer(1, 86'400, config.options.freshness.count()));
  config.options.asserted_identity = config.border.asserted_identity;
  if (!json["certificates"] && !json["fetch"]) json.complain("give \"certificates\", \"fetch\" or both");
  passport::Authority authority;
  for (const auto& [signer, namespaces] : json["authority"].members()) {
    for (const auto& item : namespaces.one_or_more()) {
      if (!authority.grant(signer, item.string())) item.complain("expected a namespace, under spc:CODE or sha256:HEX");
    }
  }
  if (json["authority"]) config.options.may_assert = std::move(authority);
}

Result<std::unique_ptr<Role>> make_receiver(const Json& json, const Surroundings& surroundings, bool terminating) {
  Config config{.mps = terminating || json["mps"].boolean()};
  std::vector<std::string_view> keys{terminating ? "verstat" : "mps"};
  if (config.mps) {
    keys.insert(keys.end(), {"trust", "certificates", "fetch", "authority", "on_failure", "freshness_s", "max_tokens"});
  } else {
    keys.emplace_back("pass_markings");
  }
  config.border = BorderConfig::read(json, surroundings, keys);
  config.pass_markings = json["pass_markings"].boolean(true);
  config.tells_ue = terminating && json["verstat"].boolean(true);
  if (config.mps) read_policy(json, surroundings, config);
  return Receiver::make(json, std::move(config), CertificateConfig::read(json, surroundings), surroundings.seed);
}

}  // namespace

Result<std::unique_ptr<Role>> make_transit(const Json& config, const Surroundings& surroundings) {
  return make_receiver(config, surroundings, false);
}

Result<std::unique_ptr<Role>> make_verifier(const Json& config, const Surroundings& surroundings) {
  return make_receiver(config, surroundings, true);
}

}  // namespace mayday::priority
