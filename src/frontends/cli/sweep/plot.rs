//! The trade-off of a sweep, as bars for a terminal and as a chart.

use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::range::split_unit;
use crate::Outcome;
use crate::api::text::{figure, printable};
use crate::frontends::cli::print;

const LONGEST_BAR: f64 = 50.0;
const SIZE: (u32, u32) = (800, 430);
/// The room beside the values, on each side, as a share of their range.
const PADDING: f64 = 0.06;
const MOST_TICKS: usize = 8;
/// These can be read on a light page and on a dark one.
const INK: RGBColor = RGBColor(0x7d, 0x87, 0x99);
const OBJECTIVE: RGBColor = RGBColor(0x2f, 0x6f, 0xd9);
const BOUND: RGBColor = RGBColor(0xd9, 0x77, 0x2f);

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

fn range_of(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let low = values.clone().reduce(f64::min).unwrap_or(0.0);
    let high = values.fold(low, f64::max);
    // Ticks cannot be placed on a range that floats hardly resolve.
    let room = PADDING * if high - low > 1e-9 * low.abs() { high - low } else { low.abs().max(10.0) };
    low - room..high + room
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
    let mut svg = String::new();
    draw(SVGBackend::with_string(&mut svg, SIZE), titles, marks).expect("drawing into a string cannot fail");
    svg
}

fn draw(backend: SVGBackend, titles: [&str; 2], marks: &[Mark]) -> Result<(), DrawingAreaErrorKind<std::io::Error>> {
    let area = backend.into_drawing_area();
    let font = ("sans-serif", 16).into_font().color(&INK);
    let mut chart =
        ChartBuilder::on(&area).margin(20).x_label_area_size(50).y_label_area_size(110).build_cartesian_2d(
            range_of(marks.iter().map(|mark| mark.across)),
            range_of(marks.iter().flat_map(|mark| [mark.up, mark.bound]).flatten()),
        )?;
    let tick = |value: &f64| figure(Some(*value));
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(printable(titles[0])).x_labels(MOST_TICKS).x_label_formatter(&tick);
    mesh.y_desc(titles[1]).y_labels(MOST_TICKS).y_label_formatter(&tick);
    mesh.max_light_lines(0).bold_line_style(INK.mix(0.25)).axis_style(INK).label_style(font.clone()).draw()?;

    let bounds = marks.iter().filter_map(|mark| Some((mark.across, mark.bound?)));
    chart.draw_series(DashedLineSeries::new(bounds, 5, 4, BOUND.stroke_width(2)))?;
    let solved = marks.iter().filter_map(|mark| Some(((mark.across, mark.up?), printable(&mark.label))));
    let line = LineSeries::new(solved.clone().map(|(point, _)| point), OBJECTIVE.filled().stroke_width(2));
    chart.draw_series(line.point_size(4))?;
    let font = font.pos(Pos::new(HPos::Left, VPos::Bottom));
    chart
        .draw_series(solved.map(|(point, label)| EmptyElement::at(point) + Text::new(label, (7, -5), font.clone())))?;
    area.present()
}
