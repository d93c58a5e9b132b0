#pragma once

#include <set>

#include "mayday/conformance/generate/replay.hpp"

namespace mayday::conformance {

/// A model's message: a method or a status and a method, then words for what it holds.
struct Words {
  explicit Words(std::string_view what);
  [[nodiscard]] bool has(std::string_view word) const { return rest.contains(word); }

  std::string status;  ///< Empty for a request.
  std::string method;
  std::set<std::string, std::less<>> rest;
  std::vector<std::string> values;  ///< The words that are r-values.
};

/// Writes the steps that one proxy sees of a run: each message to it is sent, and each one from it expected. An area
/// says what its own words mean.
class ProxyWriter {
 public:
  explicit ProxyWriter(const machines::check::TimedRun& run)
      : run_(run), flags_(run.model().configuration(run.first_state())) {}
  virtual ~ProxyWriter() = default;

 protected:
  /// The party of the model that is the product, and the peer that sends it initial requests.
  boost::json::object write(const std::string& role, const std::string& caller, const std::string& profile,
                            const boost::json::object& settings);

  /// Adds to the header lines of a message that a peer sends, and may set "uri" or replace other members.
  virtual void compose(const Words& words, boost::json::object& send, boost::json::array& headers) = 0;
  /// Adds to the test of a message from the product.
  virtual void judge(const Words& words, boost::json::object& test, boost::json::object& headers) = 0;
  /// The peer that plays a party to which the product sends a request.
  [[nodiscard]] virtual std::string peer_for(const std::string& party) const = 0;
  /// A local event at the product, or a message between others.
  virtual void aside(const machines::check::Message& /*message*/) {}

  [[nodiscard]] bool has(const std::string& flag) const { return flags_.contains(flag); }
  /// Adds a step, or each of an array of them, from JSON text.
  void add(std::string_view steps);
  static boost::json::object only(std::string_view key, boost::json::value value);
  /// The test of a field that is absent if `value` is empty.
  static boost::json::object exactly(std::string_view value);

 private:
  void step(std::string_view kind, boost::json::value content) { steps_.emplace_back(only(kind, std::move(content))); }
  void send(const Words& words);
  void expect(const std::string& to, const Words& words);

  const machines::check::TimedRun& run_;
  std::map<std::string, std::string> flags_;
  std::string caller_;
  boost::json::array steps_;
  int count_ = 0;
  std::map<std::string, std::string> received_;   ///< By method, the label of the latest request to the product ...
  std::map<std::string, std::string> forwarded_;  ///< ... and of the latest that it forwarded.
  std::set<std::string> answers_;
  bool relaying_ = false;
  bool has_dialog_ = false;
};

}  // namespace mayday::conformance
