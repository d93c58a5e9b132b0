#pragma once

#include "mayday/reference/supl/config.hpp"
#include "mayday/reference/supl/node.hpp"

namespace mayday::supl {

/// What an E-SLP knows of SETs: their addresses from the serving network, their outstanding sessions, and their keys.
/// A SET goes by its IMSI, or by any other name if it has none.
class Callers {
 public:
  struct Session {
    std::string set;
    std::string id;    ///< As ulp::Message::slp_session.
    std::string init;  ///< The SUPL INIT as it was sent.
    bool has_address;
    Time expiry;
  };
  struct Key {
    std::string set;
    crypto::Wiped ks_naf;
    Time expiry;
  };

  Callers(Node& node, const ESlpConfig& config) : node_(node), config_(config) {}

  // Each is false if there is no room.
  bool bind(const std::string& set, const std::string& ip);
  /// Opens a session in place of any earlier one of this SET, and sends its SUPL INIT.
  bool locate(const std::string& set, const Address& deliver_to);

  /// Empty if the serving network has reported no SET there.
  std::string set_at(const std::string& ip);
  bool is_outstanding(const std::string& set);
  /// The session whose id and hash the SUPL POS INIT has. Of several, that of `set` or else one without an address.
  const Session* named_by(const ulp::Message& pos_init, const std::string& set);
  void end(const std::string& set) { sessions_.erase(set); }

  const Key* key_for(const std::string& btid, const std::string& naf_id);
  void keep(const std::string& btid, const std::string& naf_id, Key key);

 private:
  struct Binding {
    std::string set;
    Time expiry;
  };
  void drop_expired();

  Node& node_;
  const ESlpConfig& config_;
  std::map<std::string, Binding> bindings_;  ///< By IP address.
  std::map<std::string, Session> sessions_;  ///< By SET.
  std::map<std::pair<std::string, std::string>, Key> keys_;
};

}  // namespace mayday::supl
