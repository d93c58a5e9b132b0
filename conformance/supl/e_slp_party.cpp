#include "mayday/conformance/supl/ulp_party.hpp"
#include "mayday/reference/supl/names.hpp"

namespace mayday::conformance {
namespace {

using namespace ulp_party;

/// An E-SLP, genuine or not, towards a SET.
class ESlpParty : public UlpParty {
 public:
  using UlpParty::UlpParty;

  [[nodiscard]] std::optional<Obstacle> obstacle(const std::string& message) const override {
    const auto hold = last() != nullptr ? last()->hold : Hold::nowhere;
    if (message == "SUPL INIT") return std::nullopt;
    if (message == "ServerHello") {
      if (hold == Hold::client_hello && !last()->over) return std::nullopt;
      return Obstacle{"ClientHello", hold == Hold::finished};
    }
    if (message == "Finished") return unless(hold == Hold::finished, "Finished");
    if (message == "SUPL END") return unless(last() != nullptr && last()->heard, "SUPL POS INIT");
    return unless(last() != nullptr && (message == "close" || last()->channel), "a connection");
  }

  void send(const std::string& message, const Details& details) override {
    if (message == "SUPL INIT") return send_init(details);
    auto& connection = connections_.back();
    if (message == "ServerHello") return send_hello(connection, details);
    if (message == "Finished") {
      // The last octet is in the Finished record, whose integrity check then fails as under another key.
      if (details.is("forged", "true")) connection.own_finished.back() ^= 1;
      connection.hold = Hold::nowhere;
      return write(connection, connection.own_finished);
    }
    const bool closes = !details.is("close", "false");
    if (message == "Alert") connection.channel->refuse(alerts().at(details.get("description", "access_denied")));
    if (message == "SUPL END") {
      const auto& heard = *connection.heard;
      send_ulp(connection, {.kind = Ulp::Kind::end,
                            .version = heard.version,
                            .set_session = heard.set_session,
                            .slp_session = heard.slp_session,
                            .status = details.get("status")});
      if (connection.channel && closes) connection.channel->close();
    }
    if (connection.channel) write(connection, connection.channel->take_output());
    connection.over = connection.quiet = true;
    if (closes) hang_up(connection);
  }

 private:
  void send_init(const Details& details) {
    const auto form = details.get("form", "published");
    const auto address = details.get("address", "fqdn");
    const auto flow = lab_.flow_to_product(name_, Transport::udp);
    const int version = details.is("version", "1") ? 1 : 2;
    const Ulp init{.kind = Ulp::Kind::init,
                   .version = version,
                   .slp_session = form == "draft" ? "" : ulp::slp_session(lab_.random.bytes(4), lab_.fqdn_of(name_)),
                   .notification = form != "draft",
                   .emergency = form == "published",
                   .mac = details.is("mac", "true"),
                   .for_e_slp = form != "ordinary" && version == 2,
                   .fqdn = address == "fqdn" ? lab_.fqdn_of(name_) : "",
                   .ip = address == "ip" ? ip_bytes(flow.local) : ""};
    if (!details.is("repeat", "true") || init_.empty()) init_ = write_message(init);
    lab_.inits.emplace_back(name_, init_);
    lab_.transmit({flow, init_});
  }

  void send_hello(Connection& connection, const Details& details) {
    const bool psk = details.is("method", "psk");
    auto suites = playable(psk);
    if (details.is("suite", "baseline")) suites.insert(suites.begin(), psk ? 0x008C : 0x002F);
    auto& channel = *connection.channel;
    if (tls::has_any(channel.hello().suites, family(psk)) && !tls::has_any(channel.hello().suites, suites)) {
      lab_.error = Error{"OpenSSL has none of the suites of this kind that the product offers"};
    }
    channel.limit_version(version_in(details));
    auto certificate = details.get("certificate", "own");
    if (certificate == "own" || certificate == "other-name") {
      certificate = (certificate == "own") == (name_ == "e-slp") ? "e-slp" : "others";
    }
    const auto chain = test_keys()->chains.find(certificate);
    if (psk) {
      channel.serve_psk(suites, details.get("hint", supl::gba_hint));
    } else if (chain != test_keys()->chains.end()) {
      channel.serve_certificate(suites, chain->second, test_keys()->key);
    }
    connection.hold = Hold::nowhere;
    pump(connection);
  }

  void take_handshake(Connection& connection, const tls::Event& event) override {
    auto& channel = *connection.channel;
    const auto& hello = channel.hello();
    if (event.kind == Kind::client_hello) {
      connection.hold = Hold::client_hello;
      // A client that also offers TLS 1.3 makes a session id up; only one that was given out resumes anything.
      lab_.note(name_, "ClientHello",
                {{"psk", word_for(tls::has_any(hello.suites, family(true)))},
                 {"rsa", word_for(tls::has_any(hello.suites, family(false)))},
                 {"resumes", word_for(hello.has_ticket || contains(session_ids_, hello.session_id))},
                 {"server_name",
                  hello.server_name.empty() ? "none" : right_if(iequals(hello.server_name, lab_.fqdn_of(name_)))}});
    }
    if (event.kind == Kind::certificate) lab_.note(name_, "Certificate");
    if (event.kind == Kind::client_key_exchange) take_key_exchange(channel, event.body);
    if (event.kind == Kind::established) {
      connection.hold = Hold::finished;
      connection.own_finished = channel.take_output();
      if (const auto id = channel.session_id(); !id.empty()) session_ids_.push_back(id);
    }
  }

  void take_key_exchange(tls::Channel& channel, std::string_view body) {
    if (!contains(playable(true), channel.suite())) return lab_.note(name_, "ClientKeyExchange", {{"method", "rsa"}});
    const auto identity = tls::read_psk_name(body).value_or("");
    const auto& known = lab_.bootstraps;
    const auto found = std::ranges::find_if(known, [&](const auto& one) { return identity.ends_with(one.btid); });
    lab_.note(name_, "ClientKeyExchange",
              {{"method", "psk"},
               {"btid", found == known.end()       ? "unknown"
                        : found + 1 == known.end() ? "latest"
                                                   : "earlier"},
               {"prefixed", word_for(found != known.end() && identity == "3GPP-bootstrapping;" + found->btid)}});
    if (found == known.end()) return;
    const auto naf_id = supl::naf_id(lab_.fqdn_of(name_), channel.suite(), lab_.readings_with("ua-id"));
    channel.use_psk(identity, Lab::ks_naf(found->rand, naf_id));
  }

  void describe(const Connection* connection, const Ulp& message, const std::string& /*frame*/,
                Details& details) override {
    if (message.kind != Ulp::Kind::pos_init) return;
    details = {
        {"secure", word_for(connection != nullptr && connection->channel)}, {"answers", "false"}, {"hash", "none"}};
    for (const auto& [sender, init] : lab_.inits) {
      for (const bool sha_1 : {false, true}) {
        if (message.ver != supl::ver_of(init, lab_.fqdn_of(name_), sha_1)) continue;
        details["hash"] = sha_1 ? "sha-1" : "sha-256";
        details["answers"] = word_for(ulp::read_message(init)->slp_session == message.slp_session);
      }
    }
  }

  std::string init_;
  std::vector<std::string> session_ids_;
};

}  // namespace

std::unique_ptr<Party> make_e_slp_party(Lab& lab, const std::string& name) {
  return std::make_unique<ESlpParty>(lab, name);
}

}  // namespace mayday::conformance
