// Objective and bound over time, with each improvement marked in its agent's colour.
const EARLIEST = 1e-4;
const MOST_TICKS = 40;
// For each element that holds a chart: the plot, and what it shows.
const plots = new Map();

// The least of 1, 2 and 5 times a power of ten that is at least this.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((multiple) => multiple * power >= least);
}

// uPlot's own loops for ticks do not end for some ranges, so the chart brings its own.
function logTicks(low, high) {
  const decades = Math.log10(high / low);
  const multiples = decades > 3 ? [1] : [1, 2, 5];
  const powers = Array.from({ length: Math.min(Math.ceil(decades) + 2, MOST_TICKS) }, (_, step) => 10 ** (Math.floor(Math.log10(low)) + step));
  const ticks = powers.flatMap((power) => multiples.map((multiple) => multiple * power)).filter((tick) => tick >= low && tick <= high);
  return ticks.length > 1 ? ticks : evenTicks(low, high);
}

function evenTicks(low, high) {
  const step = roundStep((high - low) / 5);
  return Array.from({ length: 7 }, (_, index) => (Math.ceil(low / step) + index) * step).filter((tick) => tick <= high);
}

// Ticks that lie close together need all their digits.
const shortFigure = (value) => (+value.toPrecision(14)).toLocaleString("en", { maximumSignificantDigits: 14 });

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
function valueRange({ runs, has_gaps }, low, high) {
  const last = runs.flatMap(({ history }) => [history.at(-1)?.objective, history.at(-1)?.bound]).filter((value) => value != null);
  if (!$("whole-range").checked && last.length && !has_gaps) {
    const [least, most] = [Math.min(...last), Math.max(...last)];
    const margin = Math.max(most - least, 0.04 * Math.abs(most));
    [low, high] = [Math.max(low, least - margin), Math.min(high, most + margin)];
  }
  const padding = high > low ? Math.max(0.06 * (high - low), 1e-9 * Math.abs(high)) : 0.04 * Math.abs(high) || 1;
  return [low - padding, high + padding];
}

function chartData(runs, keys, now) {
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
  const values = standing.flatMap((events) => keys.map((key) => events.map((event) => event?.[key] ?? null)));
  return { data: [times, ...values], standing };
}

// With `has_gaps`, the runs are curves of mean gaps, and have no bounds.
function drawChart(holder, { runs, has_gaps }, now, afresh) {
  const keys = has_gaps ? ["objective"] : ["objective", "bound"];
  const shown = plots.get(holder) ?? plots.set(holder, {}).get(holder);
  Object.assign(shown, { runs, has_gaps, ...chartData(runs, keys, now) });
  const agents = new Set(runs.flatMap(({ history }) => history.map((event) => event.agent)));
  $("marks").replaceChildren(...[...agents].filter(Boolean).map((agent) => html("span", {}, dot(agent), agent)));
  if (shown.plot && !afresh) return shown.plot.setData(shown.data);

  shown.plot?.destroy();
  const faint = getComputedStyle($("description")).color;
  const lines = { stroke: getComputedStyle(holder.parentNode).borderTopColor, width: 1 };
  const axis = { stroke: faint, incrs: [1e300], space: 0, grid: lines, ticks: lines };
  const series = runs.flatMap(({ label }, run) =>
    keys.map((key) => ({
      label: has_gaps ? label : label ? `${label} ${key}` : key,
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
    width: holder.clientWidth,
    height: runs[0].label ? 380 : 300,
    scales: {
      x: { time: false, distr: isLog ? 3 : 1, range: (_, first, last) => [0.9 * first, 1.05 * last] },
      y: { range: (_, low, high) => valueRange(shown, low ?? 0, high ?? 1) },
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
    hooks: { draw: [(chart) => runs[0].label || markImprovements(chart, shown.runs)] },
  };
  shown.plot = new uPlot(options, shown.data, holder);
}
