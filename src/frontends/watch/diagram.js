// The team as a flow: each agent reads from the memories on its left and writes to those on its right.
const trafficBefore = new Map();

// A generous mean width of a letter.
const LETTER = 6.6;
const LEAST_WIDTH = 260;

const fitted = (text, width) => (text.length * LETTER > width ? `${text.slice(0, Math.floor(width / LETTER) - 1)}…` : text);

function memoryBox(memory, x, y, width) {
  const best = memory.best == null ? "" : `, best ${figure(Math.abs(memory.best) < 1000 ? +memory.best.toPrecision(4) : Math.round(memory.best))}`;
  const [filling, inner] = [`${memory.size}/${memory.capacity}`, width - 16];
  return svg("g", { transform: `translate(${x},${y})` },
    svg("title", {}, `${memory.name}: ${memory.holds}${best}`),
    svg("rect", { class: "box", y: -26, width, height: 52, rx: 7 }),
    svg("text", { x: 8, y: -12 }, fitted(memory.name, inner)),
    svg("text", { class: "small", x: 8, y: 4 }, (filling + best).length * LETTER > width ? filling : filling + best),
    svg("rect", { class: "track", x: 8, y: 14, width: inner, height: 5, rx: 2 }),
    svg("rect", { class: "fill", x: 8, y: 14, width: (inner * memory.size) / memory.capacity, height: 5, rx: 2 }));
}

function wire(agent, side, link, from, to, finished) {
  const key = JSON.stringify([agent.name, side, link.memory]);
  const traffic = finished ? link.count / 50 : link.count - (trafficBefore.get(key) ?? 0);
  trafficBefore.set(key, link.count);
  const middle = (from[0] + to[0]) / 2;
  return svg("path", {
    d: `M${from} C${middle},${from[1]} ${middle},${to[1]} ${to} m-7,-4 l7,4 l-7,4`,
    stroke: colourOf(agent.name),
    "stroke-width": 1 + Math.min(3, Math.log10(1 + Math.max(0, traffic)) * 1.5),
    opacity: traffic > 0 ? 0.85 : 0.25,
  }, svg("title", {}, `${agent.name} ${side} ${link.memory}: ${figure(link.count)}`));
}

// It is laid out for the width that it has, so that its text is never scaled down.
function drawDiagram({ agents, memories, finished }) {
  agents = agents.filter((agent) => !agent.removed);
  const [width, height] = [Math.max($("diagram").clientWidth, LEAST_WIDTH), Math.max(agents.length * 25, memories.length * 62, 200)];
  const [boxWidth, agentWidth] = [Math.min(150, 0.21 * width), Math.min(140, 0.38 * width)];
  const [left, right] = [(width - agentWidth) / 2, (width + agentWidth) / 2];
  const row = (index, count) => ((index + 0.5) * height) / count;
  const memoryY = (name) => row(memories.findIndex((memory) => memory.name === name), memories.length);
  const parts = memories.flatMap((memory) => [1, width - boxWidth - 1].map((x) => memoryBox(memory, x, memoryY(memory.name), boxWidth)));
  agents.forEach((agent, index) => {
    const y = row(index, agents.length);
    parts.push(
      ...agent.from.map((link) => wire(agent, "reads", link, [boxWidth + 1, memoryY(link.memory)], [left, y], finished)),
      ...agent.to.map((link) => wire(agent, "writes", link, [right, y], [width - boxWidth - 1, memoryY(link.memory)], finished)),
      svg("rect", { x: left, y: y - 10, width: agentWidth, height: 20, rx: 10, fill: "none", stroke: colourOf(agent.name), "stroke-width": 1.5 }),
      svg("text", { x: width / 2, y, "text-anchor": "middle" }, fitted(agent.name, agentWidth - 4)));
  });
  $("diagram").setAttribute("height", height);
  $("diagram").replaceChildren(...parts);
}
