// The list of vectors and its filters, which are kept in the page's address.

const filterTests = {
  verdict: (result, verdict) => result.verdict === verdict,
  area: (result, area) => result.area === area,
  clause: (result, clause) => result.requirements.some(requirement => requirement.clause === clause),
  text: (result, query) => hasEveryWord(result.text, query),
  // These have no controls; links set them.
  requirement: (result, id) => result.requirements.some(requirement => requirement.id === id),
  row: (result, id) => machineRows.get(id)?.vectors.includes(result),
};

function filterChoice(name, title, options) {
  return html("label", title, html("select", {name}, html("option", {value: ""}, "all"),
                                   options.map(([value, text]) => html("option", {value}, text))));
}

class VectorList {
  static firstShare = 50;

  filters = {};
  ordered = verdicts.flatMap(verdict => results.filter(result => result.verdict === verdict));
  count = html("p.quiet", {id: "count", role: "status"});
  entries = html("div.card.list", {id: "entries"});
  more = html("button.screen-only", {id: "more", type: "button"});
  form = html("form.screen-only", {id: "filters"},
              filterChoice("verdict", "Verdict", verdicts.map(verdict => [verdict, verdict])),
              filterChoice("area", "Area", [...new Set(results.map(result => result.area))].map(area => [area, area])),
              filterChoice("clause", "Clause", clauses.map(clause => [clause.id, clause.name])),
              html("label", "Text", html("input", {name: "text", type: "search", autocomplete: "off"})),
              html("button", {type: "reset"}, "Clear"));
  section = html("section", html("h2", {id: "vectors", tabindex: -1}, "Vectors"), this.form, this.count, this.entries,
                 this.more);

  constructor() {
    const change = filters => {
      this.apply(filters);
      history.replaceState(null, "", listAddress(this.filters));
    };
    for (const type of ["input", "change"]) {
      this.form.addEventListener(type, ({target: {name, value}}) => {
        if (value !== (this.filters[name] ?? "")) change({...this.filters, [name]: value});
      });
    }
    this.form.addEventListener("reset", () => change({}));
    this.form.addEventListener("submit", event => event.preventDefault());
    this.more.addEventListener("click", () => {
      const next = this.entries.children.length;
      this.show(Infinity);
      this.entries.children[next].firstChild.focus();
    });
    this.apply({});
  }

  apply(filters) {
    const wanted = Object.entries(filters).filter(([name, value]) => value && Object.hasOwn(filterTests, name));
    this.filters = Object.fromEntries(wanted);
    for (const control of this.form.querySelectorAll("[name]")) control.value = this.filters[control.name] ?? "";
    this.matching = this.ordered.filter(result => wanted.every(([name, value]) => filterTests[name](result, value)));
    this.show(VectorList.firstShare);
  }

  show(limit) {
    const shown = this.matching.slice(0, limit);
    const filters = Object.entries(this.filters).map(([name, value]) => `${name} ${value}`).join(", ");
    const total = counted(results.length, "vector");
    this.count.textContent = (filters ? `${this.matching.length} of ${total}, with ${filters}` : total) +
                             (shown.length < this.matching.length ? `; the first ${shown.length} are listed.` : ".");
    this.entries.replaceChildren(...shown.map(vectorEntry));
    this.entries.hidden = shown.length === 0;
    this.more.hidden = shown.length === this.matching.length;
    this.more.textContent = `List all ${this.matching.length}`;
  }
}
