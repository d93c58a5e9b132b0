#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/gba.hpp"
#include "mayday/reference/crypto/octets.hpp"
#include "mayday/reference/supl/config.hpp"
#include "mayday/reference/supl/exchanges.hpp"
#include "mayday/reference/supl/node.hpp"
#include "mayday/reference/supl/roles.hpp"
#include "mayday/reference/supl/ub.hpp"
#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::supl {
namespace {

using machines::step;
namespace bootstrapping = req::ts33220_4_5_2;
namespace fetching = req::ts33220_4_5_3;

/// Of open challenges, and of keys, for each subscriber; the oldest gives way.
constexpr std::size_t kept_at_most = 8;
/// Leaves five bits for the index that a USIM may keep in a sequence number.
constexpr std::uint64_t sqn_step = 32;
constexpr Time idle_limit{30'000};

class Bsf {
 public:
  Bsf(Node& node, const BsfConfig& config) : node_(node), config_(config) {
    for (const auto& subscriber : config.subscribers) accounts_[subscriber.impi] = {&subscriber, subscriber.sqn};
  }

  void take(const Input& input) {
    if (const auto* const close = std::get_if<Close>(&input)) connections_.erase(close->flow);
    const auto* const bytes = std::get_if<Bytes>(&input);
    if (bytes == nullptr || !bytes->flow.reliable()) return;
    const auto& flow = bytes->flow;
    auto& connection = connections_.try_emplace(flow, node_.timers).first->second;
    connection.idle.start(idle_limit, [this, flow] { close(flow); });
    connection.stream.receive(bytes->data);
    for (auto request = connection.stream.next(); !request || *request; request = connection.stream.next()) {
      auto response = request ? respond(**request, flow.remote.ip) : Http{400};
      response.keep_alive = request && (*request)->keep_alive;
      node_.outputs.emplace_back(Bytes{flow, response.text()});
      if (!response.keep_alive) return close(flow);
    }
  }

 private:
  struct Connection {
    explicit Connection(Timers& timers) : idle(timers) {}
    HttpStream stream{true};
    Timer idle;
  };
  struct Account {
    const Subscriber* subscriber;
    std::uint64_t sqn;
    std::deque<std::string> nonces;  ///< RAND and AUTN of each open challenge.
    std::deque<std::string> btids;
  };
  struct Bootstrap {
    std::string impi;
    std::string rand;
    crypto::Wiped ks;
    WallTime expiry;
  };

  void close(const Flow& flow) {
    node_.outputs.emplace_back(Close{flow});
    connections_.erase(flow);
  }

  Http respond(const Http& request, const std::string& ip) {
    if (const auto fetch = read_key_request(request)) return give_key(*fetch, ip);
    const auto credentials = ub::read_credentials(request);
    if (request.method != "GET" || !credentials) return {400};
    const auto account = accounts_.find(credentials->digest.username);
    if (account == accounts_.end()) return {403};
    return authenticate(account->second, *credentials, request.target);
  }

  Http challenge(Account& account) {
    const auto rand = node_.random.bytes(16);
    account.sqn = (account.sqn + sqn_step) & crypto::highest_sqn;
    const auto autn = account.subscriber->milenage.autn(rand, account.sqn, account.subscriber->amf);
    if (account.nonces.size() == kept_at_most) account.nonces.pop_front();
    account.nonces.push_back(rand + autn);
    return ub::challenge(config_.domain, rand, step(req::rfc3310_3_2::challenge) ? autn : "");
  }

  Http authenticate(Account& account, const ub::Credentials& credentials, const std::string& target) {
    const auto& digest = credentials.digest;
    const auto nonce = ub::from_base64(digest.nonce);
    if (!contains(account.nonces, nonce)) return challenge(account);
    if (step(bootstrapping::one_use)) std::erase(account.nonces, nonce);
    if (digest.qop != "auth-int" || digest.uri != target || digest.realm != config_.domain || digest.nc.size() != 8 ||
        !from_hex(digest.nc)) {
      return {400};
    }
    const auto rand = nonce.substr(0, 16);
    if (credentials.auts) return resynchronise(account, credentials, rand);

    const auto keys = account.subscriber->milenage.keys(rand);
    if (!credentials.were_made_with(keys.res.view()) && step(bootstrapping::check_response)) return {403};
    const ub::Grant grant{octets::to_base64(step(bootstrapping::btid) ? rand : nonce) + "@" + config_.domain,
                          node_.wall() + config_.key_lifetime};
    if (account.btids.size() == kept_at_most) {
      bootstraps_.erase(account.btids.front());
      account.btids.pop_front();
    }
    account.btids.push_back(grant.btid);
    bootstraps_[grant.btid] = {digest.username, rand, gba_ks(keys), grant.expiry};
    node_.indicate("bootstrapped", {{"impi", digest.username}, {"btid", grant.btid}});
    return ub::success(grant, credentials, keys.res.view());
  }

  Http resynchronise(Account& account, const ub::Credentials& credentials, const std::string& rand) {
    if (credentials.auts->size() != 14 || !credentials.were_made_with("")) return {403};
    const auto auts = account.subscriber->milenage.open_auts(rand, *credentials.auts);
    if (!auts.authentic && step(req::rfc3310_3_2::valid_auts)) return {403};
    if (step(req::rfc3310_3_2::resynchronise)) account.sqn = std::max(account.sqn, auts.sqn);
    return challenge(account);
  }

  Http give_key(const KeyRequest& request, const std::string& ip) {
    const auto naf = config_.nafs.find(lower(request.naf_id.substr(0, request.naf_id.size() - 5)));
    if ((naf == config_.nafs.end() || naf->second != ip) && step(fetching::authorised)) return {403};
    const auto found = bootstraps_.find(request.btid);
    if (found == bootstraps_.end()) return {404};
    const auto& [impi, rand, ks, expiry] = found->second;
    if (expiry <= node_.wall() && step(fetching::expired)) return {404};
    return to_http(
        KeyAnswer{impi, gba_ks_naf(ks, rand, impi, step(fetching::key) ? request.naf_id : ""), expiry - node_.wall()});
  }

  Node& node_;
  const BsfConfig& config_;
  std::map<Flow, Connection> connections_;
  std::map<std::string, Account> accounts_;      ///< By IMPI.
  std::map<std::string, Bootstrap> bootstraps_;  ///< By B-TID.
};

}  // namespace

Result<std::unique_ptr<Role>> make_bsf(const Json& config, const Surroundings& surroundings) {
  auto read = read_bsf_config(config, surroundings);
  if (auto failure = config.failure()) return *failure;
  return {std::make_unique<Shell<Bsf, BsfConfig>>(std::move(read), surroundings)};
}

}  // namespace mayday::supl
