//! Pictures as SVG: a title, the map, a scale and a key.
//!
//! The page takes these parts apart by their classes, so that only the map zooms.

mod colours;
mod gantt;
mod key;
mod labels;
mod projection;
mod scale;
mod symbols;

use std::fmt::Write;

use labels::Label;
use projection::{Frame, Point, Projection};
use symbols::{FAINT, FONT_SIZE, INK, LINE, Style, is_site};

use crate::api::text::markup;
use crate::{Drawing, Emphasis, Mark};

const MARGIN: f64 = 24.0;
/// Room for a title and for the words of the key.
const LEAST_WIDTH: f64 = 640.0;
const TITLE_SIZE: f64 = 20.0;
/// Dark letters with a light rim can be read over points and lines, on any background.
const HALO: &str = r##"stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke""##;
const POINTS: [Emphasis; 5] =
    [Emphasis::Unused, Emphasis::Forbidden, Emphasis::Used, Emphasis::Uncovered, Emphasis::Central];

/// A drawing with its marks laid out.
struct Picture<'a> {
    drawing: &'a Drawing,
    projection: Projection,
    points: Vec<Point>,
    /// For each mark, that of its group or of its site.
    colours: Vec<Option<&'static str>>,
    /// That of a plain point.
    radius: f64,
}

/// Breaks a text between words into lines of this width.
fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let words: Vec<&str> = text.split(' ').collect();
    // A number stays with the word after it.
    for word in words.chunk_by(|before, _| before.ends_with(char::is_numeric)).map(|words| words.join(" ")) {
        match lines.last_mut() {
            Some(line) if labels::width(&format!("{line} {word}")) * size / FONT_SIZE <= width => {
                line.extend([" ", &word])
            }
            _ => lines.push(word),
        }
    }
    lines
}

/// What differs between a map and a chart.
struct Body {
    frame: Frame,
    shapes: String,
    /// The picture's length for a metre or a unit of the plane, where it has a scale.
    per_unit: Option<f64>,
    /// Each symbol, drawn at the origin, and its meaning.
    key: Vec<(String, String)>,
}

impl Drawing {
    fn map_body(&self) -> Body {
        let projection = Projection::fitting(self);
        let points: Vec<Point> = self.marks.iter().map(|mark| projection.place(mark.position)).collect();
        let radius = (0.07 * projection.size / (points.len() as f64).sqrt()).clamp(0.9, 6.0);
        let picture = Picture { drawing: self, colours: colours::of(&self.marks, &points), projection, points, radius };
        let labels = labels::placed(&self.marks, &self.lines, &picture.points, radius);
        let frame = labels.iter().fold(picture.projection.frame, |frame, label| frame.around(label.frame));
        let mut shapes = String::new();
        picture.write_streets(&mut shapes);
        picture.write_cells(&mut shapes);
        picture.write_rings(&mut shapes);
        picture.write_lines(&mut shapes);
        picture.write_points(&mut shapes);
        picture.write_pins(&mut shapes, &labels);
        let per_unit = Some(picture.projection.per_unit());
        Body { frame, shapes, per_unit, key: key::entries(&picture, !labels.is_empty()) }
    }

    pub(crate) fn to_svg(&self, question: &str, answer: &str) -> String {
        let body = self.chart.as_ref().map_or_else(|| self.map_body(), gantt::body);
        let map = body.frame.padded(MARGIN);
        let width = map.width().max(LEAST_WIDTH);
        let left = map.left - (width - map.width()) / 2.0;

        // Bold letters are wider.
        let titles = [("question", question, TITLE_SIZE, "bold", 1.12), ("answer", answer, FONT_SIZE, "normal", 1.0)];
        let titles = titles.map(|(class, text, size, weight, spread)| {
            (class, size, weight, wrapped(text, size * spread, width - 2.0 * MARGIN))
        });
        let top = map.top - MARGIN - titles.iter().map(|title| 1.4 * title.1 * title.3.len() as f64).sum::<f64>();
        let (mut heading, mut y) = (String::new(), top + MARGIN / 2.0);
        for (class, size, weight, lines) in titles {
            for line in lines {
                y += 1.4 * size;
                let place = format!(r#"x="{:.1}" y="{y:.1}""#, left + MARGIN);
                let _ = writeln!(
                    heading,
                    r#"<text class="{class}" {place} font-size="{size}" font-weight="{weight}">{}</text>"#,
                    markup(&line)
                );
            }
        }
        let corner = [left + MARGIN, map.bottom + key::LINE_HEIGHT / 2.0];
        let scale = body.per_unit.map(|per_unit| scale::bar(&self.surface, per_unit, corner));
        let first_entry = corner[1] + if scale.is_some() { key::LINE_HEIGHT } else { 0.0 };
        let (key, bottom) = key::written(&body.key, [corner[0], first_entry]);
        let (whole, height) = (format!("{left:.1} {top:.1} {width:.1} {:.1}", bottom - top), bottom - top);
        let svg = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{whole}" font-family="sans-serif" font-size="{FONT_SIZE}" fill="{INK}">
<title>{}</title>
<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" fill="#fff"/>
{heading}<g class="map" data-frame="{:.1} {:.1} {:.1} {:.1}">
"##,
            markup(question),
            map.left,
            map.top,
            map.width(),
            map.bottom - map.top,
        );
        svg + &body.shapes + "</g>\n" + &scale.unwrap_or_default() + &key + "</svg>\n"
    }
}

impl Picture<'_> {
    /// Each mark with its number.
    fn marks(&self) -> impl Iterator<Item = (usize, &Mark)> {
        self.drawing.marks.iter().enumerate()
    }

    /// What the page needs to find a mark by its name, and its site by that.
    fn identity(&self, number: usize) -> (String, String) {
        let mark = &self.drawing.marks[number];
        let site = mark.site.map_or(String::new(), |site| format!(r#" data-site="mark{site}""#));
        let id = if is_site(mark) { format!(r#" id="mark{number}""#) } else { String::new() };
        (site + &id, format!("<title>{}</title>", markup(&mark.name.to_string())))
    }

    fn corners(&self, mark: &Mark) -> String {
        let corners = mark.corners.iter().map(|&corner| self.projection.place(corner));
        corners.map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
    }

    fn write_streets(&self, svg: &mut String) {
        let mut path = String::new();
        for street in &self.drawing.streets {
            let [[x1, y1], [x2, y2]] = street.map(|end| self.projection.place(end));
            let _ = write!(path, "M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}");
        }
        if !path.is_empty() {
            let width = (0.15 * self.radius).max(0.35);
            let _ = writeln!(svg, r#"<path d="{path}" stroke="{FAINT}" stroke-width="{width:.2}"/>"#);
        }
    }

    /// A wide rim under the chosen cells shows only where no chosen cell covers it, and so outlines each patch.
    fn write_cells(&self, svg: &mut String) {
        let cells = |is_chosen: bool| {
            self.marks()
                .filter(move |(_, mark)| !mark.corners.is_empty() && symbols::is_chosen(mark.emphasis) == is_chosen)
        };
        let write = |svg: &mut String, (number, mark): (usize, &Mark)| {
            let ((attributes, title), corners) = (self.identity(number), self.corners(mark));
            let paint = symbols::cell_paint(mark.emphasis, self.colours[number]);
            let _ = writeln!(svg, r#"<polygon points="{corners}" {paint}{attributes}>{title}</polygon>"#);
        };
        cells(false).for_each(|cell| write(svg, cell));
        let rims: String = cells(true).map(|(_, mark)| format!("M{}Z", self.corners(mark))).collect();
        if !rims.is_empty() {
            let _ = writeln!(svg, r#"<path d="{rims}" {}/>"#, symbols::rim_paint());
        }
        cells(true).for_each(|cell| write(svg, cell));
        for (number, mark) in cells(false).chain(cells(true)) {
            let [x, y] = self.projection.place(mark.corners[0]);
            let centre = self.points[number];
            *svg += &symbols::lock(mark.emphasis, centre, (x - centre[0]).hypot(y - centre[1]));
        }
    }

    fn write_rings(&self, svg: &mut String) {
        for (number, mark) in self.marks().filter(|(_, mark)| mark.reach > 0.0) {
            *svg += &symbols::ring(self.points[number], mark.reach * self.projection.per_unit(), self.colours[number]);
        }
    }

    fn joins_centrals(&self, ends: [usize; 2]) -> bool {
        ends.iter().all(|&end| self.drawing.marks[end].emphasis == Emphasis::Central)
    }

    /// Whether some lines join central marks, and some do not. Over streets, all lines are drawn alike.
    fn has_backbone(&self) -> bool {
        let has = |wanted| self.drawing.lines.iter().any(|&ends| self.joins_centrals(ends) == wanted);
        self.drawing.streets.is_empty() && has(true) && has(false)
    }

    /// Over streets, lines must be darker and wider to stand out.
    fn line_paint(&self) -> (&'static str, f64) {
        if self.drawing.streets.is_empty() { (LINE, 1.0) } else { (INK, 2.0) }
    }

    fn write_lines(&self, svg: &mut String) {
        let mut trips = vec![String::new(); self.points.len()];
        for (number, site) in self.marks().filter_map(|(number, mark)| Some((number, mark.site?))) {
            let [[x1, y1], [x2, y2]] = [self.points[number], self.points[site]];
            let _ = write!(trips[site], "M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}");
        }
        for (path, colour) in trips.iter().zip(&self.colours).filter(|(path, _)| !path.is_empty()) {
            let (colour, width) = (colour.unwrap_or(LINE), (0.2 * self.radius).max(0.3));
            let _ = writeln!(svg, r#"<path d="{path}" stroke="{colour}" stroke-width="{width:.2}" opacity="0.55"/>"#);
        }
        let (has_backbone, (colour, weight)) = (self.has_backbone(), self.line_paint());
        for &ends in &self.drawing.lines {
            let is_backbone = has_backbone && self.joins_centrals(ends);
            let width = (self.radius * if is_backbone { 0.65 } else { 0.3 }).max(0.6);
            *svg += &symbols::line(ends.map(|end| self.points[end]), weight * width, colour);
        }
    }

    fn write_points(&self, svg: &mut String) {
        for emphasis in POINTS {
            let style = Style::of(emphasis, self.radius);
            let own = self.marks().filter(|(_, mark)| mark.emphasis == emphasis && mark.corners.is_empty());
            let circles = own.map(|(number, _)| {
                let (attributes, title) = self.identity(number);
                style.symbol(self.points[number], self.colours[number], &attributes, &title)
            });
            let circles: String = circles.collect();
            if !circles.is_empty() {
                let _ = write!(svg, "<g class=\"points\" style=\"--radius:{:.1}px\">\n{circles}</g>\n", style.radius);
            }
        }
    }

    /// What keeps its size under zoom: the names, and over all else the sites.
    fn write_pins(&self, svg: &mut String, labels: &[Label]) {
        let mut pin = |class: &str, [x, y]: Point, content: String| {
            let _ = writeln!(svg, r#"<g class="{class}" style="transform-origin:{x:.1}px {y:.1}px">{content}</g>"#);
        };
        for Label { text, frame, point, leader } in labels {
            let leader = leader.map_or(String::new(), |[x, y]| {
                format!(
                    r#"<path d="M{:.1} {:.1}L{x:.1} {y:.1}" stroke="{INK}" stroke-width="0.8"/>"#,
                    point[0], point[1]
                )
            });
            pin(
                "pin label",
                *point,
                format!("{leader}<text {} {HALO}>{}</text>", text_place(frame, *point), markup(text)),
            );
        }
        for (number, mark) in self.marks().filter(|(_, mark)| is_site(mark)) {
            let ((attributes, title), point) = (self.identity(number), self.points[number]);
            pin(
                "pin",
                point,
                Style::of(mark.emphasis, self.radius).symbol(point, self.colours[number], &attributes, &title),
            );
        }
    }
}

/// A name is narrower than its frame in most fonts, so it is held by the end that faces its point.
fn text_place(frame: &Frame, [x, _]: Point) -> String {
    let (x, anchor) = match x {
        _ if x <= frame.left => (frame.left, "start"),
        _ if x >= frame.right => (frame.right, "end"),
        _ => ((frame.left + frame.right) / 2.0, "middle"),
    };
    format!(r#"x="{x:.1}" y="{:.1}" text-anchor="{anchor}""#, frame.bottom - 0.3 * FONT_SIZE)
}
