#include "mayday/reference/sip/stack/occupancy.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::sip {
namespace {

std::size_t in_the_way_of(Precedence precedence, const std::array<std::size_t, 3>& counts) {
  return precedence == Precedence::ordinary ? counts[0] + counts[1] + counts[2]
                                            : counts[static_cast<std::size_t>(precedence)];
}

bool is_for_sos(const Message& request) {
  if (request.method() == "REGISTER") {
    return std::ranges::any_of(request.values("Contact"), [](std::string_view value) {
      const auto contact = parse_name_addr(value);
      return contact && contact->uri.params.has("sos");
    });
  }
  if (!istarts_with(request.uri(), "urn:")) return false;
  const auto uri = parse_uri(request.uri());
  return uri && emergency_service_of(*uri);
}

}  // namespace

bool claims_emergency_service(const Message& request) {
  const auto is_esnet = [](std::string_view value) { return istarts_with(value, "esnet."); };
  return is_for_sos(request) || std::ranges::any_of(request.values("Resource-Priority"), is_esnet);
}

Precedence claimed_precedence(const Message& request) {
  if (claims_emergency_service(request) || iequals(request.first("Priority"), "psap-callback"))
    return Precedence::emergency;
  return request.first("Resource-Priority").empty() ? Precedence::ordinary : Precedence::priority;
}

Occupancy::Place::Place(Occupancy& occupancy, Precedence precedence, const std::string& source_ip)
    : tally_(occupancy.tally_), precedence_(precedence), source_(tally_->by_source.try_emplace(source_ip).first) {
  ++tally_->all[static_cast<std::size_t>(precedence_)];
  ++source_->second[static_cast<std::size_t>(precedence_)];
}

Occupancy::Place::~Place() {
  --tally_->all[static_cast<std::size_t>(precedence_)];
  --source_->second[static_cast<std::size_t>(precedence_)];
  if (source_->second == Counts{}) tally_->by_source.erase(source_);
}

bool Occupancy::has_room(Precedence precedence, const std::string& source_ip, std::size_t cap) const {
  const auto taken = in_the_way_of(precedence, tally_->all);
  if (taken < cap) return true;
  const auto source = tally_->by_source.find(source_ip);
  const auto own = source == tally_->by_source.end() ? 0 : in_the_way_of(precedence, source->second);
  return taken < cap + cap / 4 && own < std::min<std::size_t>(cap / 8, 64);
}

}  // namespace mayday::sip
