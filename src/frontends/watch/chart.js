// Objective and bound over time, with each improvement marked in its agent's colour.
const EARLIEST = 1e-4;
const MOST_TICKS = 40;
let plot;

// uPlot's own loops for ticks do not end for some ranges, so the chart brings its own.
function logTicks(low, high) {
  const decades = Math.log10(high / low);
  const multiples = decades > 3 ? [1] : [1, 2, 5];
  const powers = Array.from({ length: Math.min(Math.ceil(decades) + 2, MOST_TICKS) }, (_, step) => 10 ** (Math.floor(Math.log10(low)) + step));
  const ticks = powers.flatMap((power) => multiples.map((multiple) => multiple * power)).filter((tick) => tick >= low && tick <= high);
  return ticks.length > 1 ? ticks : evenTicks(low, high);
}

function evenTicks(low, high) {
  const rough = (high - low) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  return Array.from({ length: 7 }, (_, index) => (Math.ceil(low / step) + index) * step).filter((tick) => tick <= high);
}

const shortFigure = (value) => figure(+value.toPrecision(14));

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
  if (!$("whole-range").checked && last.length && !state.curves) {
    const [least, most] = [Math.min(...last), Math.max(...last)];
    const margin = Math.max(most - least, 0.04 * Math.abs(most));
    [low, high] = [Math.max(low, least - margin), Math.min(high, most + margin)];
  }
  const padding = Math.max(0.06 * (high - low), 1e-9 * Math.abs(high)) || 1;
  return [low - padding, high + padding];
}

const seriesKeys = () => (state.curves ? ["objective"] : ["objective", "bound"]);

function chartData(runs, now) {
  const ends = runs.map(({ history, seconds }) => Math.max(seconds ?? now, EARLIEST, history.at(-1)?.seconds ?? 0));
  const times = [...new Set([...runs.flatMap(({ history }) => history.map((event) => Math.max(event.seconds, EARLIEST))), ...ends])];
  times.sort((a, b) => a - b);
  const standing = runs.map(({ history }, run) => {
    let next = 0;
    return times.map((time) => {
      while (history[next]?.seconds <= time) next++;
      return time <= ends[run] ? history[next - 1] : undefined;
    });
  });
  const values = standing.flatMap((events) => seriesKeys().map((key) => events.map((event) => event?.[key] ?? null)));
  return { data: [times, ...values], standing };
}

let shown;
function drawChart(runs, now, afresh) {
  shown = { runs, ...chartData(runs, now) };
  const agents = new Set(runs.flatMap(({ history }) => history.map((event) => event.agent)));
  $("marks").replaceChildren(...[...agents].filter(Boolean).map((agent) => html("span", {}, dot(agent), agent)));
  if (plot && !afresh) return plot.setData(shown.data);

  plot?.destroy();
  const faint = getComputedStyle($("marks")).color;
  const lines = { stroke: getComputedStyle($("chart-card")).borderTopColor, width: 1 };
  const axis = { stroke: faint, incrs: [1e300], space: 0, grid: lines, ticks: lines };
  const series = runs.flatMap(({ label }, run) =>
    seriesKeys().map((key) => ({
      label: state.curves ? label : label ? `${label} ${key}` : key,
      stroke: label ? nthColour(run) : faint,
      width: 2,
      dash: key === "bound" ? [6, 4] : [],
      paths: uPlot.paths.stepped({ align: 1 }),
      points: { show: false },
      value: (_, value) => figure(value),
    })),
  );
  const seconds = (_, time, __, index) =>
    time == null ? "–" : time.toFixed(3) + (runs.length === 1 ? `, last by ${shown.standing[0][index]?.agent ?? "–"}` : "");
  const isLog = $("log-time").checked;
  const options = {
    width: $("chart").clientWidth,
    height: runs[0].label ? 480 : 300,
    scales: {
      x: { time: false, distr: isLog ? 3 : 1, range: (_, first, last) => [0.9 * first, 1.05 * last] },
      y: { range: (_, low, high) => valueRange(shown.runs, low ?? 0, high ?? 1) },
    },
    axes: [
      {
        ...axis,
        splits: (_, __, low, high) => (isLog ? logTicks : evenTicks)(low, high),
        filter: (chart, ticks) => ticks.map((tick, index) => (chart.width < 450 && ticks.length > 5 && index % 2 ? null : tick)),
        values: (_, ticks) => ticks.map((tick) => (tick == null ? "" : `${+tick.toPrecision(4)} s`)),
      },
      {
        ...axis,
        splits: (_, __, low, high) => evenTicks(low, high),
        values: (_, ticks) => ticks.map(shortFigure),
        size: (_, labels) => 20 + 7.5 * Math.max(3, ...(labels ?? []).map((label) => label.length)),
      },
    ],
    series: [{ label: "seconds", value: seconds }, ...series],
    cursor: { drag: { x: false } },
    hooks: { draw: [(chart) => state.curves || markImprovements(chart, shown.runs)] },
  };
  plot = new uPlot(options, shown.data, $("chart"));
}
