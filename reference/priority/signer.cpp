#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/sign.hpp"
#include "mayday/reference/priority/border.hpp"
#include "mayday/reference/priority/roles.hpp"
#include "mayday/reference/sip/proxy/proxy_of.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/priority/signing.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::priority {
namespace {

using machines::step;
namespace signing = machines::signing;
using signing::Effect;
using signing::Fact;

/// Domains and number prefixes. Without any, it has everyone.
class Parties {
 public:
  explicit Parties(const Json& json) {
    for (const auto& item : json.items()) {
      if (item.string().find_first_not_of("+*#-0123456789") == std::string::npos) {
        prefixes_.push_back(read_number(item));
      } else {
        domains_.push_back(sip::read_domain(item));
      }
    }
    if (json && json.items().empty()) json.complain("name at least one, or leave the key out to allow any");
  }

  // A global number is signed as a number, so its host says nothing of whose it is.
  [[nodiscard]] bool has(const sip::Uri& uri) const {
    if (prefixes_.empty() && domains_.empty()) return true;
    const auto number = sip::number_of(uri).value_or("");
    if (std::ranges::any_of(prefixes_, [&](const std::string& prefix) { return number.starts_with(prefix); }))
      return true;
    return uri.is_sip() && !number.starts_with('+') && contains(domains_, lower(uri.host));
  }

 private:
  std::vector<std::string> prefixes_;
  std::vector<std::string> domains_;
};

struct Config {
  BorderConfig border;
  std::optional<passport::PrivateKey> key;
  std::optional<passport::Certificates> certificate;
  Parties originators;
  Parties destinations;
  std::vector<std::string> trusted_hosts;
  passport::SignOptions options;
};

class Request;

struct Signer : sip::ProxyOf<Signer, Request> {
  Signer(Config read, std::string_view seed) : ProxyOf(read.border.proxy, seed), config(std::move(read)) {}

  [[nodiscard]] sip::Precedence rank(const sip::Message& request, const Flow& /*source*/,
                                     Stage /*stage*/) const override {
    return config.border.ranking().of(request);
  }

  const Config config;
};

class Request : public BorderRequest {
 public:
  Request(Signer& role, std::shared_ptr<sip::ServerTransaction> transaction)
      : BorderRequest(role, role.config.border, std::move(transaction)), config_(role.config) {}

  void start() {
    remove_verstat(draft());
    signing::Signing machine(signing::table());
    auto facts = authorisation_facts();
    for (const auto effect : machine.fire(signing::Event::request, facts)) run(effect);
    if (machine.state() != signing::State::authorised) return;
    facts.set(Fact::signable, try_signing()).set(Fact::stale_date, !signed_);
    for (const auto effect : machine.fire(signing::Event::next, facts)) run(effect);
  }

 private:
  bool unless(bool objection, std::string_view cause, std::string_view detail) {
    if (objection) objection_ = {std::string(cause), std::string(detail)};
    return !objection;
  }

  // The call goes to the Request-URI, and the token is for To. A dial string stays in To after the AS has agreed.
  bool may_go_there() {
    const auto& border = config_.border;
    const auto values = understood(draft(), border.scheme);
    if (std::ranges::count(values, "esnet", namespace_of) == std::ssize(values)) return true;
    const auto is_allowed = [&](const sip::Uri& uri) {
      return is_emergency_uri(uri, border.emergency_numbers) || config_.destinations.has(uri);
    };
    const auto target = sip::parse_uri(draft().uri());
    const auto& to = request().envelope.to.uri;
    return target && is_allowed(*target) && (is_allowed(to) || border.scheme.after_dial_string(to.text));
  }

  machines::Facts<Fact> authorisation_facts() {
    const auto& scheme = config_.border.scheme;
    machines::Facts<Fact> facts;
    facts.set(Fact::marked, is_marked(draft(), scheme)).set(Fact::emergency, is_emergency());
    facts.set(Fact::permitted, unless(!may_go_there(), "destination-not-allowed",
                                      "priority calls may not go to this Request-URI or To"));
    facts.set(Fact::vouched, unless(!contains(config_.trusted_hosts, request().flow.remote.ip), "source-not-trusted",
                                    "the sender is not among trusted_hosts") &&
                                 unless(scheme.after_dial_string(draft().uri()).has_value(), "only-temporary",
                                        "no AS has taken the dial string off"));
    return facts;
  }

  [[nodiscard]] bool is_authoritative() {
    const auto asserted =
        config_.options.asserted_identity ? draft().values("P-Asserted-Identity") : std::vector<std::string_view>();
    if (asserted.empty()) return config_.originators.has(request().envelope.from.uri);
    return std::ranges::all_of(asserted, [&](std::string_view value) {
      const auto identity = sip::parse_identity(value);
      return identity && config_.originators.has(identity->uri);
    });
  }

  // RFC 8224 6.1. Returns whether nothing but the request's Date may have stood in the way.
  bool try_signing() {
    const bool able = unless(draft().method() != "INVITE" && step(req::rfc8443_7_1::invite_only), "not-invite",
                             "only an INVITE is signed") &&
                      unless(!is_authoritative(), "originator-not-ours", "the caller is not among originators") &&
                      unless(!config_.certificate->is_valid_at(now()) && step(req::rfc8224_6_1::validity),
                             "certificate-not-valid", "the signer's own certificate is not valid now");
    if (!able) return false;
    auto options = config_.options;
    if (!step(req::rfc8443_4_1::all_values)) options.namespaces.clear();
    auto outcome = passport::sign(draft(), *config_.key, now(), options);
    if (const auto* const refusal = std::get_if<passport::Refusal>(&outcome)) {
      objection_ = {std::string(passport::name_of(refusal->cause)), refusal->detail};
      return refusal->cause == passport::Cause::stale;
    }
    signed_ = std::get<sip::Message>(std::move(outcome));
    return true;
  }

  void run(Effect effect) {
    switch (effect) {
      case Effect::forward: cross(); break;
      case Effect::strip: strip_markings(); break;
      case Effect::sign: draft() = signed_.value_or(draft()); break;
      case Effect::report: report(objection_.first, objection_.second); break;
      case Effect::send_403: reject({passport::Cause::stale, objection_.second}); break;
    }
  }

  const Config& config_;
  std::optional<sip::Message> signed_;
  std::pair<std::string, std::string> objection_;  ///< A cause and its detail.
};

}  // namespace

Result<std::unique_ptr<Role>> make_signer(const Json& config, const Surroundings& surroundings) {
  Config read{BorderConfig::read(
                  config, surroundings,
                  {"private_key", "certificate", "x5u", "trusted_hosts", "authority", "originators", "destinations"}),
              surroundings.load(config["private_key"], passport::PrivateKey::from_pem),
              surroundings.load(config["certificate"], passport::Certificates::from_pem),
              Parties(config["originators"]),
              Parties(config["destinations"]),
              sip::read_ip_addresses(config["trusted_hosts"].required()),
              {.x5u = config["x5u"].string(), .namespaces = config["authority"].strings()}};
  read.options.asserted_identity = read.border.asserted_identity;
  if (const auto uri = sip::parse_uri(read.options.x5u); !uri) config["x5u"].complain(uri.error().message);
  for (const auto& item : config["authority"].items()) {
    if (!sip::parse_resource_value(item.string() + ".0")) item.complain("expected a namespace, such as ets");
  }
  if (config["authority"] && read.options.namespaces.empty())
    config["authority"].complain("name at least one namespace");
  if (read.key && read.certificate && !read.certificate->is_for(*read.key))
    config["certificate"].complain("this certificate is not for \"private_key\"");
  return Signer::make(config, std::move(read), surroundings.seed);
}

}  // namespace mayday::priority
