// Keeps the page in step with the run, and sends the user's commands back.
const MOST_ROWS = 300;
const state = {};

function say(message) {
  $("message").textContent = message;
  $("message").hidden = !message;
}

async function steer(command) {
  const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(command) };
  try {
    const response = await fetch(`steer${location.search}`, request);
    say(response.ok ? "" : await response.text());
  } catch {
    if (!state.finished) say("The run cannot be reached.");
  }
}

function showStatus(status) {
  $("status").textContent = $("status").dataset.status = status;
}

function showFigures({ progress, gap, finished, infeasible }) {
  const ended = infeasible ? "infeasible" : gap === 0 ? "optimal" : progress.objective == null ? "unknown" : "feasible";
  showStatus(finished ? ended : progress.paused ? "paused" : "running");
  if (infeasible) say(infeasible);
  $("objective").textContent = figure(progress.objective);
  $("bound").textContent = figure(progress.bound);
  $("gap").textContent = percent(gap);
  $("time").textContent = `${progress.seconds.toFixed(1)}${finished ? "" : ` / ${progress.limit.toFixed(0)}`} s`;
  $("pause").textContent = progress.paused ? "Resume" : "Pause";
}

// Rows are made once and then updated, so that typing in one is not disturbed.
function agentRow({ name, kind }) {
  const share = html("input", { type: "number", min: 0, step: "any", placeholder: "auto", "aria-label": `Share of ${name}` });
  share.onchange = () => steer({ action: "share", agent: name, share: share.value === "" ? null : +share.value });
  const remove = html("button", {}, "Remove");
  remove.onclick = () => steer({ action: "remove", agent: name });
  const counts = [0, 1, 2, 3].map(() => html("td"));
  const controls = [share, remove].map((control) => html("td", { class: "live" }, control));
  return html("tr", {}, html("td", { title: kind }, dot(name), name), html("td", { class: "meter" }), ...counts, ...controls);
}

function showAgents({ agents, notices }) {
  const body = $("agents").tBodies[0];
  const total = agents.reduce((sum, agent) => sum + agent.seconds, 0) || 1;
  agents.forEach((agent, index) => {
    const row = body.rows[index] ?? body.appendChild(agentRow(agent));
    const cpu = `${((100 * agent.seconds) / total).toFixed(0)}%`;
    const counts = [agent.steps, agent.writes, agent.improvements, agent.rejected].map(figure);
    [cpu, ...counts].forEach((text, column) => (row.cells[column + 1].textContent = text));
    row.cells[1].style.setProperty("--fill", cpu);
    row.classList.toggle("gone", agent.removed || agent.failure != null);
    const [share, remove] = row.querySelectorAll("input, button");
    if (document.activeElement !== share) share.value = agent.share ?? "";
    share.disabled = remove.disabled = agent.removed;
  });
  $("notices").replaceChildren(...notices.map((notice) => html("li", {}, notice)));
}

function showSolution() {
  const { svg: picture, sheet } = state.solution;
  $("search").hidden = !sheet;
  if (picture) $("solution").replaceChildren(new DOMParser().parseFromString(picture, "image/svg+xml").documentElement);
  if (!sheet) return;
  const wanted = $("search").value.toLowerCase();
  const rows = sheet.rows.filter((row) => row.some((cell) => String(cell).toLowerCase().includes(wanted)));
  const line = (tag, cells) =>
    html("tr", {}, ...cells.map((cell, column) => html(tag, typeof sheet.rows[0]?.[column] === "string" ? { class: "text" } : {}, String(cell))));
  $("solution").replaceChildren(html("table", {}, line("th", sheet.header), ...rows.slice(0, MOST_ROWS).map((row) => line("td", row))));
  $("shown").textContent = `${Math.min(rows.length, MOST_ROWS)} of ${figure(sheet.rows.length)} rows`;
}

function suggestAgent() {
  const kind = state.kinds[$("kind").selectedIndex];
  let name = kind.name;
  for (let copy = 2; state.agents.some((agent) => agent.name === name); copy++) name = `${kind.name}-${copy}`;
  const reads = kind.reads.map((memory) => `${JSON.stringify(memory)} = "favor-best"`).join(", ");
  $("toml").value = `[agent.${name}]\nkind = "${kind.name}"\nreads = { ${reads} }\nwrites = ${JSON.stringify(kind.writes)}\n`;
}

const redrawChart = (afresh) => state.runs && drawChart(state.runs, state.progress?.seconds ?? 0, afresh);

function show(news) {
  Object.assign(state, news);
  document.title = `${state.title} · ateam`;
  $("title").textContent = state.title;
  $("description").textContent = state.description;
  document.body.classList.toggle("finished", state.finished);
  document.body.classList.toggle("overlay", !state.progress);
  if (state.progress) [showFigures, showAgents, drawDiagram].forEach((part) => part(state));
  else showStatus(`${state.runs.length} runs`);
  redrawChart(false);
  if (news.solution) showSolution();
  if (news.kinds?.length) {
    $("kind").replaceChildren(...state.kinds.map((kind) => html("option", { title: kind.summary }, kind.name)));
    suggestAgent();
  }
}

$("pause").onclick = () => steer({ action: state.progress.paused ? "resume" : "pause" });
$("extend").onclick = () => steer({ action: "extend", seconds: 30 });
$("stop").onclick = () => steer({ action: "stop" });
$("add").onclick = () => steer({ action: "add", toml: $("toml").value });
$("kind").onchange = document.querySelector("details").ontoggle = suggestAgent;
$("search").oninput = showSolution;
const darkSystem = matchMedia("(prefers-color-scheme: dark)");
$("theme").onclick = () => {
  const { style } = document.documentElement;
  style.colorScheme = (style.colorScheme ? style.colorScheme === "dark" : darkSystem.matches) ? "light" : "dark";
  redrawChart(true);
};
$("log-time").onchange = $("whole-range").onchange = darkSystem.onchange = window.onresize = () => redrawChart(true);

const saved = JSON.parse($("state").textContent);
if (saved) {
  show(saved);
} else {
  const events = new EventSource(`events${location.search}`);
  events.onmessage = ({ data }) => {
    show(JSON.parse(data));
    if (state.finished) events.close();
  };
  events.onerror = () => {
    showStatus("disconnected");
    if (!state.progress) say("Open the whole address that ateam printed, with its token.");
  };
}
