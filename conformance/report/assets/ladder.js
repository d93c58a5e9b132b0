// Ladder diagrams whose rungs open to show their messages.

// The header fields that `about` names are marked.
function drawMessage(message, about = "") {
  const words = about.toLowerCase().split(/[^\w-]+/);
  const lines = message.lines.map(index => {
    const line = pageData.lines[index];
    const name = /^([\w-]{3,})\s*:/.exec(line)?.[1].toLowerCase();
    return [words.includes(name) ? html("mark", line) : line, "\n"];
  });
  const [transport, from, to] = message.flow?.split(" ") ?? [];
  const route = transport ? `, ${transport.toUpperCase()} from ${from} to ${to}` : "";
  return html("div.message", html("p", counted(message.size, "byte"), route), html("pre", lines));
}

function ladderLine(name, time, caption) {
  return html(`${name}.line`, html("span.time", time), html("span.lanes", caption));
}

function drawRung(arrow, parties, fault) {
  const to = parties.indexOf(arrow.to);
  const from = arrow.from ? parties.indexOf(arrow.from) : to;
  const shape = from === to ? "local" : from < to ? "rightward" : "leftward";
  const caption = styled(html(`span.caption.${shape}`, arrow.caption),
                         {"--left": Math.min(from, to), "--span": Math.abs(to - from)});
  const time = `${(arrow.ms / 1000).toFixed(3)} s`;
  const classes = fault ? `rung.at-fault.${fault.tone}` : "rung";
  if (arrow.size === 0) return html(`div.${classes}`, ladderLine("div", time, caption));

  const summary = ladderLine("summary", time, caption);
  summary.setAttribute("aria-label", `${arrow.from} to ${arrow.to}: ${arrow.caption}`);
  const rung = lazily(html(`details.${classes}`, summary), () => drawMessage(arrow, fault?.expected));
  if (fault) rung.unfold();
  return rung;
}

// Each of `faults` has `tone`, `expected`, and `arrow`: the place of the message at fault, or null if none came.
function drawLadder(arrows, product, faults = []) {
  const parties = [...new Set(arrows.flatMap(arrow => [arrow.from, arrow.to]).filter(name => name))];
  const heads = parties.map(name => html(name === product ? "span.party.product" : "span.party", name));
  const rungs = arrows.map((arrow, place) => drawRung(arrow, parties, faults.find(fault => fault.arrow === place)));
  const absent = faults.filter(fault => fault.arrow === null).map(fault => html(
      `div.rung.at-fault.${fault.tone}`,
      ladderLine("div", "", html("span.caption.local.absent", `Expected here: ${fault.expected}`))));
  const heading = html("div.line", html("span"), html("span.parties", heads));
  return styled(html("div.ladder", heading, rungs, absent), {"--parties": parties.length});
}

// A scenario's ladder, or the inputs of a codec vector.
function drawExchange(played, faults) {
  if (played.ladder?.length > 0) return drawLadder(played.ladder, played.role, faults);
  return played.inputs?.map(
      input => lazily(html("details.input", html("summary", input.caption)), () => drawMessage(input)));
}
