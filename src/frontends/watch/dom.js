// Small helpers. Strings only ever become text nodes, so names from users' files stay text.
const $ = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS($("diagram").namespaceURI, tag), attributes, children);

// A small number keeps its first digits, however many zeros come before them.
const digitsFor = (value) => (Math.abs(value) < 1 ? { maximumSignificantDigits: 6 } : { maximumFractionDigits: 6 });
const figure = (value) => (value == null ? "–" : value.toLocaleString("en", digitsFor(value)));
const percent = (value) => (value == null ? "–" : value > 0 && value < 1e-4 ? `${figure(+(100 * value).toPrecision(2))}%` : `${(100 * value).toFixed(2)}%`);

function table(header, rows) {
  const isText = header.map((_, column) => typeof rows[0]?.[column] === "string");
  const cell = (tag) => (value, column) => html(tag, isText[column] ? { class: "text" } : {}, typeof value === "string" ? value : figure(value));
  return html("table", {}, html("tr", {}, ...header.map(cell("th"))), ...rows.map((row) => html("tr", {}, ...row.map(cell("td")))));
}

// The golden angle keeps hues apart however many there are, and three lightnesses tell near ones apart.
const nthColour = (index) => `hsl(${((215 + 137.508 * index) % 360).toFixed(1)} 72% ${[52, 40, 64][index % 3]}%)`;
const colours = new Map();

function colourOf(name) {
  if (!colours.has(name)) colours.set(name, nthColour(colours.size));
  return colours.get(name);
}
const dot = (name) => html("span", { class: "dot", style: `background:${colourOf(name)}` });
