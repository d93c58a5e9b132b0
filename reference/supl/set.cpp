#include "mayday/reference/base/text.hpp"
#include "mayday/reference/supl/names.hpp"
#include "mayday/reference/supl/roles.hpp"
#include "mayday/reference/supl/set_exchange.hpp"
#include "mayday/reference/supl/whitelists.hpp"
#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::supl {
namespace {

namespace call = machines::set_call;
namespace queue = machines::set_queue;
using machines::Facts;
using machines::step;

/// Decides which SUPL INITs are taken up, and in which order (ULP 6.1.5.4 to 6.1.5.6).
class Set {
 public:
  Set(Node& node, const SetConfig& config)
      : node_(node),
        config_(config),
        cell_(config.cell),
        whitelists_(node, config, cell_),
        exchange_(node, config, cell_, [this] { fire(queue::Event::over); }),
        window_(node.timers) {}

  void take(const Input& input) {
    if (const auto* const stimulus = std::get_if<Signal>(&input)) take_stimulus(*stimulus);
    const auto* const bytes = std::get_if<Bytes>(&input);
    if (bytes == nullptr) return;
    if (bytes->flow.reliable()) {
      node_.outputs.emplace_back(Close{bytes->flow});
    } else {
      take_datagram(bytes->data);
    }
  }

 private:
  void take_stimulus(const Signal& stimulus) {
    if (stimulus.name == "call-started") return fire(call::Event::call_started);
    if (stimulus.name == "call-ended") return fire(call::Event::call_ended);
    const auto given_or = [&](const std::string& name, const std::string& old) {
      return stimulus.values.contains(name) ? stimulus.values.at(name) : old;
    };
    const auto plmn = given_or("plmn", cell_.plmn);
    const auto lac = to_number(given_or("lac", std::to_string(cell_.lac)), 65535);
    const auto ci = to_number(given_or("ci", std::to_string(cell_.ci)), 65535);
    if (stimulus.name != "cell-changed" || !is_plmn(plmn) || !lac || !ci) {
      return node_.indicate("bad-stimulus",
                            {{"expected", "call-started, call-ended, or cell-changed with plmn, lac or ci in digits"}});
    }
    cell_ = {plmn, static_cast<std::uint16_t>(*lac), static_cast<std::uint16_t>(*ci), cell_.is_3gpp2};
    whitelists_.refresh();
  }

  void take_datagram(const std::string& bytes) {
    auto message = ulp::read_message(bytes);
    if (!message || message->kind != ulp::Message::Kind::init) {
      return node_.indicate("ignored", {{"cause", message ? "it is no SUPL INIT" : message.error().message}});
    }
    // ULP 2.0 marks an emergency in the notification. The draft's SUPL INIT has none, and no session id either.
    const bool emergency = message->emergency || message->for_e_slp || message->slp_session.empty();
    auto fqdn = !message->fqdn.empty() && step(req::ulp_6_1_5_1::given) ? message->fqdn : default_fqdn(cell_);
    arrived_ = {bytes, std::move(*message), std::move(fqdn)};
    fire(call::Event::init, emergency);
  }

  void fire(call::Event event, bool emergency = false) {
    for (const auto effect : call_.fire(event, Facts<call::Fact>().set(call::Fact::emergency, emergency))) {
      switch (effect) {
        case call::Effect::queue: enqueue(); break;
        case call::Effect::start_window:
          window_.start(config_.window, [this] { fire(call::Event::window_over); });
          break;
        case call::Effect::stop_window: window_.stop(); break;
        case call::Effect::abandon: waiting_.clear(); exchange_.abandon();
      }
    }
  }

  [[nodiscard]] auto is_listed() const {
    return [this](const Init& init) { return whitelists_.has(init.fqdn); };
  }

  // A repeat is dropped. In a full queue, a listed E-SLP takes the place of one that is not.
  void enqueue() {
    if (exchange_.is_about(arrived_.bytes) || std::ranges::count(waiting_, arrived_.bytes, &Init::bytes) > 0) return;
    if (waiting_.size() >= config_.max_inits) {
      const auto unlisted = std::find_if_not(waiting_.rbegin(), waiting_.rend(), is_listed());
      node_.indicate("ignored", {{"cause", "more SUPL INITs are waiting than max_inits allows"}});
      if (!is_listed()(arrived_) || unlisted == waiting_.rend()) return;
      waiting_.erase(std::prev(unlisted.base()));
    }
    waiting_.push_back(arrived_);
    fire(queue::Event::queued);
  }

  void fire(queue::Event event) {
    const auto listed = std::ranges::find_if(waiting_, is_listed());
    const auto facts = Facts<queue::Fact>()
                           .set(queue::Fact::waiting, !waiting_.empty())
                           .set(queue::Fact::listed, listed != waiting_.end());
    for (const auto effect : queue_.fire(event, facts)) {
      const auto chosen = effect == queue::Effect::take_listed ? listed : waiting_.begin();
      if (chosen == waiting_.end()) return;
      auto init = std::move(*chosen);
      waiting_.erase(chosen);
      exchange_.start(std::move(init));
    }
  }

  Node& node_;
  const SetConfig& config_;
  ulp::Cell cell_;
  Whitelists whitelists_;
  SetExchange exchange_;
  call::Call call_{call::table()};
  queue::Queue queue_{queue::table()};
  Init arrived_;
  std::vector<Init> waiting_;
  Timer window_;
};

}  // namespace

Result<std::unique_ptr<Role>> make_set_with(const Json& config, const Surroundings& surroundings, Resolver resolve) {
  auto read = read_set_config(config, surroundings);
  if (auto failure = config.failure()) return *failure;
  if (resolve) read.resolve = std::move(resolve);
  return {std::make_unique<Shell<Set, SetConfig>>(std::move(read), surroundings)};
}

Result<std::unique_ptr<Role>> make_set(const Json& config, const Surroundings& surroundings) {
  return make_set_with(config, surroundings, nullptr);
}

}  // namespace mayday::supl
