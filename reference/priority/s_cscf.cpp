#include "mayday/reference/priority/asserted.hpp"
#include "mayday/reference/priority/authorisation.hpp"
#include "mayday/reference/priority/ranking.hpp"
#include "mayday/reference/priority/roles.hpp"
#include "mayday/reference/sip/proxy/proxy_of.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"

namespace mayday::priority {
namespace {

using machines::authorisation::Fact;

struct Config {
  sip::ProxySettings proxy;
  Scheme scheme;
  std::string next_hop;
  std::string priority_as;
  std::optional<std::vector<std::string>> subscribers;
};

class Request;

/// What TS 24.229 4.11 asks of an S-CSCF, and no more of one.
struct Scscf : sip::ProxyOf<Scscf, Request> {
  Scscf(Config read, std::string_view seed) : ProxyOf(read.proxy, seed), config(std::move(read)) {}

  [[nodiscard]] sip::Precedence rank(const sip::Message& request, const Flow& /*source*/, Stage stage) const override {
    return Ranking{.scheme = config.scheme, .believes_callback = true, .awaits_marking = stage == Stage::received}.of(
        request);
  }

  const Config config;
  /// In the Route by which the AS sends a request back, which is then not sent to the AS again.
  const std::string return_token = random().token();
};

class Dialog : public sip::ProxyDialog {
 public:
  Dialog(sip::DialogProxy& proxy, Authorisation authorisation)
      : ProxyDialog(proxy), authorisation_(std::move(authorisation)) {}

  bool on_request(sip::Message& request, bool /*from_caller*/, const Flow& /*source*/,
                  sip::ServerTransaction* /*transaction*/) override {
    authorisation_.from_network(request);
    return true;
  }

  void on_response(sip::Message& response, const sip::Message& forwarded, bool /*to_caller*/) override {
    if (is_initial(forwarded)) {
      authorisation_.on_response(response);
    } else {
      authorisation_.from_network(response);
    }
  }

 private:
  static bool is_initial(const sip::Message& request) {
    const auto to = sip::parse_name_addr(request.first("To"));
    return to && !to->params.has("tag");
  }

  Authorisation authorisation_;
};

class Request : public sip::InitialContext {
 public:
  Request(Scscf& role, std::shared_ptr<sip::ServerTransaction> transaction)
      : InitialContext(role, std::move(transaction)), role_(role), authorisation_(role.config.scheme) {}

  void start() {
    const auto& config = role_.config;
    const auto facts = Authorisation::Facts()
                           .set(Fact::serving)
                           .set(Fact::dial_string, !is_back_from_as() && config.scheme.after_dial_string(draft().uri()))
                           .set(Fact::emergency, sip::emergency_service_of(request().envelope.uri).has_value())
                           .set(Fact::for_as, !config.subscribers || asserts_one_of(draft(), *config.subscribers));
    // Under way 1 the P-CSCF is the authorisation point.
    const auto way =
        authorisation_.start(draft(), transaction(), facts, [](const std::string& /*value*/) { return true; });
    if (way == Authorisation::Way::to_as) {
      prepend_route(sip::own_uri(request().flow, role_.return_token));
      prepend_route(config.priority_as);
    }
    if (way != Authorisation::Way::nowhere) send_on(config.next_hop);
  }

 private:
  [[nodiscard]] bool is_back_from_as() const {
    const auto route = sip::parse_name_addr(request().message.first("Route"));
    return route && route->uri.user == role_.return_token;
  }

  std::shared_ptr<sip::ProxyDialog> make_dialog() override { return std::make_shared<Dialog>(role_, authorisation_); }

  Scscf& role_;
  Authorisation authorisation_;
};

}  // namespace

Result<std::unique_ptr<Role>> make_s_cscf(const Json& config, const Surroundings& surroundings) {
  Config read{sip::ProxySettings::read(config, {"priority", "next_hop", "callee_hosts", "priority_as", "subscribers"}),
              Scheme::read(config["priority"])};
  read.next_hop = read.proxy.sip.read_next_hop(config["next_hop"]);
  read.priority_as = read.proxy.sip.read_next_hop(config["priority_as"]);
  if (config["subscribers"]) read.subscribers = read_identities(config["subscribers"]);
  return Scscf::make(config, std::move(read), surroundings.seed);
}

}  // namespace mayday::priority
