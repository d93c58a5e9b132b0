#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace mayday::cli {

struct AuditArguments {
  std::string capture;
  std::string config;
  std::string role;
  std::vector<std::string> node;
  std::string format = "text";
  std::string output;
  std::optional<std::int64_t> now;
  bool strict = false;
  bool complete = false;
  bool verbose = false;
};
int audit_capture(const AuditArguments& arguments);

}  // namespace mayday::cli
