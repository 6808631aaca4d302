// Keeps the page in step with the run, and sends the user's commands back.
const state = {};

function say(message) {
  $("message").textContent = message;
  $("message").hidden = !message;
}

// The reply goes right below the control, or below its row.
function reply(control, text, isError) {
  $("reply")?.remove();
  const note = html("p", { role: isError ? "alert" : "status", class: isError ? "error" : "done" }, text);
  const row = control.closest("tr");
  const holder = row ? html("tr", {}, html("td", { colspan: row.cells.length, class: "text" }, note)) : note;
  holder.id = "reply";
  (row ?? control.closest("nav") ?? control).after(holder);
  note.scrollIntoView({ block: "nearest" });
}

// Returns whether the run obeyed.
async function steer(control, command, done) {
  const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(command) };
  try {
    const response = await fetch(`steer${location.search}`, request);
    reply(control, response.ok ? done : await response.text(), !response.ok);
    return response.ok;
  } catch {
    if (!state.finished) reply(control, "The run cannot be reached.", true);
    return false;
  }
}

function showStatus(status) {
  $("status").textContent = $("status").dataset.status = status;
}

function showFigures({ progress, gap, finished, infeasible, stopped_by }) {
  const ended = infeasible ? "infeasible" : gap === 0 ? "optimal" : progress.objective == null ? "unknown" : "feasible";
  showStatus(finished ? ended : progress.paused ? "paused" : "running");
  if (infeasible) say(infeasible);
  $("objective").textContent = figure(progress.objective);
  $("bound").textContent = figure(progress.bound);
  $("gap").textContent = percent(gap);
  $("time").textContent = `${progress.seconds.toFixed(progress.seconds < 1 ? 3 : 1)}${finished ? "" : ` / ${progress.limit.toFixed(0)}`} s`;
  $("time-title").textContent = finished && stopped_by ? `Time, stopped by ${stopped_by}` : "Time";
  $("pause").textContent = progress.paused ? "Resume" : "Pause";
}

function showRuns({ runs, curves, table: sheet }) {
  showStatus(`${runs.length} ${curves ? "teams" : "runs"}`);
  if (curves) {
    $("chart-title").textContent = curves;
    $("whole-range").parentNode.hidden = true;
    return $("results").replaceChildren(table(sheet.header.map((heading) => heading.replaceAll("_", " ")), sheet.rows));
  }
  const rows = runs.map(({ label, run, end, history, seconds }) => [
    label, run?.file ?? "–", run?.team ?? "–", end?.status ?? "not recorded", end?.stopped_by ?? "–",
    run?.seed, history.at(-1)?.objective, history.at(-1)?.bound, +seconds.toPrecision(3),
  ]);
  $("results").replaceChildren(table(["trace", "file", "team", "status", "stopped by", "seed", "objective", "bound", "seconds"], rows));
  const instances = new Set(runs.filter(({ run }) => run).map(({ run }) => `${run.file} (${run.instance})`));
  if (instances.size > 1) say(`These traces are of different instances: ${[...instances].join("; ")}.`);
}

const redrawChart = (afresh) => state.runs && drawChart(state.runs, state.progress?.seconds ?? 0, afresh);

function show(news) {
  Object.assign(state, news);
  document.title = `${state.title} · ateam`;
  $("title").textContent = state.title;
  $("description").textContent = state.description;
  $("question").textContent = state.question ?? "";
  document.body.classList.toggle("finished", state.finished);
  document.body.classList.toggle("overlay", !state.progress);
  if (state.progress) [showFigures, showAgents, drawDiagram].forEach((part) => part(state));
  else showRuns(state);
  redrawChart(false);
  if (news.solution) showSolution();
  if (news.kinds?.length) {
    $("kind").replaceChildren(...state.kinds.map((kind) => html("option", { title: kind.summary }, kind.name)));
    suggestAgent();
  }
}

$("pause").onclick = ({ target }) => steer(target, { action: state.progress.paused ? "resume" : "pause" }, state.progress.paused ? "Resumed." : "Paused.");
$("extend").onclick = ({ target }) => steer(target, { action: "extend", seconds: 30 }, "Added 30 s.");
$("stop").onclick = ({ target }) => steer(target, { action: "stop" }, "Stopped.");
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
