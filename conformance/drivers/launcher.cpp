#include "mayday/conformance/drivers/launcher.hpp"

#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <thread>

#include <fmt/core.h>

#include "mayday/conformance/net/network.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

constexpr Time vacancy_limit{5'000};
constexpr Time start_limit{30'000};
constexpr Time reconfigure_limit{300'000};

/// MAYDAY_E_CSCF_1 for e-cscf-1.
std::string variable_for(std::string name) {
  for (char& c : name) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : is_digit(c) ? c : '_';
  return "MAYDAY_" + name;
}

bool listens(const Address& address, const Cast& cast) {
  return accepts_connections(address, cast.peers.empty() ? address.ip : cast.peers.begin()->second.ip);
}

}  // namespace

Launcher::~Launcher() {
  product_.reset();
  std::error_code ignored;
  if (!folder_.empty()) std::filesystem::remove_all(folder_, ignored);
}

Failure Launcher::prepare(const std::string& profile, const std::string& configuration, const Cast& cast) {
  if (hopeless_) return hopeless_;
  if (!target_.launch.empty()) {
    if (auto failure = await_vacancy(cast)) return failure;
    auto started = start(target_.launch, profile, configuration, cast);
    if (!started) return started.error();
    product_ = std::move(*started);
    auto failure = await_product(cast);
    if (failure) {
      product_.reset();
    } else {
      await_further_addresses(configuration, cast);
    }
    return failure;
  }
  if (target_.reconfigure.empty() || configuration == configured_) return {};
  configured_.clear();
  const auto command = start(target_.reconfigure, profile, configuration, cast);
  if (!command) return command.error();
  const auto ending = (*command)->ending(reconfigure_limit);
  if (!ending) return hopeless_ = with_output("the reconfigure command did not end within 5 minutes");
  if (!(*command)->succeeded()) return with_output("the reconfigure command " + *ending);
  (*command)->spare_children();
  configured_ = configuration;
  return {};
}

Failure Launcher::finish() {
  const auto ending = product_ ? product_->ending() : std::nullopt;
  product_.reset();
  return ending ? with_output("the product " + *ending) : Failure();
}

Result<std::unique_ptr<Process>> Launcher::start(const std::string& command, const std::string& profile,
                                                 const std::string& configuration, const Cast& cast) {
  if (folder_.empty()) {
    auto pattern = (std::filesystem::temp_directory_path() / "mayday-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr)
      return Error{fmt::format("cannot make {}: {}", pattern, std::strerror(errno))};
    folder_ = pattern;
  }
  Process::Options options{
      target_.directory,
      {{"MAYDAY_PROFILE", profile}, {"MAYDAY_CONFIG", folder_ + "/config.json"}, {"MAYDAY_TEMP", folder_}},
      folder_ + "/output"};
  for (const auto* const addresses : {&cast.product, &cast.peers}) {
    for (const auto& [name, address] : *addresses) options.environment[variable_for(name)] = address.text();
  }
  if (auto failure = write_file(options.environment["MAYDAY_CONFIG"], configuration)) return *failure;
  auto process = Process::start(command, options);
  if (!process) return Error{"the target's command " + process.error().message};
  return process;
}

bool Launcher::product_listens(const Cast& cast) const { return listens(cast.product.at(target_.role()), cast); }

// Whatever holds the address would be judged in the product's place. The last launch's children get time to end.
Failure Launcher::await_vacancy(const Cast& cast) {
  const auto until = std::chrono::steady_clock::now() + vacancy_limit;
  while (product_listens(cast)) {
    if (std::chrono::steady_clock::now() > until) {
      return hopeless_ = Error{fmt::format("something listens on TCP {} before the launch command has run: stop it",
                                           cast.product.at(target_.role()).text())};
    }
    std::this_thread::sleep_for(Time(20));
  }
  return {};
}

Failure Launcher::await_product(const Cast& cast) {
  const auto& address = cast.product.at(target_.role());
  const auto until = std::chrono::steady_clock::now() + start_limit;
  while (!product_listens(cast)) {
    if (const auto ending = product_->ending(Time(3))) {
      return Error{fmt::format("{}; try it by hand in {}: it has to stay in the foreground while the product runs",
                               with_output("the launch command " + *ending).message, target_.directory)};
    }
    if (std::chrono::steady_clock::now() > until) {
      return hopeless_ = with_output(fmt::format("the product did not listen on TCP {} within 30 s", address.text()));
    }
  }
  return {};
}

// A product opens its addresses one by one, and a datagram that comes too early is lost. Whether it has to open them
// at all is for the vector to judge.
void Launcher::await_further_addresses(const std::string& configuration, const Cast& cast) const {
  const auto until = std::chrono::steady_clock::now() + target_.stage.timing.patience;
  for (const auto& [name, address] : cast.product) {
    if (name == target_.role() || configuration.find('"' + address.text() + '"') == std::string::npos) continue;
    while (!listens(address, cast) && std::chrono::steady_clock::now() < until) std::this_thread::sleep_for(Time(3));
  }
}

Error Launcher::with_output(const std::string& what) const {
  const auto output = read_file(folder_ + "/output");
  const auto text = output ? trim(*output) : "";
  if (text.empty()) return {what};
  const auto tail = text.substr(text.size() - std::min<std::size_t>(text.size(), 400));
  return {fmt::format("{}; its last words: {}", what, printable(replace_all(tail, "\n", " | "), 600))};
}

}  // namespace mayday::conformance
