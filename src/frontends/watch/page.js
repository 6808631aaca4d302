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

function showFigures({ progress, gap, finished, status, stopped_by, solution }) {
  showStatus(finished ? (status ?? "ended") : progress.paused ? "paused" : "running");
  const amount = (value) => `${figure(value)}${value != null && solution?.unit ? ` ${solution.unit}` : ""}`;
  $("objective").textContent = amount(progress.objective);
  $("bound").textContent = amount(progress.bound);
  $("gap").textContent = percent(gap);
  $("time").textContent = `${progress.seconds.toFixed(progress.seconds < 1 ? 3 : 1)}${finished ? "" : ` / ${progress.limit.toFixed(0)}`} s`;
  $("time-title").textContent = finished && stopped_by ? `Time, stopped by ${stopped_by}` : "Time";
  $("pause").textContent = progress.paused ? "Resume" : "Pause";
}

function redraw(afresh) {
  if (state.charts) return drawCharts(state);
  if (!state.progress) return;
  drawChart($("chart"), state, state.progress.seconds, afresh);
  drawDiagram(state);
  if (afresh && state.solution?.svg) setView(viewBox);
}

function show(news) {
  Object.assign(state, news);
  document.title = `${state.title} · ateam`;
  $("title").textContent = state.title;
  $("description").textContent = state.description;
  $("command").textContent = state.command ?? "";
  for (const list of ["warnings", "notices", "assumptions"]) $(list).replaceChildren(...(state[list] ?? []).map((text) => html("li", {}, text)));
  document.body.classList.toggle("finished", state.finished);
  document.body.classList.toggle("no-team", state.finished && !state.agents?.length);
  document.body.classList.toggle("overlay", !state.progress);
  if (state.progress) [showFigures, showChains, showAgents].forEach((part) => part(state));
  else showCharts(state);
  if (news.solution) showSolution();
  redraw(false);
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
  redraw(true);
};
$("log-time").onchange = $("whole-range").onchange = darkSystem.onchange = window.onresize = () => redraw(true);

const saved = JSON.parse($("state").textContent);
if (saved) {
  show(saved);
} else {
  document.body.classList.add("watched");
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
