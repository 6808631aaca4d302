//! Pictures of solutions: points joined by lines, as SVG.

use std::fmt::Write;

use crate::text::markup;

const SIZE: f64 = 900.0;
const MARGIN: f64 = 40.0;
/// Names are written beside their points only while they would not bury the picture.
const MOST_LABELS: usize = 60;

/// How much a point matters to the solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emphasis {
    /// Not in the solution.
    Unused,
    /// In the solution.
    Used,
    /// A hub of the solution.
    Central,
}

#[derive(Debug, Clone)]
struct Point {
    position: [f64; 2],
    label: String,
    group: Option<usize>,
    emphasis: Emphasis,
}

/// Points and the lines between them.
#[derive(Debug, Clone, Default)]
pub struct Drawing {
    points: Vec<Point>,
    lines: Vec<[usize; 2]>,
}

impl Drawing {
    /// Adds a point; y runs upward. Points of one group share a colour.
    pub fn point(&mut self, position: [f64; 2], label: impl Into<String>, group: Option<usize>, emphasis: Emphasis) {
        self.points.push(Point { position, label: label.into(), group, emphasis });
    }

    /// Joins two points, numbered from 0 in the order they were added.
    pub fn line(&mut self, from: usize, to: usize) {
        self.lines.push([from, to]);
    }

    pub(crate) fn to_svg(&self) -> String {
        let extent = |axis: usize| {
            let values = || self.points.iter().map(|point| point.position[axis]);
            let low = values().fold(f64::INFINITY, f64::min);
            (low, (values().fold(low, f64::max) - low).max(0.0))
        };
        let ((left, width), (bottom, height)) = (extent(0), extent(1));
        let scale = SIZE / width.max(height).max(1e-300);
        let place = |point: &Point| {
            let [x, y] = point.position;
            (MARGIN + (x - left) * scale, MARGIN + (height - (y - bottom)) * scale)
        };
        let radius = (70.0 / (self.points.len() as f64).sqrt()).clamp(0.7, 7.0);
        let labelled = self.points.len() <= MOST_LABELS;

        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {:.0} {:.0}\" font-family=\"sans-serif\" font-size=\"16\">\n",
            width * scale + if labelled { 5.0 } else { 2.0 } * MARGIN,
            height * scale + 2.0 * MARGIN
        );
        for ends in &self.lines {
            let [Some(from), Some(to)] = ends.map(|end| self.points.get(end)) else { continue };
            let ((x1, y1), (x2, y2)) = (place(from), place(to));
            let backbone = from.emphasis == Emphasis::Central && to.emphasis == Emphasis::Central;
            let stroke = radius * if backbone { 0.7 } else { 0.3 };
            let _ = writeln!(
                svg,
                "<line x1=\"{x1:.1}\" y1=\"{y1:.1}\" x2=\"{x2:.1}\" y2=\"{y2:.1}\" stroke=\"#7d8799\" stroke-width=\"{stroke:.2}\"/>"
            );
        }
        for point in &self.points {
            let ((x, y), label) = (place(point), markup(&point.label));
            let (size, opacity, hue) = match point.emphasis {
                Emphasis::Unused => (0.7 * radius, 0.4, 217),
                Emphasis::Used => (radius, 1.0, 217),
                Emphasis::Central => (1.6 * radius, 1.0, 24),
            };
            // The golden angle keeps consecutive groups far apart in hue.
            let hue = point.group.map_or(hue, |group| group * 137 % 360);
            let _ = writeln!(
                svg,
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{size:.1}\" fill=\"hsl({hue},70%,52%)\" opacity=\"{opacity}\"><title>{label}</title></circle>"
            );
            if labelled {
                let _ = writeln!(
                    svg,
                    "<text x=\"{:.1}\" y=\"{:.1}\" fill=\"#7d8799\">{label}</text>",
                    x + size + 3.0,
                    y - size
                );
            }
        }
        svg + "</svg>\n"
    }
}
