#pragma once

#include <filesystem>
#include <optional>
#include <string>

// SHA-256, in hexadecimal. There is none of what cannot be read.
namespace mayday::conformance {

std::string digest_of(std::string_view bytes);
std::optional<std::string> digest_of_file(const std::filesystem::path& path);
/// Of a file; or, for a folder, of what sha256sum prints for its .json, .pem and .key files in the order of their
/// paths.
std::optional<std::string> digest_of_vectors(const std::filesystem::path& path);

}  // namespace mayday::conformance
