// The specification's pages are whole without this. It adds the drawings and the search.

function showFound(query) {
  const limit = 200;
  const found = pageData.entries.filter(entry => hasEveryWord(`${entry.title} ${entry.text}`.toLowerCase(), query));
  const items = found.slice(0, limit).map(entry => html(
      "li", html("span.badge", entry.kind), " ", html("a", {href: entry.address}, html("code", entry.title)), " ",
      html("span.quiet", entry.text)));
  const searching = query.trim() !== "";
  document.getElementById("contents").hidden = searching;
  document.getElementById("found").replaceChildren(...searching ? [
    html("p", {role: "status"}, counted(found.length, "result"), found.length > limit && "; these are the first"),
    html("ul.plain", items),
  ] : []);
}

function openTarget() {
  document.querySelector(":target > details.played")?.unfold();
}

if (pageData.entries) {
  const search = document.getElementById("search");
  search.value = new URLSearchParams(location.search).get("q") ?? "";
  search.addEventListener("input", () => showFound(search.value));
  showFound(search.value);
}
if (pageData.machine) document.getElementById("diagram").append(drawMachine(pageData.machine));
for (const details of document.querySelectorAll("details.played")) {
  lazily(details, () => drawExchange(pageData.played[details.parentNode.id]));
}
addEventListener("load", openTarget);
addEventListener("hashchange", openTarget);
