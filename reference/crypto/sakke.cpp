#include "mayday/reference/crypto/sakke.hpp"

#include <atomic>
#include <mutex>

#include "mayday/reference/crypto/detail/sakke_curve.hpp"

namespace mayday::sakke {
namespace {

using arithmetic::Modulus;
using octets::sha256;

constexpr auto* no_key = "this identifier can have no key under this KMS";

/// Steps 1 to 5 of HashToIntegerRange (5.1), for a range that takes this many hash values.
Secret hash_to_blocks(std::initializer_list<std::string_view> text, std::size_t blocks) {
  const Secret a(sha256(text));
  std::string h(32, '\0');
  std::string v;
  v.reserve(32 * blocks);
  for (std::size_t i = 0; i < blocks; ++i) {
    h = sha256({h});
    v += Secret(sha256({h, a.view()})).view();
  }
  return Secret(std::move(v));
}

Integer exponent_for(const Secret& ssv, std::string_view identifier) {
  return Modulus(q()).reduce(Integer::of(hash_to_blocks({ssv.view(), identifier}, 4).view()));
}

/// The octets XOR HashToIntegerRange(w, 2^128). Leading zeros of w are hashed too.
std::string masked(std::string_view bytes, const Fp& w) {
  const auto hash = hash_to_blocks({Secret(w.bytes()).view()}, 1);
  std::string result(bytes);
  for (std::size_t i = 0; i < ssv_size; ++i) result[i] = static_cast<char>(result[i] ^ hash.view()[32 - ssv_size + i]);
  return result;
}

Result<Integer> read_master(const Secret& master) {
  auto z = Integer::of(master.view());
  if (BN_num_bits(z) < 2 || !z.is_below(q())) return Error{"the SAKKE master secret is not from 2 to q - 1"};
  return z;
}

/// A table that pays only if it is used several times, and so is not made for the first use.
template <class Table>
class FromSecondUse {
 public:
  const Table* get(auto make) {
    if (!used_.exchange(true)) return nullptr;
    std::call_once(made_, [&] { table_.emplace(make()); });
    return &*table_;
  }

 private:
  std::atomic<bool> used_ = false;
  std::once_flag made_;
  std::optional<Table> table_;
};

}  // namespace

struct PublicKey::Data {
  Point z;
};

struct Recipient::Data {
  std::string identifier;
  Point base;  ///< [b]P + Z.
  FromSecondUse<Multiples> multiples;

  std::optional<Point> times(const Integer& r) {
    const auto* const table = multiples.get([this] { return Multiples(base); });
    return table != nullptr ? table->times(r) : multiply(r, base);
  }
};

struct ReceiverKey::Data {
  std::shared_ptr<Recipient::Data> owner;
  Pairing pairing;
  FromSecondUse<Pairing> normalised;
};

Result<PublicKey> PublicKey::parse(std::string_view bytes) {
  auto z = Point::of(bytes);
  if (!z) return Error{"the KMS's key Z " + z.error().message};
  if (multiply(q(), *z)) return Error{"the KMS's key Z is not of order q"};
  PublicKey key;
  key.data_ = std::make_shared<Data>(Data{std::move(*z)});
  return key;
}

Result<Recipient> Recipient::make(const PublicKey& kms, std::string_view identifier) {
  auto base = multiply(Modulus(q()).reduce(Integer::of(identifier)), generator(), &kms.data_->z);
  if (!base) return Error{no_key};
  Recipient recipient;
  recipient.data_ = std::make_shared<Data>();
  recipient.data_->identifier = identifier;
  recipient.data_->base = std::move(*base);
  return recipient;
}

Result<std::string> Recipient::encapsulate(const Secret& ssv) const {
  if (ssv.view().size() != ssv_size) return Error{"the key is not 16 octets long"};
  const auto r = exponent_for(ssv, data_->identifier);
  const auto point = data_->times(r);
  if (!point) return Error{"this key cannot be sent to this identifier"};
  return point->bytes() + masked(ssv.view(), power_of_g(r));
}

Result<ReceiverKey> ReceiverKey::parse(const Recipient& owner, const Secret& rsk) {
  const auto point = Point::of(rsk.view());
  if (!point) return Error{"the RSK " + point.error().message};
  auto pairing = Pairing::for_point(*point);
  if (!pairing) return Error{"the RSK is not of order q"};
  ReceiverKey key;
  key.data_ = std::make_shared<Data>();
  key.data_->owner = owner.data_;
  key.data_->pairing = std::move(*pairing);
  return key;
}

bool ReceiverKey::is_valid() const { return data_->pairing.with(data_->owner->base) == pairing_of_generator(); }

Result<Secret> ReceiverKey::decapsulate(std::string_view encapsulated) const {
  if (encapsulated.size() != encapsulated_size) {
    return Error{"the SAKKE data has " + std::to_string(encapsulated.size()) +
                 " octets, not the 273 of a 16-octet key"};
  }
  const auto point = Point::of(encapsulated.substr(0, encapsulated_size - ssv_size));
  if (!point) return Error{"the point R of the SAKKE data " + point.error().message};
  const auto* const quicker = data_->normalised.get([this] { return data_->pairing.normalised(); });
  if (const auto w = (quicker != nullptr ? *quicker : data_->pairing).with(*point)) {
    const Secret ssv(masked(encapsulated.substr(encapsulated_size - ssv_size), *w));
    if (data_->owner->times(exponent_for(ssv, data_->owner->identifier)) == *point) return ssv;
  }
  return Error{"the SAKKE data was not made for this identifier, or has been changed"};
}

Secret make_master_secret(Random& random) {
  while (true) {
    const Secret candidate(random.bytes(field_size));
    if (read_master(candidate)) return candidate;
  }
}

Result<std::string> public_key_of(const Secret& master) {
  const auto z = read_master(master);
  if (!z) return z.error();
  return multiply(*z, generator())->bytes();
}

Result<Secret> extract(const Secret& master, std::string_view identifier) {
  const auto z = read_master(master);
  if (!z) return z.error();
  const auto sum = Modulus(q()).add(Integer::of(identifier), *z);
  if (sum.is_zero()) return Error{no_key};
  return Secret(multiply(Modulus(q()).invert(sum), generator())->bytes());
}

}  // namespace mayday::sakke
