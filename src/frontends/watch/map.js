// The map. It zooms and pans, while its names and marks keep their size, and its key and scale stand beside it.
const ZOOM_STEP = 1.5;
// Names are drawn at their planned size where the map is wide enough, and never smaller or larger than these, in pixels.
const [LEAST_FONT, LARGEST_FONT] = [11, 14];
// The scale is at least this many pixels long.
const SHORTEST_SCALE = 50;
const MOST_MATCHES = 30;
// The whole map, the part that is in view once the user has moved it, and what the picture says of its scale.
let wholeBox, viewBox, mapScale;

const drawnMap = () => $("picture").firstChild;

function showMap(picture) {
  const drawn = new DOMParser().parseFromString(picture, "image/svg+xml").documentElement;
  const [map, scale] = [drawn.querySelector(".map"), drawn.querySelector(".scale")];
  const entry = ({ children: [symbol, words] }) => html("li", {}, svg("svg", { viewBox: "-11 -11 22 22" }, ...symbol.children), words.textContent);
  $("key").replaceChildren(...[...drawn.querySelector(".key").children].map(entry));
  [wholeBox, mapScale] = [map.dataset.frame.split(" ").map(Number), { ...scale?.dataset, words: scale?.textContent ?? "" }];
  drawn.setAttribute("aria-label", drawn.querySelector("title").textContent);
  drawn.replaceChildren(map, svg("g", { id: "matches" }));
  drawn.style.aspectRatio = wholeBox[2] / wholeBox[3];
  drawn.style.maxHeight = `max(88vh, ${Math.ceil((wholeBox[3] * (LEAST_FONT + 0.5)) / drawn.getAttribute("font-size"))}px)`;
  // A chart has no scale, and its words cannot grow apart from it. So on a narrow screen it scrolls.
  const minWidth = `${Math.ceil((wholeBox[2] * LEAST_FONT) / drawn.getAttribute("font-size"))}px`;
  if (!scale) Object.assign(drawn.style, { minWidth, touchAction: "auto" });
  $("picture").replaceChildren(drawn);
  setView(viewBox);
}

function setView(box) {
  const drawn = drawnMap();
  viewBox = box && box[2] < wholeBox[2] ? box : undefined;
  $("picture").classList.toggle("zoomed", Boolean(viewBox));
  drawn.setAttribute("viewBox", (viewBox ?? wholeBox).join(" "));
  const pixels = drawn.getScreenCTM().a;
  const zoom = wholeBox[2] / (viewBox ?? wholeBox)[2];
  const planned = +drawn.getAttribute("font-size");
  const font = Math.min(Math.max((planned * pixels) / zoom, LEAST_FONT), LARGEST_FONT);
  drawn.style.setProperty("--pin", font / planned / pixels);
  // Points grow a little as there is more room between them.
  drawn.style.setProperty("--point", Math.min(Math.sqrt(zoom), 2) / zoom);
  showScale(pixels);
  hideCrowdedNames();
}

function showScale(pixels) {
  if (!mapScale.perUnit) return $("scale").replaceChildren(mapScale.words);
  const perUnit = pixels * mapScale.perUnit;
  const length = roundStep(SHORTEST_SCALE / perUnit);
  const words = mapScale.unit === "m" && length >= 1000 ? `${figure(length / 1000)} km` : `${figure(length)} ${mapScale.unit}`;
  $("scale").replaceChildren(html("i", { style: `width:${length * perUnit}px` }), words);
}

// On a narrow screen the names are larger than planned. One that would cover another, or a site, waits for a closer look.
function hideCrowdedNames() {
  const meets = (a, b) => a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
  const [labels, edge] = [[...drawnMap().querySelectorAll(".map .label")], drawnMap().getBoundingClientRect()];
  const taken = [...drawnMap().querySelectorAll(".map .pin:not(.label)")].map((site) => site.getBoundingClientRect());
  const frames = labels.map((label) => label.lastChild.getBoundingClientRect());
  frames.forEach((frame, index) => {
    const fits = frame.left >= edge.left && frame.right <= edge.right && !taken.some((other) => meets(frame, other));
    if (fits) taken.push(frame);
    labels[index].style.visibility = fits ? "" : "hidden";
  });
}

function centreOf(mark) {
  const { x, y, width, height } = mark.getBBox();
  return [x + width / 2, y + height / 2];
}

function ringAround(mark, isAbove) {
  const [x, y] = centreOf(mark);
  const anchor = x < wholeBox[0] + wholeBox[2] / 4 ? "start" : x > wholeBox[0] + (3 * wholeBox[2]) / 4 ? "end" : "middle";
  return svg("g", { class: "pin", style: `transform-origin:${x}px ${y}px` },
    svg("circle", { cx: x, cy: y, r: 13, fill: "#ffe600", "fill-opacity": 0.45, stroke: "#000", "stroke-width": 2.5 }),
    svg("text", { x, y: y + (isAbove ? -20 : 31), "text-anchor": anchor, "font-weight": "bold", stroke: "#ffe600", "stroke-width": 6, "stroke-linejoin": "round", "paint-order": "stroke" }, mark.textContent));
}

// Rings each mark whose name has some text, and the site that serves it. Says what it has found.
function markMatches(wanted) {
  const named = wanted ? [...drawnMap().querySelectorAll(".map title")].filter((title) => title.textContent.toLowerCase().includes(wanted)) : [];
  const exact = named.filter((title) => title.textContent.toLowerCase() === wanted);
  const found = (exact.length ? exact : named).map((title) => title.parentNode);
  const marks = found.length > MOST_MATCHES ? [] : found;
  const siteOf = (mark) => mark.dataset.site && $(mark.dataset.site);
  const trips = marks.filter(siteOf).map((mark) => [mark, siteOf(mark)]);
  const line = (ends) => svg("path", { class: "trip", d: `M${ends.map(centreOf).join("L")}`, stroke: "#000", "stroke-width": 2.5 });
  // Of a place and its site, the upper one is named above and the lower one below. A place that is a site is ringed once.
  const isAbove = (mark) => trips.every((ends) => !ends.includes(mark) || centreOf(mark)[1] <= Math.min(...ends.map((end) => centreOf(end)[1])));
  const ringed = new Map([...marks, ...trips.flat()].map((mark) => [mark.textContent, mark]));
  $("matches").replaceChildren(...trips.map(line), ...[...ringed.values()].map((mark) => ringAround(mark, isAbove(mark))));
  const isInView = ([x, y]) => x > viewBox[0] && x < viewBox[0] + viewBox[2] && y > viewBox[1] && y < viewBox[1] + viewBox[3];
  if (viewBox && ![...ringed.values()].map(centreOf).every(isInView)) setView(undefined);
  if (!wanted) return "";
  if (trips.length === 1) return `${trips[0][0].textContent} is served by ${trips[0][1].textContent}.`;
  return marks.length ? `Marked on the map: ${[...ringed.keys()].join(", ")}.` : `${figure(found.length)} names on the map match.`;
}

// Keeps a point of the screen still; or else the first match, or the middle.
function zoom(factor, event) {
  const { x, y, width, height } = drawnMap().viewBox.baseVal;
  const match = $("matches").querySelector("circle");
  const pointer = event && new DOMPoint(event.clientX, event.clientY).matrixTransform(drawnMap().getScreenCTM().inverse());
  const [stillX, stillY] = pointer ? [pointer.x, pointer.y] : match ? centreOf(match) : [x + width / 2, y + height / 2];
  setView([stillX - (stillX - x) / factor, stillY - (stillY - y) / factor, width / factor, height / factor]);
}

// The wheel and a swipe scroll the page, until the map is zoomed. A pinch on a trackpad comes as a wheel with Ctrl.
$("picture").onwheel = (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoom(ZOOM_STEP ** (event.deltaY < 0 ? 0.5 : -0.5), event);
};
$("picture").onpointermove = ({ buttons, movementX, movementY }) => {
  if (!buttons || !viewBox) return;
  const pixels = drawnMap().getScreenCTM().a;
  setView([viewBox[0] - movementX / pixels, viewBox[1] - movementY / pixels, viewBox[2], viewBox[3]]);
};
$("zoom-in").onclick = () => zoom(ZOOM_STEP);
$("zoom-out").onclick = () => zoom(1 / ZOOM_STEP);
$("zoom-reset").onclick = () => setView(undefined);
