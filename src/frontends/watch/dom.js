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

const figure = (value) => (value == null ? "–" : value.toLocaleString("en", { maximumFractionDigits: 4 }));
const percent = (value) => (value == null ? "–" : `${(100 * value).toFixed(2)}%`);

const PALETTE = ["#3b82f6", "#f97316", "#10b981", "#e0529c", "#8b5cf6", "#d4a106", "#06b6d4", "#ef4444", "#84a81c", "#8793a6"];
const colours = new Map();
function colourOf(name) {
  if (!colours.has(name)) colours.set(name, PALETTE[colours.size % PALETTE.length]);
  return colours.get(name);
}
const dot = (name) => html("span", { class: "dot", style: `background:${colourOf(name)}` });
