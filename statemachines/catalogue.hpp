#pragma once

#include <memory>

#include "mayday/statemachines/check/model.hpp"

// The tables and models of all areas. An area adds its lines to catalogue.cpp.
namespace mayday::machines {

struct ListedTable {
  std::string_view area;
  const Table* table;
};

struct ListedModel {
  std::string_view name;
  std::string_view area;
  std::unique_ptr<check::Model> (*make)(const check::Setup& setup);
};

const std::vector<ListedTable>& tables();
const std::vector<ListedModel>& models();

/// The bounds that the models have, with their defaults.
const std::vector<check::Bound>& bounds();

}  // namespace mayday::machines
