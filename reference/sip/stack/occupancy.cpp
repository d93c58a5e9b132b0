#include "mayday/reference/sip/stack/occupancy.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::sip {
namespace {

std::size_t in_the_way_of(Precedence precedence, const std::array<std::size_t, 3>& counts) {
  return precedence == Precedence::ordinary ? counts[0] + counts[1] + counts[2]
                                            : counts[static_cast<std::size_t>(precedence)];
}

bool is_for_emergency(const Message& request) {
  if (request.method() == "REGISTER") {
    return std::ranges::any_of(request.values("Contact"), [](std::string_view value) {
      const auto contact = parse_name_addr(value);
      return contact && contact->uri.params.has("sos");
    });
  }
  if (!istarts_with(request.uri(), "urn:")) return iequals(request.first("Priority"), "psap-callback");
  const auto uri = parse_uri(request.uri());
  return uri && emergency_service_of(*uri);
}

}  // namespace

Precedence claimed_precedence(const Message& request) {
  const auto values = request.values("Resource-Priority");
  const auto is_esnet = [](std::string_view value) { return istarts_with(value, "esnet."); };
  if (std::ranges::any_of(values, is_esnet) || is_for_emergency(request)) return Precedence::emergency;
  return values.empty() ? Precedence::ordinary : Precedence::priority;
}

Occupancy::Place::Place(Occupancy& occupancy, Precedence precedence, const std::string& source_ip)
    : occupancy_(occupancy), precedence_(precedence), source_(occupancy.by_source_.try_emplace(source_ip).first) {
  ++occupancy_.all_[static_cast<std::size_t>(precedence_)];
  ++source_->second[static_cast<std::size_t>(precedence_)];
}

Occupancy::Place::~Place() {
  --occupancy_.all_[static_cast<std::size_t>(precedence_)];
  --source_->second[static_cast<std::size_t>(precedence_)];
  if (source_->second == Counts{}) occupancy_.by_source_.erase(source_);
}

bool Occupancy::has_room(Precedence precedence, const std::string& source_ip, std::size_t cap) const {
  const auto taken = in_the_way_of(precedence, all_);
  if (taken < cap) return true;
  const auto source = by_source_.find(source_ip);
  const auto own = source == by_source_.end() ? 0 : in_the_way_of(precedence, source->second);
  return taken < cap + cap / 4 && own < std::min<std::size_t>(cap / 8, 64);
}

}  // namespace mayday::sip
