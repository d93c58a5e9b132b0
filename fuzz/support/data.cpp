#include "support/data.hpp"

#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

namespace mayday::fuzz {

std::string data_path(std::string_view path) {
  static const auto root = [] {
    std::error_code error;
    auto copy = std::filesystem::read_symlink("/proc/self/exe", error).parent_path() / "fuzz-data";
    return std::filesystem::is_directory(copy, error) ? copy : MAYDAY_SOURCE;
  }();
  return (root / path).string();
}

Result<std::string> read_test_key(const std::string& path) {
  static const auto keys = [] {
    std::map<std::string, std::string> all;
    for (const auto& file : std::filesystem::directory_iterator(data_path("vectors/keys")))
      all[file.path().filename().string()] = (std::ostringstream() << std::ifstream(file.path()).rdbuf()).str();
    return all;
  }();
  const auto found = keys.find(path.substr(path.rfind('/') + 1));
  if (found == keys.end()) return Error{path + ": there is no such test key"};
  return found->second;
}

}  // namespace mayday::fuzz
