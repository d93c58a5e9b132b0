#pragma once

#include <optional>
#include <string>
#include <string_view>

// RFC 7515 2: the URL-safe alphabet, without padding.
namespace mayday::passport {

std::string to_base64url(std::string_view bytes);
/// Takes only what to_base64url gives, so that no bytes have two spellings.
std::optional<std::string> from_base64url(std::string_view text);

}  // namespace mayday::passport
