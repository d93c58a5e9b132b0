#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace mayday::cli {

struct PassportArguments {
  std::string file;
  std::optional<std::int64_t> now;
  bool asserted_identity = false;

  std::string key;
  std::string x5u;
  std::vector<std::string> namespaces;

  std::string certificate;
  std::string trust;
  std::vector<std::string> authorities;
  std::string format = "text";
};
int passport_sign(const PassportArguments& arguments);
int passport_verify(const PassportArguments& arguments);

}  // namespace mayday::cli
