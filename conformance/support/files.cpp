#include "mayday/conformance/support/files.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <random>

#include <fmt/core.h>

#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/base/saved_text.hpp"

namespace mayday::conformance {
namespace {

struct Closer {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};

Error system_error(const std::string& path, std::string_view verb) {
  return {fmt::format("{}: cannot {}: {}", display_name(path), verb, std::strerror(errno))};
}

}  // namespace

std::function<Result<std::string>(const std::string&)> reader_beside(const std::string& file) {
  return [folder = std::filesystem::path(file).parent_path()](const std::string& path) {
    auto text = read_text_file(((folder.empty() ? "." : folder) / path).lexically_normal().string());
    // OpenSSL reads no PEM whose lines end in a lone CR.
    if (text && text->find('\n') == std::string::npos) std::ranges::replace(*text, '\r', '\n');
    return text;
  };
}

std::string display_name(const std::string& path) { return path == "-" ? "standard input" : path; }

Result<std::string> read_file(const std::string& path) {
  const std::unique_ptr<std::FILE, Closer> opened(path == "-" ? nullptr : std::fopen(path.c_str(), "rbe"));
  std::FILE* const file = path == "-" ? stdin : opened.get();
  if (file == nullptr) return system_error(path, "open");
  std::string content;
  std::array<char, 16384> block{};
  while (std::feof(file) == 0) {
    content.append(block.data(), std::fread(block.data(), 1, block.size(), file));
    if (std::ferror(file) != 0) return system_error(path, "read");
    if (content.size() > limits::file) {
      return Error{fmt::format("{}: the file is larger than the limit of 16 MiB", display_name(path)), limits::file};
    }
  }
  return content;
}

Result<std::string> read_text_file(const std::string& path) {
  auto bytes = read_file(path);
  if (!bytes) return bytes;
  auto text = decode_saved_text(*bytes);
  if (!text) return Error{describe(text.error(), display_name(path), {}), 0};
  return text;
}

Result<Json> read_json_file(const std::string& path) {
  const auto bytes = read_file(path);
  if (!bytes) return bytes.error();
  return Json::parse(*bytes, display_name(path));
}

Failure write_file(const std::string& path, std::string_view content) {
  const std::unique_ptr<std::FILE, Closer> file(std::fopen(path.c_str(), "wbe"));
  if (!file || std::fwrite(content.data(), 1, content.size(), file.get()) != content.size() ||
      std::fflush(file.get()) != 0) {
    return system_error(path, "write");
  }
  return {};
}

std::string system_entropy() {
  std::random_device device("/dev/urandom");
  std::string bytes;
  for (int i = 0; i < 8; ++i) bytes += fmt::format("{:08x}", device());
  return bytes;
}

}  // namespace mayday::conformance
