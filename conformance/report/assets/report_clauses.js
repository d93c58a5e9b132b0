// The verdicts by clause and requirement.

function requirementRow(requirement) {
  const counts = tally(requirement.evidence, requirementVerdicts);
  const vectors = counts.length > 0 && html("a", {href: listAddress({requirement: requirement.id})}, tallyText(counts));
  return html("tr", {"data-id": requirement.id},
              html("td", requirement.excluded ? html("span.badge.none", "excluded") : badge(requirement.verdict)),
              html("td", html("strong", requirement.citation), html("div", requirement.text),
                   html("div.quiet", requirement.excluded)),
              html("td.counts", vectors,
                   requirement.unselected > 0 && html("div.quiet", `${requirement.unselected} not selected`)));
}

function clauseEntry(clause) {
  const judged = clause.members.filter(requirement => !requirement.excluded);
  const counts = tally(judged.map(requirement => requirement.verdict), requirementVerdicts);
  const [worst] = counts[0] ?? ["none"];
  const summary = html("summary", badge(worst === "pass" && counts.length > 1 ? "partly" : worst),
                       html("strong", clause.name), html("span.aside", tallyText(counts)), tallyBar(counts));
  return lazily(html("details.clause", {"data-id": clause.id}, summary), () => html(
      "div.inside", table(["Verdict", "Requirement", "Vectors"], clause.members.map(requirementRow))));
}

function clausesSection() {
  return html("section", html("h2", {id: "clauses"}, "Clauses"),
              html("p.quiet", "The counts are of requirements. One fails if a vector blames it. It is inconclusive if ",
                   "a vector that names it had an error, or deviated on another and may have stopped short of it. ",
                   "It passed in part if some of its vectors were not selected. Clauses that no selected vector ",
                   "names are left out."),
              html("div.card.list", clauses.map(clauseEntry)));
}
