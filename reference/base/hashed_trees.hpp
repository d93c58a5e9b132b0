#pragma once

#include <map>
#include <utility>
#include <vector>

namespace mayday {

/// A map whose keys peers choose: a hash table with a tree in each bucket. A search takes constant time, and no more
/// than logarithmic time if a peer makes the keys collide. Entries stay where they are until they are erased.
template <class Key, class Value, class Hash = std::hash<Key>>
class HashedTrees {
 public:
  using Tree = std::map<Key, Value>;
  using Entry = typename Tree::value_type;

  [[nodiscard]] std::size_t size() const { return size_; }

  [[nodiscard]] Entry* find(const Key& key) {
    auto& tree = trees_[index_of(key)];
    const auto found = tree.find(key);
    return found == tree.end() ? nullptr : &*found;
  }

  /// The entry for `key`, and whether it has just been made from `arguments`.
  template <class... Arguments>
  std::pair<Entry&, bool> try_emplace(Key key, Arguments&&... arguments) {
    if (size_ >= trees_.size()) spread_over(trees_.size() * 4);
    auto& tree = trees_[index_of(key)];
    const auto [entry, added] = tree.try_emplace(std::move(key), std::forward<Arguments>(arguments)...);
    size_ += added ? 1 : 0;
    return {*entry, added};
  }

  /// `key` may be the entry's own.
  void erase(const Key& key) {
    const auto node = trees_[index_of(key)].extract(key);
    size_ -= node ? 1 : 0;
    if (trees_.size() > kept_trees && size_ < trees_.size() / 32) spread_over(trees_.size() / 16);
  }

  /// A tree that has, among others, every entry whose key hashes as this one does.
  [[nodiscard]] const Tree& tree_of(const Key& key) const { return trees_[index_of(key)]; }

 private:
  static constexpr std::size_t kept_trees = 256;

  [[nodiscard]] std::size_t index_of(const Key& key) const { return Hash{}(key) & (trees_.size() - 1); }

  void spread_over(std::size_t count) {
    for (auto& tree : std::exchange(trees_, std::vector<Tree>(count))) {
      while (!tree.empty()) {
        auto node = tree.extract(tree.begin());
        auto& next = trees_[index_of(node.key())];
        next.insert(std::move(node));
      }
    }
  }

  std::vector<Tree> trees_ = std::vector<Tree>(4);  ///< As many as a power of two.
  std::size_t size_ = 0;
};

}  // namespace mayday
