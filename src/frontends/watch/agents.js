// The table of agents, and the form that adds some.
const RECENT_SECONDS = 3;
const agentRows = [];
// Each agent's CPU at the last few refreshes, from which its recent share follows.
let cpuSamples = [];
let suggestion = "";
let shownChains = "";

// Rows are made once and then updated, so that typing in one is not disturbed.
function agentRow({ name, kind }) {
  const share = html("input", { type: "number", min: 0, step: "any", placeholder: "auto", "aria-label": `Share of ${name}` });
  share.onchange = async () => {
    share.dataset.pending = "";
    const value = share.value === "" ? null : +share.value;
    if (await steer(share, { action: "share", agent: name, share: value }, `The share of ${name} is ${value ?? "automatic"}.`)) delete share.dataset.pending;
  };
  const remove = html("button", {}, "Remove");
  remove.onclick = () => steer(remove, { action: "remove", agent: name }, `Removed ${name}.`);
  const counts = ["steps", "writes", "improved", "rejected"].map((title) => html("td", { "data-title": title }));
  const controls = [share, remove].map((control) => html("td", { class: "live control" }, control));
  const title = html("td", { title: kind }, dot(name), name, html("p", { class: "hint" }));
  return html("tr", {}, title, html("td", { class: "meter", "data-title": "CPU" }), html("td", { class: "meter live", "data-title": "recent" }), ...counts, ...controls);
}

function sharesOf(seconds) {
  const total = seconds.reduce((sum, own) => sum + own, 0) || 1;
  return seconds.map((own) => `${((100 * own) / total).toFixed(0)}%`);
}

function remark({ state: doing, reason, read_from }) {
  const sources = Object.entries(read_from).sort((a, b) => b[1] - a[1]).map(([name, count]) => `${name} (${figure(count)})`);
  return `${doing.replace("-", " ")}${reason ? `: ${reason}` : ""}${sources.length ? `. Read ${sources.join(", ")}` : ""}`;
}

// Made anew only when they change, so that a reader who has scrolled keeps the place.
function showChains({ chains }) {
  const text = JSON.stringify(chains);
  if (text !== shownChains) $("chains").replaceChildren(...chains.map((table) => listing(table)));
  shownChains = text;
}

function showAgents({ agents, progress }) {
  const seconds = agents.map((agent) => agent.seconds);
  cpuSamples = [...cpuSamples.filter(({ time }) => time > progress.seconds - RECENT_SECONDS && time < progress.seconds), { time: progress.seconds, seconds }];
  const earlier = cpuSamples.length > 1 ? cpuSamples[0].seconds : [];
  const shares = [sharesOf(seconds), sharesOf(seconds.map((own, index) => Math.max(0, own - (earlier[index] ?? 0))))];
  agents.forEach((agent, index) => {
    const row = (agentRows[index] ??= $("agents").tBodies[0].appendChild(agentRow(agent)));
    const cpu = shares.map((all) => all[index]);
    const counts = [agent.steps, agent.writes, agent.improvements, agent.rejected].map(figure);
    [...cpu, ...counts].forEach((text, column) => (row.cells[column + 1].textContent = text));
    cpu.forEach((text, column) => row.cells[column + 1].style.setProperty("--fill", text));
    row.querySelector(".hint").textContent = remark(agent);
    row.classList.toggle("gone", agent.removed || agent.failure != null);
    const [share, remove] = row.querySelectorAll("input, button");
    if (document.activeElement !== share && !("pending" in share.dataset)) share.value = agent.share ?? "";
    share.disabled = remove.disabled = agent.removed;
  });
}

// What the user has typed stays, and the suggestion goes below it.
function suggestAgent() {
  const kind = state.kinds[$("kind").selectedIndex];
  const typed = $("toml").value === suggestion ? "" : $("toml").value;
  const isTaken = (name) => state.agents.some((agent) => agent.name === name) || typed.includes(`[agent.${name}]`);
  let name = kind.name;
  for (let copy = 2; isTaken(name); copy++) name = `${kind.name}-${copy}`;
  const reads = kind.reads.map((memory) => `${JSON.stringify(memory)} = "favor-best"`).join(", ");
  suggestion = `[agent.${name}]\nkind = "${kind.name}"\nreads = { ${reads} }\nwrites = ${JSON.stringify(kind.writes)}\n`;
  $("toml").value = typed ? `${typed.trimEnd()}\n\n${suggestion}` : suggestion;
}

$("kind").onchange = suggestAgent;
$("add").onclick = async ({ target }) => {
  if (await steer(target, { action: "add", toml: $("toml").value }, "Added.")) suggestion = $("toml").value;
};
