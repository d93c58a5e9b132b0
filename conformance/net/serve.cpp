#include "mayday/conformance/net/serve.hpp"

#include <ostream>

#include <fmt/core.h>
#include <sys/resource.h>

#include "mayday/conformance/net/fetches.hpp"
#include "mayday/conformance/net/heap.hpp"
#include "mayday/conformance/net/network.hpp"
#include "mayday/conformance/run/inert.hpp"
#include "mayday/reference/base/json_reader.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

Result<Signal> read_stimulus(const std::string& datagram) {
  const auto json = Json::parse(datagram, "stimulus");
  if (!json) return json.error();
  json->keys({"name", "with"});
  Signal stimulus{(*json)["name"].string(), (*json)["with"].string_map()};
  if (auto failure = json->failure()) return *failure;
  return stimulus;
}

// The usual soft limit of 1,024 descriptors is far below the cap on connections.
void allow_more_descriptors() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = std::max(limit.rlim_cur, std::min<rlim_t>(limit.rlim_max, 16'384));
  setrlimit(RLIMIT_NOFILE, &limit);
}

class Server {
 public:
  Server(Role& role, const ServeOptions& options, std::ostream& log) : role_(role), options_(options), log_(log) {}

  Result<std::string> listen() {
    network_.catch_stop_signals();
    // First, so that whoever sees the role listen can send it a stimulus.
    if (options_.control) {
      if (const auto bound = network_.listen(*options_.control, false); !bound) return bound.error();
    }
    std::string where;
    for (const auto& address : role_.addresses()) {
      if (const auto bound = network_.listen(address); !bound) return bound.error();
      where += (where.empty() ? "" : ", ") + address.text();
    }
    return where;
  }

  void run() {
    for (std::uint64_t silent_timers = 0; !network_.stop_requested();) {
      const auto deadline = role_.deadline();
      const Time longest = !fetches_.empty() ? Time(2) : worked_ ? lull : Time(60'000);
      const Time shortest = std::min(longest, silent_timers > 20 ? Time(8) : Time(0));
      const auto inputs = network_.next(std::clamp(deadline.value_or(Time::max()) - now(), shortest, longest));
      for (const auto& stimulus : fetches_.take_finished()) give(stimulus);
      for (const auto& input : inputs) take(input);
      if (inputs.empty()) give(Tick{});
      const bool was_silent = inputs.empty() && outbox_.empty();
      flush();
      const bool timer_ran = role_.deadline() != deadline;
      // Thousands of transactions run out each second after a load, and need not have a wake-up each.
      silent_timers = was_silent && timer_ran ? silent_timers + 1 : 0;
      if (!inputs.empty() || timer_ran) {
        worked_ = now();
        heap_.note_work();
      } else if (worked_ && now() - *worked_ >= lull) {
        heap_.note_lull();
        worked_.reset();
      }
    }
  }

 private:
  static constexpr Time lull{1000};

  [[nodiscard]] Time now() const { return std::chrono::floor<Time>(std::chrono::steady_clock::now() - start_); }

  void take(const Input& input) {
    const auto* const bytes = std::get_if<Bytes>(&input);
    if (bytes == nullptr || bytes->flow.local != options_.control) {
      if (bytes != nullptr) trace("from", *bytes);
      if (const auto* const lost = std::get_if<Unreachable>(&input)) trace("undelivered to", {lost->flow, lost->data});
      give(input);
    } else if (const auto stimulus = read_stimulus(bytes->data)) {
      give(*stimulus);
    } else {
      log_ << stimulus.error().message << '\n';
    }
  }

  void give(const Input& input) {
    for (auto& output : role_.handle(now(), input)) {
      if (auto* const bytes = std::get_if<Bytes>(&output)) {
        trace("to", *bytes);
        outbox_.push_back(std::move(*bytes));
      } else if (const auto* const close = std::get_if<Close>(&output)) {
        flush();
        network_.close(close->flow);
      } else {
        indicate(std::get<Signal>(output));
      }
    }
  }

  void flush() {
    network_.send_all(outbox_);
    outbox_.clear();
  }

  void indicate(const Signal& indication) {
    if (indication.name == "fetch-certificate") fetches_.start(indication);
    // A call that loses its priority goes on, so only the log can say why.
    if (!options_.verbose && indication.name != "refused") return;
    auto line = indication.name;
    for (const auto& [name, value] : indication.values) line += fmt::format("  {}: {}", name, inert(value, 200));
    log_ << line + '\n';
  }

  void trace(std::string_view direction, const Bytes& bytes) {
    if (!options_.verbose) return;
    log_ << fmt::format("{} {} {}  {}\n", direction, name_of(bytes.flow.transport), bytes.flow.remote.text(),
                        inert(std::string_view(bytes.data).substr(0, bytes.data.find("\r\n")), 200));
  }

  Role& role_;
  const ServeOptions& options_;
  std::ostream& log_;
  Network network_;
  Fetches fetches_;
  Heap heap_;
  std::vector<Bytes> outbox_;   ///< What one turn of the loop has to send.
  std::optional<Time> worked_;  ///< When it last had something to do, if memory has not been returned since.
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

Failure serve(Role& role, const ServeOptions& options, std::ostream& out, std::ostream& log) {
  allow_more_descriptors();
  Server server(role, options, log);
  const auto where = server.listen();
  if (!where) return where.error();
  out << "listening on " << *where << " (UDP and TCP)\n" << std::flush;
  server.run();
  return {};
}

}  // namespace mayday::conformance
