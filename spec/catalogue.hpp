#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "mayday/spec/handles.hpp"

namespace mayday::spec {

enum class Level : std::uint8_t { shall, should, may };

/// How the statement is known.
enum class Basis : std::uint8_t { read, second_hand, unconfirmed, project_defined };

struct Requirement {
  Req handle;
  std::string_view id;
  std::string_view area;
  std::string_view role;
  Level level;
  Basis basis;
  std::string_view text;
  std::string_view excluded;  ///< Why it is not judged; empty if it is.

  /// "24.229/5.2.10.2" for "24.229/5.2.10.2/3B".
  [[nodiscard]] std::string_view clause() const { return id.substr(0, id.rfind('/')); }
  /// Whether breaking it fails a product, rather than drawing a warning.
  [[nodiscard]] bool binding() const { return level == Level::shall && basis == Basis::read; }
  /// "TS 24.229 5.2.10.2 step 3B (shall)".
  [[nodiscard]] std::string citation() const;
};

/// A choice that the text leaves open.
struct Reading {
  struct Value {
    std::string_view name;
    std::string_view text;
  };
  std::string_view name;
  std::string_view area;
  std::string_view clause;
  std::string_view question;
  std::uint8_t default_value;
  std::vector<Value> values;
};

/// A defect of the text.
struct Finding {
  std::string_view id;
  std::string_view area;
  std::vector<std::string_view> clauses;
  std::string_view title;
  std::string_view evidence;
  std::string_view proposal;
  std::string_view reading;
  std::string_view reproduce;  ///< A command that shows it.
};

/// Mutants that no vector can tell from the reference.
struct EquivalentMutants {
  std::vector<std::string_view> ids;  ///< * stands for any text.
  std::string_view why;
  bool by_model;  ///< The models can confirm it: within their bounds, the mutant's messages are the reference's.
};

const std::vector<Requirement>& requirements();
const std::vector<Reading>& readings();
const std::vector<Finding>& findings();
const std::vector<EquivalentMutants>& equivalent_mutants();

const Requirement& requirement(Req handle);
const Requirement* find_requirement(std::string_view id);
const Reading* find_reading(std::string_view name);

std::string_view name_of(Level level);
std::string_view name_of(Basis basis);
/// "TS 24.229 5.2.10.2" for "24.229/5.2.10.2".
std::string cite_clause(std::string_view clause);

/// A value for every reading; the defaults until told otherwise.
class Readings {
 public:
  Readings();

  void take(Choice choice) { values_[choice.reading] = choice.value; }
  [[nodiscard]] bool takes(Choice choice) const { return values_[choice.reading] == choice.value; }
  /// `reading` is one of readings().
  [[nodiscard]] std::string_view value_of(const Reading& reading) const {
    return reading.values[values_[&reading - readings().data()]].name;
  }

 private:
  std::vector<std::uint8_t> values_;
};

}  // namespace mayday::spec
