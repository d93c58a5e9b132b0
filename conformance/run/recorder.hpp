#pragma once

#include <utility>

#include "mayday/conformance/drivers/driver.hpp"

namespace mayday::conformance {

/// What passed between the peers and the product during one vector.
struct Traffic {
  /// A datagram or a piece of a stream. Without data, on a connection, it is the sender's end of that.
  struct Piece {
    Time at;
    Flow flow;  ///< `local` is the sender.
    std::string data;
  };
  std::chrono::sys_time<Time> epoch;  ///< The wall clock when `at` is 0.
  std::vector<Piece> pieces;
};

/// Another driver, with a note of all that is sent and received through it.
class Recorder : public Driver {
 public:
  explicit Recorder(Driver& driver) : driver_(driver) {}

  /// What has passed since this was last called.
  Traffic take() { return std::exchange(traffic_, {}); }

  [[nodiscard]] std::string product_name() const override { return driver_.product_name(); }
  MaybeText reason_to_skip(const Vector& vector) override { return driver_.reason_to_skip(vector); }
  Result<Stage> begin(const Vector& vector, const Scenario& scenario) override;
  Failure send(const Bytes& bytes) override;
  Failure stimulate(const Signal& stimulus) override { return driver_.stimulate(stimulus); }
  Failure bounce(const Bytes& bytes) override { return driver_.bounce(bytes); }
  Result<std::vector<Bytes>> receive(Time until) override;
  [[nodiscard]] Time now() const override { return driver_.now(); }
  Failure end() override { return driver_.end(); }
  Result<Decoded> decode(const std::string& codec, const std::string& bytes) override {
    return driver_.decode(codec, bytes);
  }

 private:
  Driver& driver_;
  Traffic traffic_;
};

}  // namespace mayday::conformance
