#pragma once

#include <functional>

#include "mayday/conformance/drivers/driver.hpp"
#include "mayday/conformance/play/outcome.hpp"
#include "mayday/conformance/run/known_failures.hpp"
#include "mayday/conformance/run/recorder.hpp"

namespace mayday::conformance {

enum class Verdict : std::uint8_t { pass, fail, skip, error, warn, known };

std::string_view name_of(Verdict verdict);

struct VectorResult {
  const Vector* vector;
  Verdict verdict;
  std::string reason;  ///< For a skip, an error, or a known failure that passed.
  Outcome outcome;
  std::chrono::duration<double> took{};
  Traffic traffic;  ///< If the options ask for it, and the vector did not pass.
};

struct Run {
  std::string product;
  bool strict = false;
  std::vector<VectorResult> results;

  [[nodiscard]] std::size_t count(Verdict verdict) const;
  /// 0 if all held, 1 if something failed, 2 if something could not be judged or nothing was.
  [[nodiscard]] int exit_status() const;
};

struct RunOptions {
  bool strict = false;
  KnownFailures known_failures;
  std::function<void(const Vector&)> before_each;
  std::function<void(const VectorResult&)> after_each;
  bool keep_traffic = false;
};

Run run_vectors(const std::vector<const Vector*>& vectors, Driver& driver, const RunOptions& options);

}  // namespace mayday::conformance
