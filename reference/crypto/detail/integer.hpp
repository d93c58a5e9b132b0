#pragma once

#include <memory>

#include <openssl/bn.h>

#include "mayday/reference/crypto/octets.hpp"

namespace mayday::arithmetic {

/// This thread's scratch space for OpenSSL.
BN_CTX* scratch();

/// A BIGNUM as a value. It is wiped when it is let go.
class Integer {
 public:
  Integer();
  Integer(const Integer& other) : Integer() { octets::must(BN_copy(*this, other) != nullptr); }
  Integer(Integer&&) noexcept = default;
  Integer& operator=(const Integer& other) { return *this = Integer(other); }
  Integer& operator=(Integer&&) noexcept = default;
  ~Integer() = default;

  /// From octets, the most significant first.
  static Integer of(std::string_view bytes);
  /// The inverse, padded with zeros to a size that has room for it.
  [[nodiscard]] std::string bytes(std::size_t size) const;

  operator BIGNUM*() { return value_.get(); }
  operator const BIGNUM*() const { return value_.get(); }

  [[nodiscard]] bool is_zero() const { return BN_is_zero(*this) == 1; }
  [[nodiscard]] bool is_below(const BIGNUM* bound) const { return BN_cmp(*this, bound) < 0; }

 private:
  struct Free {
    void operator()(BIGNUM* value) const;
  };
  std::unique_ptr<BIGNUM, Free> value_;
};

/// Arithmetic modulo a prime, on integers of any size.
class Modulus {
 public:
  /// `montgomery` may be null; one for the prime makes inversion quicker.
  explicit Modulus(const BIGNUM* prime, BN_MONT_CTX* montgomery = nullptr) : prime_(prime), montgomery_(montgomery) {}

  [[nodiscard]] Integer reduce(const Integer& a) const;
  [[nodiscard]] Integer add(const Integer& a, const Integer& b) const;
  [[nodiscard]] Integer multiply(const Integer& a, const Integer& b) const;
  /// `a` is not zero modulo the prime.
  [[nodiscard]] Integer invert(const Integer& a) const;

 private:
  const BIGNUM* prime_;
  BN_MONT_CTX* montgomery_;
};

}  // namespace mayday::arithmetic
