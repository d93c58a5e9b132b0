#include "mayday/reference/crypto/detail/sakke_field.hpp"

#include "mayday/reference/base/text.hpp"

namespace mayday::sakke {
namespace {

using arithmetic::scratch;
using octets::must;

constexpr std::string_view p_hex =
    "997abb1f0a563fda65c61198dad0657a416c0ce19cb48261be9ae358b3e01a2ef40aab27e2fc0f1b228730d531a59cb0"
    "e791b39ff7c88a19356d27f4a666a6d0e26c6487326b4cd4512ac5cd65681ce1b6aff4a831852a82a7cf3c521c3c09aa"
    "9f94d6af56971f1ffce3e82389857db080c5df10ac7ace87666d807afea85feb";

struct Field {
  Field() {
    must(montgomery && BN_MONT_CTX_set(montgomery.get(), p, scratch()) == 1 && BN_add_word(q, 1) == 1 &&
         BN_rshift(q, q, 2) == 1);
  }

  Integer p = Integer::of(*from_hex(p_hex));
  Integer q = p;
  std::unique_ptr<BN_MONT_CTX, decltype(&BN_MONT_CTX_free)> montgomery{BN_MONT_CTX_new(), BN_MONT_CTX_free};
};

const Field& field() {
  static const Field the_field;
  return the_field;
}

void add_to(Integer& sum, const Integer& addend) {
  must(BN_uadd(sum, sum, addend) == 1 && (sum.is_below(field().p) || BN_usub(sum, sum, field().p) == 1));
}

}  // namespace

const Integer& q() { return field().q; }

const Fp& Fp::one() {
  static const Fp value = *of("\1");
  return value;
}

std::optional<Fp> Fp::of(std::string_view bytes) {
  const auto number = Integer::of(bytes);
  if (!number.is_below(field().p)) return std::nullopt;
  Fp result;
  must(BN_to_montgomery(result.value_, number, field().montgomery.get(), scratch()) == 1);
  return result;
}

std::string Fp::bytes() const {
  Integer plain;
  must(BN_from_montgomery(plain, value_, field().montgomery.get(), scratch()) == 1);
  return plain.bytes(field_size);
}

Fp Fp::inverse() const {
  Fp result;
  must(BN_from_montgomery(result.value_, value_, field().montgomery.get(), scratch()) == 1 &&
       BN_mod_inverse(result.value_, result.value_, field().p, scratch()) != nullptr &&
       BN_to_montgomery(result.value_, result.value_, field().montgomery.get(), scratch()) == 1);
  return result;
}

Fp operator+(Fp a, const Fp& b) {
  add_to(a.value_, b.value_);
  return a;
}

Fp operator-(Fp a, const Fp& b) {
  must((!a.value_.is_below(b.value_) || BN_uadd(a.value_, a.value_, field().p) == 1) &&
       BN_usub(a.value_, a.value_, b.value_) == 1);
  return a;
}

Fp operator*(Fp&& a, const Fp& b) {
  must(BN_mod_mul_montgomery(a.value_, a.value_, b.value_, field().montgomery.get(), scratch()) == 1);
  return std::move(a);
}

Fp operator*(const Fp& a, const Fp& b) {
  Fp result;
  must(BN_mod_mul_montgomery(result.value_, a.value_, b.value_, field().montgomery.get(), scratch()) == 1);
  return result;
}

Fp twice(Fp a) {
  add_to(a.value_, a.value_);
  return a;
}

void Projective::square() {
  auto new_real = (real + imaginary) * (real - imaginary);
  imaginary = twice(std::move(imaginary) * real);
  real = std::move(new_real);
}

void Projective::multiply(const Projective& other) {
  auto reals = real * other.real;
  const auto imaginaries = imaginary * other.imaginary;
  imaginary = (std::move(imaginary) + real) * (other.real + other.imaginary) - reals - imaginaries;
  real = std::move(reals) - imaginaries;
}

void Projective::multiply_by_i_plus(const Fp& t) {
  auto new_real = real * t - imaginary;
  imaginary = std::move(imaginary) * t + real;
  real = std::move(new_real);
}

std::optional<Fp> Projective::representative() const {
  if (real.is_zero()) return std::nullopt;
  return real.inverse() * imaginary;
}

}  // namespace mayday::sakke
