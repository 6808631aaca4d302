// The best solution: in words, as a picture that zooms and pans, and as tables to search.
const MOST_ROWS = 300;
const ZOOM_STEP = 1.25;
// The part of the picture that is in view, once the user has moved it.
let viewBox;

function showTables() {
  const { sheet, left_out, most_left_out } = state.solution;
  const wanted = $("search").value.toLowerCase();
  const show = (id, what, header, all, isCut) => {
    const rows = all.filter((row) => row.some((cell) => String(cell).toLowerCase().includes(wanted)));
    $(id).replaceChildren(...(rows.length ? [table(header, rows.slice(0, MOST_ROWS))] : []));
    $(`${id}-count`).textContent = all.length ? `${what}: ${Math.min(rows.length, MOST_ROWS)} of ${isCut ? "the first " : ""}${figure(all.length)} shown` : "";
  };
  show("solution", "Chosen", sheet?.header, sheet?.rows ?? [], false);
  show("left-out", "Left out", ["name", "state"], left_out, left_out.length >= most_left_out);
}

function showSolution() {
  const { summary, svg: picture } = state.solution;
  $("summary").replaceChildren(...summary.map((line) => html("p", {}, line)));
  $("picture-card").hidden = !picture;
  $("solution-card").classList.toggle("wide", !picture);
  if (picture) {
    const drawn = new DOMParser().parseFromString(picture, "image/svg+xml").documentElement;
    drawn.dataset.whole = drawn.getAttribute("viewBox");
    $("picture").replaceChildren(drawn);
    setView(viewBox);
  }
  showTables();
}

function setView(box) {
  const drawn = $("picture").firstChild;
  viewBox = box;
  drawn.setAttribute("viewBox", box?.join(" ") ?? drawn.dataset.whole);
}

// Keeps a point of the screen still, or else the middle.
function zoom(factor, event) {
  const drawn = $("picture").firstChild;
  const { x, y, width, height } = drawn.viewBox.baseVal;
  const still = event ? new DOMPoint(event.clientX, event.clientY).matrixTransform(drawn.getScreenCTM().inverse()) : { x: x + width / 2, y: y + height / 2 };
  setView([still.x - (still.x - x) / factor, still.y - (still.y - y) / factor, width / factor, height / factor]);
}

$("picture").onwheel = (event) => {
  event.preventDefault();
  zoom(event.deltaY < 0 ? ZOOM_STEP : 1 / ZOOM_STEP, event);
};
$("picture").onpointermove = ({ buttons, movementX, movementY }) => {
  if (!buttons) return;
  const drawn = $("picture").firstChild;
  const [{ x, y, width, height }, scale] = [drawn.viewBox.baseVal, drawn.getScreenCTM().a];
  setView([x - movementX / scale, y - movementY / scale, width, height]);
};
$("zoom-in").onclick = () => zoom(ZOOM_STEP ** 2);
$("zoom-out").onclick = () => zoom(ZOOM_STEP ** -2);
$("zoom-reset").onclick = () => setView(undefined);
$("search").oninput = () => state.solution && showTables();
