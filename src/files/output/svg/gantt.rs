//! A Gantt chart: a lane of bars for each name, under the hours of the day.

use std::fmt::Write;

use super::colours::PALETTE;
use super::projection::Frame;
use super::symbols::{FONT_SIZE, INK, LINE};
use super::{Body, labels};
use crate::Shade;
use crate::api::drawing::Gantt;
use crate::api::text::{excerpt, markup};

/// The hours take this width, however many they are.
const WIDTH: f64 = 760.0;
const LANE: f64 = 20.0;
/// A long chart repeats its hours after this many lanes, so that they are always in sight.
const LANES_PER_AXIS: usize = 25;
/// Room for `24:00`.
const LEAST_TICK: f64 = 52.0;

/// Its paint, and its height.
fn look(shade: Shade, colour: usize) -> (String, f64) {
    match shade {
        Shade::Work(_) => (format!(r#"fill="{}""#, PALETTE[colour % PALETTE.len()]), 14.0),
        Shade::Overhead => (format!(r#"fill="{INK}""#), 6.0),
        Shade::Pause => (r##"fill="#c5cbd6""##.to_owned(), 10.0),
        Shade::Absence => (format!(r#"fill="{LINE}""#), 1.5),
        Shade::Missed => (r##"fill="#d62828""##.to_owned(), 14.0),
    }
}

pub(super) fn body(chart: &Gantt) -> Body {
    let bars = || chart.lanes.iter().flat_map(|(_, bars)| bars);
    let first = bars().map(|bar| bar.hours[0]).reduce(f64::min).unwrap_or(0.0).floor();
    let last = bars().map(|bar| bar.hours[1]).fold(first + 1.0, f64::max).ceil();
    let per_hour = WIDTH / (last - first);
    let x = |hour: f64| (hour - first) * per_hour;
    let ticks = (first as i64..=last as i64).step_by((LEAST_TICK / per_hour).ceil() as usize);

    let (mut shapes, mut y, mut names_width) = (String::new(), 0.0, 0.0_f64);
    for lanes in chart.lanes.chunks(LANES_PER_AXIS) {
        y += LANE;
        for hour in ticks.clone() {
            let (x, height) = (x(hour as f64), LANE * lanes.len() as f64);
            let _ = writeln!(shapes, r##"<path d="M{x:.1} {y:.1}v{height:.1}" stroke="#e3e6ec"/>"##);
            let place = format!(r#"x="{x:.1}" y="{:.1}" text-anchor="middle""#, y - 4.0);
            let _ = writeln!(shapes, r#"<text class="axis" {place}>{hour}:00</text>"#);
        }
        for (name, bars) in lanes {
            let (name, middle) = (excerpt(name), y + LANE / 2.0);
            names_width = names_width.max(labels::width(&name));
            let (name, baseline) = (markup(&name), middle + FONT_SIZE / 3.0);
            let _ = writeln!(shapes, r#"<text x="-8" y="{baseline:.1}" text-anchor="end">{name}</text>"#);
            // The number and the colour of the latest work.
            let mut latest = (usize::MAX, usize::MAX);
            for bar in bars {
                if let Shade::Work(number) = bar.shade
                    && number != latest.0
                {
                    let own = number % PALETTE.len();
                    latest = (number, if own == latest.1 { (own + 1) % PALETTE.len() } else { own });
                }
                let (paint, height) = look(bar.shade, latest.1);
                // A hairline parts two bars that touch.
                let (left, width) = (x(bar.hours[0]), (x(bar.hours[1]) - x(bar.hours[0]) - 0.5).max(0.5));
                let place =
                    format!(r#"x="{left:.1}" y="{:.1}" width="{width:.1}" height="{height}""#, middle - height / 2.0);
                let _ = writeln!(shapes, "<rect {place} {paint}><title>{}</title></rect>", markup(&bar.name));
            }
            y += LANE;
        }
    }
    let is_drawn =
        |shade: &Shade| bars().any(|bar| std::mem::discriminant(&bar.shade) == std::mem::discriminant(shade));
    let entry = |(shade, meaning): &(Shade, String)| {
        let (paint, height) = look(*shade, 0);
        (format!(r#"<rect x="-10" y="{}" width="20" height="{height}" {paint}/>"#, -height / 2.0), meaning.clone())
    };
    let key = chart.key.iter().filter(|(shade, _)| is_drawn(shade)).map(entry).collect();
    Body {
        frame: Frame { left: -names_width - 8.0, top: 0.0, right: WIDTH + 8.0, bottom: y },
        shapes,
        per_unit: None,
        key,
    }
}
