#include "mayday/conformance/audit/pcscf/origination.hpp"
#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/conformance/audit/roles.hpp"
#include "mayday/conformance/audit/vantage.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/sip.hpp"

namespace mayday::audit {
namespace {

class PcscfJudge : public RoleJudge {
 public:
  explicit PcscfJudge(std::shared_ptr<const emergency::Config> config) : config_(std::move(config)) {}

  void observe(Exchange& exchange, const SeenPtr& seen, const Subject& subject, const Vantage& vantage) override {
    callers_.observe(exchange, seen, subject, vantage.now);
  }

  void judge(const Case& the) override {
    const auto& exchange = the.exchange;
    if (!exchange.request) return;
    const auto& sender = std::any_cast<const Sender&>(exchange.context);
    if (is_from_ue(the, sender)) check_response_source(the);
    if (exchange.is("REGISTER") || (exchange.is("NOTIFY") && sender.granted)) return check_registering(the, *config_);
    if (exchange.in_dialog()) return check_within_dialog(the, *config_);
    if (!exchange.is_initial()) return;
    const Origination call(*exchange.request, exchange.forwarded(), sender, the.subject, *config_);
    if (call.from_ue()) return check_originating(the, call);
    if (sender.state != Sender::State::network || exchange.forwarded() == nullptr) return;
    check_to_ue(the, *exchange.request, *exchange.forwarded());
    check_responses_cross(the, *config_, false);
  }

 private:
  [[nodiscard]] bool is_from_ue(const Case& the, const Sender& sender) const {
    const auto& exchange = the.exchange;
    if (sender.state == Sender::State::network) return false;
    if (exchange.is("REGISTER")) return true;
    if (!exchange.in_dialog()) {
      return Origination(*exchange.request, exchange.forwarded(), sender, the.subject, *config_).from_ue();
    }
    if (!exchange.origin || !exchange.from_caller) return false;
    const auto& origin = *exchange.origin;
    const auto& caller = std::any_cast<const Sender&>(origin.context);
    return Origination(*origin.request, origin.forwarded.get(), caller, the.subject, *config_).from_ue();
  }

  // 5.2.10.1. Under a security association, responses leave from another port.
  static void check_response_source(const Case& the) {
    const auto& request = *the.exchange.request;
    if (!request.over_udp() || is_protected(the.exchange) || the.exchange.doubtful) return;
    if (std::ranges::any_of(the.exchange.repeats, [&](const SeenPtr& one) { return one->to != request.to; })) return;
    for (const auto& response : the.exchange.responses) {
      the.check(req::ts24229_5_2_10_1::response_source, response->from == request.to, *response,
                "a response from " + request.to.text(), "it leaves from " + response->from.text());
    }
  }

  std::shared_ptr<const emergency::Config> config_;
  Callers callers_;
};

}  // namespace

Failure describe_pcscf(const Json& json, Subject& subject) {
  auto read = emergency::read_config(json);
  if (!read) return read.error();
  const auto config = std::make_shared<const emergency::Config>(std::move(*read));
  subject.sip = config->sip;
  auto elements = config->e_cscfs;
  elements.insert(elements.end(), {config->ibcf, config->network.registrar});
  for (const auto& partner : config->roaming_partners) elements.push_back(partner.registrar);
  for (const auto& uri : elements) {
    if (const auto address = subject.locate(uri)) subject.elements.push_back(*address);
  }
  subject.make_judge = [config] { return std::make_unique<PcscfJudge>(config); };
  return {};
}

}  // namespace mayday::audit
