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
use crate::files::output::trace::{Setup, Trace};
use crate::{Column, Improvement, Sheet};

/// A page holds this many rows of a table, and says so if there are more.
const MOST_ROWS: usize = 100_000;

/// The whole page, which fetches nothing from outside. With no state, it asks the server.
fn page(state: &Value) -> String {
    let style = [include_str!("watch/vendor/uPlot.min.css"), include_str!("watch/page.css")].concat();
    let script = [
        include_str!("watch/vendor/uPlot.iife.min.js"),
        include_str!("watch/dom.js"),
        include_str!("watch/chart.js"),
        include_str!("watch/diagram.js"),
        include_str!("watch/agents.js"),
        include_str!("watch/map.js"),
        include_str!("watch/solution.js"),
        include_str!("watch/comparison.js"),
        include_str!("watch/page.js"),
    ];
    // The state goes in last, so that nothing in a user's text is taken for a slot, and with
    // `<` escaped, so that nothing in it can close the element.
    include_str!("watch/page.html")
        .replacen("/*STYLE*/", &style, 1)
        .replacen("/*SCRIPT*/", &script.join("\n"), 1)
        .replacen("\"STATE\"", &state.to_string().replace('<', "\\u003c"), 1)
}

/// A table as people are shown it, with its title and any words on how to read it.
fn table(title: &str, key: &str, sheet: &Sheet) -> Value {
    let rows: Vec<_> = sheet.shown(usize::MAX).take(MOST_ROWS).collect();
    let details: Vec<bool> = sheet.columns.iter().map(|column| column.is_detail).collect();
    json!({ "title": title, "key": key, "header": sheet.header(), "amounts": sheet.amounts(), "details": details, "rows": rows, "count": sheet.rows.len() })
}

/// A page that draws named traces, and says how each ended. Each question has a chart of its own.
pub(crate) fn overlay(traces: &[(String, Trace)]) -> String {
    let mut groups: Vec<Vec<&(String, Trace)>> = Vec::new();
    for named in traces {
        match groups.iter_mut().find(|group| group.iter().all(|other| other.1.asks_the_same(&named.1))) {
            Some(group) => group.push(named),
            None => groups.push(vec![named]),
        }
    }
    let chart = |group: &Vec<&(String, Trace)>| {
        let run = |(label, trace): &&(String, Trace)| json!({ "label": label, "history": trace.history, "seconds": trace.seconds });
        let title = group
            .iter()
            .find_map(|(_, trace)| trace.run.as_ref())
            .map_or("Objective and bound".to_owned(), Setup::title);
        let mut tables = vec![table("", "", &endings(group))];
        for (label, trace) in group {
            let chains = trace.end.iter().flat_map(|end| end.found_by.tables());
            tables.extend(chains.map(|(title, sheet)| table(&format!("{title} in {label}"), "", &sheet)));
        }
        json!({ "title": title, "runs": group.iter().map(run).collect::<Value>(), "tables": tables })
    };
    let warning = format!("These traces answer {} different questions, so each has a chart of its own.", groups.len());
    page(&json!({
        "title": "Traces",
        "description": "objective and bound over time",
        "finished": true,
        "warnings": Vec::from_iter((groups.len() > 1).then_some(warning)),
        "charts": groups.iter().map(chart).collect::<Value>(),
    }))
}

fn endings(traces: &[&(String, Trace)]) -> Sheet {
    let row = |(label, trace): &&(String, Trace)| {
        let (run, end, last) = (trace.run.as_ref(), trace.end.as_ref(), trace.history.last());
        vec![
            label.as_str().into(),
            run.map(|run| &*run.team).into(),
            run.map(|run| run.seed.to_string()).into(),
            end.map_or("not recorded".to_owned(), |end| end.status.to_string()).into(),
            end.and_then(|end| end.stopped_by).map(|cause| format!("{cause:?}").to_lowercase()).into(),
            last.and_then(|last| last.objective).into(),
            last.and_then(|last| last.bound).into(),
        ]
    };
    Sheet::new(&["trace", "team", "seed", "status", "stopped by", "objective", "bound"], traces.iter().map(row))
        .with_column(Column::measured("time", Some("s")), traces.iter().map(|(_, trace)| trace.seconds))
}

/// A page with some sentences, one curve for each team, and some tables, each with its title and its key.
pub(crate) fn curves(
    sentences: &[String],
    teams: &[(String, Vec<Improvement>)],
    seconds: f64,
    tables: &[(&str, &str, Sheet)],
) -> String {
    let run = |(label, history): &(String, Vec<Improvement>)| json!({ "label": label, "history": history, "seconds": seconds });
    let chart = json!({
        "title": "Mean gap over time, in percent; lower is better",
        "has_gaps": true,
        "runs": teams.iter().map(run).collect::<Value>(),
        "tables": tables.iter().map(|(title, key, sheet)| table(title, key, sheet)).collect::<Value>(),
    });
    page(&json!({ "title": "Teams compared", "description": sentences.join(" "), "finished": true, "charts": [chart] }))
}
