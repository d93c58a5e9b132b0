#pragma once

#include <array>
#include <deque>

#include <openssl/pem.h>
#include <openssl/rsa.h>

#include "mayday/reference/passport/detail/openssl.hpp"
#include "mayday/reference/supl/roles.hpp"

namespace mayday::supl {

/// A key, and a certificate for e-slp.example that is its own root.
inline const std::string& own_pem() {
  static const auto pem = [] {
    using passport::Owned;
    const Owned<EVP_PKEY, EVP_PKEY_free> key(EVP_RSA_gen(2048));
    const Owned<X509, X509_free> certificate(X509_new());
    auto* const name = X509_get_subject_name(certificate.get());
    X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_ASC, passport::as_bytes("e-slp.example"), -1, -1, 0);
    X509_set_issuer_name(certificate.get(), name);
    ASN1_TIME_set(X509_getm_notBefore(certificate.get()), 0);
    ASN1_TIME_set(X509_getm_notAfter(certificate.get()), 2'000'000'000);
    X509_set_pubkey(certificate.get(), key.get());
    X509_sign(certificate.get(), key.get(), EVP_sha256());
    const Owned<BIO, BIO_free> out(BIO_new(BIO_s_mem()));
    PEM_write_bio_X509(out.get(), certificate.get());
    PEM_write_bio_PrivateKey(out.get(), key.get(), nullptr, nullptr, 0, nullptr, nullptr);
    std::string text(BIO_ctrl_pending(out.get()), '\0');
    BIO_read(out.get(), text.data(), static_cast<int>(text.size()));
    return text;
  }();
  return pem;
}

/// A SET, an E-SLP and a BSF on virtual time, with what is under way between them in one queue.
class Network {
 public:
  enum Who : std::uint8_t { set, e_slp, bsf };
  struct Options {
    bool gba = true;
    bool usim_ahead = false;  ///< Of the BSF's sequence number.
    bool other_k = false;     ///< The USIM's is not the BSF's.
  };

  explicit Network(const Options& options) {
    const auto subscriber = [](bool other_k, bool ahead) {
      return R"({"impi": "001010123456789@ims.example", "opc": "cd63cb71954a9f4e48a5994e37a02baf", "k": ")" +
             std::string(32, other_k ? 'b' : 'a') + R"(", "sqn": "00000)" + (ahead ? "1" : "0") + R"(000000"})";
    };
    const Surroundings around{"seed", std::chrono::sys_seconds(std::chrono::seconds(1'800'000'000)),
                              [&](const std::string& path) -> Result<std::string> {
                                return path == "pem" ? own_pem()
                                                     : R"({"subscribers": [)" + subscriber(false, false) + "]}";
                              }};
    const auto config = [](Who who, const std::string& rest) {
      return *Json::parse(R"({"listen": ")" + address_of(who).text() + "\", " + rest + "}", "config");
    };
    roles_[set] = *make_set_with(
        config(set, std::string(options.gba ? R"("bsf": "127.0.0.3:7275", )" : "") +
                        R"("roots": "pem", "subscriber": )" + subscriber(options.other_k, options.usim_ahead)),
        around, [](std::string_view fqdn) { return std::vector(fqdn == "e-slp.example" ? 1 : 0, address_of(e_slp)); });
    roles_[e_slp] = *make_e_slp(config(e_slp, R"("fqdn": "e-slp.example", "certificate": "pem", "private_key": "pem",
        "homes": [{"plmn": "00101", "bsf_domain": "bsf.example", "bsf": "127.0.0.3:7275"}])"),
                                around);
    roles_[bsf] = *make_bsf(
        config(bsf, R"("domain": "bsf.example", "subscribers": "list", "nafs": {"e-slp.example": "127.0.0.2"})"),
        around);
  }

  static Address address_of(Who who) { return {"127.0.0." + std::to_string(who + 1), 7275}; }

  void give(Who who, const Input& input) {
    for (auto& output : roles_.at(who)->handle(now_, input)) {
      if (auto* const signal = std::get_if<Signal>(&output)) indications.push_back(std::move(*signal));
      if (const auto* const close = std::get_if<Close>(&output)) {
        post(close->flow, Close{reversed(close->flow)});
        under_way.emplace_back(who, *close);
      }
      if (const auto* const bytes = std::get_if<Bytes>(&output))
        post(bytes->flow, Bytes{reversed(bytes->flow), bytes->data});
    }
  }

  void locate() {
    give(e_slp, Signal{"locate", {{"set", "001010123456789"}, {"ip", "127.0.0.1"}, {"deliver_to", "127.0.0.1:7275"}}});
  }

  /// Delivers the next input, of a stream at most `piece` octets; or else lets time pass. False once all is at rest.
  bool step(std::size_t piece = SIZE_MAX) {
    if (under_way.empty()) return pass_time();
    auto [who, input] = std::move(under_way.front());
    under_way.pop_front();
    if (auto* const bytes = std::get_if<Bytes>(&input);
        bytes != nullptr && bytes->flow.reliable() && bytes->data.size() > piece) {
      under_way.emplace_front(who, Bytes{bytes->flow, bytes->data.substr(piece)});
      bytes->data.resize(piece);
    }
    give(who, input);
    return true;
  }

  bool pass_time() {
    auto next = Time::max();
    for (const auto& role : roles_) next = std::min(next, role->deadline().value_or(Time::max()));
    if (next == Time::max()) return false;
    now_ = next;
    for (const auto who : {set, e_slp, bsf}) give(who, Tick{});
    return true;
  }

  /// A value of each indication of this name.
  [[nodiscard]] std::vector<std::string> indicated(std::string_view name, const std::string& key) const {
    std::vector<std::string> values;
    for (const auto& signal : indications) {
      if (signal.name == name) values.push_back(signal.values.at(key));
    }
    return values;
  }

  std::deque<std::pair<Who, Input>> under_way;
  std::vector<Signal> indications;

 private:
  static Flow reversed(const Flow& flow) { return {flow.transport, flow.remote, flow.local}; }
  void post(const Flow& flow, const Input& input) {
    for (const auto who : {set, e_slp, bsf}) {
      if (flow.remote == address_of(who)) under_way.emplace_back(who, input);
    }
  }

  std::array<std::unique_ptr<Role>, 3> roles_;
  Time now_{0};
};

}  // namespace mayday::supl
