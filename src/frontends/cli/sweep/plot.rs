//! The trade-off of a sweep, as bars for a terminal and as a chart.

use std::fmt::Write;

use super::range::split_unit;
use crate::Outcome;
use crate::api::text::{figure, markup, round_step};
use crate::frontends::cli::print;

const LONGEST_BAR: f64 = 50.0;
/// The plotting area: left, top, width and height.
const AREA: [f64; 4] = [130.0, 30.0, 590.0, 340.0];
const MOST_TICKS: f64 = 6.0;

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

/// An axis from one round tick to another.
struct Axis {
    low: f64,
    step: f64,
    ticks: usize,
}

impl Axis {
    fn over(values: impl Iterator<Item = f64> + Clone) -> Self {
        let low = values.clone().reduce(f64::min).unwrap_or(0.0);
        let high = values.fold(low, f64::max);
        let step = round_step(if high > low { (high - low) / MOST_TICKS } else { 0.1 * low.abs().max(10.0) });
        let low = (low / step).floor() * step;
        Self { low, step, ticks: (((high - low) / step).ceil() as usize).max(1) }
    }

    /// From 0 to 1.
    fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.step * self.ticks as f64)
    }

    fn ticks(&self) -> impl Iterator<Item = f64> {
        (0..=self.ticks).map(|tick| self.low + self.step * tick as f64)
    }
}

/// A run in the chart, with any label of its own.
pub(super) struct Mark {
    pub across: f64,
    pub up: Option<f64>,
    pub bound: Option<f64>,
    pub label: String,
}

/// Each run's objective against its value of the option.
pub(super) fn objectives(option: &str, measure: &str, runs: &[(String, Outcome)]) -> String {
    let numbers: Vec<(f64, &str)> = runs.iter().filter_map(|(value, _)| split_unit(value)).collect();
    let unit = numbers
        .first()
        .map(|first| first.1)
        .filter(|&unit| numbers.len() == runs.len() && numbers.iter().all(|number| number.1 == unit));
    // Values in different units are spaced evenly, and each is named.
    let mark = |(index, (value, outcome)): (usize, &(String, Outcome))| Mark {
        across: unit.map_or(index as f64 + 1.0, |_| numbers[index].0),
        up: outcome.objective,
        bound: outcome.bound,
        label: if unit.is_some() { String::new() } else { value.clone() },
    };
    let across = match unit {
        Some("") => format!("--{option}"),
        Some(unit) => format!("--{option} ({unit})"),
        None => format!("run, with its --{option}"),
    };
    chart(
        [&across, &format!("{measure}, and its bound (dashed)")],
        &runs.iter().enumerate().map(mark).collect::<Vec<_>>(),
    )
}

pub(super) fn chart(titles: [&str; 2], marks: &[Mark]) -> String {
    let [left, top, width, height] = AREA;
    let across = Axis::over(marks.iter().map(|mark| mark.across));
    let up = Axis::over(marks.iter().flat_map(|mark| [mark.up, mark.bound]).flatten());
    let x = |value: f64| left + width * across.share(value);
    let y = |value: f64| top + height * (1.0 - up.share(value));
    let mut svg = "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 800 430\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#7d8799\">\n".to_owned();
    let text = |x: f64, y: f64, anchor: &str, words: &str| {
        format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>\n", markup(words))
    };
    for tick in up.ticks() {
        let _ = writeln!(svg, "<path d=\"M{left} {:.1}h{width}\" stroke=\"#7d879944\"/>", y(tick));
        svg += &text(left - 8.0, y(tick) + 4.0, "end", &figure(Some(tick)));
    }
    svg.extend(across.ticks().map(|tick| text(x(tick), top + height + 22.0, "middle", &figure(Some(tick)))));
    type Measure = fn(&Mark) -> Option<f64>;
    let series: [(Measure, &str); 2] = [
        (|mark| mark.bound, "stroke=\"#d9772f\" stroke-dasharray=\"5 4\""),
        (
            |mark| mark.up,
            "stroke=\"#2f6fd9\" marker-start=\"url(#dot)\" marker-mid=\"url(#dot)\" marker-end=\"url(#dot)\"",
        ),
    ];
    svg += "<marker id=\"dot\" viewBox=\"-1 -1 2 2\" markerWidth=\"4\" markerHeight=\"4\"><circle r=\"1\" fill=\"#2f6fd9\"/></marker>\n";
    for (value, paint) in series {
        let points: Vec<String> =
            marks.iter().filter_map(|mark| Some(format!("{:.1},{:.1}", x(mark.across), y(value(mark)?)))).collect();
        let _ = writeln!(svg, "<polyline points=\"{}\" fill=\"none\" stroke-width=\"2\" {paint}/>", points.join(" "));
    }
    let labelled = marks.iter().filter(|mark| !mark.label.is_empty());
    svg.extend(labelled.filter_map(|mark| Some(text(x(mark.across) + 7.0, y(mark.up?) - 7.0, "start", &mark.label))));
    svg += &text(left + width / 2.0, 420.0, "middle", titles[0]);
    svg + "<g transform=\"rotate(-90)\">" + &text(-top - height / 2.0, 18.0, "middle", titles[1]) + "</g>\n</svg>\n"
}
