#pragma once

#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>

namespace mayday {

/// Texts that stay where they are for as long as this or a copy of it lives. A copy shares those kept so far, at the
/// cost of one count, and neither sees what the other keeps later.
class KeptTexts {
 public:
  /// Keeps these pieces as one text.
  std::string_view keep(std::initializer_list<std::string_view> pieces);
  /// Keeps a text without copying it.
  std::string_view adopt(std::string text);

 private:
  struct Block;
  std::shared_ptr<Block> latest_;
};

}  // namespace mayday
