#include "mayday/conformance/supl/ulp_party.hpp"
#include "mayday/reference/supl/names.hpp"

namespace mayday::conformance {
namespace {

using namespace ulp_party;

/// A SET with one connection to an E-SLP.
class SetParty : public UlpParty {
 public:
  SetParty(Lab& lab, const std::string& name, const Parties& others)
      : UlpParty(lab, name), others_(others), fqdn_(lab.scenario.configuration["fqdn"].string("e-slp.example")) {}

  [[nodiscard]] std::optional<Obstacle> obstacle(const std::string& message) const override {
    if (message == "ClientHello") return std::nullopt;
    if (message == "ClientKeyExchange") {
      return unless(last() != nullptr && last()->hold == Hold::server_hello_done, "ServerHelloDone");
    }
    if (message == "close") return unless(last() != nullptr, "a connection");
    return unless(channel() == nullptr || last()->established, "Finished");
  }

  void send(const std::string& message, const Details& details) override {
    if (message == "ClientHello" && last() != nullptr) {
      return lab_.scene.complain(fmt::format("{} has had its connection; use another peer", name_));
    }
    if (last() == nullptr) connections_.emplace_back(lab_.flow_to_product(name_, Transport::tcp));
    auto& connection = connections_.back();
    if (message == "ClientHello") return send_hello(connection, details);
    if (message == "ClientKeyExchange") return send_key_exchange(connection, details);
    if (message == "close") return hang_up(connection);
    const auto& own = name_.starts_with("set") ? supl::imsi_of(test_keys()->subscriber.impi) : "001010000000002";
    Ulp request{.kind = Ulp::Kind::start,
                .set_session = ulp::set_session(1, details.get("imsi", own), ""),
                .location = ulp::location_of({"00101"})};
    if (message == "SUPL POS INIT") answer_init(request, details);
    send_ulp(connection, request);
  }

 private:
  void send_hello(Connection& connection, const Details& details) {
    const auto which = details.get("suites", "both");
    auto suites = which == "ephemeral-first" ? ephemeral_rsa() : Suites();
    if (which == "both" || which == "psk") suites = tls::psk_suites();
    if (which != "psk") suites = which == "baseline" ? Suites{0x008C, 0x002F} : suites + tls::rsa_suites();
    const auto earlier = others_.find(details.get("resumes"));
    const auto* const party = earlier != others_.end() ? dynamic_cast<const SetParty*>(earlier->second.get()) : nullptr;
    const auto* const resumes = party != nullptr ? party->channel() : nullptr;
    connection.channel.emplace(tls::Channel::Options{false, version_in(details), suites, fqdn_, true, resumes});
    if (resumes != nullptr) offered_id_ = resumes->session_id();
    pump(connection);
  }

  void send_key_exchange(Connection& connection, const Details& details) {
    auto& channel = *connection.channel;
    if (contains(tls::psk_suites(), channel.suite())) {
      const auto which = details.get("btid", "preloaded");
      auto [btid, rand] = lab_.bootstrap_named(which);
      crypto::Wiped key;
      if (const auto given = lab_.scenario.configuration["bootstrapped"].members();
          which == "preloaded" && !given.empty()) {
        btid = given.front().first;
        key = crypto::Wiped::take(from_hex(given.front().second.string()).value_or(""));
      } else {
        lab_.naf_id = supl::naf_id(fqdn_, channel.suite(), lab_.readings_with("ua-id"));
        key = Lab::ks_naf(rand, lab_.naf_id);
      }
      if (details.is("key", "wrong")) key = crypto::Wiped::take(lab_.random.bytes(32));
      channel.use_psk((details.is("prefix", "other") ? "other;" : "3GPP-bootstrapping;") + btid, std::move(key));
    }
    connection.hold = Hold::nowhere;
    pump(connection);
  }

  // Without a SUPL INIT to answer, it makes one up.
  void answer_init(Ulp& request, const Details& details) {
    const auto made_up = ulp::slp_session(lab_.random.bytes(4), fqdn_);
    auto init = ulp::write_message({.kind = Ulp::Kind::init, .slp_session = made_up});
    for (const auto& [receiver, bytes] : lab_.inits) {
      if (receiver == details.get("init", "set")) init = bytes;
    }
    const auto asked = *ulp::read_message(init);
    request.kind = Ulp::Kind::pos_init;
    request.version = asked.version;
    request.slp_session = details.is("session", "wrong") ? made_up : asked.slp_session;
    if (details.is("ver", "none")) return;
    const auto hash = lab_.readings_with("ver-hash").value_of(*spec::find_reading("ver-hash"));
    request.ver = supl::ver_of(init, asked.fqdn.empty() ? fqdn_ : asked.fqdn, asked.version == 1 || hash == "sha-1");
    if (details.is("ver", "wrong")) request.ver.back() ^= 1;
  }

  void take_handshake(Connection& connection, const tls::Event& event) override {
    const auto& hello = connection.channel->hello();
    const auto suite = connection.channel->suite();
    switch (event.kind) {
      case Kind::server_hello:
        return lab_.note(name_, "ServerHello",
                         {{"method", contains(tls::psk_suites(), suite)   ? "psk"
                                     : contains(tls::rsa_suites(), suite) ? "rsa"
                                                                          : "ephemeral"},
                          {"resumed", word_for(!offered_id_.empty() && hello.session_id == offered_id_)},
                          {"version", fmt::format("1.{}", static_cast<int>(hello.version) % 256 - 1)}});
      case Kind::certificate:
        return lab_.note(name_, "Certificate",
                         {{"names_e_slp", word_for(tls::Chain::from_der(tls::read_chain(event.body)).names(fqdn_))}});
      case Kind::server_key_exchange:
        return lab_.note(name_, "ServerKeyExchange",
                         {{"hinted", word_for(supl::hints_gba(tls::read_psk_name(event.body).value_or("")))}});
      case Kind::server_hello_done:
        connection.hold = Hold::server_hello_done;
        return lab_.note(name_, "ServerHelloDone", {{"empty", word_for(event.body.empty())}});
      default: return;
    }
  }

  void describe(const Connection* /*connection*/, const Ulp& message, const std::string& frame,
                Details& details) override {
    if (message.kind != Ulp::Kind::init) return;
    lab_.inits.emplace_back(name_, frame);
    details = {{"mac", word_for(message.mac)},
               {"session_id", word_for(!message.slp_session.empty())},
               {"notification", word_for(message.notification)},
               {"address", !message.ip.empty()            ? "ip"
                           : message.fqdn.empty()         ? "none"
                           : iequals(message.fqdn, fqdn_) ? "fqdn"
                                                          : "other"}};
  }

  const Parties& others_;
  std::string fqdn_;
  std::string offered_id_;
};

}  // namespace

std::unique_ptr<Party> make_set_party(Lab& lab, const std::string& name, const Parties& others) {
  return std::make_unique<SetParty>(lab, name, others);
}

}  // namespace mayday::conformance
