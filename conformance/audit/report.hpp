#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mayday/spec/catalogue.hpp"

namespace mayday::audit {

/// How many violations of one requirement, and how many malformed messages, a report lists. The rest are counted.
inline constexpr std::size_t max_listed = 100;

/// Its texts are safe to show.
struct Violation {
  const spec::Requirement* requirement = nullptr;
  std::uint64_t frame = 0;            ///< The message that is wrong, or else the one that went unanswered.
  std::vector<std::uint64_t> frames;  ///< That one, and those that led to it.
  std::string sender;
  std::string call_id;
  std::string expected;
  std::string actual;
  bool fails = false;  ///< Otherwise it warns.
};

struct Verdict {
  const spec::Requirement* requirement = nullptr;
  std::uint64_t held = 0;
  std::uint64_t failed = 0;
  std::uint64_t warned = 0;
  std::uint64_t undecided = 0;  ///< The times that it came up, and the capture did not show enough.
  std::string reason;           ///< For the first of those.

  /// "violated", "held" or "not observed".
  [[nodiscard]] std::string_view status() const;
};

struct Report {
  std::string role;  ///< Empty if no role was judged.
  std::vector<std::string> node;
  bool strict = false;
  std::uint64_t frames = 0;
  std::uint64_t messages = 0;
  std::uint64_t node_messages = 0;
  std::uint64_t duplicates = 0;
  std::vector<Verdict> verdicts;
  std::vector<Violation> violations;  ///< By frame.
  std::vector<Violation> malformed;   ///< Messages that are not held against the node.
  std::uint64_t malformed_count = 0;
  std::vector<std::string> notes;
  std::vector<std::string> incomplete;  ///< Why the audit is empty or partial.
  bool damaged = false;                 ///< The file itself is invalid.

  /// 1 if something failed or the file is damaged, 2 if the audit is otherwise empty or partial, else 0.
  [[nodiscard]] int exit_status() const;
};

/// With `verbose`, it lists every violation that was kept, and every requirement that was not observed.
std::string text_report(const Report& report, bool verbose = false);
std::string json_report(const Report& report);

}  // namespace mayday::audit
