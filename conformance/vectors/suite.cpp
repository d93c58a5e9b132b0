#include "mayday/conformance/vectors/suite.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "mayday/conformance/support/files.hpp"

namespace mayday::conformance {
namespace {

namespace fs = std::filesystem;

Result<std::vector<fs::path>> json_files(const fs::path& root) {
  std::error_code error;
  if (!fs::is_directory(root, error)) return std::vector{root};
  std::vector<fs::path> files;
  for (fs::recursive_directory_iterator at(root, error), end; !error && at != end; at.increment(error)) {
    const auto& path = at->path();
    if (path.extension() == ".json" && !path.filename().string().starts_with('.')) files.push_back(path);
  }
  if (error) return Error{fmt::format("{}: {}", root.string(), error.message())};
  std::ranges::sort(files);
  return files;
}

std::map<std::string, Address> read_addresses(const Json& json) {
  std::map<std::string, Address> addresses;
  for (const auto& [name, address] : json.required().members()) addresses[name] = address.address();
  return addresses;
}

/// The content of some files and folders.
struct Shelf {
  Library library;
  std::vector<Json> vectors;

  Failure add(const fs::path& root) {
    const auto files = json_files(root);
    if (!files) return files.error();
    if (std::error_code error; fs::is_directory(root / "keys", error)) library.key_folders.push_back(root / "keys");
    for (const auto& path : *files) {
      const bool in_folder = path != root;
      if (in_folder && (path.filename() == "schema.json" || path.parent_path().filename() == "keys")) continue;
      const auto json = read_json_file(path.string());
      if (!json) return json.error();
      if (in_folder && path.parent_path().filename() == "profiles") {
        library.profiles.insert_or_assign(path.stem().string(), *json);
      } else if (in_folder && path.filename() == "peers.json") {
        add_casts(*json);
      } else {
        add_vector_file(*json);
      }
      if (auto failure = json->failure()) return failure;
    }
    return {};
  }

  void add_casts(const Json& json) {
    for (const auto& [role, cast] : json.members()) {
      cast.keys({"product", "peers"});
      library.casts[role] = {read_addresses(cast["product"]), read_addresses(cast["peers"])};
      cast["product"][role].required();
    }
  }

  void add_vector_file(const Json& json) {
    if (json["format"].integer(1, INT32_MAX) != 1) json["format"].complain("this version reads format 1 only");
    json.keys({"$schema", "format", "bodies", "fixtures", "vectors"});
    for (const auto& [key, entries] :
         {std::pair{"bodies", &library.bodies}, std::pair{"fixtures", &library.fixtures}}) {
      for (const auto& [name, entry] : json[key].members()) {
        const auto [first, added] = entries->emplace(name, entry);
        if (!added) entry.complain("this name is also defined at " + first->second.place());
      }
    }
    std::ranges::copy(json["vectors"].items(), std::back_inserter(vectors));
  }
};

}  // namespace

Result<Suite> load_suite(const fs::path& shipped, const std::vector<std::string>& own) {
  if (std::error_code error; !fs::is_directory(shipped, error)) {
    return Error{fmt::format("the vectors are not at {}; set MAYDAY_VECTORS to their folder", shipped.string())};
  }
  Shelf base;
  if (auto failure = base.add(shipped)) return *failure;
  Shelf chosen;
  for (const auto& path : own) {
    if (auto failure = chosen.add(path)) return *failure;
  }
  Suite suite{std::move(chosen.library)};
  suite.library.bodies.merge(base.library.bodies);
  suite.library.fixtures.merge(base.library.fixtures);
  suite.library.profiles.merge(base.library.profiles);
  suite.library.casts.merge(base.library.casts);
  std::ranges::copy(base.library.key_folders, std::back_inserter(suite.library.key_folders));

  std::map<std::string, Vector> by_id;
  for (const auto& json : own.empty() ? base.vectors : chosen.vectors) {
    auto vector = read_vector(json, suite.library);
    if (!vector) return vector.error();
    if (const auto first = by_id.find(vector->id); first != by_id.end()) {
      return Error{
          fmt::format("{}: the id {} is also used at {}", json.place(), vector->id, first->second.source.place())};
    }
    auto id = vector->id;
    by_id.emplace(std::move(id), std::move(*vector));
  }
  for (auto& entry : by_id) suite.vectors.push_back(std::move(entry.second));
  return suite;
}

}  // namespace mayday::conformance
