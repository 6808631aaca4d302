// The best solution: in words, as a map, and as tables to search.
function search() {
  const wanted = $("search").value.trim().toLowerCase();
  // A whole name stands for itself alone, and any other text for all that hold it.
  const holds = (cell) => cell.toLowerCase().includes(wanted);
  const names = (cell) => holds(cell) && cell.toLowerCase().split("; ").includes(wanted);
  const isName = wanted && state.solution.tables.some(({ rows }) => rows.some((row) => names(row[0])));
  const scrolled = new Map([...$("tables").querySelectorAll(".scroll")].map((box) => [box.parentNode.dataset.name, [box.scrollLeft, box.scrollTop]]));
  $("tables").replaceChildren(...state.solution.tables.map((table) => listing(table, wanted && (isName ? names : holds))));
  for (const box of $("tables").querySelectorAll(".scroll")) box.scrollTo(...(scrolled.get(box.parentNode.dataset.name) ?? [0, 0]));
  $("found").textContent = state.solution.svg ? markMatches(wanted) : "";
}

function showSolution() {
  const { question, objective, reason, headline, figures, remarks, svg: picture } = state.solution;
  $("question").textContent = question;
  $("objective-title").textContent = objective;
  say(state.finished && reason ? `No solution: ${reason}.` : "");
  $("answer").hidden = !headline;
  $("headline").textContent = headline;
  $("facts").replaceChildren(...figures.filter(({ shown }) => shown).map(({ name, shown }) => html("div", {}, html("dt", {}, name), html("dd", {}, shown))));
  $("remarks").replaceChildren(...remarks.map((remark) => html("p", {}, `${remark}.`)));
  $("picture-side").hidden = !picture;
  $("sides").classList.toggle("with-picture", Boolean(picture));
  if (picture) showMap(picture);
  search();
}

$("search").oninput = () => state.solution && search();
