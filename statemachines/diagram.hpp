#pragma once

#include <string>

#include "mayday/statemachines/table.hpp"

// State diagrams, with one arrow for each pair of states and one line on it for each group of like rows.
namespace mayday::machines {

std::string to_graphviz(const Table& table);
std::string to_mermaid(const Table& table);

}  // namespace mayday::machines
