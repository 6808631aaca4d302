//! Pictures as SVG.

mod labels;
mod scale;

use std::fmt::Write;

use crate::api::drawing::Point;
use crate::api::text::markup;
use crate::{Drawing, Emphasis};

const SIZE: f64 = 900.0;
const MARGIN: f64 = 40.0;
/// The key lies below the picture, an entry to a line.
const KEY_LINE: f64 = 28.0;
const KEY_WIDTH: f64 = 320.0;
/// Room for a title, and for a scale beside the key.
const TITLED_WIDTH: f64 = 720.0;
const FONT_SIZE: f64 = 20.0;
/// Along a meridian, on the mean sphere of the earth.
const METRES_PER_DEGREE: f64 = 111_195.08;
const INK: &str = "#7d8799";
/// Dark letters with a light rim can be read over points and lines, on any background.
const HALO: &str = r##"fill="#1b2230" stroke="#fff" stroke-width="4" stroke-linejoin="round" paint-order="stroke""##;

/// Takes the drawing's coordinates to the picture's.
struct Projection {
    /// Degrees of longitude are shorter than those of latitude by this much.
    squeeze: f64,
    /// The drawing's unit of length, in the unit of its rings.
    unit: f64,
    /// Whether longitudes below zero have 360 added, so that a map across the antimeridian is in one piece.
    is_turned: bool,
    left: f64,
    top: f64,
    scale: f64,
    size: [f64; 2],
}

fn across(point: &Point, is_turned: bool) -> f64 {
    if is_turned { point.position[0].rem_euclid(360.0) } else { point.position[0] }
}

impl Projection {
    fn fitting(drawing: &Drawing) -> Self {
        let unit = if drawing.geographic { METRES_PER_DEGREE } else { 1.0 };
        let extent = |value: &dyn Fn(&Point) -> f64| {
            let edges = drawing.points.iter().map(|point| (value(point), point.reach / unit));
            edges.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], (centre, reach)| {
                [low.min(centre - reach), high.max(centre + reach)]
            })
        };
        let [bottom, top] = extent(&|point| point.position[1]);
        let squeeze = if drawing.geographic { (0.5 * (bottom + top)).to_radians().cos().max(0.05) } else { 1.0 };
        let spans = [false, true].map(|is_turned| extent(&|point| squeeze * across(point, is_turned)));
        let is_turned = drawing.geographic && spans[1][1] - spans[1][0] < 0.5 * (spans[0][1] - spans[0][0]);
        let [left, right] = spans[usize::from(is_turned)];
        let size = [right - left, top - bottom].map(|length| length.max(0.0));
        let scale = SIZE / size[0].max(size[1]).max(1e-300);
        Self { squeeze, unit, is_turned, left, top, scale, size: size.map(|length| length * scale) }
    }

    fn place(&self, point: &Point) -> (f64, f64) {
        let (x, y) = (across(point, self.is_turned), point.position[1]);
        (MARGIN + (self.squeeze * x - self.left) * self.scale, MARGIN + (self.top - y) * self.scale)
    }
}

impl Drawing {
    pub(crate) fn to_svg(&self) -> String {
        let projection = Projection::fitting(self);
        let radius = (70.0 / (self.points.len() as f64).sqrt()).clamp(0.7, 7.0);
        let labels = labels::placed(&self.points, |point| projection.place(point), 1.6 * radius + 3.0);
        let key = self.key();
        let width = labels
            .iter()
            .map(labels::Label::right)
            .fold(projection.size[0] + 2.0 * MARGIN, f64::max)
            .max(if self.title.is_some() { TITLED_WIDTH } else { KEY_WIDTH });
        let title_height = if self.title.is_some() { MARGIN } else { 0.0 };
        let key_top = projection.size[1] + 2.0 * MARGIN;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 {} {width:.0} {:.0}\" font-family=\"sans-serif\" font-size=\"{FONT_SIZE}\">\n",
            0.0 - title_height,
            title_height + key_top + KEY_LINE * key.len() as f64
        );
        if let Some(title) = &self.title {
            let _ = writeln!(
                svg,
                "<text x=\"{MARGIN}\" y=\"-6\" font-weight=\"bold\" fill=\"{INK}\">{}</text>",
                markup(title)
            );
            svg += &scale::bar(projection.scale / projection.unit, self.geographic, [width - MARGIN, key_top]);
        }
        let trips = self.trips.iter().filter_map(|ends| {
            Some((projection.place(self.points.get(ends[0])?), projection.place(self.points.get(ends[1])?)))
        });
        let path: String = trips.map(|((x1, y1), (x2, y2))| format!("M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}")).collect();
        if !path.is_empty() {
            let _ = writeln!(
                svg,
                "<path d=\"{path}\" stroke=\"{INK}\" stroke-width=\"{:.2}\" opacity=\"0.6\"/>",
                0.22 * radius
            );
        }
        for point in self.points.iter().filter(|point| point.reach > 0.0) {
            let (x, y) = projection.place(point);
            let reach = point.reach / projection.unit * projection.scale;
            let paint = "fill=\"hsl(24,70%,52%)\" fill-opacity=\"0.1\" stroke=\"hsl(24,70%,52%)\" stroke-width=\"0.6\"";
            let _ = writeln!(svg, "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{reach:.1}\" {paint}/>");
        }
        for ends in &self.lines {
            let [Some(from), Some(to)] = ends.map(|end| self.points.get(end)) else { continue };
            let ((x1, y1), (x2, y2)) = (projection.place(from), projection.place(to));
            let is_backbone = from.emphasis == Emphasis::Central && to.emphasis == Emphasis::Central;
            let stroke = radius * if is_backbone { 0.7 } else { 0.3 };
            let _ = writeln!(
                svg,
                "<line x1=\"{x1:.1}\" y1=\"{y1:.1}\" x2=\"{x2:.1}\" y2=\"{y2:.1}\" stroke=\"{INK}\" stroke-width=\"{stroke:.2}\"/>"
            );
        }
        for point in &self.points {
            let is_site = !self.trips.is_empty() && matches!(point.emphasis, Emphasis::Central | Emphasis::Existing);
            write_point(&mut svg, point, projection.place(point), radius, is_site);
        }
        for labels::Label { text, x, y } in &labels {
            let _ = writeln!(svg, "<text x=\"{x:.1}\" y=\"{y:.1}\" {HALO}>{}</text>", markup(text));
        }
        svg += "<g class=\"key\">\n";
        for (line, (emphasis, meaning)) in key.into_iter().enumerate() {
            let (size, opacity, hue) = style(emphasis);
            let (y, size) = (key_top + KEY_LINE * line as f64, 7.0 * size);
            let colour = if self.has_groups() { INK.to_owned() } else { format!("hsl({hue},70%,52%)") };
            let _ = writeln!(
                svg,
                "<ellipse cx=\"{MARGIN}\" cy=\"{y:.1}\" rx=\"{size:.1}\" ry=\"{size:.1}\" fill=\"{colour}\" opacity=\"{opacity}\"/>"
            );
            let _ = writeln!(
                svg,
                "<text x=\"{}\" y=\"{:.1}\" fill=\"{INK}\">{meaning}</text>",
                MARGIN + FONT_SIZE,
                y + FONT_SIZE / 3.0
            );
        }
        svg + "</g>\n</svg>\n"
    }

    fn has_groups(&self) -> bool {
        self.points.iter().any(|point| point.group.is_some())
    }

    /// What each sort of point in the picture is.
    fn key(&self) -> Vec<(Emphasis, &'static str)> {
        let meanings = match (self.lines.is_empty(), self.has_groups()) {
            (true, false) => ["chosen site", "covered", "not covered", "not chosen"],
            (false, false) => ["inner vertex", "leaf", "not reached", "not in the tree"],
            (_, true) => ["in the tree, coloured by cluster", "in the tree", "not reached", "not in the tree"],
        };
        let usual =
            [Emphasis::Central, Emphasis::Used, Emphasis::Uncovered, Emphasis::Unused].into_iter().zip(meanings);
        let own = |(sort, usual)| self.meanings.iter().copied().find(|own| own.0 == sort).unwrap_or((sort, usual));
        let sorts = [(Emphasis::Existing, "existing site")].into_iter().chain(usual).map(own);
        sorts.filter(|(sort, _)| self.points.iter().any(|point| point.emphasis == *sort)).collect()
    }
}

/// The size against that of a plain point, the opacity and the hue.
fn style(emphasis: Emphasis) -> (f64, f64, usize) {
    match emphasis {
        Emphasis::Unused => (0.7, 0.4, 217),
        Emphasis::Used => (1.0, 1.0, 217),
        Emphasis::Central => (1.6, 1.0, 24),
        Emphasis::Existing => (1.6, 1.0, 140),
        Emphasis::Uncovered => (1.0, 0.7, 345),
    }
}

fn write_point(svg: &mut String, point: &Point, (x, y): (f64, f64), radius: f64, is_site: bool) {
    let label = markup(&point.label);
    let (size, opacity, hue) = style(point.emphasis);
    let size = (size * radius).max(if point.reach > 0.0 || is_site { 4.5 } else { 0.0 });
    // The golden angle keeps consecutive groups far apart in hue.
    let hue = point.group.map_or(hue, |group| group * 137 % 360);
    let _ = writeln!(
        svg,
        "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{size:.1}\" fill=\"hsl({hue},70%,52%)\" opacity=\"{opacity}\"><title>{label}</title></circle>"
    );
}
