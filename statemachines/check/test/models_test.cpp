// That the shipped models can fail, reach every row, and bear out what spec/ says of equivalent mutants.

#include <set>

#include <gmock/gmock.h>

#include "mayday/spec/ids.hpp"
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

/// A fault under which a property has to fail: a reading, a mutant, or both.
struct Fault {
  std::string_view property;
  std::string mutant;
  std::optional<spec::Choice> reading;
};

std::vector<Fault> faults_for(const std::string& model) {
  if (model == "registration") {
    return {{"subscribes-once-unless-emergency", "registration/unbound+accepted[!sos]/negate"},
            {"binding-ends-with-registration", "registration/ordinary+expired/drop"},
            {"no-unhandled-event", "registration/ordinary+expired/drop"},
            {"no-overlapping-guards", "registration/unbound+accepted[sos]/negate"},
            {"no-dead-row", "registration/unbound+accepted[sos]/drop"}};
  }
  std::vector<Fault> faults{{"ends-in-an-outcome", "proxy-branch/responding+timer_c/drop"},
                            {"no-answer-lost", "proxy-forwarding/cancelled+success/drop"},
                            {"no-deadlock", "invite-client/calling+timer_b/redirect"},
                            {"no-deadlock", "proxy-branch/cancelling+give_up_timer/drop"},
                            {"no-transaction-left", "non-invite-client/completed+timer_k/drop"},
                            {"no-unhandled-event", "invite-server/completed+request/drop"}};
  if (model == "proxy") {
    faults.insert(faults.end(), {{"no-overlapping-guards", "invite-client/idle+start[reliable]/negate"},
                                 {"no-dead-row", "invite-client/calling+timer_b/drop"}});
    return faults;
  }
  const std::string failover = model == "unregistered" ? "[untried]" : "[untried,!at_s_cscf]";
  faults.insert(faults.end(), {{"no-refusal-while-untried", "", reading::transport_error::service_unavailable},
                               {"no-try-after-cancel", model + "/forwarded+cancel/redirect"},
                               {"no-overlapping-guards", model + "/forwarded+silence" + failover + "/negate"},
                               {"no-dead-row", model + "/forwarded+cancel/drop"}});
  if (model == "registered") {
    faults.insert(faults.end(), {{"at-most-one-outcome", "", reading::late_answer::forward},
                                 {"no-redial-after-cancel", "", reading::after_cancel::literal}});
  } else {
    faults.insert(faults.end(), {{"no-e-cscf-twice", "", reading::exhaustion::literal},
                                 {"ends-in-an-outcome", "", reading::exhaustion::literal},
                                 {"no-redial-after-cancel", model + "/forwarded+cancel/redirect",
                                  reading::exhaustion::alternative_service},
                                 {"only-emergencies-leave", model + "/idle+request[listed]/negate"}});
  }
  return faults;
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
    for (const auto& fault : faults_for(std::string(listed.name))) {
      check::Setup setup{.bounds = {{"e-cscfs", 2}}};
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
