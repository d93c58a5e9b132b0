#include "mayday/reference/crypto/eccsi.hpp"

#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/obj_mac.h>

#include "mayday/reference/crypto/detail/integer.hpp"

namespace mayday::eccsi {
namespace {

using arithmetic::Integer;
using arithmetic::Modulus;
using arithmetic::scratch;
using octets::must;
using octets::sha256;
using Point = std::unique_ptr<EC_POINT, decltype(&EC_POINT_clear_free)>;

constexpr std::size_t n = 32;

const EC_GROUP* curve() {
  static const std::unique_ptr<EC_GROUP, decltype(&EC_GROUP_free)> group(
      EC_GROUP_new_by_curve_name(NID_X9_62_prime256v1), EC_GROUP_free);
  must(group != nullptr);
  return group.get();
}

const BIGNUM* q() { return EC_GROUP_get0_order(curve()); }

Modulus modulo_q() { return Modulus(q(), EC_GROUP_get_mont_data(curve())); }

bool is_scalar(const Integer& number) { return !number.is_zero() && number.is_below(q()); }

Point new_point() {
  Point point(EC_POINT_new(curve()), EC_POINT_clear_free);
  must(point != nullptr);
  return point;
}

Result<Point> read_point(std::string_view bytes, const std::string& name) {
  if (bytes.size() != 1 + 2 * n || bytes[0] != 4) return Error{name + " is not 04 and two coordinates of 32 octets"};
  auto point = new_point();
  ERR_set_mark();
  const bool on_curve = EC_POINT_oct2point(curve(), point.get(), octets::data_of(bytes), bytes.size(), scratch()) == 1;
  ERR_pop_to_mark();
  if (!on_curve) return Error{name + " is not on the curve"};
  return point;
}

std::string x_of(const EC_POINT* point) {
  Integer x;
  must(EC_POINT_get_affine_coordinates(curve(), point, x, nullptr, scratch()) == 1);
  return x.bytes(n);
}

std::string bytes_of(const EC_POINT* point) {
  std::string bytes(1 + 2 * n, '\0');
  must(EC_POINT_point2oct(curve(), point, POINT_CONVERSION_UNCOMPRESSED, octets::buffer_of(bytes), bytes.size(),
                          scratch()) > 0);
  return bytes;
}

/// [of_g]G + [of_point]point; either term may be left out.
Point combine(const BIGNUM* of_g, const EC_POINT* point = nullptr, const BIGNUM* of_point = nullptr) {
  auto result = new_point();
  must(EC_POINT_mul(curve(), result.get(), of_g, point, of_point, scratch()) == 1);
  return result;
}

std::string hash_hs(std::string_view kpak, std::string_view identifier, std::string_view pvt) {
  static const auto g = bytes_of(EC_GROUP_get0_generator(curve()));
  return sha256({g, kpak, identifier, pvt});
}

/// Y, which is [HS]PVT + KPAK.
Result<Point> signer_point(std::string_view kpak, std::string_view hs, std::string_view pvt) {
  const auto root = read_point(kpak, "the KMS's key KPAK");
  if (!root) return root.error();
  const auto token = read_point(pvt, "the PVT");
  if (!token) return token.error();
  auto y = combine(nullptr, token->get(), Integer::of(hs));
  must(EC_POINT_add(curve(), y.get(), y.get(), root->get(), scratch()) == 1);
  return y;
}

Integer random_scalar(Random& random) {
  while (true) {
    auto candidate = Integer::of(Secret(random.bytes(n)).view());
    if (is_scalar(candidate)) return candidate;
  }
}

}  // namespace

Failure check_public_key(std::string_view kpak) {
  const auto point = read_point(kpak, "the KMS's key KPAK");
  return point ? Failure() : point.error();
}

Failure validate(std::string_view kpak, std::string_view identifier, const KeyPair& pair) {
  const auto y = signer_point(kpak, hash_hs(kpak, identifier, pair.pvt), pair.pvt);
  if (!y) return y.error();
  const auto ssk = Integer::of(pair.ssk.view());
  if (!is_scalar(ssk)) return Error{"the SSK is not from 1 to q - 1"};
  if (EC_POINT_cmp(curve(), combine(ssk).get(), y->get(), scratch()) == 0) return {};
  return Error{"the SSK and PVT were not made for this identifier by this KMS"};
}

std::string sign(std::string_view kpak, std::string_view identifier, const KeyPair& pair, std::string_view message,
                 Random& random) {
  const auto order = modulo_q();
  const auto hs = hash_hs(kpak, identifier, pair.pvt);
  while (true) {
    // The key and the message go into j too, so that a stream that repeats does not give the SSK away.
    const Secret seed(sha256({pair.ssk.view(), Secret(random.bytes(n)).view(), message}));
    const auto j = Integer::of(seed.view());
    if (!is_scalar(j)) continue;
    const auto r = x_of(combine(j).get());
    const auto he = Integer::of(sha256({hs, r, message}));
    const auto divisor = order.add(he, order.multiply(Integer::of(r), Integer::of(pair.ssk.view())));
    if (!divisor.is_zero()) return r + order.multiply(order.invert(divisor), j).bytes(n) + pair.pvt;
  }
}

Failure verify(std::string_view kpak, std::string_view identifier, std::string_view message,
               std::string_view signature) {
  if (signature.size() != signature_size) return Error{"the signature is not 129 octets long"};
  const auto r_bytes = signature.substr(0, n);
  const auto r = Integer::of(r_bytes);
  const auto s = Integer::of(signature.substr(n, n));
  if (r.is_zero() || !r.is_below(EC_GROUP_get0_field(curve())))
    return Error{"the signature's r is not from 1 to p - 1"};
  if (!is_scalar(s)) return Error{"the signature's s is not from 1 to q - 1"};
  const auto pvt = signature.substr(2 * n);
  const auto hs = hash_hs(kpak, identifier, pvt);
  const auto y = signer_point(kpak, hs, pvt);
  if (!y) return y.error();
  const auto order = modulo_q();
  const auto he = Integer::of(sha256({hs, r_bytes, message}));
  const auto j = combine(order.multiply(s, he), y->get(), order.multiply(s, r));
  if (EC_POINT_is_at_infinity(curve(), j.get()) == 1 || x_of(j.get()) != r_bytes)
    return Error{"the signature does not verify"};
  return {};
}

Secret make_master_secret(Random& random) { return Secret(random_scalar(random).bytes(n)); }

Result<std::string> public_key_of(const Secret& ksak) {
  const auto number = Integer::of(ksak.view());
  if (!is_scalar(number)) return Error{"the KSAK is not from 1 to q - 1"};
  return bytes_of(combine(number).get());
}

Result<KeyPair> issue(const Secret& ksak, std::string_view identifier, Random& random) {
  const auto kpak = public_key_of(ksak);
  if (!kpak) return kpak.error();
  const auto order = modulo_q();
  while (true) {
    const auto v = random_scalar(random);
    auto pvt = bytes_of(combine(v).get());
    const auto hs = order.reduce(Integer::of(hash_hs(*kpak, identifier, pvt)));
    const auto ssk = order.add(Integer::of(ksak.view()), order.multiply(hs, v));
    if (!hs.is_zero() && !ssk.is_zero()) return KeyPair{Secret(ssk.bytes(n)), std::move(pvt)};
  }
}

}  // namespace mayday::eccsi
