#include "mayday/conformance/report/drawing_data.hpp"

#include <boost/json/value_from.hpp>
#include <fmt/core.h>

#include "mayday/conformance/run/inert.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {

namespace json = boost::json;

// A line end that is not CRLF stays in sight.
json::object MessagePool::message(std::string_view bytes, std::string_view caption) {
  const bool binary = is_binary(bytes);
  const auto text = binary ? hex_dump(bytes) : std::string(bytes);
  json::array indexes;
  for (std::string_view rest = text; !rest.empty();) {
    auto line = rest.substr(0, std::min(rest.find('\n'), rest.size() - 1) + 1);
    rest.remove_prefix(line.size());
    line.remove_suffix(binary ? 1 : line.ends_with("\r\n") ? 2 : 0);
    const auto [entry, is_new] = index_.try_emplace(std::string(line), lines_.size());
    if (is_new) lines_.emplace_back(inert(line));
    indexes.emplace_back(entry->second);
  }
  json::object described{{"caption", inert(caption)}, {"size", bytes.size()}};
  described["lines"] = std::move(indexes);
  return described;
}

void MessagePool::describe(const Vector& vector, const std::vector<Arrow>& transcript, json::object& into) {
  if (const auto* const codec_case = std::get_if<CodecCase>(&vector.content)) {
    auto& inputs = into["inputs"].emplace_array();
    inputs.push_back(message(codec_case->input, "The input, to be decoded"));
    if (codec_case->broken) inputs.push_back(message(*codec_case->broken, "Its broken twin, to be refused"));
    return;
  }
  auto& ladder = into["ladder"].emplace_array();
  for (const auto& arrow : transcript) {
    auto entry = message(arrow.bytes, arrow.caption);
    entry["ms"] = arrow.at.count();
    entry["from"] = inert(arrow.from);
    entry["to"] = inert(arrow.to);
    if (const auto& flow = arrow.flow)
      entry["flow"] = fmt::format("{} {} {}", name_of(flow->transport), flow->local.text(), flow->remote.text());
    ladder.push_back(std::move(entry));
  }
}

json::object machine_data(const machines::ListedTable& listed) {
  const auto& table = *listed.table;
  json::array rows;
  for (const auto& row : table.rows) {
    json::array effects;
    for (const auto effect : row.effects) effects.emplace_back(table.effects[effect]);
    json::array requirements;
    for (const auto handle : row.requirements) requirements.emplace_back(spec::requirement(handle).id);
    rows.push_back(json::object{{"id", table.row_id(row)},
                                {"from", row.from},
                                {"to", row.to},
                                {"event", table.events[row.event]},
                                {"guard", table.guard_text(row)},
                                {"effects", effects},
                                {"requirements", requirements}});
  }
  return {{"name", table.name}, {"area", listed.area}, {"states", json::value_from(table.states)}, {"rows", rows}};
}

}  // namespace mayday::conformance
