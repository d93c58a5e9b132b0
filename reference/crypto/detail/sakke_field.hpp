#pragma once

#include "mayday/reference/crypto/detail/integer.hpp"

// The fields of SAKKE's parameter set 1 (RFC 6509 A).
namespace mayday::sakke {

using arithmetic::Integer;

inline constexpr std::size_t field_size = 128;

/// The order of the group in which SAKKE works; p is 4q - 1.
const Integer& q();

/// An element of F_p, in Montgomery form. A new one is zero.
class Fp {
 public:
  static const Fp& one();
  /// Nothing unless the octets stand for a number below p.
  static std::optional<Fp> of(std::string_view bytes);
  /// Always field_size octets (RFC 6508 4).
  [[nodiscard]] std::string bytes() const;

  [[nodiscard]] bool is_zero() const { return value_.is_zero(); }
  /// Of anything but zero.
  [[nodiscard]] Fp inverse() const;

  // A temporary on the left is reused for the result, which saves most of the allocations.
  friend Fp operator+(Fp a, const Fp& b);
  friend Fp operator-(Fp a, const Fp& b);
  friend Fp operator*(Fp&& a, const Fp& b);
  friend Fp operator*(const Fp& a, const Fp& b);
  friend Fp twice(Fp a);
  friend bool operator==(const Fp& a, const Fp& b) { return BN_cmp(a.value_, b.value_) == 0; }

 private:
  Integer value_;
};

/// real + i*imaginary in F_p^2, where i^2 is -1. It stands for an element of PF_p, so a factor from F_p makes no
/// difference (RFC 6508 2.1).
struct Projective {
  Fp real = Fp::one();
  Fp imaginary;

  void square();
  void multiply(const Projective& other);
  /// By t + i, which takes two products and not three.
  void multiply_by_i_plus(const Fp& t);
  /// The representative in F_p; nothing for the one element that has none.
  [[nodiscard]] std::optional<Fp> representative() const;
};

}  // namespace mayday::sakke
