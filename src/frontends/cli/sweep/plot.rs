//! The trade-off of a sweep, as bars for a terminal and as a chart.

use std::fmt::Write;

use super::range::split_unit;
use crate::Outcome;
use crate::api::text::{figure, markup};
use crate::frontends::cli::print;

const LONGEST_BAR: f64 = 50.0;
/// The plotting area: left, top, width and height.
const AREA: [f64; 4] = [100.0, 30.0, 620.0, 340.0];
const MOST_TICKS: usize = 12;

pub(super) fn text(runs: &[(String, Outcome)]) -> String {
    let size = |outcome: &Outcome| outcome.objective.map_or(0.0, f64::abs);
    let largest = runs.iter().map(|(_, outcome)| size(outcome)).fold(f64::MIN_POSITIVE, f64::max);
    let row = |(value, outcome): &(String, Outcome)| {
        vec![
            value.clone(),
            "█".repeat((LONGEST_BAR * size(outcome) / largest).round() as usize),
            figure(outcome.objective),
        ]
    };
    print::table(&runs.iter().map(row).collect::<Vec<_>>(), 2)
}

/// Maps values onto 0 to 1.
fn scale(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let (low, high) =
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
    if low < high { (low, high - low) } else { (if low.is_finite() { low - 1.0 } else { 0.0 }, 2.0) }
}

pub(super) fn svg(option: &str, runs: &[(String, Outcome)]) -> String {
    let [left, top, width, height] = AREA;
    // Values in different units are spaced evenly.
    let numbers: Vec<(f64, &str)> = runs.iter().filter_map(|(value, _)| split_unit(value)).collect();
    let is_uniform = numbers.len() == runs.len() && numbers.iter().all(|number| number.1 == numbers[0].1);
    let along = |index: usize| if is_uniform { numbers[index].0 } else { index as f64 };
    let across = scale((0..runs.len()).map(along));
    let up = scale(runs.iter().flat_map(|(_, outcome)| [outcome.objective, outcome.bound]).flatten());
    let x = |index: usize| left + width * (along(index) - across.0) / across.1;
    let y = |value: f64| top + height * (1.0 - (value - up.0) / up.1);

    let mut svg = "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 760 430\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#7d8799\">\n".to_owned();
    for level in (0..=4).map(|quarter| up.0 + up.1 * f64::from(quarter) / 4.0) {
        let label = figure(Some(if up.1 > 40.0 { level.round() } else { level }));
        let _ = writeln!(
            svg,
            "<path d=\"M{left} {0:.1}h{width}\" stroke=\"#7d879944\"/><text x=\"{1}\" y=\"{0:.1}\" text-anchor=\"end\">{label}</text>",
            y(level),
            left - 8.0
        );
    }
    for (index, (value, _)) in runs.iter().enumerate().step_by(runs.len().div_ceil(MOST_TICKS).max(1)) {
        let _ = writeln!(
            svg,
            "<text x=\"{:.1}\" y=\"{}\" text-anchor=\"middle\">{}</text>",
            x(index),
            top + height + 22.0,
            markup(value)
        );
    }
    type Measure = fn(&Outcome) -> Option<f64>;
    let series: [(Measure, &str); 2] = [
        (|outcome| outcome.bound, "stroke=\"#d9772f\" stroke-dasharray=\"5 4\""),
        (
            |outcome| outcome.objective,
            "stroke=\"#2f6fd9\" marker-start=\"url(#dot)\" marker-mid=\"url(#dot)\" marker-end=\"url(#dot)\"",
        ),
    ];
    svg += "<marker id=\"dot\" viewBox=\"-1 -1 2 2\" markerWidth=\"4\" markerHeight=\"4\"><circle r=\"1\" fill=\"#2f6fd9\"/></marker>\n";
    for (value, paint) in series {
        let point = |(index, (_, outcome)): (usize, &(String, Outcome))| {
            Some(format!("{:.1},{:.1}", x(index), y(value(outcome)?)))
        };
        let points: Vec<String> = runs.iter().enumerate().filter_map(point).collect();
        let _ = writeln!(svg, "<polyline points=\"{}\" fill=\"none\" stroke-width=\"2\" {paint}/>", points.join(" "));
    }
    svg + &format!(
        "<text x=\"410\" y=\"420\" text-anchor=\"middle\">objective, and its bound (dashed), by --{option}</text>\n</svg>\n"
    )
}
