// One vector in the list.

function deviationBlock(deviation) {
  return html(`div.deviation.${deviation.tone}`,
              deviation.blamed.map(one => html("p", html("strong", one.citation), " ", one.text)),
              facts([[deviation.step > 0 ? `Expected at step ${deviation.step}` : "Expected", deviation.expected],
                     ["Actual", html("span.actual", deviation.actual)]]));
}

function vectorFacts(result) {
  const named = result.requirements.map(
      one => html("a", {href: listAddress({requirement: one.id}), title: one.text}, html("code", one.id)));
  const capture = result.capture && [
    html("code.command", `wireshark${result.dissectors} -r `, html("a", {href: result.capture}, result.capture)),
  ];
  return facts([
    ["Requirements", separated(named)],
    ["Played as", result.role && `role ${result.role}, profile ${result.profile}`],
    ["Run again", html("code.command", result.rerun)],
    ["Capture", capture],
  ]);
}

function vectorDetail(result) {
  return html("div.inside", html("p", result.why),
              result.reason ? html(`div.deviation.reason.${result.verdict}`, html("p", result.reason)) : null,
              result.deviations.map(deviationBlock), vectorFacts(result), drawExchange(result, result.deviations));
}

// It is made once, so that it stays as it was left when the filters change.
function vectorEntry(result) {
  const aside = result.deviations.at(-1)?.blamed[0].citation ?? (result.verdict === "skip" ? result.reason : "");
  return result.entry ??= lazily(
      html("details.vector", {"data-id": result.id},
           html("summary", badge(result.verdict), html("code", result.id), html("span.aside", aside))),
      () => vectorDetail(result));
}
