// State diagrams. The states stand in one column, in the table's order. An arrow to the next state goes straight down;
// others go round by the right if they lead down, and by the left if not. No two arrows share a stretch of line.

const machineLayout = {step: 17, gap: 44, letter: 6.7, lane: 13, longestLabel: 40, longestRow: 52};

function rowText(row) {
  return row.event + (row.guard ? ` [${row.guard}]` : "") + (row.effects.length ? ` / ${row.effects.join(", ")}` : "");
}

// Some tables share their list of states, and use only a part of it.
function usedStates(machine) {
  const isUsed = state => machine.rows.some(row => row.from === state || row.to === state);
  return [...machine.states.keys()].filter(isUsed);
}

// One for each pair of states, whose ends are places in `used`.
function machineEdges(machine, used) {
  return [...groupBy(machine.rows, row => `${row.from} ${row.to}`).values()].map(rows => {
    const [from, to] = [used.indexOf(rows[0].from), used.indexOf(rows[0].to)];
    const events = [...new Set(rows.map(row => row.event))];
    let shown = events.length;
    const label = () => events.slice(0, shown).join(", ") + (shown < events.length ? ` +${events.length - shown}` : "");
    while (shown > 1 && label().length > machineLayout.longestLabel) --shown;
    const whole = rows.length === 1 && rowText(rows[0]).length <= machineLayout.longestRow;
    const side = to === from + 1 ? 0 : to > from ? 1 : -1;
    return {from, to, rows, side, label: whole ? rowText(rows[0]) : label()};
  });
}

// Gives each edge the heights `start` and `end`, and returns the boxes of the states. Along a side of a box, the ends
// of arrows are ordered so that longer arrows pass outside shorter ones.
function placeStates(names, edges) {
  const {step, gap} = machineLayout;
  let top = 30;
  return names.map((name, state) => {
    const sides = [-1, 1].map(side => edges.filter(edge => edge.side === side).flatMap(edge => [
      edge.from === state ? [{edge, key: "start", other: edge.to}] : [],
      edge.to === state ? [{edge, key: "end", other: edge.from}] : [],
    ].flat()));
    const box = {name, top, height: Math.max(32, step * Math.max(...sides.map(ends => ends.length)) + 8)};
    for (const ends of sides) {
      ends.sort((a, b) => Math.sign(a.other - state) - Math.sign(b.other - state) || b.other - a.other);
      ends.forEach(({edge, key}, place) => edge[key] = top + box.height / 2 + step * (place - (ends.length - 1) / 2));
    }
    top += box.height + gap;
    return box;
  });
}

// Gives each edge of one side `reach`, the distance of its upright part from the boxes, and returns the room needed.
function placeLanes(edges) {
  const {letter, lane} = machineLayout;
  const labels = 24 + letter * Math.max(0, ...edges.map(edge => edge.label.length));
  const low = edge => Math.min(edge.start, edge.end);
  const high = edge => Math.max(edge.start, edge.end);
  const placed = [];
  for (const edge of [...edges].sort((a, b) => high(a) - low(a) - (high(b) - low(b)))) {
    const beside = placed.filter(other => low(other) < high(edge) && low(edge) < high(other));
    edge.reach = edge.from === edge.to ? 14 : Math.max(labels, ...beside.map(other => other.reach + lane));
    placed.push(edge);
  }
  return Math.max(labels, ...edges.map(edge => edge.reach)) + 8;
}

function edgeShapes(edge, boxes, half) {
  if (edge.side === 0) {
    const [start, end] = [boxes[edge.from].top + boxes[edge.from].height, boxes[edge.to].top];
    return {shaft: `M0 ${start}V${end - 6}`, head: `M0 ${end}l-4 -8h8z`, x: 8, y: (start + end) / 2 + 2};
  }
  const {side, start, end} = edge;
  const loops = edge.from === edge.to;
  return {
    shaft: `M${side * half} ${start}h${side * edge.reach}V${end}H${side * (half + 6)}`,
    head: `M${side * half} ${end}l${side * 8} -4v8z`,
    x: side * (half + (loops ? 20 : 12)),
    y: loops ? (start + end) / 2 + 4 : start - 4,
  };
}

// `toneOf` gives the class for the rows of one arrow.
function drawMachine(machine, toneOf = () => "plain") {
  const used = usedStates(machine);
  const edges = machineEdges(machine, used);
  const boxes = placeStates(used.map(state => machine.states[state]), edges);
  const half = Math.max(55, ...boxes.map(box => 4 * box.name.length + 14));
  const [left, right] = [-1, 1].map(side => half + placeLanes(edges.filter(edge => edge.side === side)));
  const downward = edges.filter(edge => edge.side === 0).map(edge => 16 + machineLayout.letter * edge.label.length);
  const width = left + Math.max(right, ...downward);
  const height = boxes.at(-1).top + boxes.at(-1).height + 10;

  const states = boxes.map(box => svg(
      "g.state", svg("rect", {x: -half, y: box.top, width: 2 * half, height: box.height, rx: 8}),
      svg("text", {x: 0, y: box.top + box.height / 2 + 4, "text-anchor": "middle"}, box.name)));
  const arrows = edges.map(edge => {
    const {shaft, head, x, y} = edgeShapes(edge, boxes, half);
    return svg(`g.edge.${toneOf(edge.rows)}`, svg("title", edge.rows.map(rowText).join("\n")),
               svg("path.shaft", {d: shaft}), svg("path.head", {d: head}),
               svg("text", {x, y, "text-anchor": edge.side < 0 ? "end" : "start"}, edge.label));
  });
  const start = svg("g.edge", svg("circle.head", {cx: 0, cy: 7, r: 5}), svg("path.shaft", {d: "M0 7V24"}),
                    svg("path.head", {d: "M0 30l-4 -8h8z"}));
  return svg("svg.machine", {viewBox: `${-left} 0 ${width} ${height}`, width, height, role: "img",
                             "aria-label": `The states of ${machine.name}; the table has its rows`},
             start, states, arrows);
}
