#include "mayday/reference/crypto/tls_channel.hpp"

#include <array>
#include <stdexcept>
#include <utility>

#include <openssl/err.h>
#include <openssl/ssl.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/milenage.hpp"

namespace mayday::tls {
namespace {

using Kind = Event::Kind;

constexpr std::size_t max_message = std::size_t{64} * 1024;
constexpr std::size_t max_waiting = std::size_t{256} * 1024;

// The contexts never change and keep no sessions, so connections share nothing but the ticket key of the resumable one.
SSL_CTX* make_context(bool resumable) {
  auto* const context = SSL_CTX_new(TLS_method());
  if (context == nullptr) throw std::runtime_error("OpenSSL offers no TLS");
  // TLS 1.0 and 1.1 need level 0. The suites are named one by one, and certificates are judged apart.
  SSL_CTX_set_security_level(context, 0);
  SSL_CTX_set_min_proto_version(context, TLS1_VERSION);
  SSL_CTX_set_options(context, SSL_OP_CIPHER_SERVER_PREFERENCE | SSL_OP_NO_RENEGOTIATION |
                                   SSL_OP_LEGACY_SERVER_CONNECT | (resumable ? 0 : SSL_OP_NO_TICKET));
  SSL_CTX_set_session_cache_mode(context,
                                 resumable ? SSL_SESS_CACHE_SERVER | SSL_SESS_CACHE_NO_INTERNAL : SSL_SESS_CACHE_OFF);
  return context;
}

SSL* make_connection(bool resumable) {
  static SSL_CTX* const forgetting = make_context(false);
  static SSL_CTX* const remembering = make_context(true);
  auto* const ssl = SSL_new(resumable ? remembering : forgetting);
  if (ssl == nullptr) throw std::bad_alloc();
  SSL_set_bio(ssl, BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
  return ssl;
}

}  // namespace

struct Channel::Callbacks {
  static Channel& of(const SSL* ssl) { return *static_cast<Channel*>(SSL_get_app_data(ssl)); }

  static unsigned give_key(const Channel& channel, unsigned char* key, unsigned room) {
    const auto own = channel.key_.view();
    if (own.size() > room) return 0;
    std::ranges::copy(own, key);
    return static_cast<unsigned>(own.size());
  }
  static unsigned client_psk(SSL* ssl, const char* /*hint*/, char* identity, unsigned identity_room, unsigned char* key,
                             unsigned room) {
    const auto& own = of(ssl).identity_;
    if (own.size() >= identity_room) return 0;
    *std::ranges::copy(own, identity).out = '\0';
    return give_key(of(ssl), key, room);
  }
  static unsigned server_psk(SSL* ssl, const char* identity, unsigned char* key, unsigned room) {
    return of(ssl).identity_ == identity ? give_key(of(ssl), key, room) : 0;
  }
  static void inform(const SSL* ssl, int where, int alert) {
    if (where == SSL_CB_READ_ALERT && alert / 256 == SSL3_AL_FATAL)
      of(ssl).peer_alert_ = static_cast<Alert>(alert % 256);
  }
};

Channel::Channel(const Options& options) : ssl_(make_connection(options.resumable)) {
  SSL_set_app_data(ssl_, this);
  SSL_set_info_callback(ssl_, Callbacks::inform);
  limit_version(options.highest);
  if (options.server) {
    SSL_set_psk_server_callback(ssl_, Callbacks::server_psk);
    SSL_set_session_id_context(ssl_, reinterpret_cast<const unsigned char*>(options.session_scope.data()),
                               static_cast<unsigned>(options.session_scope.size()));
    SSL_set_accept_state(ssl_);
    return;
  }
  SSL_set_psk_client_callback(ssl_, Callbacks::client_psk);
  set_suites(options.suites);
  if (!options.server_name.empty()) SSL_set_tlsext_host_name(ssl_, options.server_name.c_str());
  if (options.resumes != nullptr) SSL_set_session(ssl_, SSL_get_session(options.resumes->ssl_));
  SSL_set_connect_state(ssl_);
  run_openssl();
}

Channel::~Channel() { SSL_free(ssl_); }

void Channel::set_suites(const std::vector<Suite>& suites) {
  suites_ = suites;
  std::string names;
  for (const auto suite : suites) {
    const auto number = crypto::octets_from(suite, 2);
    const auto* const cipher = SSL_CIPHER_find(ssl_, reinterpret_cast<const unsigned char*>(number.data()));
    if (cipher != nullptr) names.append(SSL_CIPHER_get_name(cipher)).append(":");
  }
  if (SSL_set_cipher_list(ssl_, names.c_str()) != 1) fail(Alert::handshake_failure, "OpenSSL has none of the suites");
}

void Channel::limit_version(Version highest) { SSL_set_max_proto_version(ssl_, static_cast<int>(highest)); }

void Channel::serve_psk(const std::vector<Suite>& suites, const std::string& hint) {
  set_suites(suites);
  if (!hint.empty()) SSL_use_psk_identity_hint(ssl_, hint.c_str());
}

void Channel::serve_certificate(const std::vector<Suite>& suites, const Chain& chain, const RsaKey& key) {
  set_suites(suites);
  const auto& all = chain.certificates();
  if (all.empty() || SSL_use_cert_and_key(ssl_, all.front().get(), key.key.get(), nullptr, 1) != 1) {
    fail(Alert::handshake_failure, "the key is not the certificate's");
  }
  for (std::size_t at = 1; at < all.size(); ++at) SSL_add1_chain_cert(ssl_, all[at].get());
}

void Channel::use_psk(std::string identity, crypto::Wiped key) {
  identity_ = std::move(identity);
  key_ = std::move(key);
}

Suite Channel::suite() const {
  if (SSL_is_server(ssl_) == 0) return hello_.suites.empty() ? 0 : hello_.suites.front();
  const auto* const cipher = SSL_get_pending_cipher(ssl_);
  return cipher != nullptr ? SSL_CIPHER_get_protocol_id(cipher) : 0;
}

std::string Channel::session_id() const {
  const auto* const session = SSL_get_session(ssl_);
  unsigned size = 0;
  const auto* const id = session != nullptr ? SSL_SESSION_get_id(session, &size) : nullptr;
  return {id, id + size};
}

void Channel::receive(std::string_view bytes) {
  if (over_) return;
  if (inbound_.size() > max_waiting) {
    fail(Alert::unexpected_message, "the peer sends more than the limit of 256 KiB while the handshake is held");
  } else {
    inbound_.append(bytes);
  }
}

std::optional<Event> Channel::next() {
  while (events_.empty() && !over_) {
    if (suites_.empty() && !hello_.suites.empty()) {
      fail(Alert::internal_error, "no suite was chosen");
    } else if (!shown_.empty()) {
      BIO_write(SSL_get_rbio(ssl_), shown_.data(), static_cast<int>(shown_.size()));
      shown_.clear();
      run_openssl();
    } else if (!cut_record()) {
      break;
    }
  }
  if (events_.empty()) return std::nullopt;
  auto event = std::move(events_.front());
  events_.pop_front();
  return event;
}

bool Channel::cut_record() {
  if (inbound_.size() < SSL3_RT_HEADER_LENGTH) return false;
  const auto type = inbound_[0];
  const auto size = SSL3_RT_HEADER_LENGTH + crypto::number_from(std::string_view(inbound_).substr(3, 2));
  if (type < SSL3_RT_CHANGE_CIPHER_SPEC || type > SSL3_RT_APPLICATION_DATA || inbound_[1] != SSL3_VERSION_MAJOR) {
    fail(Alert::unexpected_message, "this is no TLS record");
  }
  if (over_ || inbound_.size() < size) return false;
  shown_ = inbound_.substr(0, size);
  inbound_.erase(0, size);
  sealed_ = sealed_ || type == SSL3_RT_CHANGE_CIPHER_SPEC;
  if (sealed_ || type != SSL3_RT_HANDSHAKE) return true;

  handshake_.append(shown_, SSL3_RT_HEADER_LENGTH);
  while (handshake_.size() >= SSL3_HM_HEADER_LENGTH && !over_) {
    const auto length = crypto::number_from(std::string_view(handshake_).substr(1, 3));
    if (length > max_message) fail(Alert::decode_error, "a handshake message is larger than the limit of 64 KiB");
    if (handshake_.size() < SSL3_HM_HEADER_LENGTH + length) break;
    show(static_cast<Kind>(static_cast<unsigned char>(handshake_[0])),
         handshake_.substr(SSL3_HM_HEADER_LENGTH, length));
    handshake_.erase(0, SSL3_HM_HEADER_LENGTH + length);
  }
  return true;
}

void Channel::show(Kind kind, std::string body) {
  if (kind == Kind::client_hello || kind == Kind::server_hello) {
    const bool is_server = SSL_is_server(ssl_) != 0;
    auto hello = read_hello(body, is_server);
    if (!hello || !hello_.suites.empty() || is_server != (kind == Kind::client_hello)) {
      fail(Alert::decode_error, "the hello is malformed or out of place");
    } else if (!is_server && !has_any(hello->suites, suites_)) {
      fail(Alert::illegal_parameter, "the server chose a suite that was not offered");
    } else {
      hello_ = std::move(*hello);
    }
  }
  if (!over_) events_.push_back({kind, std::move(body)});
}

void Channel::run_openssl() {
  ERR_clear_error();
  int result = SSL_do_handshake(ssl_);
  if (result == 1 && !std::exchange(established_, true)) events_.push_back({Kind::established});
  std::array<char, 4096> buffer{};
  while (result > 0 && (result = SSL_read(ssl_, buffer.data(), buffer.size())) > 0) {
    events_.push_back({Kind::data, std::string(buffer.data(), result)});
  }
  const int error = SSL_get_error(ssl_, result);
  if (error == SSL_ERROR_WANT_READ) return;
  over_ = true;
  if (peer_alert_) {
    events_.push_back({Kind::alert, SSL_alert_desc_string_long(static_cast<int>(*peer_alert_)), *peer_alert_});
  } else if (error == SSL_ERROR_ZERO_RETURN) {
    events_.push_back({Kind::closed});
  } else {
    const auto* const reason = ERR_reason_error_string(ERR_peek_error());
    events_.push_back({Kind::failed, reason != nullptr ? reason : "the handshake failed"});
  }
  ERR_clear_error();
}

std::string Channel::take_output() {
  auto* const pipe = SSL_get_wbio(ssl_);
  std::string output(BIO_ctrl_pending(pipe), '\0');
  if (!output.empty()) BIO_read(pipe, output.data(), static_cast<int>(output.size()));
  return output + std::exchange(own_alert_, {});
}

void Channel::write(std::string_view data) {
  if (established_ && !over_) SSL_write(ssl_, data.data(), static_cast<int>(data.size()));
}

void Channel::close() {
  if (established_ && !over_) SSL_shutdown(ssl_);
  over_ = true;
  events_.clear();
}

void Channel::refuse(Alert alert) {
  if (std::exchange(over_, true)) return;
  take_output();
  events_.clear();
  // OpenSSL cannot be asked for an alert, but one in the clear is only these seven octets.
  const auto version =
      std::clamp(hello_.version, Version::tls_1_0, static_cast<Version>(SSL_get_max_proto_version(ssl_)));
  own_alert_ = static_cast<char>(SSL3_RT_ALERT) + crypto::octets_from(static_cast<std::uint16_t>(version), 2) +
               crypto::octets_from(2, 2) + static_cast<char>(SSL3_AL_FATAL) + static_cast<char>(alert);
}

void Channel::fail(Alert alert, std::string cause) {
  refuse(alert);
  events_.push_back({Kind::failed, std::move(cause)});
}

}  // namespace mayday::tls
