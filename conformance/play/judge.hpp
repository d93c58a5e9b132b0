#pragma once

#include "mayday/conformance/play/scene.hpp"

// Holding a message against a vector's test.
namespace mayday::conformance {

struct Mismatch {
  std::string expected;
  std::string actual;
};

/// Whether the message is the one that the test is about, right or wrong.
bool is_of_kind(const Record& record, const MessageTest& test, Scene& scene);

/// The first part of the test that the message does not meet.
std::optional<Mismatch> judge(const Record& record, const MessageTest& test, Scene& scene);

/// "INVITE", or "a 200 response to "invite"".
std::string describe_kind(const MessageTest& test);

bool matches_hex(std::string_view bytes, std::string_view pattern);

}  // namespace mayday::conformance
