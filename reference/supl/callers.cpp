#include "mayday/reference/supl/callers.hpp"

#include <algorithm>

#include "mayday/reference/supl/names.hpp"
#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::supl {

using machines::step;

void Callers::drop_expired() {
  const auto is_over = [&](const auto& entry) { return entry.second.expiry <= node_.timers.now(); };
  std::erase_if(bindings_, is_over);
  std::erase_if(sessions_, [&](const auto& entry) { return is_over(entry) && step(req::ulp_6_1_5_6::e_slp_gives_up); });
  std::erase_if(keys_, [&](const auto& entry) { return is_over(entry) && step(req::ulp_6_1_5_7::key_lifetime); });
}

bool Callers::bind(const std::string& set, const std::string& ip) {
  drop_expired();
  std::erase_if(bindings_, [&](const auto& entry) { return entry.second.set == set || entry.first == ip; });
  if (bindings_.size() >= config_.max_sessions) return false;
  bindings_[ip] = {set, node_.timers.now() + config_.session_lifetime};
  if (const auto session = sessions_.find(set); session != sessions_.end()) session->second.has_address = true;
  return true;
}

bool Callers::locate(const std::string& set, const Address& deliver_to) {
  drop_expired();
  if (sessions_.size() >= config_.max_sessions && !sessions_.contains(set)) return false;
  const bool bare = config_.readings.takes(reading::emergency_init::draft) && step(req::ulp_6_1_5::bare_init);
  const ulp::Message init{.kind = ulp::Message::Kind::init,
                          .slp_session = bare ? "" : ulp::slp_session(node_.random.bytes(4), config_.fqdn),
                          .notification = !bare,
                          .emergency = !bare,
                          .mac = !step(req::ulp_6_1_5_2::no_mac),
                          .for_e_slp = true,
                          .fqdn = config_.announce == ESlpConfig::Announce::fqdn ? config_.fqdn : "",
                          .ip = config_.announce == ESlpConfig::Announce::address ? ip_bytes(node_.local) : ""};
  auto& session = sessions_[set] = {set, init.slp_session, write_message(init), false,
                                    node_.timers.now() + config_.session_lifetime};
  for (auto& [ip, binding] : bindings_) {
    if (binding.set != set) continue;
    session.has_address = true;
    binding.expiry = session.expiry;
  }
  node_.outputs.emplace_back(Bytes{{Transport::udp, node_.local, deliver_to}, session.init});
  return true;
}

std::string Callers::set_at(const std::string& ip) {
  drop_expired();
  const auto found = bindings_.find(ip);
  return found != bindings_.end() && step(req::ulp_6_1_5_7::ip_binding) ? found->second.set : "";
}

bool Callers::is_outstanding(const std::string& set) {
  drop_expired();
  return sessions_.contains(set);
}

const Callers::Session* Callers::named_by(const ulp::Message& pos_init, const std::string& set) {
  drop_expired();
  const Session* best = nullptr;
  for (const auto& [name, session] : sessions_) {
    if (session.id != pos_init.slp_session) continue;
    const auto& init = session.init;
    // Which hash ULP 2 wants is unconfirmed, so both are taken.
    const auto has_hash = [&](bool sha_1) {
      return crypto::same_secret(pos_init.ver, ver_of(init, config_.fqdn, sha_1));
    };
    if (!has_hash(false) && !has_hash(true) && step(req::ulp_6_1_5_7::weak)) continue;
    if (name == set) return &session;
    if (best == nullptr || best->has_address) best = &session;
  }
  return best;
}

const Callers::Key* Callers::key_for(const std::string& btid, const std::string& naf_id) {
  drop_expired();
  const auto found = keys_.find({btid, naf_id});
  return found != keys_.end() ? &found->second : nullptr;
}

void Callers::keep(const std::string& btid, const std::string& naf_id, Key key) {
  if (keys_.size() < config_.max_sessions && step(req::ulp_6_1_5_7::key_retained))
    keys_[{btid, naf_id}] = std::move(key);
}

}  // namespace mayday::supl
