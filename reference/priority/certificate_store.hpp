#pragma once

#include "mayday/reference/base/surroundings.hpp"
#include "mayday/reference/passport/verify.hpp"
#include "mayday/reference/sip/stack/stack.hpp"

namespace mayday::priority {

/// Where certificates come from: the keys "certificates" and "fetch".
struct CertificateConfig {
  std::map<std::string, passport::Certificates, std::less<>> local;
  std::vector<std::string> hosts;  ///< In lower case, each with any port.
  std::string tls_trust;           ///< PEM; empty for the system's.
  Time timeout{2000};
  std::int64_t max_bytes = 65'536;
  Time lifetime{3'600'000};

  static CertificateConfig read(const Json& json, const Surroundings& surroundings);
};

/// The local store, and the certificates that were fetched. It asks for a fetch by the indication "fetch-certificate".
class CertificateStore : public passport::CertificateSource {
 public:
  CertificateStore(CertificateConfig config, sip::Stack& stack) : config_(std::move(config)), stack_(stack) {}

  Result<passport::Certificates> find(std::string_view x5u, std::chrono::sys_seconds now) override;

  /// The URLs in the request's rph tokens that are worth fetching.
  [[nodiscard]] std::vector<std::string> lacking(const sip::Message& request) const;
  /// Calls `done` once each of them has arrived, failed or run out of time.
  void fetch(const std::vector<std::string>& urls, const std::function<void()>& done);
  /// Takes the stimulus "certificate".
  void take(const Signal& stimulus);

 private:
  struct Fetched {
    Result<passport::Certificates> result;
    Time until;
  };

  struct Pending {
    explicit Pending(Timers& timers) : limit(timers) {}
    Timer limit;
    std::vector<std::function<void()>> waiting;
  };

  [[nodiscard]] std::optional<std::string> host_to_ask(std::string_view url) const;
  [[nodiscard]] const Fetched* cached(std::string_view url) const;
  void finish(const std::string& url, Result<passport::Certificates> result);

  CertificateConfig config_;
  sip::Stack& stack_;
  std::map<std::string, Fetched, std::less<>> cache_;
  std::map<std::string, Pending> pending_;
};

}  // namespace mayday::priority
