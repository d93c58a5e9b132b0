// The report's summary, and the page as a whole.

function countOf(verdict) {
  return results.filter(result => result.verdict === verdict).length;
}

// It claims no more than was judged.
function conclusion() {
  const judged = results.length - countOf("skip") - countOf("error");
  const ofJudged = verdict => `${countOf(verdict)} of ${counted(judged, "judged vector")}`;
  if (judged === 0) return ["error", "Nothing was judged."];
  if (countOf("fail") > 0) return ["fail", `${ofJudged("fail")} failed.`];
  if (countOf("error") > 0) return ["error", `Incomplete: ${counted(countOf("error"), "vector")} could not be judged.`];
  return [countOf("pass") === judged ? "pass" : "warn", `${ofJudged("pass")} passed.`];
}

function areaTable() {
  const areas = [...groupBy(results, result => result.area)];
  return areas.length > 1 && html("div.card", table(["Area", "Vectors", ""], areas.map(([area, members]) => {
    const counts = tally(members.map(result => result.verdict), verdicts);
    return html("tr", html("td", html("a", {href: listAddress({area})}, area)), html("td", tallyText(counts)),
                styled(html("td", tallyBar(counts)), {width: "40%"}));
  })));
}

function summarySection() {
  const [tone, words] = conclusion();
  const {selected, available} = statement.selection;
  const scope = selected < available ? `The run selected ${selected} of ${counted(available, "vector")}. ` : "";
  const tiles = verdicts.map(verdict => html(
      `a.tile.${verdict}${countOf(verdict) === 0 ? ".empty" : ""}`, {href: listAddress({verdict})},
      html("strong", countOf(verdict)), " ", verdictWords[verdict]));
  return html("section", {id: "summary"}, html("h1", statement.product),
              html(`p.lead.${tone}`, html("strong", words), " ", scope,
                   html("span.quiet", `mayday ${statement.suite}, ${statement.started.slice(0, 10)}, `,
                        statement.strict ? "strict." : "not strict.")),
              html("div.tiles", tiles), areaTable());
}

function followAddress(list) {
  const [, query] = /^#vectors\?(.*)/.exec(location.hash) ?? [];
  if (query === undefined) return;
  list.apply(Object.fromEntries(new URLSearchParams(query)));
  if (list.matching.length === 1) vectorEntry(list.matching[0]).unfold();
  document.getElementById("vectors").scrollIntoView();
  document.getElementById("vectors").focus();
}

// Paper cannot be opened. It gets every listed vector that deviated in full, and the requirements of each clause.
function unfoldForPrint(list) {
  const listed = list.entries.children.length;
  const notable = list.matching.filter(result => result.verdict !== "pass" && result.verdict !== "skip");
  list.show(Math.max(listed, notable.length));
  const folded = [...notable.map(vectorEntry), ...document.querySelectorAll("details.clause")].filter(one => !one.open);
  for (const details of folded) details.unfold();
  addEventListener("afterprint", () => {
    for (const details of folded) details.open = false;
    list.show(listed);
  }, {once: true});
}

function showReport() {
  const list = new VectorList();
  const sections = {summary: "Summary", vectors: "Vectors", clauses: "Clauses", machines: "State machines",
                    statement: "Conformance statement"};
  const links = Object.entries(sections).map(([id, title]) => html("a", {href: `#${id}`}, title));
  document.getElementById("plain").replaceWith(
      html("nav", html("strong", "mayday conformance report"), links),
      html("main", summarySection(), list.section, clausesSection(), machinesSection(), statementSection()));
  if (list.ordered[0].verdict === "fail") vectorEntry(list.ordered[0]).unfold();
  addEventListener("hashchange", () => followAddress(list));
  // A link to the present address changes nothing, and still has to lead to the list.
  addEventListener("click", ({target}) => {
    if (target.closest("a")?.hash === location.hash) followAddress(list);
  });
  addEventListener("beforeprint", () => unfoldForPrint(list));
  followAddress(list);
}

showReport();
