// The only ways in which these scripts add to a page. A string is always text, never markup.
"use strict";

const pageData = JSON.parse(document.getElementById("data").textContent);

function fill(node, classes, parts) {
  if (classes.length > 0) node.setAttribute("class", classes.join(" "));
  for (const part of parts.flat(Infinity)) {
    if (part === null || part === undefined || part === false) continue;
    if (typeof part !== "object" || part instanceof Node) node.append(part);
    else for (const [name, value] of Object.entries(part)) node.setAttribute(name, value);
  }
  return node;
}

// `kind` is a name and then classes: "span.badge.fail". A part is text, a node, an object of attributes, or a list.
function html(kind, ...parts) {
  const [name, ...classes] = kind.split(".");
  return fill(document.createElement(name), classes, parts);
}

function svg(kind, ...parts) {
  const [name, ...classes] = kind.split(".");
  return fill(document.createElementNS("http://www.w3.org/2000/svg", name), classes, parts);
}

// The Content-Security-Policy allows no style attribute.
function styled(node, properties) {
  for (const [name, value] of Object.entries(properties)) node.style.setProperty(name, value);
  return node;
}

// Gives a details element its content when it is first opened. Its `unfold` opens it with that at once.
function lazily(details, content) {
  let filled = false;
  const complete = () => {
    if (!details.open || filled) return;
    filled = true;
    fill(details, [], [content()]);
  };
  details.addEventListener("toggle", complete);
  details.unfold = () => {
    details.open = true;
    complete();
  };
  return details;
}

function facts(pairs) {
  return html("dl.facts", pairs.map(([term, value]) => value ? [html("dt", term), html("dd", value)] : null));
}

function table(headings, rows) {
  return html("table", html("thead", html("tr", headings.map(heading => html("th", heading)))), html("tbody", rows));
}

function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function separated(items, separator = ", ") {
  return items.map((item, place) => place > 0 ? [separator, item] : item);
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

function hasEveryWord(lowerCaseText, query) {
  return query.toLowerCase().split(/\s+/).every(word => lowerCaseText.includes(word));
}
