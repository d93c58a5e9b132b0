#pragma once

#include <vector>

#include "mayday/reference/base/result.hpp"
#include "mayday/reference/crypto/detail/sakke_field.hpp"

// The curve y^2 = x^3 - 3x of parameter set 1, and the pairing on it. The time that anything here takes depends on the
// values, secret ones included.
namespace mayday::sakke {

/// A point of the curve, other than the one at infinity.
struct Point {
  Fp x;
  Fp y;

  /// From 04 || x || y (RFC 6508 4). The error reads on from the point's name.
  static Result<Point> of(std::string_view bytes);
  [[nodiscard]] std::string bytes() const { return '\4' + x.bytes() + y.bytes(); }
  bool operator==(const Point&) const = default;
};

/// P.
const Point& generator();
/// g, which is <P,P>.
const Fp& pairing_of_generator();

/// [scalar]point + addend; nothing if that is the point at infinity.
std::optional<Point> multiply(const Integer& scalar, const Point& point, const Point* addend = nullptr);

/// g^exponent in PF_p, for an exponent below q.
Fp power_of_g(const Integer& exponent);

/// A table for a point of order q, with which multiplying it takes 32 doublings and not 1,021.
class Multiples {
 public:
  explicit Multiples(const Point& point);
  /// For a scalar below q.
  [[nodiscard]] std::optional<Point> times(const Integer& scalar) const;

 private:
  std::vector<Point> sums_;
};

/// The lines of Miller's algorithm for one point: the part of the pairing that does not depend on the other point.
class Pairing {
 public:
  /// Nothing unless the point has order q.
  static std::optional<Pairing> for_point(const Point& point);
  /// The Tate-Lichtenbaum pairing of RFC 6508 3.2, which is symmetric. Nothing for some points that are not of order q.
  [[nodiscard]] std::optional<Fp> with(const Point& other) const;
  /// The same pairing, in a form that takes three multiplications for a line and not five.
  [[nodiscard]] Pairing normalised() const;

  /// At the image of (x, y) its value is a*x + b + i*c*y. Once normalised it is a*x + b + i*y, and c holds a*b.
  struct Line {
    Fp a;
    Fp b;
    Fp c;
    bool is_tangent = false;
  };

 private:
  std::vector<Line> lines_;
  bool is_normalised_ = false;
};

}  // namespace mayday::sakke
