#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "mayday/reference/base/json_reader.hpp"

// Errors here name the file. The path "-" is standard input.
namespace mayday::conformance {

Result<std::string> read_file(const std::string& path);
/// The file as UTF-8, however it was saved; its line ends are left alone.
Result<std::string> read_text_file(const std::string& path);
Result<Json> read_json_file(const std::string& path);
Failure write_file(const std::string& path, std::string_view content);

/// Reads text files by paths that are relative to the folder of `file`.
std::function<Result<std::string>(const std::string&)> reader_beside(const std::string& file);

std::string display_name(const std::string& path);

/// Bytes from the operating system's generator.
std::string system_entropy();

}  // namespace mayday::conformance
