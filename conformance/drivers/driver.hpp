#pragma once

#include <boost/json/object.hpp>

#include "mayday/conformance/vectors/vector.hpp"

namespace mayday::conformance {

/// What a product says that it can do.
struct Declaration {
  std::string name;
  std::vector<std::string> roles;
  std::vector<std::string> codecs;
  std::vector<std::string> capabilities;
  std::optional<std::vector<std::string>> profiles;  ///< Any, if not given.
  std::map<std::string, std::vector<std::string>> readings;

  /// Everything that the reference has.
  static Declaration of_reference();
  /// Takes "profiles", "readings" and "capabilities".
  void read(const Json& json);
  /// Why the vector does not apply to this product, if it does not.
  [[nodiscard]] MaybeText rules_out(const Vector& vector) const;
  /// The scenario's profile with its readings, with the product's first choice for the others, and with its paths
  /// made absolute.
  [[nodiscard]] boost::json::object configuration_for(const Scenario& scenario) const;
};

/// The wall clock at which each scenario on virtual time starts: 15 January 2027, 08:00 UTC.
inline constexpr std::chrono::sys_seconds virtual_epoch{std::chrono::seconds(1'800'000'000)};

/// Where and how one scenario is played.
struct Stage {
  Cast cast;
  std::map<std::string, std::vector<std::string>> aliases;  ///< Host names that stand for an address's IP.
  std::map<std::string, std::string> send_to;  ///< The product address that a peer uses, if not the main one.
  Transport transport = Transport::udp;
  Timing timing;
  std::string unique;
  std::chrono::sys_time<Time> epoch = virtual_epoch;  ///< The wall clock when the driver's time is 0.
  bool product_is_reused = false;                     ///< The next scenario meets what this one leaves behind.
};

/// What a decoder made of an input: the decoded form, or why it refused.
using Decoded = Result<boost::json::object>;

/// The runner's way to a product. Flows are as the peers see them: `local` is the peer. An error means that the product
/// could not be driven, which is neither a pass nor a failure.
class Driver {
 public:
  virtual ~Driver() = default;

  [[nodiscard]] virtual std::string product_name() const = 0;
  virtual MaybeText reason_to_skip(const Vector& vector) = 0;

  virtual Result<Stage> begin(const Vector& vector, const Scenario& scenario) = 0;
  /// Here and from receive(), bytes without data on a connection stand for its end.
  virtual Failure send(const Bytes& bytes) = 0;
  virtual Failure stimulate(const Signal& stimulus) = 0;
  /// Reports bytes that a peer received as not delivered after all.
  virtual Failure bounce(const Bytes& bytes) = 0;
  /// What the product has sent, as soon as there is something; nothing once the time is `until`.
  virtual Result<std::vector<Bytes>> receive(Time until) = 0;
  [[nodiscard]] virtual Time now() const = 0;
  /// Called after each begin() that succeeded. An error overrules the scenario's verdict.
  virtual Failure end() = 0;

  virtual Result<Decoded> decode(const std::string& codec, const std::string& bytes) = 0;
};

}  // namespace mayday::conformance
