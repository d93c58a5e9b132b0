#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mayday/conformance/vectors/selection.hpp"

// Each command returns the exit status: 0 all held, 1 something failed or the input is invalid, 2 could not run.
namespace mayday::cli {

inline constexpr int failed = 1;
inline constexpr int could_not_run = 2;

/// Prints the error and returns `status`.
int complain(const Error& error, int status = could_not_run);
/// Prints to standard output; `status` if that works.
int print(std::string_view text, int status = 0);

struct RunArguments {
  conformance::Selection selection;
  std::vector<std::string> vectors;
  std::string adapter;
  double adapter_timeout = 5;
  std::string target;
  std::string known_failures;
  std::string format = "text";
  std::string output;
  bool list = false;
  bool strict = false;
  bool verbose = false;
  std::string report;
};
int run(const RunArguments& arguments);

struct ServeArguments {
  std::string role;
  std::string config;
  std::string control;
  std::optional<std::int64_t> now;
  bool verbose = false;
};
int serve(const ServeArguments& arguments);

struct CheckArguments {
  std::vector<std::string> models;
  std::vector<std::string> readings;
  std::vector<std::string> bounds;
  std::size_t max_states = 50'000'000;
  std::size_t max_memory_mib = 2048;
  std::string format = "text";
  std::string counterexamples;
  std::string promela;
  bool witnesses = false;
};
int check_models(const CheckArguments& arguments);
int diagram(const std::string& machine, const std::string& format);
int generate(const std::string& folder);

struct AssuranceArguments {
  std::vector<std::string> selectors;
  std::vector<std::string> vectors;
  std::string format = "text";
  bool verbose = false;
};
int trace(const AssuranceArguments& arguments);
int mutate(const AssuranceArguments& arguments);

int adapter();
int decode(const std::string& codec, const std::string& path);
int explain(const std::string& id, const std::vector<std::string>& vectors);

}  // namespace mayday::cli
