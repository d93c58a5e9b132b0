#include "mayday/reference/crypto/detail/integer.hpp"

#include <array>

namespace mayday::arithmetic {
namespace {

using octets::must;

// A pairing makes tens of thousands of temporaries, so a few wiped BIGNUMs are kept for reuse. These have no
// destructor, because static integers are let go after the thread's own objects.
thread_local std::array<BIGNUM*, 32> spares;
thread_local std::size_t spare_count = 0;
thread_local std::size_t spare_room = 0;

struct SparesOwner {
  SparesOwner() { spare_room = spares.size(); }
  SparesOwner(const SparesOwner&) = delete;
  SparesOwner& operator=(const SparesOwner&) = delete;
  ~SparesOwner() {
    for (spare_room = 0; spare_count > 0;) BN_free(spares[--spare_count]);
  }
};

BIGNUM* allocate() {
  thread_local const SparesOwner owner;
  auto* const value = BN_new();
  must(value != nullptr);
  return value;
}

}  // namespace

Integer::Integer() : value_(spare_count > 0 ? spares[--spare_count] : allocate()) {}

void Integer::Free::operator()(BIGNUM* value) const {
  BN_clear(value);
  if (spare_count < spare_room) {
    spares[spare_count++] = value;
  } else {
    BN_free(value);
  }
}

BN_CTX* scratch() {
  thread_local const std::unique_ptr<BN_CTX, decltype(&BN_CTX_free)> context(BN_CTX_new(), BN_CTX_free);
  must(context != nullptr);
  return context.get();
}

Integer Integer::of(std::string_view bytes) {
  Integer result;
  must(BN_bin2bn(octets::data_of(bytes), static_cast<int>(bytes.size()), result) != nullptr);
  return result;
}

std::string Integer::bytes(std::size_t size) const {
  std::string result(size, '\0');
  must(BN_bn2binpad(*this, octets::buffer_of(result), static_cast<int>(size)) >= 0);
  return result;
}

Integer Modulus::reduce(const Integer& a) const {
  Integer result;
  must(BN_nnmod(result, a, prime_, scratch()) == 1);
  return result;
}

Integer Modulus::add(const Integer& a, const Integer& b) const {
  Integer result;
  must(BN_mod_add(result, a, b, prime_, scratch()) == 1);
  return result;
}

Integer Modulus::multiply(const Integer& a, const Integer& b) const {
  Integer result;
  must(BN_mod_mul(result, a, b, prime_, scratch()) == 1);
  return result;
}

Integer Modulus::invert(const Integer& a) const {
  Integer exponent;
  Integer result;
  must(BN_copy(exponent, prime_) != nullptr && BN_sub_word(exponent, 2) == 1 &&
       BN_mod_exp_mont_consttime(result, reduce(a), exponent, prime_, scratch(), montgomery_) == 1);
  return result;
}

}  // namespace mayday::arithmetic
