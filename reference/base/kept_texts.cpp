#include "mayday/reference/base/kept_texts.hpp"

#include <algorithm>
#include <utility>

namespace mayday {

struct KeptTexts::Block {
  Block(std::shared_ptr<Block> before, std::string first) : earlier(std::move(before)), text(std::move(first)) {}
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;
  // One at a time: a long chain would otherwise go as deep into the stack.
  ~Block() {
    while (earlier.use_count() == 1) earlier = std::exchange(earlier->earlier, nullptr);
  }

  std::shared_ptr<Block> earlier;
  std::string text;  ///< It grows only within its capacity, so it never moves.
};

std::string_view KeptTexts::keep(std::initializer_list<std::string_view> pieces) {
  constexpr std::size_t usual_block = 255;
  std::size_t size = 0;
  for (const auto piece : pieces) size += piece.size();
  if (latest_.use_count() != 1 || latest_->text.capacity() - latest_->text.size() < size) {
    adopt({});
    latest_->text.reserve(std::max(size, usual_block));
  }
  auto& text = latest_->text;
  for (const auto piece : pieces) text.append(piece);
  return std::string_view(text).substr(text.size() - size);
}

std::string_view KeptTexts::adopt(std::string text) {
  latest_ = std::make_shared<Block>(std::move(latest_), std::move(text));
  return latest_->text;
}

}  // namespace mayday
