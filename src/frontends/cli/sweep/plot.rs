//! The chart of a sweep.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::Status;
use crate::api::text::{figure, printable};

const SIZE: (u32, u32) = (800, 480);
/// The key lies in a strip below the chart.
const KEY_HEIGHT: u32 = 36;
const KEY_ENTRY_WIDTH: i32 = 150;
/// The room beside the values, on each side, as a share of their range.
const PADDING: f64 = 0.08;
const MOST_TICKS: usize = 8;
const INK: RGBColor = RGBColor(0x1b, 0x22, 0x30);
const OBJECTIVE: RGBColor = RGBColor(0x2f, 0x6f, 0xd9);
const BOUND: RGBColor = RGBColor(0xd9, 0x77, 0x2f);
const MISSED: RGBColor = RGBColor(0xd6, 0x27, 0x28);
const MEANINGS: [(Status, &str); 5] = [
    (Status::Optimal, "proved best"),
    (Status::Feasible, "not proved"),
    (Status::Infeasible, "infeasible"),
    (Status::Unbounded, "unbounded"),
    (Status::Unknown, "none found"),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// A run in the chart, with any label of its own.
pub(super) struct Mark {
    pub across: f64,
    pub up: Option<f64>,
    pub bound: Option<f64>,
    pub status: Status,
    pub label: String,
}

pub(super) struct Chart {
    pub title: String,
    pub axes: [String; 2],
    pub marks: Vec<Mark>,
}

fn range_of(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let low = values.clone().reduce(f64::min).unwrap_or(0.0);
    let high = values.fold(low, f64::max);
    // Ticks cannot be placed on a range that floats hardly resolve.
    let room = PADDING * if high - low > 1e-9 * low.abs() { high - low } else { low.abs().max(10.0) };
    low - room..high + room
}

fn font() -> TextStyle<'static> {
    ("sans-serif", 18).into_font().color(&INK)
}

fn draw_symbol(area: &Area, point: (i32, i32), status: Status) -> Drawn {
    match status {
        Status::Optimal => area.draw(&Circle::new(point, 5, OBJECTIVE.filled())),
        Status::Feasible => {
            area.draw(&Circle::new(point, 5, WHITE.filled()))?;
            area.draw(&Circle::new(point, 5, OBJECTIVE.stroke_width(2)))
        }
        Status::Infeasible => area.draw(&Cross::new(point, 5, MISSED.stroke_width(2))),
        Status::Unbounded => area.draw(&TriangleMarker::new(point, 6, MISSED.filled())),
        Status::Unknown => area.draw(&TriangleMarker::new(point, 6, INK.mix(0.5).filled())),
    }
}

impl Chart {
    pub fn to_svg(&self) -> String {
        let mut svg = String::new();
        self.draw(&SVGBackend::with_string(&mut svg, SIZE).into_drawing_area())
            .expect("drawing into a string cannot fail");
        svg
    }

    /// The bound shows only where it differs from the objective somewhere.
    fn bounds(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        let has_gap = self.marks.iter().any(|mark| mark.bound.is_some() && mark.bound != mark.up);
        self.marks.iter().filter(move |_| has_gap).filter_map(|mark| Some((mark.across, mark.bound?)))
    }

    fn draw(&self, area: &Area) -> Drawn {
        area.fill(&WHITE)?;
        let (upper, key) = area.split_vertically(SIZE.1 - KEY_HEIGHT);
        let solved = self.marks.iter().filter_map(|mark| Some((mark.across, mark.up?)));
        let mut heights = range_of(solved.clone().chain(self.bounds()).map(|point| point.1));
        // A run with no solution is marked on the axis, clear of the others.
        if self.marks.iter().any(|mark| mark.up.is_none()) {
            heights.start -= PADDING * (heights.end - heights.start);
        }
        let mut title = printable(&self.title);
        title.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        let mut chart = ChartBuilder::on(&upper)
            .caption(title, ("sans-serif", 24).into_font().color(&INK))
            .margin(20)
            .x_label_area_size(50)
            .y_label_area_size(100)
            .build_cartesian_2d(range_of(self.marks.iter().map(|mark| mark.across)), heights.clone())?;
        // Nothing lies between the values of a count.
        let ticks_for = |values: Vec<f64>| {
            let are_whole = values.iter().all(|value| value.fract() == 0.0);
            move |tick: &f64| {
                if are_whole && (tick - tick.round()).abs() > 1e-9 { String::new() } else { figure(Some(*tick)) }
            }
        };
        let across = ticks_for(self.marks.iter().map(|mark| mark.across).collect());
        let up = ticks_for(solved.clone().map(|point| point.1).collect());
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(printable(&self.axes[0])).x_labels(MOST_TICKS).x_label_formatter(&across);
        mesh.y_desc(printable(&self.axes[1])).y_labels(MOST_TICKS).y_label_formatter(&up);
        mesh.max_light_lines(0).bold_line_style(INK.mix(0.12)).axis_style(INK.mix(0.6)).label_style(font()).draw()?;

        chart.draw_series(DashedLineSeries::new(self.bounds(), 5, 4, BOUND.stroke_width(2)))?;
        chart.draw_series(LineSeries::new(solved, OBJECTIVE.stroke_width(2)))?;
        for mark in &self.marks {
            let (x, y) = chart.backend_coord(&(mark.across, mark.up.unwrap_or(heights.start)));
            draw_symbol(area, (x, y), mark.status)?;
            if !mark.label.is_empty() {
                let (side, offset) = if 4 * x > 3 * SIZE.0 as i32 { (HPos::Right, 0) } else { (HPos::Left, 8) };
                area.draw(&Text::new(
                    printable(&mark.label),
                    (x + offset, y - 8),
                    font().pos(Pos::new(side, VPos::Bottom)),
                ))?;
            }
        }
        self.draw_key(&key)?;
        area.present()
    }

    fn draw_key(&self, area: &Area) -> Drawn {
        let (mut x, y) = (KEY_ENTRY_WIDTH / 3, KEY_HEIGHT as i32 / 3);
        let words =
            |words: &'static str, x: i32| Text::new(words, (x + 14, y), font().pos(Pos::new(HPos::Left, VPos::Center)));
        for (status, meaning) in MEANINGS.into_iter().filter(|own| self.marks.iter().any(|mark| mark.status == own.0)) {
            draw_symbol(area, (x, y), status)?;
            area.draw(&words(meaning, x))?;
            x += KEY_ENTRY_WIDTH;
        }
        if self.bounds().next().is_some() {
            for start in [x - 8, x + 2] {
                area.draw(&PathElement::new([(start, y), (start + 6, y)], BOUND.stroke_width(2)))?;
            }
            area.draw(&words("proven bound", x))?;
        }
        Ok(())
    }
}
