#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace mayday::cli {

struct MikeyArguments {
  std::string file;
  std::string keys;
  std::optional<std::int64_t> now;
  std::int64_t skew = 300;

  std::string from;
  std::string to;
  std::string from_kms;
  std::string to_kms;
  std::string key;
  std::string key_id;
  bool hide = false;

  std::string uri;
  std::int64_t period = 2'592'000;
  std::int64_t offset = 0;

  std::vector<std::string> kms_files;
  std::vector<std::string> users;
  std::int64_t periods = 2;
};
int mikey_open(const MikeyArguments& arguments);
int mikey_seal(const MikeyArguments& arguments);
int mikey_kms(const MikeyArguments& arguments);
int mikey_issue(const MikeyArguments& arguments);
int mikey_validate(const MikeyArguments& arguments);

}  // namespace mayday::cli
