#pragma once

#include "mayday/reference/ibcf/config.hpp"

namespace mayday::ibcf {

inline constexpr std::string_view private_indication = "P-Private-Network-Indication";

/// Removes what only the trust domain may state.
void screen_untrusted(sip::Message& message);
void screen_priority(sip::Message& message, const Neighbour& source);
/// Step 1A: whether every P-Private-Network-Indication names the source's private network.
bool is_indication_allowed(const sip::Message& message, const Neighbour& source);
/// All three, for a later message of a dialog.
void screen_subsequent(sip::Message& message, const Neighbour& source);

/// Whether a Route value has orig, in its URI or after it.
bool has_orig(std::string_view route);

}  // namespace mayday::ibcf
