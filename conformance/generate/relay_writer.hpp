#pragma once

#include "mayday/conformance/generate/proxy_writer.hpp"

namespace mayday::conformance {

/// Writes the steps that one party sees of a run of the relay area's models.
class RelayWriter {
 public:
  using Message = machines::check::Message;

  virtual ~RelayWriter() = default;
  virtual boost::json::object write(const machines::check::TimedRun& run) = 0;

 protected:
  /// Fills in what a message is about, for `add`: @ue, @id, @user, @group, @ssrc, @status and @method.
  void enter(const Message& message);
  /// Adds a step, or each of an array of them, from JSON text. @NAME stands for the value of that name.
  void add(std::string steps);
  void set(const std::string& name, std::string value) { values_["@" + name] = std::move(value); }
  /// A test of which attributes an INFO's body has.
  static std::string delivery_test(std::initializer_list<std::pair<std::string_view, bool>> attributes);
  /// Forbids further requests and datagrams, and gives the scenario.
  boost::json::object finish(std::string_view role, std::string_view profile, const std::vector<std::string>& methods,
                             const std::vector<std::string>& datagrams);

  /// Counted so far: the packets that the server sent, its bearers, and the relay's layer-2 group ids.
  int packets = 0;
  int bearers = 0;
  std::map<std::string, int> ids;

 private:
  std::map<std::string, std::string> values_;
  boost::json::array steps_;
};

boost::json::object as_seen_by_relay(const machines::check::TimedRun& run);
boost::json::object as_seen_by_server(const machines::check::TimedRun& run);
boost::json::object as_seen_by_ue(const machines::check::TimedRun& run, const std::string& ue);

}  // namespace mayday::conformance
