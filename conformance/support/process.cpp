#include "mayday/conformance/support/process.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <cstring>
#include <thread>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "mayday/reference/base/limits.hpp"

namespace mayday::conformance {
namespace {

using Clock = std::chrono::steady_clock;

// The groups to stop if we are interrupted; 0 is a free place.
std::array<std::atomic<int>, 8> groups;

extern "C" void stop_groups_and_die(int signal) {
  for (const auto& group : groups) {
    if (const int id = group; id > 0) kill(-id, SIGTERM);
  }
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

void replace_group(int from, int to) {
  for (auto& group : groups) {
    if (int expected = from; group.compare_exchange_strong(expected, to)) return;
  }
}

bool wait_for(int descriptor, short event, Clock::time_point until) {
  pollfd watched{descriptor, event, 0};
  while (true) {
    const auto left = std::chrono::ceil<Time>(until - Clock::now()).count();
    if (left <= 0) return false;
    if (poll(&watched, 1, static_cast<int>(left)) > 0) return true;
  }
}

std::vector<char*> pointers(std::vector<std::string>& strings) {
  std::vector<char*> all;
  all.reserve(strings.size() + 1);
  for (auto& one : strings) all.push_back(one.data());
  all.push_back(nullptr);
  return all;
}

std::vector<std::string> environment_with(const std::map<std::string, std::string>& added) {
  std::vector<std::string> all;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (!added.contains(std::string(*entry, std::strcspn(*entry, "=")))) all.emplace_back(*entry);
  }
  for (const auto& [name, value] : added) all.push_back(fmt::format("{}={}", name, value));
  return all;
}

int spawn(int& id, const std::string& command, const Process::Options& options, posix_spawn_file_actions_t& actions) {
  if (!options.directory.empty()) posix_spawn_file_actions_addchdir_np(&actions, options.directory.c_str());
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t defaults;
  sigemptyset(&defaults);
  sigaddset(&defaults, SIGPIPE);
  posix_spawnattr_setsigdefault(&attributes, &defaults);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
  std::vector<std::string> arguments{"sh", "-c", command};
  auto environment = environment_with(options.environment);
  const int error =
      posix_spawn(&id, "/bin/sh", &actions, &attributes, pointers(arguments).data(), pointers(environment).data());
  posix_spawnattr_destroy(&attributes);
  return error;
}

}  // namespace

Result<std::unique_ptr<Process>> Process::start(const std::string& command, const Options& options) {
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, stop_groups_and_die) == SIG_IGN) static_cast<void>(std::signal(signal, SIG_IGN));
  }
  std::unique_ptr<Process> process(new Process);
  std::array to_child{-1, -1};
  std::array from_child{-1, -1};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  int error = 0;
  if (!options.log.empty()) {
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, options.log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  } else if (pipe2(to_child.data(), O_CLOEXEC) == 0 && pipe2(from_child.data(), O_CLOEXEC) == 0) {
    posix_spawn_file_actions_adddup2(&actions, to_child[0], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, from_child[1], STDOUT_FILENO);
    fcntl(to_child[1], F_SETFL, O_NONBLOCK);
  } else {
    error = errno;
  }
  if (error == 0) error = spawn(process->id_, command, options, actions);
  posix_spawn_file_actions_destroy(&actions);
  process->input_ = to_child[1];
  process->output_ = from_child[0];
  for (const int end : {to_child[0], from_child[1]}) {
    if (end >= 0) close(end);
  }
  if (error != 0) return Error{fmt::format("cannot be started: {}", std::strerror(error))};
  replace_group(0, process->id_);
  return process;
}

Process::~Process() {
  for (const int end : {input_, output_}) {
    if (end >= 0) close(end);
  }
  if (id_ <= 0) return;
  // The leader is reaped last, so that its number cannot have gone to another group when we signal.
  const int whom = spare_children_ ? id_ : -id_;
  if (input_ < 0 || !ending(Time(100))) kill(whom, SIGTERM);
  static_cast<void>(ending(Time(2000)));
  kill(whom, SIGKILL);
  replace_group(id_, 0);
  waitpid(id_, nullptr, 0);
}

Failure Process::write_line(std::string line, Time limit) {
  const auto until = Clock::now() + limit;
  line += '\n';
  for (std::string_view rest = line; !rest.empty();) {
    if (!wait_for(input_, POLLOUT, until))
      return Error{fmt::format("did not read its input within {} ms", limit.count())};
    const auto written = write(input_, rest.data(), rest.size());
    if (written < 0 && errno != EAGAIN && errno != EINTR) return gone();
    rest.remove_prefix(std::max<ssize_t>(written, 0));
  }
  return {};
}

Result<std::string> Process::read_line(Time limit) {
  const auto until = Clock::now() + limit;
  auto end = unread_.find('\n');
  while (end == std::string::npos && unread_.size() <= limits::adapter_line) {
    if (!wait_for(output_, POLLIN, until)) return Error{fmt::format("did not answer within {} ms", limit.count())};
    std::array<char, 16384> block{};
    const auto count = read(output_, block.data(), block.size());
    if (count == 0 || (count < 0 && errno != EINTR)) return gone();
    const auto searched = unread_.size();
    unread_.append(block.data(), std::max<ssize_t>(count, 0));
    end = unread_.find('\n', searched);
  }
  if (end > limits::adapter_line) return Error{"wrote a line longer than the limit of 4 MiB"};
  auto line = unread_.substr(0, end);
  unread_.erase(0, end + 1);
  return line;
}

std::optional<std::string> Process::ending(Time limit) {
  const auto until = Clock::now() + limit;
  while (true) {
    siginfo_t info{};
    if (waitid(P_PID, id_, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && info.si_pid != 0) {
      const bool exited = info.si_code == CLD_EXITED;
      succeeded_ = exited && info.si_status == 0;
      return fmt::format("{} {}", exited ? "exited with status" : "was killed by signal", info.si_status);
    }
    if (Clock::now() >= until) return std::nullopt;
    std::this_thread::sleep_for(Time(1));
  }
}

Error Process::gone() { return {ending(Time(200)).value_or("closed its input or output")}; }

}  // namespace mayday::conformance
