#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "mayday/reference/base/address.hpp"

namespace mayday {

/// A length of time, or the time since the role was made.
using Time = std::chrono::milliseconds;

/// A datagram, or any piece of a stream.
struct Bytes {
  Flow flow;
  std::string data;
};

/// As an input, the connection has ended. As an output, it is to be ended once what was sent on it has left.
struct Close {
  Flow flow;
};

/// These bytes, one earlier output, could not be delivered.
struct Unreachable {
  Flow flow;
  std::string data;
};

/// A local event: a stimulus for the role, or an indication from it.
struct Signal {
  std::string name;
  std::map<std::string, std::string> values;
};

/// Nothing has happened but the passing of time.
struct Tick {};

using Input = std::variant<Tick, Bytes, Close, Unreachable, Signal>;
using Output = std::variant<Bytes, Close, Signal>;
using Outputs = std::vector<Output>;

/// A network element without sockets, clock or randomness of its own.
class Role {
 public:
  Role() = default;
  Role(const Role&) = delete;
  Role& operator=(const Role&) = delete;
  virtual ~Role() = default;

  /// Does what was due by `now`, which never goes back, and then takes the input.
  virtual Outputs handle(Time now, const Input& input) = 0;
  /// When the role next wants a Tick; nothing if it has no timer running.
  [[nodiscard]] virtual std::optional<Time> deadline() const = 0;
  /// Where its configuration has it listen.
  [[nodiscard]] virtual std::vector<Address> addresses() const = 0;
};

}  // namespace mayday
