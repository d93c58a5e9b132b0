#include "mayday/conformance/audit/ibcf/entering.hpp"
#include "mayday/conformance/audit/roles.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/ibcf.hpp"

namespace mayday::audit {
namespace {

class IbcfJudge : public RoleJudge {
 public:
  explicit IbcfJudge(std::shared_ptr<const ibcf::Config> config) : config_(std::move(config)) {}

  void observe(Exchange& /*exchange*/, const SeenPtr& /*seen*/, const Subject& /*subject*/,
               const Vantage& /*vantage*/) override {}

  void judge(const Case& the) override {
    const auto& exchange = the.exchange;
    const bool later = exchange.in_dialog() && exchange.origin;
    if (!later && !exchange.is_initial()) return;
    const auto& request = later ? *exchange.origin->request : *exchange.request;
    const Entering entry{request, *config_, config_->neighbour({.remote = request.from})};
    if (!enters(entry, later ? exchange.origin->forwarded.get() : exchange.forwarded(), the.subject)) {
      return the.undecided(req::ts24229_5_10_3_2::trust, "the request may be leaving the network, which is 5.10.2");
    }
    if (later) {
      check_entered_dialog(the, entry);
    } else {
      check_entry(the, entry);
    }
  }

 private:
  // An IBCF is an exit point too, and its own network's hosts are not listed.
  [[nodiscard]] bool enters(const Entering& entry, const Seen* forwarded, const Subject& subject) const {
    if (subject.is_from_element(entry.request)) return false;
    if (forwarded == nullptr || contains(subject.elements, forwarded->hop)) return true;
    const auto& next = config_->neighbour({.remote = forwarded->to});
    return !entry.source.hosts.empty() && (next.hosts.empty() || &next == &entry.source);
  }

  std::shared_ptr<const ibcf::Config> config_;
};

}  // namespace

bool Entering::has_valid_indication() const {
  const auto& fields = request.message.fields();
  constexpr std::string_view name = "P-Private-Network-Indication";
  return request.message.has(name) && std::ranges::all_of(fields, [&](const sip::Field& field) {
           if (!iequals(field.name, name)) return true;
           const auto indication = sip::parse_token_value(field.value);
           return indication && iequals(indication->value, source.private_network);
         });
}

bool Entering::is_emergency() const {
  return sip::emergency_service_of(request.envelope.uri) && !has_valid_indication() && !source.always_private;
}

bool has_orig(const sip::Uri& uri) { return uri.params.has("orig"); }

Failure describe_ibcf(const Json& json, Subject& subject) {
  const auto config = std::make_shared<const ibcf::Config>(ibcf::Config::read(json));
  if (auto failure = json.failure()) return failure;
  subject.sip = config->proxy.sip;
  auto elements = config->i_cscfs;
  elements.insert(elements.end(), {config->i_cscf, config->e_cscf});
  for (const auto& uri : elements) {
    if (const auto address = subject.locate(uri)) subject.elements.push_back(*address);
  }
  subject.make_judge = [config] { return std::make_unique<IbcfJudge>(config); };
  return {};
}

}  // namespace mayday::audit
