#include "mayday/reference/passport/verify.hpp"

#include <gmock/gmock.h>
#include <openssl/x509v3.h>

#include "mayday/reference/passport/sign.hpp"
#include "mayday/reference/passport/test/holders.hpp"

// What only a user of the library can reach. The causes that a request can give are tested through the command.
namespace mayday::passport {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

struct TwoSigners : testing::Test, CertificateSource {
  TwoSigners() {
    request.append("From", "<tel:+15550100>;tag=a");
    request.append("To", "<tel:+15550199>");
    request.append("Resource-Priority", "ets.0, wps.1");
  }

  Result<Certificates> find(std::string_view x5u, std::chrono::sys_seconds /*now*/) override {
    asked.emplace_back(x5u);
    if (x5u == "https://ets.example/") return ets.certificate;
    if (x5u == "https://wps.example/") return wps.certificate;
    return Error{"not in the store"};
  }

  void add(const Holder& holder, const SignOptions& options) {
    request = std::get<sip::Message>(sign(request, holder.key, now, options));
  }

  std::string_view verdict(const VerifyOptions& options = {}, std::chrono::sys_seconds time = now) {
    const auto outcome = verify(request, *this, anchors, time, options);
    return outcome.index() == 0 ? "verified" : name_of(std::get<Refusal>(outcome).cause);
  }

  Holder ets = certified("ets");
  Holder wps = certified("wps");
  Certificates anchors = *Certificates::from_pem(ets.certificate_pem + wps.certificate_pem);
  sip::Message request = sip::Message::request("INVITE", "tel:+15550199");
  std::vector<std::string> asked;
};

TEST_F(TwoSigners, EachCoversItsOwnNamespace) {
  const VerifyOptions own{.may_assert = [](const Signer& signer, std::string_view name) {
    return signer.subject == "CN=" + std::string(name);
  }};
  add(ets, {"https://ets.example/", {"ets"}});
  EXPECT_EQ(verdict(own), "r-value-uncovered");
  add(ets, {"https://ets.example/", {"wps"}});
  EXPECT_EQ(verdict(own), "r-value-uncovered");
  add(wps, {"https://wps.example/", {"wps"}});
  EXPECT_EQ(verdict(own), "verified");
}

TEST_F(TwoSigners, AMissingCertificateIs436OnlyIfAllAreMissing) {
  add(ets, {"https://other.example/"});
  EXPECT_EQ(verdict(), "certificate-unavailable");
  EXPECT_EQ(status_of(Cause::certificate_unavailable), 436);
  EXPECT_THAT(asked, ElementsAre("https://other.example/"));
  add(ets, {"https://wps.example/"});
  EXPECT_EQ(verdict(), "bad-signature");
}

TEST_F(TwoSigners, NoCertificateIsSoughtForAFieldThatCannotCount) {
  request.append("Identity", "a.b.c;info=<https://other.example/>;ppt=shaken");
  request.append("Identity", "a.b.c;info=<https://other.example/>;ppt=rph");
  EXPECT_EQ(verdict(), "malformed-token");
  EXPECT_THAT(asked, ElementsAre());
}

TEST_F(TwoSigners, FreshnessIsAnOption) {
  add(ets, {"https://ets.example/"});
  EXPECT_EQ(verdict({.freshness = 5s}, now + 5s), "verified");
  EXPECT_EQ(verdict({.freshness = 5s}, now + 6s), "stale");
}

TEST_F(TwoSigners, ASuccessIsNotCarriedOverToOtherAnchors) {
  add(ets, {"https://ets.example/"});
  EXPECT_EQ(verdict(), "verified");
  anchors = wps.certificate;
  EXPECT_EQ(verdict(), "certificate-untrusted");
}

TEST_F(TwoSigners, ASuccessHoldsOnlyWhileTheIssuerIsValid) {
  const auto issuer = certified("issuer", nullptr, 10s);
  ets = certified("ets", &issuer);
  anchors = issuer.certificate;
  add(ets, {"https://ets.example/"});
  for (const auto distance : {10s, -10s}) EXPECT_EQ(verdict({}, now + distance), "verified");
  for (const auto distance : {11s, -11s}) EXPECT_EQ(verdict({}, now + distance), "certificate-not-valid");
}

/// The holder's certificate again from `start` on, with claim constraints, which the verifier refuses.
std::string renewed_with_constraints(const Holder& holder, std::chrono::sys_seconds start) {
  const OwnedCertificate copy(X509_dup(Native::of(holder.certificate).front().get()));
  X509_set_version(copy.get(), X509_VERSION_3);
  ASN1_TIME_set(X509_getm_notBefore(copy.get()), start.time_since_epoch().count());
  for (const auto& [name, value] : {std::pair("basicConstraints", "CA:TRUE"), {"1.3.6.1.5.5.7.1.27", "DER:3000"}}) {
    const Owned<X509_EXTENSION, X509_EXTENSION_free> extension(X509V3_EXT_nconf(nullptr, nullptr, name, value));
    X509_add_ext(copy.get(), extension.get(), -1);
  }
  X509_sign(copy.get(), Native::of(holder.key), EVP_sha256());
  return written([&](BIO* bio) { PEM_write_bio_X509(bio, copy.get()); });
}

TEST_F(TwoSigners, ASuccessEndsWhenAnotherIssuerWouldBeChosen) {
  const auto issuer = certified("issuer");
  ets = certified("ets", &issuer);
  anchors = *Certificates::from_pem(renewed_with_constraints(issuer, now + 10s) + issuer.certificate_pem);
  add(ets, {"https://ets.example/"});
  EXPECT_EQ(verdict({}, now + 10s), "certificate-unsupported");
  EXPECT_EQ(verdict(), "verified");
  EXPECT_EQ(verdict({}, now + 10s), "certificate-unsupported");
}

TEST_F(TwoSigners, RefusalsLeaveNoErrorInOpenSsl) {
  ERR_clear_error();
  EXPECT_FALSE(PrivateKey::from_pem(ets.certificate_pem));
  EXPECT_FALSE(Certificates::from_pem(ets.certificate_pem + wps.certificate_pem.substr(0, 100)));
  add(ets, {"https://wps.example/"});
  EXPECT_EQ(verdict(), "bad-signature");
  EXPECT_EQ(ERR_peek_error(), 0U);
}

}  // namespace
}  // namespace mayday::passport
