#pragma once

#include <unordered_map>

#include <boost/json/value.hpp>

#include "mayday/conformance/play/outcome.hpp"
#include "mayday/statemachines/catalogue.hpp"

// What assets/ladder.js and assets/machine.js draw from.
namespace mayday::conformance {

/// The messages of one page. Most of their lines stand in many of them, so each is kept once.
class MessagePool {
 public:
  /// A scenario's "ladder", or a codec vector's "inputs".
  void describe(const Vector& vector, const std::vector<Arrow>& transcript, boost::json::object& into);
  [[nodiscard]] const boost::json::array& lines() const { return lines_; }

 private:
  /// "size", and "lines" as indexes: of its text, or of its dump if it is binary.
  boost::json::object message(std::string_view bytes, std::string_view caption);

  boost::json::array lines_;
  std::unordered_map<std::string, std::size_t> index_;
};

boost::json::object machine_data(const machines::ListedTable& listed);

}  // namespace mayday::conformance
