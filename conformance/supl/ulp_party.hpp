#pragma once

#include <list>

#include <fmt/core.h>

#include "mayday/conformance/supl/lab.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/tls_channel.hpp"

namespace mayday::conformance::ulp_party {

using Kind = tls::Event::Kind;
using Suites = std::vector<tls::Suite>;
using Ulp = ulp::Message;

/// The alerts that vectors name.
const std::map<std::string, tls::Alert>& alerts();
tls::Version version_in(const Details& details);

Suites operator+(Suites first, const Suites& second);
Suites ephemeral_rsa();
/// A product may have other suites of a family than the reference has. Those that a peer can take, best first:
Suites playable(bool psk);
/// And with them those that are too old for OpenSSL.
Suites family(bool psk);

/// A peer that speaks ULP, with or without TLS.
class UlpParty : public Party {
 public:
  using Party::Party;

  void take(const Bytes& bytes) override;
  void follow_up() override;
  [[nodiscard]] const tls::Channel* channel() const {
    return last() != nullptr && last()->channel ? &*last()->channel : nullptr;
  }

 protected:
  /// Where the peer waits for the vector's next step.
  enum class Hold : std::uint8_t { nowhere, client_hello, server_hello_done, finished };

  struct Connection {
    explicit Connection(Flow path) : flow(std::move(path)) {}
    Flow flow;
    std::optional<tls::Channel> channel;
    Hold hold = Hold::nowhere;
    std::string own_finished;
    std::string stream;
    std::optional<Ulp> heard;
    bool open = true;
    bool established = false;
    bool over = false;   ///< Nothing more can be said on it.
    bool quiet = false;  ///< Nothing more is noted.
  };

  virtual void take_handshake(Connection& connection, const tls::Event& event) = 0;
  virtual void describe(const Connection* connection, const Ulp& message, const std::string& frame,
                        Details& details) = 0;

  [[nodiscard]] const Connection* last() const { return connections_.empty() ? nullptr : &connections_.back(); }

  /// Nothing if `possible`; the last connection has to be alive for it.
  [[nodiscard]] std::optional<Obstacle> unless(bool possible, std::string awaited) const;
  void pump(Connection& connection);
  void write(const Connection& connection, const std::string& bytes);
  void send_ulp(Connection& connection, const Ulp& message);
  void hang_up(Connection& connection);
  std::list<Connection> connections_;

 private:
  void take_event(Connection& connection, const tls::Event& event);
  void ended(Connection& connection, const std::string& message, Details details = {});
  void take_ulp(Connection& connection, std::string_view bytes);
  void take_frame(Connection* connection, const std::string& frame);
  Connection* to_close_ = nullptr;
};

}  // namespace mayday::conformance::ulp_party
