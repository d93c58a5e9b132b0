// That the shipped models can fail, reach every row, and bear out what spec/ says of equivalent mutants.

#include <set>

#include <gmock/gmock.h>

#include "mayday/statemachines/check/test/faults.hpp"
#include "mayday/statemachines/check/twin.hpp"
#include "mayday/statemachines/sip/client_transaction.hpp"

namespace mayday::machines::check {
namespace {

using testing::IsEmpty;

const Mutant& mutant_named(std::string_view id) {
  static const auto all = row_mutants();
  const auto found = std::ranges::find(all, id, &Mutant::id);
  if (found == all.end()) throw std::runtime_error("there is no mutant " + std::string(id));
  return *found;
}

const std::vector<RowRun>& tour() {
  static const auto runs = tour_rows();
  return runs;
}

// Where several machines each stand in the way, no one mutant gets through; such a property fails in another model.
TEST(Models, EveryPropertyIsViolatedByAMutantOrAReading) {
  std::set<std::string_view> all;
  std::set<std::string_view> violated;
  for (const auto& listed : models()) {
    for (const auto& judgement : check(listed, {}).judgements) {
      EXPECT_EQ(judgement.verdict, Verdict::holds) << listed.name << " " << judgement.name;
      all.insert(judgement.name);
    }
    for (const auto& fault : faults().at(std::string(listed.name))) {
      check::Setup setup{.bounds = {{"e-cscfs", 2}, {"invitees", 2}}};
      if (fault.reading) setup.readings.take(*fault.reading);
      std::optional<MutantProbe> probe;
      if (!fault.mutant.empty()) probe.emplace(mutant_named(fault.mutant));
      const Probe::Scope scope(probe ? &*probe : nullptr);
      const auto report = check(listed, setup);
      const auto judgement = std::ranges::find(report.judgements, fault.property, &Judgement::name);
      ASSERT_NE(judgement, report.judgements.end()) << fault.property;
      EXPECT_EQ(judgement->verdict, Verdict::violated) << listed.name << " " << fault.property << " " << fault.mutant;
      violated.insert(fault.property);
    }
  }
  EXPECT_EQ(violated, all);
}

TEST(Models, EveryRowIsTakenByARunInRealTime) {
  std::vector<std::string> missing;
  for (const auto& [area, table] : tables()) {
    for (const auto& row : table->rows) {
      if (std::ranges::count(tour(), &row, &RowRun::row) != 1) missing.push_back(table->row_id(row));
    }
  }
  EXPECT_THAT(missing, IsEmpty());
}

TEST(Models, ConfirmTheMutantsThatAreListedAsEquivalentByThem) {
  std::size_t confirmed = 0;
  for (const auto& group : spec::equivalent_mutants()) {
    for (const auto id : group.by_model ? group.ids : std::vector<std::string_view>()) {
      EXPECT_FALSE(tell_apart(mutant_named(id), tour()).has_value()) << id;
      ++confirmed;
    }
  }
  EXPECT_GT(confirmed, 0U);
  EXPECT_TRUE(tell_apart(mutant_named("unregistered/forwarded+cancel/redirect"), tour()).has_value());
}

TEST(Machine, ACopyGoesOnFromWhereTheOriginalWas) {
  client::Transaction original(client::invite_table());
  original.fire(client::Event::start);
  auto copy = original;
  copy.fire(client::Event::provisional);
  EXPECT_EQ(original.state(), client::State::calling);
  EXPECT_EQ(copy.state(), client::State::proceeding);
}

TEST(Machine, MsmTakesTheRowThatTheTableDescribes) {
  for (const auto& [area, table] : tables()) {
    for (const auto& row : table->rows) {
      const auto move = table->dispatch(*table, row.from, row.event, row.facts_true);
      EXPECT_EQ(move.row, &row) << table->row_id(row);
      EXPECT_EQ(move.to, row.to) << table->row_id(row);
    }
  }
}

}  // namespace
}  // namespace mayday::machines::check
