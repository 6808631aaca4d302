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

// As on the terminal: a number keeps its whole part and any cents, or else its first six digits.
function figure(value) {
  if (value == null) return "–";
  const hasCents = Math.abs(value) < 1e9 && Math.abs(100 * value - Math.round(100 * value)) <= 1e-10 * Math.abs(value);
  return value.toLocaleString("en", hasCents ? {} : Math.abs(value) < 1e5 ? { maximumSignificantDigits: 6 } : { maximumFractionDigits: 0 });
}
const percent = (value) => (value == null ? "–" : value > 0 && value < 5e-5 ? "<0.01%" : `${(100 * value).toFixed(2)}%`);

// Rows are added this many at a time, as the reader scrolls.
const ROWS_AT_ONCE = 2000;
// A longer cell may wrap, and one longer still is cut. A detail is cut in place of wrapping.
const [LONG_CELL, LONGEST_CELL] = [40, 240];

// A table under its title, with those of its rows that have a wanted cell.
function listing({ name, title, key, header, amounts, details, rows: all, count }, isWanted) {
  const rows = isWanted ? all.filter((row) => row.some(isWanted)) : all;
  const cell = (tag) => (text, column) => {
    const longest = details[column] ? LONG_CELL : LONGEST_CELL;
    const kind = amounts[column] ? "" : text.length > LONG_CELL && !details[column] ? "text long" : "text";
    return text.length > longest ? html(tag, { class: kind, title: text }, `${text.slice(0, longest)}…`) : html(tag, { class: kind }, text);
  };
  const body = html("tbody");
  const addRows = () => body.append(...rows.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE).map((row) => html("tr", {}, ...row.map(cell("td")))));
  addRows();
  const box = html("div", { class: "scroll" }, html("table", {}, html("thead", {}, html("tr", {}, ...header.map(cell("th")))), body));
  box.onscroll = () => box.scrollTop + 3 * box.clientHeight > box.scrollHeight && addRows();
  const cut = all.length < count ? `; the first ${figure(all.length)} are here, and a CSV file has all` : "";
  const size = html("span", { class: "hint" }, `${isWanted ? `${figure(rows.length)} of ` : ""}${figure(count)}${cut}`);
  const parts = [title && html("h3", {}, title, name ? size : ""), key && html("p", { class: "hint" }, key), rows.length && box];
  return html("div", { class: "listing", ...(name && { "data-name": name }) }, ...parts.filter(Boolean));
}

// The golden angle keeps hues apart however many there are, and three lightnesses tell near ones apart.
const nthColour = (index) => `hsl(${((215 + 137.508 * index) % 360).toFixed(1)} 72% ${[52, 40, 64][index % 3]}%)`;
const colours = new Map();

function colourOf(name) {
  if (!colours.has(name)) colours.set(name, nthColour(colours.size));
  return colours.get(name);
}
const dot = (name) => html("span", { class: "dot", style: `background:${colourOf(name)}` });
