#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mayday/reference/base/json_reader.hpp"

// What a vector can ask of a SIP message; docs/vectors.md gives the meanings. Strings may hold variables.
namespace mayday::conformance {

using MaybeText = std::optional<std::string>;

struct ParamTest {
  std::string name;
  bool present = true;
  std::optional<bool> has_value;
  MaybeText equals, starts_with, other_than;
};

struct ValueTest {
  MaybeText equals, starts_with, uri, at, name_space;
  std::vector<ParamTest> params, uri_params;
  std::vector<ValueTest> negated;  ///< None or one.
  std::vector<std::string> one_of;
  std::optional<std::int64_t> at_least, at_most;
};

struct FieldTest {
  std::string name;
  std::optional<bool> absent;
  std::optional<std::size_t> count;
  std::optional<ValueTest> first, last, one;
  std::optional<std::vector<ValueTest>> values;
  std::vector<ValueTest> any, none;
  MaybeText same_as;
};

struct StatusRange {
  int lowest;
  int highest;
  std::string text;
};

struct MessageTest {
  MaybeText method, answers, source;
  std::vector<StatusRange> status, not_status;
  std::optional<ValueTest> request_uri;
  std::vector<FieldTest> fields;
  std::vector<std::string> lines;
  MaybeText body_same_as;
  std::map<std::string, std::string> xml;
  std::optional<Transport> transport;
  std::optional<Json> passport;  ///< Whether there is an rph token, or what one has to be.
  std::optional<Json> mcptt;
  MaybeText aka;
  std::vector<std::string> body_contains, body_lacks;

  [[nodiscard]] bool is_for_response() const { return answers || !status.empty() || !not_status.empty(); }
};

MessageTest read_message_test(const Json& json);

MaybeText maybe_text(const Json& json);
std::optional<Transport> maybe_transport(const Json& json);
/// A string, or an array of strings.
std::vector<std::string> one_or_more_strings(const Json& json);

}  // namespace mayday::conformance
