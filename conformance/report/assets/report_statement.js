// The conformance statement.

const driverWords = {
  reference: "the reference, in process and on virtual time",
  adapter: "through an adapter, on virtual time",
  target: "on the network",
};

function listOrNone(items) {
  return items.length > 0 ? html("ul.plain", items.map(item => html("li", item))) : "none";
}

function declaredFacts({roles, codecs, profiles, capabilities, readings}) {
  const names = all => all.join(", ") || "none";
  return [
    ["Roles", names(roles)],
    ["Decoders", names(codecs)],
    ["Profiles", profiles === "all" ? profiles : names(profiles)],
    ["Capabilities", names(capabilities)],
    ["Readings", listOrNone(Object.entries(readings).map(([name, values]) => `${name}: ${names(values)}`))],
  ];
}

function selectionFacts({selectors, exclusions, shard, available, selected, left_out}) {
  return [
    ["Selection", `${selectors.join(" ") || "everything"}: ${selected} of ${counted(available, "vector")}`],
    ["Excluded", exclusions.join(" ")],
    ["Shard", shard],
    ["Not selected", Object.entries(left_out).map(([area, count]) => `${count} in ${area}`).join(", ") || "none"],
    ["Skipped", listOrNone(Object.entries(statement.skipped).map(([reason, count]) => `${count}: ${reason}`))],
    ["Known failures", statement.known_failures ? `as listed in ${statement.known_failures}` : "none declared"],
  ];
}

function versionFacts({format, version, sha256, own}) {
  const digest = hex => hex ? ["SHA-256 ", html("code", hex)] : "no digest";
  const shipped = version ? `version ${version}` : `not those that mayday ${statement.suite} was built with`;
  return [
    ["Suite", `mayday ${statement.suite}`],
    ["Own vectors, run in place of the shipped", own.length > 0 &&
        listOrNone(own.map(one => [`${one.path}, `, digest(one.sha256)]))],
    ["Shipped vectors", [`${shipped}, format ${format}, `, digest(sha256)]],
    ["Started", statement.started],
  ];
}

function statementSection() {
  const strictness = statement.strict ? "strict: every deviation is a failure" :
      "not strict: only a shall that is known first-hand can fail; other deviations are warnings";
  const part = (title, pairs) => html("div.card", html("h3", title), facts(pairs));
  return html("section", html("h2", {id: "statement"}, "Conformance statement"),
              part("What the product declares", [
                ["Product", statement.product],
                ...statement.declared ? declaredFacts(statement.declared) : [["Declaration", "none was received"]],
              ]),
              part("What was run", [["Judged", driverWords[statement.driver]], ["Strictness", strictness],
                                    ...selectionFacts(statement.selection)]),
              part("Versions", versionFacts(statement.vectors)));
}
