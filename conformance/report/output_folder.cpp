#include "mayday/conformance/report/output_folder.hpp"

#include <cstring>
#include <fstream>
#include <set>

#include <fmt/core.h>
#include <unistd.h>

#include "mayday/conformance/report/digest.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

namespace fs = std::filesystem;

// Each line is a digest, two spaces and a name, as sha256sum has them.
constexpr std::string_view ledger_name = ".mayday-files";
constexpr std::string_view unfinished_name = ".mayday-unfinished";

Error cannot_write(const fs::path& path, std::string_view cause) {
  return {fmt::format("{}: cannot write: {}", path.string(), cause)};
}

bool is_there(const fs::path& path) {
  std::error_code error;
  return fs::exists(fs::symlink_status(path, error));
}

// The folder may have come from someone else, so its ledger is not trusted to stay within it.
std::set<std::string> our_files(const fs::path& root) {
  std::set<std::string> names;
  std::error_code error;
  const auto real_root = fs::canonical(root, error);
  std::ifstream ledger(root / ledger_name);
  for (std::string digest, name; ledger >> digest >> name;) {
    const auto path = real_root / name;
    const bool within = fs::path(name).is_relative() && fs::canonical(path, error) == path;
    if (within && digest_of_file(path) == digest) names.insert(name);
  }
  return names;
}

Failure check_place(const fs::path& path, bool is_ours) {
  if (!is_ours && is_there(path))
    return cannot_write(path, "it is not as mayday left it; move it away, or name another folder");
  const auto folder = path.parent_path();
  std::error_code error;
  if (!is_there(folder)) return {};
  if (!fs::is_directory(folder, error)) return cannot_write(folder, "it is no folder");
  return access(folder.c_str(), W_OK | X_OK) == 0 ? Failure() : cannot_write(folder, std::strerror(errno));
}

}  // namespace

Result<OutputFolder> OutputFolder::claim(const fs::path& root, const std::vector<std::string>& names) {
  std::error_code error;
  fs::create_directories(root, error);
  if (error) return cannot_write(root, error.message());
  const auto ours = our_files(root);
  for (const auto& name : names) {
    if (auto failure = check_place(root / name, ours.contains(name))) return *failure;
  }
  for (const auto& name : ours) {
    fs::remove(root / name, error);
    if (error) return cannot_write(root / name, error.message());
    // This fails, as it should, while the folder has anything in it.
    if (const auto folder = fs::path(name).parent_path(); !folder.empty()) fs::remove(root / folder, error);
  }
  for (const auto name : {ledger_name, unfinished_name}) fs::remove(root / name, error);
  if (auto failure = write_file(root / ledger_name, "")) return *failure;
  return OutputFolder(root);
}

// A file appears only when it is whole and in the ledger, so that an interrupted run leaves none that the next refuses.
Failure OutputFolder::write(const std::string& name, std::string_view content) const {
  const auto path = root_ / name;
  if (auto failure = check_place(path, false)) return failure;
  if (auto failure = write_file(root_ / unfinished_name, content)) return failure;
  std::ofstream ledger(root_ / ledger_name, std::ios::app);
  if (!(ledger << digest_of(content) << "  " << name << '\n' << std::flush))
    return cannot_write(root_ / ledger_name, std::strerror(errno));
  std::error_code error;
  fs::create_directories(path.parent_path(), error);
  if (!error) fs::rename(root_ / unfinished_name, path, error);
  return error ? cannot_write(path, error.message()) : Failure();
}

std::string file_name_for(std::string_view id) {
  constexpr std::size_t longest = 200;
  const auto name = replace_all(id, "/", "_");
  return name.size() <= longest ? name : name.substr(0, longest) + "-" + digest_of(id).substr(0, 16);
}

}  // namespace mayday::conformance
