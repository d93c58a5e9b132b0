// From the bytes of a signed request to its verdict, with a certificate that has been used before, beside the bare
// signature check of `openssl speed`.

#include <array>
#include <cstdio>

#include "mayday/reference/bench/measure.hpp"
#include "mayday/reference/passport/sign.hpp"
#include "mayday/reference/passport/test/holders.hpp"
#include "mayday/reference/passport/verify.hpp"
#include "mayday/reference/sip/parser.hpp"

namespace mayday::passport {
namespace {

/// Checks for each second of CPU time; 0 if the command does not say.
double openssl_speed() {
  const Owned<FILE, pclose> output(popen("openssl speed -mr -seconds 1 ecdsap256 2>/dev/null", "r"));
  double rate = 0;
  for (std::array<char, 200> line{}; output && std::fgets(line.data(), line.size(), output.get()) != nullptr;) {
    const std::string text = line.data();
    if (text.starts_with("+F4:")) rate = std::stod(text.substr(text.rfind(':') + 1));
  }
  return rate;
}

struct OneSigner : CertificateSource {
  Result<Certificates> find(std::string_view /*x5u*/, std::chrono::sys_seconds /*now*/) override {
    return signer.certificate;
  }

  Holder authority = certified("authority");
  Holder signer = certified("signer", &authority);
};

void verify_rph(benchmark::State& state) {
  OneSigner source;
  auto request = sip::Message::request("INVITE", "tel:+15550199");
  request.append("Via", "SIP/2.0/UDP 192.0.2.1:5060;branch=z9hG4bK5d1c40e7a9");
  request.append("From", "<sip:+15550100@a.example;user=phone>;tag=8f21c07b");
  request.append("To", "<tel:+15550199>");
  request.append("Call-ID", "61f0a3c27be44d18");
  request.append("CSeq", "1 INVITE");
  request.append("Resource-Priority", "ets.0, wps.1");
  std::vector<std::string> signed_requests(1000);
  for (auto& text : signed_requests)
    text = std::get<sip::Message>(sign(request, source.signer.key, now, {"https://a.example/signer.pem"})).text();

  double ours = 0;
  double theirs = 0;
  for ([[maybe_unused]] const auto iteration : state) {
    constexpr std::size_t count = 15'000;
    const auto start = bench::cpu_microseconds();
    for (std::size_t i = 0; i < count; ++i) {
      const auto parsed = sip::parse_message(signed_requests[i % signed_requests.size()]);
      if (!std::holds_alternative<Verified>(verify(parsed.message, source, source.authority.certificate, now)))
        return state.SkipWithError("the request is refused");
    }
    ours += count * 1e6 / (bench::cpu_microseconds() - start);
    theirs += openssl_speed();
  }
  if (theirs == 0) return state.SkipWithError("openssl speed gave no figure");
  state.counters["mayday_per_s"] = {ours, benchmark::Counter::kAvgIterations};
  state.counters["openssl_per_s"] = {theirs, benchmark::Counter::kAvgIterations};
  state.counters["times_as_fast"] = ours / theirs;
}

BENCHMARK(verify_rph)->Iterations(10);

}  // namespace
}  // namespace mayday::passport
