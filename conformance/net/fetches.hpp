#pragma once

#include <future>
#include <list>

#include "mayday/reference/base/role.hpp"

namespace mayday::conformance {

/// Carries out a role's "fetch-certificate" indications, each on a thread of its own.
class Fetches {
 public:
  void start(const Signal& indication);
  /// The stimuli for those that have ended.
  std::vector<Signal> take_finished();
  [[nodiscard]] bool empty() const { return running_.empty(); }

 private:
  std::list<std::future<Signal>> running_;
  std::vector<Signal> refused_;
};

}  // namespace mayday::conformance
