// Objective and bound over time, with each improvement marked in its agent's colour.
const EARLIEST = 1e-4;
let plot;

function markImprovements(chart, runs) {
  const { ctx, bbox } = chart;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  for (const { history } of runs) {
    history.forEach((event, index) => {
      const value = event.objective !== (history[index - 1]?.objective ?? null) ? event.objective : event.bound;
      const [x, y] = [chart.valToPos(Math.max(event.seconds, EARLIEST), "x", true), chart.valToPos(value, "y", true)];
      ctx.beginPath();
      ctx.arc(x, y, 3.5 * devicePixelRatio, 0, 2 * Math.PI);
      ctx.fillStyle = colourOf(event.agent);
      ctx.fill();
    });
  }
  ctx.restore();
}

// The first, poor values would flatten the rest, so by default the view keeps near the end.
function valueRange(runs, low, high) {
  const last = runs.flatMap(({ history }) => [history.at(-1)?.objective, history.at(-1)?.bound]).filter((value) => value != null);
  if (!$("whole-range").checked && last.length) {
    const [least, most] = [Math.min(...last), Math.max(...last)];
    const margin = Math.max(most - least, 0.04 * Math.abs(most));
    [low, high] = [Math.max(low, least - margin), Math.min(high, most + margin)];
  }
  const padding = 0.06 * (high - low) || 1;
  return [low - padding, high + padding];
}

function chartData(runs, now) {
  const end = Math.max(now, EARLIEST, ...runs.map(({ history }) => history.at(-1)?.seconds ?? 0));
  const times = [...new Set([...runs.flatMap(({ history }) => history.map((event) => Math.max(event.seconds, EARLIEST))), end])];
  times.sort((a, b) => a - b);
  const standing = runs.map(({ history }) => {
    let next = 0;
    return times.map((time) => {
      while (history[next]?.seconds <= time) next++;
      return history[next - 1];
    });
  });
  const values = standing.flatMap((events) => ["objective", "bound"].map((key) => events.map((event) => event?.[key] ?? null)));
  return { data: [times, ...values], standing };
}

let shown;
function drawChart(runs, now, afresh) {
  shown = { runs, ...chartData(runs, now) };
  const agents = new Set(runs.flatMap(({ history }) => history.map((event) => event.agent)));
  $("marks").replaceChildren(...[...agents].map((agent) => html("span", {}, dot(agent), agent)));
  if (plot && !afresh) return plot.setData(shown.data);

  plot?.destroy();
  const faint = getComputedStyle($("marks")).color;
  const lines = { stroke: getComputedStyle($("chart-card")).borderTopColor, width: 1 };
  const axis = { stroke: faint, grid: lines, ticks: lines };
  const series = runs.flatMap(({ label }, run) =>
    ["objective", "bound"].map((key) => ({
      label: label ? `${label} ${key}` : key,
      stroke: label ? PALETTE[run % PALETTE.length] : faint,
      width: 2,
      dash: key === "bound" ? [6, 4] : [],
      paths: uPlot.paths.stepped({ align: 1 }),
      points: { show: false },
      value: (_, value) => figure(value),
    })),
  );
  const seconds = (_, time, __, index) =>
    time == null ? "–" : time.toFixed(3) + (runs.length === 1 ? `, last by ${shown.standing[0][index]?.agent ?? "–"}` : "");
  const options = {
    width: $("chart").clientWidth,
    height: runs[0].label ? 480 : 300,
    scales: {
      x: { time: false, distr: $("log-time").checked ? 3 : 1, range: (_, first, last) => [0.9 * first, 1.05 * last] },
      y: { range: (_, low, high) => valueRange(shown.runs, low ?? 0, high ?? 1) },
    },
    axes: [{ ...axis, values: (_, ticks) => ticks.map((tick) => (tick == null ? "" : `${+tick.toPrecision(3)} s`)) }, { ...axis, size: 78 }],
    series: [{ label: "seconds", value: seconds }, ...series],
    cursor: { drag: { x: false } },
    hooks: { draw: [(chart) => markImprovements(chart, shown.runs)] },
  };
  plot = new uPlot(options, shown.data, $("chart"));
}
