#include <iostream>

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "mayday/conformance/adapter/adapter_product.hpp"
#include "mayday/conformance/cli/commands.hpp"
#include "mayday/conformance/drivers/reference_product.hpp"
#include "mayday/conformance/drivers/virtual_driver.hpp"
#include "mayday/conformance/drivers/wire_driver.hpp"
#include "mayday/conformance/report/run_report.hpp"
#include "mayday/conformance/run/reports.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/conformance/support/installation.hpp"
#include "mayday/conformance/vectors/suite.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::cli {
namespace {

using namespace conformance;

/// An adapter whose declaration is also kept for the report.
class DeclaringAdapter : public AdapterProduct {
 public:
  DeclaringAdapter(const std::string& command, Time timeout, std::optional<Declaration>& declaration)
      : AdapterProduct(command, timeout), kept_(declaration) {}

  Result<Declaration> hello() override {
    auto declaration = AdapterProduct::hello();
    if (declaration) kept_ = *declaration;
    return declaration;
  }

 private:
  std::optional<Declaration>& kept_;
};

/// Notes in `conditions`, which has to outlive the driver, what kind it is and what the product declares.
Result<std::unique_ptr<Driver>> make_driver(const RunArguments& arguments, const Suite& suite,
                                            RunConditions& conditions) {
  if (!arguments.target.empty()) {
    const auto json = read_json_file(arguments.target);
    if (!json) return json.error();
    auto target = read_target(*json, suite.library);
    if (!target) return target.error();
    conditions.driver = "target";
    conditions.declaration = target->declaration;
    return std::unique_ptr<Driver>(std::make_unique<WireDriver>(std::move(*target)));
  }
  std::unique_ptr<Product> product = std::make_unique<ReferenceProduct>();
  if (arguments.adapter.empty()) {
    conditions.driver = "reference";
    conditions.declaration = Declaration::of_reference();
  } else {
    conditions.driver = "adapter";
    const auto timeout = std::chrono::ceil<Time>(std::chrono::duration<double>(arguments.adapter_timeout));
    product = std::make_unique<DeclaringAdapter>(arguments.adapter, timeout, conditions.declaration);
  }
  return std::unique_ptr<Driver>(std::make_unique<VirtualDriver>(std::move(product)));
}

std::string shell_word(const std::string& word) {
  const auto plain = [](char c) {
    return is_digit(c) || (lower(c) >= 'a' && lower(c) <= 'z') || contains(std::string_view("-_./"), c);
  };
  return std::ranges::all_of(word, plain) ? word : "'" + replace_all(word, "'", "'\\''") + "'";
}

std::string arguments_for_rerun(const RunArguments& arguments) {
  std::string text;
  for (const auto& path : arguments.vectors) text += " --vectors " + shell_word(path);
  if (!arguments.adapter.empty()) text += " --adapter " + shell_word(arguments.adapter);
  if (!arguments.target.empty()) text += " --target " + shell_word(arguments.target);
  return arguments.strict ? text + " --strict" : text;
}

int list(const std::vector<const Vector*>& vectors, const RunArguments& arguments) {
  std::string text;
  boost::json::array entries;
  for (const auto* const vector : vectors) {
    text += vector->id + (arguments.verbose ? "  " + printable(vector->why, 2000) : "") + "\n";
    boost::json::array requirements;
    for (const auto* const requirement : vector->requirements) requirements.emplace_back(requirement->id);
    entries.push_back(boost::json::object{{"id", vector->id}, {"why", vector->why}, {"requirements", requirements}});
  }
  if (arguments.format == "json") text = pretty(boost::json::object{{"vectors", entries}});
  if (arguments.output.empty()) return print(text);
  const auto failure = write_file(arguments.output, text);
  return failure ? complain(*failure) : 0;
}

/// One line on a terminal that says how far the run is.
class Progress {
 public:
  explicit Progress(std::size_t total) : total_(total) {}

  void show(const Vector& vector) {
    ++started_;
    if (!on_terminal_) return;
    winsize size{};
    const std::size_t columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
    std::cerr << fmt::format("[{}/{}] {}", started_, total_, vector.id).substr(0, columns - 1) << std::flush;
  }

  void hide() const {
    if (on_terminal_) std::cerr << "\r\033[K" << std::flush;
  }

 private:
  std::size_t total_;
  std::size_t started_ = 0;
  bool on_terminal_ = isatty(STDERR_FILENO) == 1;
};

// With --output the report goes to the file, and the terminal gets the text as usual.
int run_and_report(const std::vector<const Vector*>& vectors, Driver& driver, RunOptions options,
                   const RunArguments& arguments, const std::optional<RunReport>& folder) {
  const bool text_to_stdout = arguments.format == "text" || !arguments.output.empty();
  const auto rerun = arguments_for_rerun(arguments);
  Progress progress(vectors.size());
  std::string report;
  std::string last_error;
  options.before_each = [&](const Vector& vector) { progress.show(vector); };
  options.after_each = [&](const VectorResult& result) {
    progress.hide();
    const bool same_error =
        result.verdict == Verdict::error && result.reason == std::exchange(last_error, result.reason);
    const auto text = same_error && !arguments.verbose ? fmt::format("ERROR {}  (the same)\n", result.vector->id)
                                                       : text_for(result, rerun, arguments.verbose);
    report += text;
    if (text_to_stdout && !text.empty()) std::cout << text << std::flush;
  };
  options.keep_traffic = folder.has_value();
  const auto run = run_vectors(vectors, driver, options);

  report = arguments.format == "json"    ? json_report(run)
           : arguments.format == "junit" ? junit_report(run)
           : arguments.format == "csv"   ? csv_report(run)
                                         : report + text_summary(run);
  int status = print(text_to_stdout ? text_summary(run) : report, run.exit_status());
  if (const auto failure = arguments.output.empty() ? Failure() : write_file(arguments.output, report))
    status = complain(*failure);
  if (!folder) return status;
  if (const auto failure = folder->write(run)) return complain(*failure);
  const auto page = std::filesystem::path(arguments.report) / "index.html";
  return text_to_stdout ? print(fmt::format("report: {}\n", page.string()), status) : status;
}

}  // namespace

int run(const RunArguments& arguments) {
  const auto suite = load_suite(shipped_vectors(), arguments.vectors);
  if (!suite) return complain(suite.error());
  const auto vectors = select(suite->vectors, arguments.selection);
  if (!vectors) return complain(vectors.error());
  if (arguments.list) return list(*vectors, arguments);

  RunOptions options{.strict = arguments.strict || (arguments.adapter.empty() && arguments.target.empty())};
  if (!arguments.known_failures.empty()) {
    auto known = KnownFailures::read(arguments.known_failures, suite->vectors);
    if (!known) return complain(known.error());
    options.known_failures = std::move(*known);
  }
  // Found out now rather than after a long run; an older report must not be taken for this run's, either.
  if (const auto failure = arguments.output.empty() ? Failure() : write_file(arguments.output, ""))
    return complain(*failure);
  RunConditions conditions{.driver_arguments = arguments_for_rerun(arguments),
                           .selection = arguments.selection,
                           .own_vectors = arguments.vectors,
                           .known_failures = arguments.known_failures};
  const auto driver = make_driver(arguments, *suite, conditions);
  if (!driver) return complain(driver.error());
  std::optional<RunReport> folder;
  if (!arguments.report.empty()) {
    auto begun = RunReport::begin(arguments.report, conditions, *suite, *vectors);
    if (!begun) return complain(begun.error());
    folder = std::move(*begun);
  }
  return run_and_report(*vectors, **driver, std::move(options), arguments, folder);
}

}  // namespace mayday::cli
