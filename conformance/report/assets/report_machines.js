// The state machines, with the rows that the vectors take.

function toneOfRows(rows) {
  return worstOf(rows.flatMap(row => row.vectors.map(result => result.verdict)), verdicts);
}

function machineRow(machine, row) {
  const counts = tally(row.vectors.map(result => result.verdict), verdicts);
  return html("tr", {"data-id": row.id},
              html("td", counts.length > 0 ? badge(toneOfRows([row])) : html("span.badge.none", "not taken")),
              html("td", machine.states[row.from]), html("td.wraps", rowText(row)), html("td", machine.states[row.to]),
              html("td", counts.length > 0 && html("a", {href: listAddress({row: row.id})}, tallyText(counts))));
}

function machineEntry(machine) {
  const tones = machine.rows.map(row => toneOfRows([row]));
  const taken = tones.filter(tone => tone !== "none").length;
  const summary = html("summary", html("strong", machine.name), html("span.quiet", machine.area),
                       html("span.aside", `${taken} of ${counted(tones.length, "row")} taken`),
                       tallyBar(tally(tones, [...verdicts, "none"])));
  return lazily(html("details.states", {"data-id": machine.name}, summary), () => {
    const rows = table(["Worst", "From", "Event [guard] / effects", "To", "Vectors"],
                       machine.rows.map(row => machineRow(machine, row)));
    rows.className = "rows";
    return html("div.inside", drawMachine(machine, toneOfRows), rows);
  });
}

function machinesSection() {
  const used = machines.filter(machine => toneOfRows(machine.rows) !== "none");
  const whose = statement.driver === "reference" ?
      "These are the rows that the reference took. " :
      "The product's internals are unknown. These are the reference's machines, and the rows that the reference " +
          "takes on the same vectors; the verdicts are the product's. ";
  return html("section", html("h2", {id: "machines"}, "State machines"),
              html("p.quiet", whose, "A row has the colour of the worst verdict among the vectors that take it, so it ",
                   "is not itself blamed. A dashed arrow was not taken."),
              used.length > 0 ? html("div.card.list", used.map(machineEntry)) : html("p", "No vector took a row."));
}
