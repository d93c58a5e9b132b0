#pragma once

#include <string>

namespace mayday::cli {

struct GbaArguments {
  std::string ks;
  std::string rand;
  std::string impi;
  std::string naf;
  std::string ua_id = "0300000001";
};
int gba_derive(const GbaArguments& arguments);

int decode_ulp(const std::string& path, bool reencode);

}  // namespace mayday::cli
