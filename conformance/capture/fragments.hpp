#pragma once

#include <map>

#include "mayday/conformance/capture/layers.hpp"
#include "mayday/conformance/capture/recent.hpp"

namespace mayday::capture {

/// Two packets that are the same and no further apart are one packet, captured twice.
inline constexpr Micros duplicate_window{20'000};

/// Puts fragmented IP packets together (RFC 791 3.2, RFC 8200 4.5). Where fragments overlap, the lower one counts.
class Fragments {
 public:
  /// A packet with its own copy of the bytes.
  struct Whole {
    std::string addresses;
    std::uint32_t protocol = 0;
    std::uint32_t id = 0;
    Stamp stamp;
    std::string bytes;
    bool complete = false;  ///< Otherwise `bytes` are what there is of its start.

    [[nodiscard]] Packet packet() const;
  };

  /// The packet, if this fragment completes it.
  std::optional<Whole> add(const Packet& fragment, Stamp stamp);
  /// The packets that have waited too long, or all that are waiting.
  std::vector<Whole> give_up(std::optional<Micros> now);

 private:
  struct Partial {
    Whole whole;
    std::map<std::size_t, std::string> waiting;  ///< By offset: what does not yet join on to the start.
    std::size_t waiting_bytes = 0;
    std::optional<std::size_t> size;
  };

  std::vector<Whole> abandoned_;
  Recent<Partial> partial_{std::chrono::seconds(30), 16 * mebibyte, [this](Partial& one, bool /*crowded_out*/) {
                             if (!one.whole.complete) abandoned_.push_back(std::move(one.whole));
                           }};
};

}  // namespace mayday::capture
