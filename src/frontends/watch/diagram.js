// The team as a flow: each agent reads from the memories on its left and writes to those on its right.
const trafficBefore = new Map();

function memoryBox(memory, x, y) {
  const best = memory.best == null ? "" : `, best ${figure(Math.abs(memory.best) < 1000 ? +memory.best.toPrecision(4) : Math.round(memory.best))}`;
  return svg("g", { transform: `translate(${x},${y})` },
    svg("title", {}, `${memory.name}: ${memory.holds}`),
    svg("rect", { class: "box", y: -28, width: 150, height: 56, rx: 7 }),
    svg("text", { x: 10, y: -13 }, memory.name.slice(0, 18)),
    svg("text", { class: "small", x: 10, y: 4 }, `${memory.size}/${memory.capacity}${best}`),
    svg("rect", { class: "track", x: 10, y: 15, width: 130, height: 5, rx: 2 }),
    svg("rect", { class: "fill", x: 10, y: 15, width: (130 * memory.size) / memory.capacity, height: 5, rx: 2 }));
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

function drawDiagram({ agents, memories, finished }) {
  agents = agents.filter((agent) => !agent.removed);
  const height = Math.max(agents.length * 34, memories.length * 70, 200);
  const row = (index, count) => ((index + 0.5) * height) / count;
  const memoryY = (name) => row(memories.findIndex((memory) => memory.name === name), memories.length);
  const parts = memories.flatMap((memory) => [1, 489].map((x) => memoryBox(memory, x, memoryY(memory.name))));
  agents.forEach((agent, index) => {
    const y = row(index, agents.length);
    parts.push(
      ...agent.from.map((link) => wire(agent, "reads", link, [151, memoryY(link.memory)], [255, y], finished)),
      ...agent.to.map((link) => wire(agent, "writes", link, [385, y], [489, memoryY(link.memory)], finished)),
      svg("rect", { x: 255, y: y - 13, width: 130, height: 26, rx: 13, fill: "none", stroke: colourOf(agent.name), "stroke-width": 1.5 }),
      svg("text", { x: 320, y, "text-anchor": "middle" }, agent.name.slice(0, 18)));
  });
  $("diagram").setAttribute("viewBox", `0 0 640 ${height}`);
  $("diagram").replaceChildren(...parts);
}
