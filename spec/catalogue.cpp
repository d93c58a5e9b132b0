#include "mayday/spec/catalogue.hpp"

#include <algorithm>
#include <array>

namespace mayday::spec {

const Requirement& requirement(Req handle) { return requirements()[static_cast<std::size_t>(handle)]; }

const Requirement* find_requirement(std::string_view id) {
  const auto found = std::ranges::find(requirements(), id, &Requirement::id);
  return found == requirements().end() ? nullptr : &*found;
}

const Reading* find_reading(std::string_view name) {
  const auto found = std::ranges::find(readings(), name, &Reading::name);
  return found == readings().end() ? nullptr : &*found;
}

std::string_view name_of(Level level) {
  return std::array{"shall", "should", "may"}.at(static_cast<std::size_t>(level));
}

std::string_view name_of(Basis basis) {
  return std::array{"read", "second-hand", "unconfirmed", "project-defined"}.at(static_cast<std::size_t>(basis));
}

std::string cite_clause(std::string_view clause) {
  std::string text(clause);
  if (text.starts_with("RFC")) {
    text.insert(3, " ");
  } else if (text.size() > 3 && text[2] == '.') {
    text.insert(0, text[3] >= '7' ? "TR " : "TS ");  // 3GPP numbers its reports from xx.700 on.
  }
  std::ranges::replace(text, '/', ' ');
  return text;
}

std::string Requirement::citation() const {
  const auto item = id.substr(clause().size() + 1);
  const bool is_status = item.size() == 3 && item.find_first_not_of("0123456789") == std::string_view::npos;
  const bool is_step = item.front() >= '0' && item.front() <= '9' && !is_status;
  std::string cited = cite_clause(clause());
  cited.append(is_step ? " step " : " ").append(item).append(" (").append(name_of(level));
  if (basis != Basis::read) cited.append(", ").append(name_of(basis));
  return cited + ")";
}

Readings::Readings() {
  for (const auto& reading : readings()) values_.push_back(reading.default_value);
}

}  // namespace mayday::spec
