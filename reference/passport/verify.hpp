#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "mayday/reference/passport/credentials.hpp"
#include "mayday/reference/passport/refusal.hpp"
#include "mayday/reference/sip/message.hpp"
#include "mayday/reference/sip/uri.hpp"

namespace mayday::passport {

class CertificateSource {
 public:
  virtual ~CertificateSource() = default;
  /// The signer's certificate, then any intermediates. The sender of the request chose `x5u`, and nothing vouches for
  /// it yet. What is returned need not be trusted.
  virtual Result<Certificates> find(std::string_view x5u, std::chrono::sys_seconds now) = 0;
};

/// Consecutive telephone numbers of one length.
struct NumberRange {
  std::string start;
  std::uint64_t count = 1;
};

/// The holder of a certificate whose chain has been validated.
struct Signer {
  std::string subject;  ///< As in RFC 2253, and safe to show.
  std::string sha256;   ///< Of the certificate, in lower-case hexadecimal.
  // Its TNAuthList (RFC 8226 9).
  std::vector<std::string> provider_codes;
  std::vector<NumberRange> numbers;
};

struct VerifyOptions {
  /// Whether a signer has authority over a namespace, given in lower case. If unset, every trusted signer has.
  std::function<bool(const Signer&, std::string_view name_space)> may_assert;
  /// How far iat may be from now, either way.
  std::chrono::seconds freshness{60};
  /// Takes the originator from P-Asserted-Identity, where there is one, in place of From (RFC 8224 8).
  bool asserted_identity = false;
};

/// What one valid token says about the request.
struct Assertion {
  Signer signer;
  std::string x5u;
  std::string orig;
  std::string dest;
  std::chrono::sys_seconds iat;
  std::vector<std::string> r_values;  ///< In lower case.
  bool psap_callback = false;         ///< Without it, nothing vouches for a Priority field.
  /// SHA-256 of what was signed and of the signature's R, in hexadecimal. It tells a replay from a token that was
  /// signed anew, which the whole signature cannot: anyone can give an ECDSA signature another valid S.
  std::string digest;
};

struct Verified {
  std::vector<Assertion> assertions;  ///< Together they cover every r-value of the request.
};

/// Judges the Resource-Priority of a request by its rph Identity fields (RFC 8224 6.2, RFC 8443 4.2, RFC 9027).
[[nodiscard]] Outcome<Verified> verify(const sip::Message& request, CertificateSource& source,
                                       const Certificates& anchors, std::chrono::sys_seconds now,
                                       const VerifyOptions& options = {});

/// The info URI of an Identity value that verify() would judge, which is empty if the value is malformed; nothing for
/// one that it would ignore.
std::optional<std::string> rph_certificate_url(std::string_view identity);

/// Whether a URI, such as the Request-URI, names the party that the token is for.
bool names_dest(const sip::Uri& uri, const Assertion& assertion);

}  // namespace mayday::passport
