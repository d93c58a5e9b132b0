#pragma once

#include <array>
#include <map>
#include <memory>
#include <string>

#include "mayday/reference/sip/message.hpp"

namespace mayday::sip {

/// Whose request it is, when there is not room for all.
enum class Precedence : std::uint8_t { ordinary, priority, emergency };

/// What a request says of itself: an sos URN, an sos Contact, esnet or a PSAP callback make it an emergency, and any
/// other Resource-Priority gives it priority. Nothing has vouched for that.
Precedence claimed_precedence(const Message& request);
/// Whether it has one of those signs of an emergency other than the callback's, which any caller can write.
bool claims_emergency_service(const Message& request);

/// Counts one kind of state against its cap (project-defined).
///
/// An ordinary request is refused once all the state together reaches the cap. A priority or emergency request is
/// refused only once its own kind does, so neither can be crowded out by the other or by ordinary ones. Beyond the cap,
/// a quarter more is open to IP addresses that hold next to nothing, so that one flooding peer does not shut out all.
class Occupancy {
  using Counts = std::array<std::size_t, 3>;
  using Sources = std::map<std::string, Counts>;
  struct Tally {
    Counts all{};
    Sources by_source;
  };

 public:
  /// One piece of state, counted for as long as this lives.
  class Place {
   public:
    Place(Occupancy& occupancy, Precedence precedence, const std::string& source_ip);
    ~Place();
    Place(const Place&) = delete;
    Place& operator=(const Place&) = delete;

    [[nodiscard]] Precedence precedence() const { return precedence_; }
    [[nodiscard]] const std::string& source_ip() const { return source_->first; }

   private:
    std::shared_ptr<Tally> tally_;
    Precedence precedence_;
    Sources::iterator source_;
  };

  Occupancy() = default;
  /// A copy has the counts of that moment.
  Occupancy(const Occupancy& other) : tally_(std::make_shared<Tally>(*other.tally_)) {}
  Occupancy& operator=(Occupancy other) {
    tally_.swap(other.tally_);
    return *this;
  }

  /// A place that a request and the dialog which it starts can share.
  std::shared_ptr<Place> take(Precedence precedence, const std::string& source_ip) {
    return std::make_shared<Place>(*this, precedence, source_ip);
  }
  [[nodiscard]] bool has_room(Precedence precedence, const std::string& source_ip, std::size_t cap) const;

 private:
  // Shared with the places: a role's transactions may hold some, and they outlast its other members.
  std::shared_ptr<Tally> tally_ = std::make_shared<Tally>();
};

/// How many early dialogs, and how many confirmed ones, a request that was admitted may have though there is no room.
/// An emergency call may meet an announcement before it meets the PSAP.
constexpr std::size_t forks_beyond_cap(Precedence precedence) { return precedence == Precedence::ordinary ? 1 : 4; }

/// Counts a dialog's BYE that is let in beyond the cap on transactions, unless it has had two: one may be challenged.
constexpr bool spend_bye(int& spent) {
  if (spent == 2) return false;
  ++spent;
  return true;
}

}  // namespace mayday::sip
