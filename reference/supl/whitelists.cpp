#include "mayday/reference/supl/whitelists.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/supl/exchanges.hpp"
#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::supl {

using machines::step;

constexpr Time retry_interval{60'000};

Whitelists::Whitelists(Node& node, const SetConfig& config, const ulp::Cell& cell)
    : node_(node), config_(config), cell_(cell), expiry_(node.timers), retry_(node.timers) {
  if (config.h_slp) retry_.start(Time(0), [this] { refresh(); });
}

bool Whitelists::covers(const Whitelist& list) const {
  return list.plmn == cell_.plmn && list.lac.value_or(cell_.lac) == cell_.lac && list.ci.value_or(cell_.ci) == cell_.ci;
}

bool Whitelists::has(std::string_view fqdn) const {
  const auto lists_it = [&](const Whitelist& list) {
    if (!covers(list) && step(req::ulp_6_1_5_5::locality)) return false;
    return std::ranges::any_of(list.e_slps, [&](const std::string& name) { return iequals(name, fqdn); });
  };
  return std::ranges::any_of(config_.whitelists, lists_it) || (fetched_ && lists_it(*fetched_));
}

void Whitelists::refresh() {
  retry_.stop();
  call_.reset();
  if (!config_.h_slp || (fetched_ && covers(*fetched_)) || !step(req::ulp_6_1_5_10::refresh)) return;
  retry_.start(retry_interval, [this] { refresh(); });
  call_.emplace(node_, *config_.h_slp, whitelist_request(cell_), [this](const Http& response) {
    auto answer = read_whitelist_answer(response);
    if (!answer) return;
    retry_.stop();
    fetched_ = {.plmn = cell_.plmn, .e_slps = std::move(answer->e_slps)};
    if (answer->cell_only) std::tie(fetched_->lac, fetched_->ci) = std::pair(cell_.lac, cell_.ci);
    expiry_.start(answer->lifetime, [this] {
      fetched_.reset();
      refresh();
    });
  });
}

}  // namespace mayday::supl
