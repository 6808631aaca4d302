// Several runs or teams: a chart and some tables for each question.
function showCharts({ charts }) {
  $("status").hidden = true;
  const card = ({ title, tables }) =>
    html("section", { class: "card" }, html("h2", {}, title), html("div", { class: "chart" }), ...tables.map((table) => listing(table)));
  $("results").replaceChildren(...charts.map(card));
}

function drawCharts({ charts }) {
  $("results").querySelectorAll(".chart").forEach((holder, index) => drawChart(holder, charts[index], 0, true));
}
