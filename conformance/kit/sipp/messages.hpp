#pragma once

#include "mayday/conformance/kit/sipp/script.hpp"
#include "mayday/conformance/play/scene.hpp"

namespace mayday::conformance::sipp {

/// Writes the peers' messages for SIPp. The runner's own composer makes them, from imagined messages of the product
/// whose fields are stand-ins; each stand-in that ends up in a message becomes a variable that SIPp fills in.
class Messages {
 public:
  explicit Messages(Scene& scene) : scene_(scene) {}

  /// Adds to the scene a message that `peer` gets: the request `origin` as it was passed on, or a response to it.
  const Record& imagine(Reception& reception, const std::string& peer, const Record& origin);
  /// Gives a meaning to the step's variables that name fields of imagined messages.
  Failure prepare(const Step& step);
  /// Adds a composed message to the scene.
  const Record& add(Record composed);
  /// A message of the scene as the text of a <send>.
  Result<std::string> text_of(const Record& sent);
  /// The text with the vector's variables in place of what stands for them.
  [[nodiscard]] std::string as_written(std::string text) const;
  /// Null for a message that a peer sent.
  Reception* reception_of(const Record& record) const;

 private:
  struct StandIn {
    std::string text;
    std::string replacement;
    const Record* owner;
    std::vector<Match> captures;
    bool needs_route = false;
  };

  void stand_in_for_value(const Record& owner, const std::string& field);
  void stand_in_for_lines(const Record& owner, const std::string& field);
  Failure define(const std::string& variable);
  Failure use(StandIn& stand_in, const std::string& peer);

  Scene& scene_;
  std::map<const Record*, Reception*> receptions_;
  std::vector<StandIn> stand_ins_;
  std::map<std::string, const Record*> route_of_;  ///< By peer.
  std::map<std::string, std::string> variables_;   ///< By what stands for them.
  std::vector<std::string> calls_;
};

}  // namespace mayday::conformance::sipp
