// Changes to bytes seldom leave JSON well-formed, so most of these change one value in a line that ends in an object.

#include <algorithm>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t max_size);

namespace {

namespace json = boost::json;

class Mutator {
 public:
  /// False if there is no JSON to change.
  bool change(std::string& text, unsigned seed) {
    random_.seed(seed);
    if (text.empty() || below(5) == 0) return false;
    const auto start = text.find('{', text.rfind('\n', below(text.size())) + 1);
    if (start == std::string::npos) return false;
    const auto line = std::string_view(text).substr(start, text.find('\n', start) - start);
    json::error_code code;
    auto root = json::parse(line, code);
    if (code) return false;
    std::vector<json::value*> values;
    collect(root, values);
    change(*values[below(values.size())]);
    text.replace(start, line.size(), json::serialize(root));
    return true;
  }

 private:
  std::size_t below(std::size_t bound) { return random_() % bound; }

  static void collect(json::value& value, std::vector<json::value*>& values) {
    values.push_back(&value);
    if (auto* const object = value.if_object()) {
      for (auto& member : *object) collect(member.value(), values);
    } else if (auto* const array = value.if_array()) {
      for (auto& item : *array) collect(item, values);
    }
  }

  void change(json::value& value) {
    static const auto odd = json::parse(R"([null, true, false, 0, 1, -1, 1.5, 65535, 65536, 86400, 4294967296,
        2305843009213693951, 9223372036854775807, "", "*", "all", "\u001b\u0000", "[::1]:0", "0.0.0.0:1", [], {}])");
    const bool in_kind = below(4) != 0;
    if (auto* const text = value.if_string(); text != nullptr && in_kind) {
      const auto size = text->size();
      text->resize(size + 32);
      text->resize(LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(text->data()), size, text->size()));
    } else if (auto* const object = value.if_object(); object != nullptr && in_kind) {
      change_members(*object);
    } else if (auto* const array = value.if_array(); array != nullptr && !array->empty() && in_kind) {
      auto* const item = array->begin() + below(array->size());
      below(2) == 0 ? array->erase(item) : array->insert(array->begin() + below(array->size()), json::value(*item));
    } else if (!met_.empty() && below(3) == 0) {
      value = met_[below(met_.size())].second;
    } else {
      value = odd.at(below(odd.get_array().size()));
    }
  }

  // Members travel from one input to another, which stands in for a dictionary of every format's keys.
  void change_members(json::object& object) {
    constexpr std::size_t most_met = 1024;
    if (!object.empty()) {
      auto* const member = object.begin() + below(object.size());
      auto& kept = met_.size() < most_met ? met_.emplace_back() : met_[below(most_met)];
      kept = {member->key(), member->value()};
      if (below(2) == 0) {
        object.erase(member);
        return;
      }
    }
    if (met_.empty()) return;
    const auto& [key, value] = met_[below(met_.size())];
    object[key] = value;
  }

  std::minstd_rand random_;
  std::vector<std::pair<std::string, json::value>> met_;
};

}  // namespace

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t max_size,
                                               unsigned seed) {
  static Mutator mutator;
  std::string text(data, data + size);
  if (!mutator.change(text, seed) || text.size() > max_size) return LLVMFuzzerMutate(data, size, max_size);
  std::ranges::copy(text, data);
  return text.size();
}
