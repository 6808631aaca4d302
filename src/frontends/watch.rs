//! The web page: live from a server, or saved as one file.

#[cfg(feature = "watch")]
mod server;
mod view;

use serde_json::{Value, json};
#[cfg(feature = "watch")]
pub(crate) use server::Server;
pub(crate) use view::View;

#[cfg(not(feature = "watch"))]
pub(crate) use super::missing::Server;
use crate::files::output::trace::Trace;
use crate::{Improvement, Sheet};

/// The whole page, which fetches nothing from outside. With no state, it asks the server.
fn page(state: &Value) -> String {
    let style = [include_str!("watch/vendor/uPlot.min.css"), include_str!("watch/page.css")].concat();
    let script = [
        include_str!("watch/vendor/uPlot.iife.min.js"),
        include_str!("watch/dom.js"),
        include_str!("watch/chart.js"),
        include_str!("watch/diagram.js"),
        include_str!("watch/agents.js"),
        include_str!("watch/solution.js"),
        include_str!("watch/page.js"),
    ];
    // The state goes in last, so that nothing in a user's text is taken for a slot, and with
    // `<` escaped, so that nothing in it can close the element.
    include_str!("watch/page.html")
        .replacen("/*STYLE*/", &style, 1)
        .replacen("/*SCRIPT*/", &script.join("\n"), 1)
        .replacen("\"STATE\"", &state.to_string().replace('<', "\\u003c"), 1)
}

/// A page that draws several named traces in one chart, and says how each ended.
pub(crate) fn overlay(traces: &[(String, Trace)]) -> String {
    let labelled = |(label, trace): &(String, Trace)| {
        let mut run = json!(trace);
        run["label"] = json!(label);
        run
    };
    let runs: Vec<Value> = traces.iter().map(labelled).collect();
    page(&json!({ "title": "Traces", "description": "objective and bound over time", "finished": true, "runs": runs }))
}

/// A page with one curve for each team, and a table below them.
pub(crate) fn curves(teams: &[(String, Vec<Improvement>)], seconds: f64, table: &Sheet) -> String {
    let runs: Vec<Value> = teams
        .iter()
        .map(|(label, history)| json!({ "label": label, "history": history, "seconds": seconds }))
        .collect();
    let description = "how far each team is from the target, in percent, as a mean over files and seeds";
    page(
        &json!({ "title": "Teams", "description": description, "finished": true, "runs": runs, "curves": "Mean gap over time", "table": table }),
    )
}
