#pragma once

#include <array>
#include <map>
#include <string>

#include "mayday/reference/sip/message.hpp"

namespace mayday::sip {

/// Whose request it is, when there is not room for all.
enum class Precedence : std::uint8_t { ordinary, priority, emergency };

/// What a request says of itself: an sos URN, an sos Contact, esnet or a PSAP callback make it an emergency, and any
/// other Resource-Priority gives it priority. Nothing has vouched for that.
Precedence claimed_precedence(const Message& request);

/// Counts one kind of state against its cap (project-defined).
///
/// An ordinary request is refused once all the state together reaches the cap. A priority or emergency request is
/// refused only once its own kind does, so neither can be crowded out by the other or by ordinary ones. Beyond the cap,
/// a quarter more is open to IP addresses that hold next to nothing, so that one flooding peer does not shut out all.
class Occupancy {
  using Counts = std::array<std::size_t, 3>;
  using Sources = std::map<std::string, Counts>;

 public:
  /// One piece of state, counted for as long as this lives. The Occupancy has to outlive it.
  class Place {
   public:
    Place(Occupancy& occupancy, Precedence precedence, const std::string& source_ip);
    ~Place();
    Place(const Place&) = delete;
    Place& operator=(const Place&) = delete;

    [[nodiscard]] Precedence precedence() const { return precedence_; }

   private:
    Occupancy& occupancy_;
    Precedence precedence_;
    Sources::iterator source_;
  };

  [[nodiscard]] bool has_room(Precedence precedence, const std::string& source_ip, std::size_t cap) const;

 private:
  Counts all_{};
  Sources by_source_;
};

}  // namespace mayday::sip
