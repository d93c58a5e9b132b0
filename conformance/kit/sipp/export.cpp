#include "mayday/conformance/kit/sipp/export.hpp"

#include <fmt/format.h>

#include "mayday/conformance/drivers/wire_driver.hpp"
#include "mayday/conformance/kit/sipp/limits.hpp"
#include "mayday/conformance/kit/sipp/translate.hpp"
#include "mayday/conformance/report/embedded.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance::sipp {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view general_limits = R"(# What became of each vector. In every scenario:
# - Any deviation fails, as with mayday run --strict.
# - The order of messages is checked only against the peer's own sending. Peers keep their turns by pauses.
# - The product has to keep the Call-ID and CSeq of a request, as a proxy does, and must not fold the lines that are checked.
# - A class of status codes stands for the codes in common use.
# - A URI may have parameters beyond those that the vector's has. Escapes in it are not undone.
# - Where the product may choose a peer, it has to choose exactly one.
# - Whether a message is well-formed is not checked, and nothing is cleaned up.
)";

/// Names end up in paths, and as words in what the script reads.
bool is_safe_path(std::string_view path) {
  const auto plain = [](char c) {
    return is_digit(c) || (lower(c) >= 'a' && lower(c) <= 'z') || contains(std::string_view("-_.+/"), c);
  };
  return std::ranges::all_of(path, plain) &&
         std::ranges::none_of(split(path, '/'), [](auto part) { return part.empty() || part.starts_with('.'); });
}

/// As /proc/net/udp shows a bound socket on a little-endian machine.
std::string kernel_form(const Address& address) {
  auto bytes = ip_bytes(address);
  for (auto word = bytes.begin(); word != bytes.end(); word += 4) std::reverse(word, word + 4);
  return fmt::format("{}:{:04x}", to_hex(bytes), address.port);
}

std::string plan_for(const Translation& translation, const Stage& stage, const std::string& role) {
  const auto& product = stage.cast.product.at(role);
  const auto limit = std::chrono::ceil<std::chrono::seconds>(translation.length + 3 * stage.timing.patience);
  auto text = fmt::format("{} {} {} {:.3f}\n", product.ip, product.port, limit.count(),
                          std::chrono::duration<double>(stage.timing.quiet).count());
  // The callers come last, so that the others are listening by then.
  for (const bool callers : {false, true}) {
    for (const auto& [peer, part] : translation.parts) {
      if ((part.duty == Part::Duty::calls) != callers) continue;
      const auto& address = stage.cast.peers.at(peer);
      const auto& to = stage.send_to.contains(peer) ? stage.cast.product.at(stage.send_to.at(peer)) : product;
      text += fmt::format("{} {} {} {} {} {}\n",
                          std::array{"calls", "answers", "one-of", "silent"}.at(static_cast<std::size_t>(part.duty)),
                          peer, address.ip, address.port, kernel_form(address), to.text());
    }
  }
  return text;
}

struct Exported {
  std::map<std::string, std::string> files;
  std::vector<std::string> unchecked;
  bool assumes_order = false;
};

Result<Exported> files_for(const Vector& vector, const ExportOptions& options) {
  if (options.target) {
    if (const auto reason = WireDriver(*options.target).reason_to_skip(vector)) return Error{*reason};
    if (!contains(options.target->transports, Transport::udp))
      return Error{"the target does not list the transport udp"};
  }
  if (const auto reason = beyond_sipp(vector)) return Error{*reason};
  const auto& scenario = *vector.scenario();
  auto target = options.target.value_or(Target{{.roles = {scenario.role}}, {.cast = scenario.cast}});
  auto& stage = target.stage;
  for (auto& [peer, address] : stage.cast.peers) {
    if (address.port == 0) address.port = scenario.cast.peers.at(peer).port;
  }
  const auto configuration = configuration_for(target, scenario, stage.cast);
  if (configuration.find("transport=tcp") != std::string::npos) return Error{needs_tcp};
  Choices choices{.in_order = options.in_order};
  for (const auto& [peer, address] : stage.cast.peers) {
    if (configuration.find(address.text()) != std::string::npos) choices.configured.push_back(peer);
  }
  const auto translation = translate(vector, stage, choices);
  if (!translation) return translation.error();

  Exported exported{{{"config.json", configuration}, {"profile.txt", scenario.profile + "\n"}}};
  for (const auto& [peer, part] : translation->parts) {
    if (!stage.cast.peers.contains(peer)) return Error{"it expects a message at an address of the product"};
    if (!is_safe_path(vector.id + "/" + peer)) return Error{"its id or a peer's name cannot be the name of a file"};
    exported.files[peer + ".xml"] = part.xml;
  }
  exported.assumes_order = translation->assumes_order;
  exported.files["peers.txt"] = plan_for(*translation, stage, scenario.role);
  for (const auto& what : translation->unchecked) {
    exported.unchecked.push_back(printable(what, 400));
    exported.files["not-checked.txt"] += exported.unchecked.back() + "\n";
  }
  return exported;
}

Failure write_files(const fs::path& folder, const std::map<std::string, std::string>& files) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) return Error{fmt::format("{}: {}", folder.string(), error.message())};
  for (const auto& [name, content] : files) {
    if (auto failure = write_file(folder / name, content)) return failure;
  }
  return {};
}

}  // namespace

Result<ExportSummary> export_vectors(const std::vector<const Vector*>& vectors, const ExportOptions& options) {
  std::error_code error;
  if (fs::exists(options.folder, error) &&
      !(fs::is_directory(options.folder, error) && fs::is_empty(options.folder, error)))
    return Error{fmt::format("{} is in the way: name a new or empty folder", options.folder.string())};
  ExportSummary summary;
  std::string report(general_limits);
  std::string list;
  for (const auto* const vector : vectors) {
    const auto exported = files_for(*vector, options);
    if (!exported) {
      const auto reason = printable(exported.error().message, 400);
      ++summary.left_out[reason];
      report += fmt::format("left out {}: {}\n", printable(vector->id), reason);
      continue;
    }
    if (auto failure = write_files(options.folder / vector->id, exported->files)) return *failure;
    ++(exported->unchecked.empty() ? summary.whole : summary.in_part);
    list += vector->id + "\n";
    report += fmt::format("exported {}\n", vector->id);
    if (exported->assumes_order) report += "  assumes: the product chooses among its peers as the reference does\n";
    for (const auto& what : exported->unchecked) report += fmt::format("  not checked: {}\n", what);
  }
  const std::string script(embedded_sipp_script());
  if (auto failure = write_files(options.folder, {{"report.txt", report}, {"vectors.txt", list}, {"run.sh", script}}))
    return *failure;
  fs::permissions(options.folder / "run.sh", fs::perms::owner_exec | fs::perms::group_exec | fs::perms::others_exec,
                  fs::perm_options::add, error);
  if (error) return Error{fmt::format("{}: {}", (options.folder / "run.sh").string(), error.message())};
  return summary;
}

}  // namespace mayday::conformance::sipp
