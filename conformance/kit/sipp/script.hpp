#pragma once

#include <set>
#include <string>
#include <vector>

#include "mayday/reference/base/role.hpp"

// What one SIPp process does, before it is written as XML.
namespace mayday::conformance::sipp {

/// An `ereg` action: a POSIX extended regular expression, in which \r, \n and \t stand for those characters.
struct Match {
  enum class Demand : std::uint8_t { nothing, present, absent };

  std::string source;  ///< A variable; empty for the whole message.
  std::string pattern;
  Demand demand = Demand::present;
  std::string assign_to = "_";  ///< Variables for the whole match and its groups, with commas between.
  std::string comment;
};

/// A kind of message that a peer waits for, or that must not come.
struct Reception {
  static constexpr std::string_view any_method = ".*";

  std::string name;  ///< Starts the names of its variables.
  std::string caption;
  std::string method;  ///< Of a request; empty for a response.
  std::set<int> codes;
  std::vector<Match> matches;
  bool keeps_route = false;  ///< [routes] and [next_url] come from it.

  [[nodiscard]] bool shares_method(const Reception& other) const {
    return !method.empty() && !other.method.empty() &&
           (method == other.method || method == any_method || other.method == any_method);
  }
};

/// A message to send; or messages to take in any order; or, with neither, a time to let pass.
struct Turn {
  std::string caption;
  std::string message;
  std::vector<const Reception*> expected;
  std::vector<Reception> forbidden;
  Time time{};  ///< How long to wait, at most or exactly.
};

/// A scenario file. Without turns but one that only forbids, the peer watches until it is stopped.
std::string to_xml(const std::string& title, const std::vector<Turn>& turns);

}  // namespace mayday::conformance::sipp
