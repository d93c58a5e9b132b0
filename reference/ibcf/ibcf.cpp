#include "mayday/reference/ibcf/ibcf.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/ibcf/dialog.hpp"
#include "mayday/reference/ibcf/screening.hpp"
#include "mayday/reference/priority/markings.hpp"
#include "mayday/reference/priority/ranking.hpp"
#include "mayday/reference/sip/proxy/proxy_of.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/statemachines/ibcf/entry.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::ibcf {
namespace {

using machines::step;
namespace entry = machines::entry;
using entry::Effect;
using entry::Fact;
namespace clause = req::ts24229_5_10_3_2;

class Request;

struct Ibcf : sip::ProxyOf<Ibcf, Request> {
  Ibcf(Config read, std::string_view seed) : ProxyOf(read.proxy, seed), config(std::move(read)) {}
  void on_signal(const Signal& stimulus) override;

  [[nodiscard]] sip::Precedence rank(const sip::Message& request, const Flow& source, Stage stage) const override {
    return priority::Ranking{.scheme = config.scheme,
                             .believes_callback = config.neighbour(source).trusted,
                             .awaits_marking = stage == Stage::received}
        .of(request);
  }

  const Config config;
  std::size_t selections = 0;
};

/// Runs the machine of TS 24.229 5.10.3.2 for one request, and carries out its effects.
class Request : public sip::InitialContext {
 public:
  Request(Ibcf& role, std::shared_ptr<sip::ServerTransaction> transaction)
      : InitialContext(role, std::move(transaction)),
        role_(role),
        config_(role.config),
        source_(config_.neighbour(request().flow)),
        facts_(read_facts()) {}

  void start() {
    screen_priority(draft(), source_);
    fire(entry::Event::request);
    for (auto last = entry::State::idle; last < machine_.state() && machine_.state() < entry::State::forwarded;) {
      last = machine_.state();
      fire(entry::Event::next);
    }
  }

  void release() {
    *released_ = config_.gateway;
    if (is_invite()) fire(entry::Event::release, Event::cancel);
  }

 private:
  [[nodiscard]] bool is_invite() const { return request().message.method() == "INVITE"; }

  machines::Facts<Fact> read_facts() {
    const auto routes = request().message.values("Route");
    const auto uri = sip::parse_uri(draft().uri());
    const auto& readings = config_.proxy.readings;
    return machines::Facts<Fact>()
        .set(Fact::trusted, source_.trusted)
        .set(Fact::always_private, source_.always_private)
        .set(Fact::gateway, config_.gateway)
        .set(Fact::orig_on_top, !routes.empty() && has_orig(routes.front()))
        .set(Fact::orig_below, !routes.empty() && std::any_of(routes.begin() + 1, routes.end(), has_orig))
        .set(Fact::indicated, draft().has(private_indication))
        .set(Fact::allowed, is_indication_allowed(draft(), source_))
        .set(Fact::sos, uri && sip::emergency_service_of(*uri))
        .set(Fact::known_method, sip::is_known_method(draft().method()))
        .set(Fact::dial_string, config_.scheme.after_dial_string(draft().uri()).has_value())
        .set(Fact::further_routes, draft().has("Route"))
        .set(Fact::finds_hidden_orig, readings.takes(reading::hidden_orig::forbid))
        .set(Fact::unknown_counts, readings.takes(reading::unknown_method_emergency::emergency))
        .set(Fact::step_4_after_2c, readings.takes(reading::emergency_route::literal))
        .set(Fact::always_i_cscf, readings.takes(reading::further_routes::i_cscf))
        .set(Fact::recurses, readings.takes(reading::use_proxy::recurse));
  }

  void decide(Event event, const sip::Message* response) override {
    if (event == Event::cancel) {
      fire(entry::Event::cancel, event);
    } else if (event == Event::redirect) {
      facts_.set(Fact::usable_proxy, !recursed_ && !proxy_in(*response).empty());
      fire(response->status() == 305 ? entry::Event::use_proxy : entry::Event::redirect, event, response);
    } else {
      pass_on(event, response);
    }
  }

  void fire(entry::Event event, Event plain = Event::cancel, const sip::Message* response = nullptr) {
    for (const auto effect : machine_.fire(event, facts_)) {
      switch (effect) {
        case Effect::send_403:
          transaction().respond(403, "an untrusted domain may not ask for originating services");
          break;
        case Effect::screen: screen_untrusted(draft()); break;
        case Effect::remove_indication: draft().remove(private_indication); break;
        case Effect::insert_indication: draft().append(private_indication, source_.private_network); break;
        case Effect::route_to_e_cscf: route_to_e_cscf(); break;
        case Effect::mark_temporary: priority::mark(draft(), config_.scheme, config_.scheme.temporary()); break;
        case Effect::route_to_i_cscf: route_to_i_cscf(); break;
        case Effect::forward: enter(); break;
        case Effect::recurse: recurse(*response); break;
        case Effect::pass_on: pass_on(plain, response); break;
      }
    }
  }

  // Step 2C. A namespace may stand only once (RFC 4412 3.1).
  void route_to_e_cscf() {
    emergency_ = true;
    prepend_route(config_.e_cscf);
    if (config_.esnet.empty() || !step(clause::step_2C_esnet)) return;
    draft().remove_if("Resource-Priority", [](std::string_view value) {
      return !sip::parse_resource_value(value) || priority::namespace_of(value) == "esnet";
    });
    draft().append("Resource-Priority", config_.esnet);
  }

  // Step 4.
  void route_to_i_cscf() {
    const auto& choices = config_.i_cscfs;
    prepend_route(choices.empty() ? config_.i_cscf : choices[role_.selections++ % choices.size()]);
    if (facts_.has(Fact::orig_on_top) && !facts_.has(Fact::further_routes) && step(clause::step_4_orig)) add_orig();
  }

  void add_orig() {
    const auto top = sip::parse_name_addr(draft().first("Route"));
    if (!top || !top->uri.headers.empty() || top->uri.params.has("orig")) return;
    draft().replace_first("Route", fmt::format("<{};orig>{}", top->uri.text, top->params.text()));
  }

  // Steps 2 to 2B.
  [[nodiscard]] bool stays_on_path() const {
    const auto& message = request().message;
    const auto event = sip::parse_token_value(message.first("Event"));
    if (message.method() == "SUBSCRIBE" && event && contains(config_.retained_events, event->value) &&
        !config_.record_route)
      return step(clause::step_2A);
    return (is_invite() && (config_.gateway || config_.session_timer)) ||
           (config_.record_route && step(clause::step_2B));
  }

  void enter() {
    if (source_.append_orig && !facts_.has(Fact::orig_on_top) && step(clause::step_5)) add_orig();
    if (const auto& timer = config_.session_timer; timer && is_invite() && step(clause::session_timer)) {
      if (!emergency_ && timer->is_too_small(draft())) {
        transaction().respond(100);  // Step 1, which the transaction leaves out for a request that is answered at once.
        timer->refuse(transaction());
        return;
      }
      timer->edit_request(draft());
    }
    send_on(config_.i_cscf, stays_on_path());
  }

  /// As a loose router's URI; empty unless it can be reached.
  [[nodiscard]] std::string proxy_in(const sip::Message& response) const {
    const auto uri = sip::parse_uri(sip::contact_uri(response));
    const auto& settings = config_.proxy.sip;
    if (!uri || !uri->headers.empty() || !settings.resolve(*uri) || settings.is_own(uri->host, uri->port)) return "";
    return fmt::format("{}{}", uri->text, uri->params.has("lr") ? "" : ";lr");
  }

  // RFC 3261 21.3.4.
  void recurse(const sip::Message& response) {
    recursed_ = true;
    const bool originating = has_orig(draft().first("Route"));
    draft().remove("Route");
    prepend_route(proxy_in(response));
    if (originating) add_orig();
    send_on(config_.i_cscf, stays_on_path());
  }

  std::shared_ptr<sip::ProxyDialog> make_dialog() override {
    return std::make_shared<Dialog>(role_, config_, request(), emergency_, released_);
  }

  Ibcf& role_;
  const Config& config_;
  const Neighbour& source_;
  machines::Facts<Fact> facts_;
  entry::Entry machine_{entry::table()};
  bool emergency_ = false;
  bool recursed_ = false;
  std::shared_ptr<bool> released_ = std::make_shared<bool>(false);  ///< Shared with its dialogs, which outlive it.
};

void Ibcf::on_signal(const Signal& stimulus) {
  const auto call_id = stimulus.values.find("call_id");
  if (stimulus.name != "release" || call_id == stimulus.values.end()) return;
  for (const auto& request : pending_of(call_id->second)) static_cast<Request&>(*request).release();
  for (const auto& dialog : dialogs_of(call_id->second)) static_cast<Dialog&>(*dialog).release();
}

}  // namespace

Result<std::unique_ptr<Role>> make_ibcf(const Json& config, const Surroundings& surroundings) {
  return Ibcf::make(config, Config::read(config), surroundings.seed);
}

}  // namespace mayday::ibcf
