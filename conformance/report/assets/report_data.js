// The results, and what they say about each requirement.

const {results, requirements, machines, statement} = pageData;

// The worst first.
const verdicts = ["fail", "error", "warn", "known", "pass", "skip"];
const verdictWords = {
  fail: "failed", error: "not judged", warn: "warned", known: "known to fail", pass: "passed", skip: "skipped",
  inconclusive: "inconclusive", partly: "passed in part", none: "not run",
};

function deviationTone(result, deviation) {
  return result.verdict === "fail" && !deviation.binding && !statement.strict ? "warn" : result.verdict;
}

// A vector counts against only the requirements that it blames. It may have stopped before it came to its others.
function evidenceOn(requirement, result) {
  const blaming = result.deviations.filter(deviation => deviation.blamed.includes(requirement));
  if (result.verdict === "error") return "inconclusive";
  if (blaming.length > 0) return worstOf(blaming.map(deviation => deviation.tone), verdicts);
  if (result.deviations.length > 0) return "inconclusive";
  return result.verdict === "skip" ? "skip" : "pass";
}

function worstOf(found, order) {
  return order.find(verdict => found.includes(verdict)) ?? "none";
}

const requirementVerdicts = ["fail", "warn", "known", "inconclusive", "partly", "pass", "skip", "none"];

for (const requirement of requirements) requirement.evidence = [];
for (const result of results) {
  result.area = result.id.split("/")[0];
  for (const deviation of result.deviations) {
    deviation.blamed = deviation.blamed.map(place => requirements[place]);
    deviation.tone = deviationTone(result, deviation);
  }
  result.requirements = [...new Set([...result.requirements.map(place => requirements[place]),
                                     ...result.deviations.flatMap(deviation => deviation.blamed)])];
  for (const requirement of result.requirements) requirement.evidence.push(evidenceOn(requirement, result));
  result.text = [result.id, result.why, result.reason, result.deviations.map(one => [one.expected, one.actual]),
                 result.requirements.map(one => [one.id, one.citation])].flat(2).join("\n").toLowerCase();
}
for (const requirement of requirements) {
  requirement.unselected = statement.partly_selected[requirement.id] ?? 0;
  requirement.verdict = worstOf(requirement.evidence, requirementVerdicts);
  if (requirement.verdict === "pass" && requirement.unselected > 0) requirement.verdict = "partly";
}

// Those that the selected vectors touch, each with all of its requirements.
const clauses = [...groupBy(requirements, requirement => requirement.clause).values()]
    .filter(members => members.some(requirement => requirement.evidence.length > 0))
    .map(members => ({id: members[0].clause, name: members[0].clause_name, members}))
    .sort((a, b) => a.id.localeCompare(b.id, "en", {numeric: true}));

const machineRows = new Map(machines.flatMap(machine => machine.rows).map(row => [row.id, row]));
for (const row of machineRows.values()) row.vectors = row.vectors.map(place => results[place]);

function badge(verdict) {
  return html(`span.badge.${verdict}`, verdict === "none" ? verdictWords.none : verdict);
}

// The verdicts among `found`, each with its count.
function tally(found, order) {
  return order.map(verdict => [verdict, found.filter(one => one === verdict).length]).filter(([, count]) => count > 0);
}

function tallyText(counts) {
  return counts.map(([verdict, count]) => `${count} ${verdictWords[verdict]}`).join(", ");
}

function tallyBar(counts) {
  return html("span.bar", {"aria-hidden": true},
              counts.map(([verdict, count]) => styled(html(`span.${verdict}`), {"flex-grow": count})));
}

// The address of the list of vectors under these filters.
function listAddress(filters) {
  return `#vectors?${new URLSearchParams(filters)}`;
}
