#pragma once

#include <deque>

#include "mayday/reference/crypto/tls_certificates.hpp"
#include "mayday/reference/crypto/tls_messages.hpp"
#include "mayday/reference/crypto/wiped.hpp"

namespace mayday::tls {

struct Event {
  /// Up to `client_key_exchange`, the numbers are those of HandshakeType.
  enum class Kind : std::uint16_t {
    client_hello = 1,
    server_hello = 2,
    certificate = 11,
    server_key_exchange = 12,
    certificate_request = 13,
    server_hello_done = 14,
    certificate_verify = 15,
    client_key_exchange = 16,
    established = 256,  ///< The peer's Finished has verified.
    data,
    closed,  ///< By close_notify. This and the next two are the last event.
    alert,   ///< A fatal one from the peer.
    failed,  ///< On our side; an alert is in the output.
  };
  Kind kind;
  std::string body;  ///< Of a handshake message; the data; or the cause of an alert or a failure, in words.
  Alert alert{};
};

/// One end of a TLS 1.0 to 1.2 connection: OpenSSL over memory, with each handshake message shown to the owner before
/// OpenSSL acts on it. The owner holds the handshake for as long as it likes by not calling next(), which OpenSSL's own
/// PSK callbacks do not allow. Checking the server's certificate is the owner's job.
class Channel {
 public:
  struct Options {
    bool server = false;
    Version highest = Version::tls_1_2;
    std::vector<Suite> suites;  ///< A client's offer.
    std::string server_name;
    bool resumable = false;  ///< Whether it gives out, or asks for, session ids and tickets.
    const Channel* resumes = nullptr;
    std::string session_scope;  ///< Up to 32 octets. A server resumes only sessions that were made under the same.
  };

  /// A client's hello is in the output at once.
  explicit Channel(const Options& options);
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel();

  void receive(std::string_view bytes);
  std::optional<Event> next();
  /// What is to be sent.
  std::string take_output();

  /// For a server, until it has answered client_hello.
  void limit_version(Version highest);
  // A server has to call one of these after client_hello. Its own order of the suites counts.
  void serve_psk(const std::vector<Suite>& suites, const std::string& hint);
  void serve_certificate(const std::vector<Suite>& suites, const Chain& chain, const RsaKey& key);
  /// Due after server_hello_done at a client, and after client_key_exchange at a server.
  void use_psk(std::string identity, crypto::Wiped key);

  /// Does nothing unless the connection is established.
  void write(std::string_view data);
  /// Sends close_notify, if the connection is established.
  void close();
  /// Replaces the output with a fatal alert. Our ChangeCipherSpec must not have been taken yet.
  void refuse(Alert alert);

  /// The peer's hello, once it has been an event.
  [[nodiscard]] const Hello& hello() const { return hello_; }
  /// The suite of the ServerHello, or 0.
  [[nodiscard]] Suite suite() const;
  /// The id under which a client would ask to resume, once the connection is established.
  [[nodiscard]] std::string session_id() const;

 private:
  struct Callbacks;
  bool cut_record();
  void show(Event::Kind kind, std::string body);
  void run_openssl();
  void fail(Alert alert, std::string cause);
  void set_suites(const std::vector<Suite>& suites);

  SSL* ssl_;
  std::vector<Suite> suites_;
  std::string inbound_;
  std::string shown_;      ///< A record whose messages have become events, and which OpenSSL has not seen.
  std::string handshake_;  ///< The start of a message that goes on in the next record.
  std::string own_alert_;
  std::deque<Event> events_;
  Hello hello_;
  std::string identity_;
  crypto::Wiped key_;
  std::optional<Alert> peer_alert_;
  bool sealed_ = false;
  bool established_ = false;
  bool over_ = false;
};

}  // namespace mayday::tls
