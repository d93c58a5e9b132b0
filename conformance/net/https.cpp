#include "mayday/conformance/net/https.hpp"

#include <array>
#include <cstring>
#include <ctime>

#include <fmt/core.h>
#include <openssl/http.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/detail/openssl.hpp"

namespace mayday::conformance {
namespace {

using passport::Owned;

void free_text(char* text) { OPENSSL_free(text); }
using Text = Owned<char, free_text>;

Error with_reason(std::string_view what) {
  const auto code = ERR_peek_error();
  const char* const reason = code == 0                ? nullptr
                             : ERR_SYSTEM_ERROR(code) ? std::strerror(ERR_GET_REASON(code))
                                                      : ERR_reason_error_string(code);
  return {reason == nullptr ? std::string(what) : fmt::format("{}: {}", what, reason)};
}

Result<Owned<SSL_CTX, SSL_CTX_free>> client_context(const std::string& trust) {
  Owned<SSL_CTX, SSL_CTX_free> context(SSL_CTX_new(TLS_client_method()));
  if (!context) throw std::bad_alloc();
  SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION);
  SSL_CTX_set_verify(context.get(), SSL_VERIFY_PEER, nullptr);
  // A server may end an HTTP/1.0 body by closing. A PEM that is cut short fails on its own.
  SSL_CTX_set_options(context.get(), SSL_OP_IGNORE_UNEXPECTED_EOF);
  if (trust.empty()) {
    SSL_CTX_set_default_verify_paths(context.get());
    return context;
  }
  const auto anchors = passport::Certificates::from_pem(trust);
  if (!anchors) return anchors.error();
  auto* const store = SSL_CTX_get_cert_store(context.get());
  X509_STORE_set_flags(store, X509_V_FLAG_PARTIAL_CHAIN);
  for (const auto& anchor : passport::Native::of(*anchors)) X509_STORE_add_cert(store, anchor.get());
  return context;
}

Result<std::string> read_body(BIO* body, std::size_t max_bytes, std::time_t until) {
  std::string text;
  std::array<char, 4096> piece{};
  while (text.size() <= max_bytes) {
    const int size = BIO_read(body, piece.data(), piece.size());
    if (size <= 0 && BIO_should_retry(body) == 0) return text;
    text.append(piece.data(), std::max(size, 0));
    if (std::time(nullptr) > until || (size <= 0 && BIO_wait(body, until, 10) <= 0))
      return Error{"the body did not arrive in time"};
  }
  return Error{fmt::format("the body is larger than the limit of {} bytes", max_bytes)};
}

}  // namespace

Result<std::string> https_get(const HttpsRequest& request) {
  ERR_clear_error();
  int tls = 0;
  std::array<char*, 4> parts{};
  const auto url = lower(request.url.substr(0, 5)) + request.url.substr(std::min<std::size_t>(5, request.url.size()));
  const bool visible = std::ranges::all_of(url, [](char c) { return c > ' ' && c < 0x7F; });
  if (!visible || OSSL_HTTP_parse_url(url.c_str(), &tls, nullptr, parts.data(), &parts[1], nullptr, &parts[2],
                                      &parts[3], nullptr) != 1) {
    return Error{"the URL is malformed"};
  }
  const Text host(parts[0]), port(parts[1]), path(parts[2]), query(parts[3]);
  if (tls == 0) return Error{"the URL is not https"};
  const auto context = client_context(request.trust);
  if (!context) return context.error();

  const Owned<BIO, BIO_free_all> connection(BIO_new_ssl_connect(context->get()));
  SSL* ssl = nullptr;
  if (!connection || BIO_get_ssl(connection.get(), &ssl) != 1) throw std::bad_alloc();
  const auto literal = canonical_ip(host.get());
  const auto peer =
      fmt::format("{}:{}", request.ip.empty() ? std::string(host.get()) : Address{request.ip}.host(), port.get());
  BIO_set_conn_hostname(connection.get(), peer.c_str());
  const bool named = literal ? X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(ssl), literal->c_str()) == 1
                             : SSL_set1_host(ssl, host.get()) == 1 && SSL_set_tlsext_host_name(ssl, host.get()) == 1;
  if (!named) return Error{"the URL's host is malformed"};

  const auto until = std::time(nullptr) + std::chrono::ceil<std::chrono::seconds>(request.timeout).count() + 1;
  BIO_set_nbio(connection.get(), 1);
  while (BIO_do_handshake(connection.get()) <= 0) {
    if (const auto verdict = SSL_get_verify_result(ssl); verdict != X509_V_OK) {
      return Error{fmt::format("the server's certificate is refused: {}", X509_verify_cert_error_string(verdict))};
    }
    if (BIO_should_retry(connection.get()) == 0 || std::time(nullptr) > until ||
        BIO_wait(connection.get(), until, 10) <= 0)
      return with_reason("no TLS connection");
  }

  const Owned<OSSL_HTTP_REQ_CTX, OSSL_HTTP_REQ_CTX_free> exchange(
      OSSL_HTTP_REQ_CTX_new(connection.get(), connection.get(), 0));
  const auto target = fmt::format("{}{}{}", path.get(), *query == 0 ? "" : "?", query.get());
  const auto authority = url.substr(8, url.find('/', 8) - 8);
  const auto left = static_cast<int>(std::max<std::time_t>(until - std::time(nullptr), 1));
  if (!exchange || OSSL_HTTP_REQ_CTX_set_request_line(exchange.get(), 0, nullptr, nullptr, target.c_str()) != 1 ||
      OSSL_HTTP_REQ_CTX_add1_header(exchange.get(), "Host", authority.c_str()) != 1 ||
      OSSL_HTTP_REQ_CTX_set_expected(exchange.get(), nullptr, 0, left, 0) != 1) {
    return with_reason("the request cannot be made");
  }
  OSSL_HTTP_REQ_CTX_set_max_response_length(exchange.get(), request.max_bytes);
  BIO* const body = OSSL_HTTP_REQ_CTX_exchange(exchange.get());
  return body != nullptr ? read_body(body, request.max_bytes, until) : with_reason("no 200 response within the limits");
}

}  // namespace mayday::conformance
