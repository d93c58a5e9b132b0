#include "mayday/reference/crypto/detail/sakke_curve.hpp"

#include <functional>

#include "mayday/reference/base/text.hpp"

namespace mayday::sakke {
namespace {

using Line = Pairing::Line;

// RFC 6509 A.
constexpr std::string_view px_hex =
    "53fc09ee332c29ad0a7990053ed9b52a2b1a2fd60aec69c698b2f204b6ff7cbfb5edb6c0f6ce2308ab10db9030b09e10"
    "43d5f22cdb9dfa55718bd9e7406ce8909760af765dd5bccb337c86548b72f2e1a702c3397a60de74a7c1514dba66910d"
    "d5cfb4cc80728d87ee9163a5b63f73ec80ec46c4967e0979880dc8abeae63895";
constexpr std::string_view py_hex =
    "0a8249063f6009f1f9f1f0533634a135d3e82016029906963d778d821e141178f5ea69f4654ec2b9e7f7f5e5f0de55f6"
    "6b598ccf9a140b2e416cff0ca9e032b970dae117ad547c6ccad696b5b7652fe0ac6f1e80164aa989492d979fc5a4d5f2"
    "13515ad7e9cb99a980bdad5ad5bb4636adb9b5706a67dcde75573fd71bef16d7";
constexpr std::string_view g_hex =
    "66fc2a432b6ea392148f15867d623068c6a87bd1fb94c41e27fabe658e015a87371e94744c96feda449ae9563f8bc446"
    "cbfda85d5d00ef577072da8f541721beee0faed1828eab90b99dfb0138c7843355df0460b4a9fd74b4f1a32bcafa1ffa"
    "d682c033a7942bcce3720f20b9b7b0403c8cae87b7a0042acde0fab36461ea46";

// The comb of Lim and Lee. A scalar is cut into 32 pieces of 32 bits, and the pieces into 4 groups of 8. For each group
// a table has an entry for every combination of one bit of each piece, other than all zeros.
constexpr int piece_bits = 32;
constexpr int groups = 4;
constexpr int teeth = 8;
constexpr int entries = (1 << teeth) - 1;

/// The element times 1, 2^32, 2^64 and so on.
template <class Element>
std::vector<Element> spaced(Element element, auto double_it) {
  std::vector<Element> all{element};
  while (all.size() < std::size_t{groups} * teeth) {
    for (int i = 0; i < piece_bits; ++i) double_it(element);
    all.push_back(element);
  }
  return all;
}

template <class Sum, class Element>
std::vector<Sum> comb(const std::vector<Element>& elements, auto add) {
  std::vector<Sum> table;
  for (std::size_t i = 0; i < elements.size(); ++i) {
    const auto first = i / teeth * entries;
    const auto end = table.size();
    add(table.emplace_back(), elements[i]);
    for (auto earlier = first; earlier < end; ++earlier) add(table.emplace_back(Sum(table[earlier])), elements[i]);
  }
  return table;
}

/// Calls `add` with indexes into such a table.
void run_comb(const Integer& scalar, auto double_it, auto add) {
  for (int bit = piece_bits - 1; bit >= 0; --bit) {
    double_it();
    for (int group = 0; group < groups; ++group) {
      int bits = 0;
      for (int tooth = 0; tooth < teeth; ++tooth)
        bits |= BN_is_bit_set(scalar, (group * teeth + tooth) * piece_bits + bit) << tooth;
      if (bits != 0) add(group * entries + bits - 1);
    }
  }
}

/// The digits -1, 0 and 1 of the non-adjacent form, the most significant first: each is a bit of 3n less that of n.
std::vector<int> signed_digits(const Integer& number) {
  Integer triple(number);
  octets::must(BN_mul_word(triple, 3) == 1);
  std::vector<int> digits;
  for (int bit = BN_num_bits(triple) - 1; bit > 0; --bit)
    digits.push_back(BN_is_bit_set(triple, bit) - BN_is_bit_set(number, bit));
  return digits;
}

Point negative(const Point& point) { return {point.x, Fp() - point.y}; }

/// The point (x/z^2, y/z^3), or the one at infinity if z is zero. Each operation can give the line that it drew.
struct Jacobian {
  Fp x;
  Fp y;
  Fp z;

  void double_it(Line* tangent = nullptr) {
    const auto zz = z * z;
    const auto two_yy = twice(y * y);
    auto slope = (x - zz) * (x + zz);
    slope = twice(slope) + slope;
    z = twice(std::move(z) * y);
    if (tangent != nullptr) *tangent = {slope * zz, slope * x - two_yy, z * zz, true};
    auto s = twice(std::move(x) * two_yy);
    x = slope * slope - s - s;
    y = (std::move(s) - x) * slope - twice(two_yy * two_yy);
  }

  void add(const Point& point, Line* chord = nullptr) {
    if (z.is_zero()) {
      *this = {point.x, point.y, Fp::one()};
      return;
    }
    const auto zz = z * z;
    const auto run = point.x * zz - x;
    const auto rise = point.y * zz * z - y;
    if (run.is_zero() && rise.is_zero()) {
      double_it();
      return;
    }
    z = std::move(z) * run;
    if (chord != nullptr) *chord = {rise, rise * point.x - point.y * z, z};
    auto square = run * run;
    auto v = std::move(x) * square;
    const auto cube = std::move(square) * run;
    x = rise * rise - cube - v - v;
    y = (std::move(v) - x) * rise - y * cube;
  }

  [[nodiscard]] Point scaled(const Fp& z_inverse) const {
    const auto square = z_inverse * z_inverse;
    return {x * square, y * square * z_inverse};
  }

  [[nodiscard]] std::optional<Point> affine() const {
    if (z.is_zero()) return std::nullopt;
    return scaled(z.inverse());
  }
};

/// The inverses of one member of each item, for the price of one inversion. None is zero.
template <class Item>
std::vector<Fp> inverses_of(const std::vector<Item>& items, Fp Item::* member) {
  std::vector<Fp> products{Fp::one()};
  for (const auto& item : items) products.push_back(products.back() * item.*member);
  auto inverse = products.back().inverse();
  products.pop_back();
  for (auto i = items.size(); i-- > 0;) {
    products[i] = std::move(products[i]) * inverse;
    inverse = std::move(inverse) * items[i].*member;
  }
  return products;
}

std::vector<Point> all_affine(const std::vector<Jacobian>& points) {
  const auto inverses = inverses_of(points, &Jacobian::z);
  std::vector<Point> result;
  result.reserve(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) result.push_back(points[i].scaled(inverses[i]));
  return result;
}

}  // namespace

Result<Point> Point::of(std::string_view bytes) {
  if (bytes.size() != 1 + 2 * field_size || bytes[0] != 4) return Error{"is not 04 and two coordinates of 128 octets"};
  auto x = Fp::of(bytes.substr(1, field_size));
  auto y = Fp::of(bytes.substr(1 + field_size));
  if (!x || !y) return Error{"has a coordinate that is not below p"};
  if (*y * *y != *x * *x * *x - twice(*x) - *x) return Error{"is not on the curve"};
  return Point{std::move(*x), std::move(*y)};
}

const Point& generator() {
  static const Point point{*Fp::of(*from_hex(px_hex)), *Fp::of(*from_hex(py_hex))};
  return point;
}

const Fp& pairing_of_generator() {
  static const Fp g = *Fp::of(*from_hex(g_hex));
  return g;
}

std::optional<Point> multiply(const Integer& scalar, const Point& point, const Point* addend) {
  const auto opposite = negative(point);
  Jacobian sum;
  for (const int digit : signed_digits(scalar)) {
    sum.double_it();
    if (digit != 0) sum.add(digit > 0 ? point : opposite);
  }
  if (addend != nullptr) sum.add(*addend);
  return sum.affine();
}

Fp power_of_g(const Integer& exponent) {
  static const auto table = [] {
    const auto powers = spaced(Projective{Fp::one(), pairing_of_generator()}, std::mem_fn(&Projective::square));
    const auto products = comb<Projective>(powers, std::mem_fn(&Projective::multiply));
    auto ratios = inverses_of(products, &Projective::imaginary);
    for (std::size_t i = 0; i < ratios.size(); ++i) ratios[i] = ratios[i] * products[i].real;
    return ratios;
  }();
  Projective power;
  run_comb(exponent, [&] { power.square(); }, [&](int entry) { power.multiply_by_i_plus(table[entry]); });
  return *power.representative();
}

Multiples::Multiples(const Point& point) {
  const auto points = spaced(Jacobian{point.x, point.y, Fp::one()}, [](Jacobian& one) { one.double_it(); });
  sums_ = all_affine(comb<Jacobian>(all_affine(points), [](Jacobian& sum, const Point& one) { sum.add(one); }));
}

std::optional<Point> Multiples::times(const Integer& scalar) const {
  Jacobian sum;
  run_comb(scalar, [&] { sum.double_it(); }, [&](int entry) { sum.add(sums_[entry]); });
  return sum.affine();
}

// The loop of RFC 6508 3.2 over q - 1, with signed digits. The vertical lines that they would add lie in F_p.
std::optional<Pairing> Pairing::for_point(const Point& point) {
  Integer order(q());
  octets::must(BN_sub_word(order, 1) == 1);
  const auto digits = signed_digits(order);
  const auto opposite = negative(point);
  Pairing pairing;
  Jacobian sum{point.x, point.y, Fp::one()};
  for (auto digit = digits.begin() + 1; digit != digits.end(); ++digit) {
    sum.double_it(&pairing.lines_.emplace_back());
    if (*digit != 0) sum.add(*digit > 0 ? point : opposite, &pairing.lines_.emplace_back());
  }
  sum.add(point);
  if (!sum.z.is_zero()) return std::nullopt;
  return pairing;
}

Pairing Pairing::normalised() const {
  const auto inverses = inverses_of(lines_, &Line::c);
  Pairing result;
  result.is_normalised_ = true;
  for (std::size_t i = 0; i < lines_.size(); ++i) {
    const auto a = lines_[i].a * inverses[i];
    const auto b = lines_[i].b * inverses[i];
    result.lines_.push_back({a, b, a * b, lines_[i].is_tangent});
  }
  return result;
}

std::optional<Fp> Pairing::with(const Point& other) const {
  if (other.y.is_zero()) return std::nullopt;
  const auto over_y = is_normalised_ ? other.y.inverse() : Fp();
  const auto x_over_y = other.x * over_y;
  const auto product = x_over_y * over_y;
  Projective value;
  for (const auto& line : lines_) {
    if (line.is_tangent) value.square();
    if (is_normalised_) {
      // a*x/y + b/y in one multiplication, by Winograd's identity for inner products.
      value.multiply_by_i_plus((line.a + over_y) * (line.b + x_over_y) - line.c - product);
    } else {
      value.multiply({line.a * other.x + line.b, line.c * other.y});
    }
  }
  // The cofactor (p + 1)/q is 4.
  value.square();
  value.square();
  return value.representative();
}

}  // namespace mayday::sakke
