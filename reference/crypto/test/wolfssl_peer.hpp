#pragma once

// wolfSSL's ECCSI and SAKKE behind octet strings: the independent peer of the tests and benchmarks.

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

// clang-format off
#include <wolfssl/options.h>
#include <wolfssl/wolfcrypt/eccsi.h>
#include <wolfssl/wolfcrypt/sakke.h>
// clang-format on

#include "mayday/reference/crypto/octets.hpp"

namespace mayday::wolf {

using octets::buffer_of;
using octets::data_of;

inline void ok(int status) {
  if (status != 0) throw std::runtime_error("wolfSSL gave the error " + std::to_string(status));
}

inline word16 size_of(std::string_view bytes) { return static_cast<word16>(bytes.size()); }

using Point = std::unique_ptr<ecc_point, decltype(&wc_ecc_del_point)>;

class Sakke {
 public:
  explicit Sakke(std::string_view z) {
    ok(wc_InitSakkeKey_ex(key_.get(), 128, ECC_SAKKE_1, nullptr, INVALID_DEVID));
    ok(wc_ImportSakkePublicKey(key_.get(), data_of(z), size_of(z), 1));
  }
  Sakke(const Sakke&) = delete;
  Sakke& operator=(const Sakke&) = delete;
  ~Sakke() { wc_FreeSakkeKey(key_.get()); }

  void set_identity(std::string_view id) { ok(wc_SetSakkeIdentity(key_.get(), data_of(id), size_of(id))); }

  void set_rsk(std::string_view rsk) {
    ok(wc_DecodeSakkeRsk(key_.get(), data_of(rsk), size_of(rsk), rsk_.get()));
    ok(wc_SetSakkeRsk(key_.get(), rsk_.get(), nullptr, 0));
  }

  /// Gives it whatever tables this build of it has for one identity and RSK.
  void make_tables(std::string_view id) {
    ok(wc_MakeSakkePointI(key_.get(), data_of(id), size_of(id)));
    word32 size = 0;
    wc_GenerateSakkePointITable(key_.get(), nullptr, &size);
    point_table_.resize(size + 1);
    ok(wc_GenerateSakkePointITable(key_.get(), point_table_.data(), &size));
    wc_GenerateSakkeRskTable(key_.get(), rsk_.get(), nullptr, &size);
    rsk_table_.resize(size + 1);
    ok(wc_GenerateSakkeRskTable(key_.get(), rsk_.get(), rsk_table_.data(), &size));
    ok(wc_SetSakkeRsk(key_.get(), rsk_.get(), size > 0 ? rsk_table_.data() : nullptr, size));
  }

  bool rsk_is_valid(std::string_view id) {
    int valid = 0;
    ok(wc_ValidateSakkeRsk(key_.get(), data_of(id), size_of(id), rsk_.get(), &valid));
    return valid == 1;
  }

  std::string encapsulate(std::string ssv) {
    std::string point(257, '\0');
    auto size = size_of(point);
    ok(wc_MakeSakkeEncapsulatedSSV(key_.get(), WC_HASH_TYPE_SHA256, buffer_of(ssv), size_of(ssv), buffer_of(point),
                                   &size));
    return point + ssv;
  }

  std::string decapsulate(std::string_view data) {
    std::string ssv(data.substr(257));
    ok(wc_DeriveSakkeSSV(key_.get(), WC_HASH_TYPE_SHA256, buffer_of(ssv), size_of(ssv), data_of(data), 257));
    return ssv;
  }

 private:
  std::unique_ptr<SakkeKey> key_ = std::make_unique<SakkeKey>();
  Point rsk_{wc_ecc_new_point(), wc_ecc_del_point};
  std::vector<byte> point_table_;
  std::vector<byte> rsk_table_;
};

class Eccsi {
 public:
  Eccsi(std::string_view kpak, std::string_view id) : id_(id) {
    ok(wc_InitRng(&random_));
    ok(wc_InitEccsiKey(key_.get(), nullptr, INVALID_DEVID));
    ok(wc_ImportEccsiPublicKey(key_.get(), data_of(kpak), size_of(kpak), 1));
  }
  Eccsi(const Eccsi&) = delete;
  Eccsi& operator=(const Eccsi&) = delete;
  ~Eccsi() {
    wc_FreeEccsiKey(key_.get());
    wc_FreeRng(&random_);
  }

  /// Whether the pair is valid.
  bool set_pair(std::string_view ssk, std::string_view pvt) {
    const auto number = std::make_unique<mp_int>();
    ok(mp_init(number.get()));
    ok(wc_DecodeEccsiSsk(key_.get(), data_of(ssk), size_of(ssk), number.get()));
    ok(wc_DecodeEccsiPvt(key_.get(), data_of(pvt), size_of(pvt), pvt_.get()));
    int valid = 0;
    ok(wc_ValidateEccsiPair(key_.get(), WC_HASH_TYPE_SHA256, data_of(id_), size_of(id_), number.get(), pvt_.get(),
                            &valid));
    ok(wc_SetEccsiPair(key_.get(), number.get(), pvt_.get()));
    hash_identity();
    return valid == 1;
  }

  std::string sign(std::string_view message) {
    std::string signature(129, '\0');
    word32 size = size_of(signature);
    ok(wc_SignEccsiHash(key_.get(), &random_, WC_HASH_TYPE_SHA256, data_of(message), size_of(message),
                        buffer_of(signature), &size));
    return signature;
  }

  bool verify(std::string_view message, std::string_view signature) {
    ok(wc_DecodeEccsiPvtFromSig(key_.get(), data_of(signature), size_of(signature), pvt_.get()));
    hash_identity();
    int verified = 0;
    ok(wc_VerifyEccsiHash(key_.get(), WC_HASH_TYPE_SHA256, data_of(message), size_of(message), data_of(signature),
                          size_of(signature), &verified));
    return verified == 1;
  }

 private:
  void hash_identity() {
    std::string hs(WC_MAX_DIGEST_SIZE, '\0');
    byte size = WC_MAX_DIGEST_SIZE;
    ok(wc_HashEccsiId(key_.get(), WC_HASH_TYPE_SHA256, data_of(id_), size_of(id_), pvt_.get(), buffer_of(hs), &size));
    ok(wc_SetEccsiHash(key_.get(), data_of(hs), size));
  }

  std::string id_;
  WC_RNG random_{};
  std::unique_ptr<EccsiKey> key_ = std::make_unique<EccsiKey>();
  Point pvt_{wc_ecc_new_point(), wc_ecc_del_point};
};

}  // namespace mayday::wolf
