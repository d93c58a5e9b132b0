#include "mayday/conformance/report/digest.hpp"

#include <fstream>
#include <set>
#include <sstream>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/octets.hpp"

namespace mayday::conformance {

std::string digest_of(std::string_view bytes) { return to_hex(octets::sha256({bytes})); }

// Not by read_file, since a report may be larger than the limit on what people give us.
std::optional<std::string> digest_of_file(const std::filesystem::path& path) {
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) return std::nullopt;
  const std::ifstream file(path, std::ios::binary);
  if (!file) return std::nullopt;
  std::ostringstream content;
  content << file.rdbuf();
  return digest_of(content.view());
}

std::optional<std::string> digest_of_vectors(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_directory(path, error)) return digest_of_file(path);
  std::set<std::string> names;
  for (std::filesystem::recursive_directory_iterator at(path, error), end; !error && at != end; at.increment(error)) {
    const auto kind = at->path().extension();
    if (kind == ".json" || kind == ".pem" || kind == ".key") names.insert(at->path().lexically_relative(path).string());
  }
  if (error) return std::nullopt;
  std::string listing;
  for (const auto& name : names) {
    const auto digest = digest_of_file(path / name);
    if (!digest) return std::nullopt;
    listing.append(*digest).append("  ./").append(name).append("\n");
  }
  return digest_of(listing);
}

}  // namespace mayday::conformance
