#include "mayday/reference/base/hashed_trees.hpp"

#include <random>
#include <string>

#include <gtest/gtest.h>

namespace mayday {
namespace {

struct AlwaysCollides {
  std::size_t operator()(const std::string& /*key*/) const { return 7; }
};

// It fills up, empties and fills again, so that the entries are spread over more trees and over fewer.
template <class Hash>
void compare_with_a_map() {
  HashedTrees<std::string, int, Hash> table;
  std::map<std::string, const int*> places;
  std::mt19937 random(24229);
  for (const bool adds : {true, false, true}) {
    for (int step = 0; step < 20'000; ++step) {
      const auto key = std::to_string(random() % 3000);
      const auto* const entry = table.find(key);
      ASSERT_EQ(entry != nullptr ? &entry->second : nullptr, places.contains(key) ? places[key] : nullptr);
      if (adds) {
        const auto [made, added] = table.try_emplace(key, step);
        ASSERT_EQ(added, places.emplace(key, &made.second).second);
        ASSERT_TRUE(table.tree_of(key).contains(key));
      } else {
        table.erase(entry != nullptr ? entry->first : key);
        places.erase(key);
      }
      ASSERT_EQ(table.size(), places.size());
    }
  }
}

TEST(HashedTrees, HoldWhatAMapDoesAndNeverMoveIt) { compare_with_a_map<std::hash<std::string>>(); }
TEST(HashedTrees, DoSoWhenAllKeysCollide) { compare_with_a_map<AlwaysCollides>(); }

}  // namespace
}  // namespace mayday
