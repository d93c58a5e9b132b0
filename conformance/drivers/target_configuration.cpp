#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <fmt/core.h>

#include "mayday/conformance/drivers/target.hpp"
#include "mayday/conformance/supl/steps.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {

std::string configuration_for(const Target& target, const Scenario& scenario, const Cast& cast) {
  auto text = boost::json::serialize(target.declaration.configuration_for(scenario));
  std::map<std::string, std::string> swaps;
  for (const auto& [defaults, actual] :
       {std::pair{&scenario.cast.product, &cast.product}, std::pair{&scenario.cast.peers, &cast.peers}}) {
    for (const auto& [name, address] : *defaults) {
      // In two passes, since one name's new address may be another's default.
      const auto mark = fmt::format("\n{}\n", name);
      text = replace_all(text, address.text(), mark);
      const auto main = cast.product.at(target.role());
      swaps[mark] = actual->contains(name) ? actual->at(name).text()
                                           : Address{main.is_v6() ? "::1" : address.ip, address.port}.text();
    }
  }
  // A profile names a peer by its IP address alone where that peer has one of its own.
  for (const auto& [name, address] : scenario.cast.peers) {
    if (address.ip == scenario.cast.product.at(target.role()).ip || !cast.peers.contains(name)) continue;
    const auto mark = fmt::format("\n{}.ip\n", name);
    text = replace_all(text, '"' + address.ip + '"', mark);
    swaps[mark] = '"' + cast.peers.at(name).ip + '"';
  }
  for (const auto& [mark, address] : swaps) text = replace_all(text, mark, address);
  auto configuration = boost::json::parse(text).as_object();
  if (is_supl_role(scenario.role)) return pretty(configuration);
  const auto& timing = target.stage.timing;
  configuration["t1_ms"] = timing.t1.count();
  configuration["t2_ms"] = timing.t2.count();
  configuration["t4_ms"] = timing.t4.count();
  return pretty(configuration);
}

}  // namespace mayday::conformance
