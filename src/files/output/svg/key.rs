//! The key of a picture: an entry for each sort of mark that it has.

use super::Picture;
use super::colours::PALETTE;
use super::symbols::{self, FAINT, FONT_SIZE, LINE, Style, is_site};
use crate::api::text::markup;
use crate::{Emphasis, Mark};

pub(super) const LINE_HEIGHT: f64 = 24.0;
/// A symbol lies within this distance of the origin.
const HALF: f64 = 10.0;
const MEANINGS: [(Emphasis, &str); 7] = [
    (Emphasis::Site, "chosen site"),
    (Emphasis::Existing, "existing site"),
    (Emphasis::Central, "chosen"),
    (Emphasis::Used, "served"),
    (Emphasis::Uncovered, "not served"),
    (Emphasis::Unused, "not chosen"),
    (Emphasis::Forbidden, "ruled out"),
];

fn square(paint: &str) -> String {
    format!(r#"<path d="M-8 -8h16v16h-16z" {paint}/>"#)
}

fn stroke(width: f64, colour: &str) -> String {
    format!(r#"<path d="M-{HALF} 0H{HALF}" stroke="{colour}" stroke-width="{width}"/>"#)
}

/// Each symbol, drawn at the origin, and its meaning.
pub(super) fn entries(picture: &Picture, has_labels: bool) -> Vec<(String, String)> {
    let drawing = picture.drawing;
    let any = |test: &dyn Fn(&Mark) -> bool| drawing.marks.iter().any(test);
    let has_cells = any(&|mark| !mark.corners.is_empty());
    let colour = picture.colours.iter().any(Option::is_some).then_some(PALETTE[0]);
    let mut entries = Vec::new();
    for (emphasis, usual) in MEANINGS.into_iter().filter(|(emphasis, _)| any(&|mark| mark.emphasis == *emphasis)) {
        let own = drawing.meanings.iter().find(|own| own.0 == emphasis).map_or(usual, |own| &own.1);
        let is_coloured =
            picture.marks().any(|(number, mark)| mark.emphasis == emphasis && picture.colours[number].is_some());
        let colour = colour.filter(|_| is_coloured);
        let symbol = match has_cells {
            true => square(&symbols::cell_paint(emphasis, colour)) + &symbols::lock(emphasis, [0.0; 2], 1.1 * HALF),
            false => Style::of(emphasis, 5.0).symbol([0.0; 2], colour, "", ""),
        };
        entries.push((symbol, own.to_owned()));
    }
    let swatch: String = [-7.0, 0.0, 7.0]
        .iter()
        .zip(PALETTE)
        .map(|(x, colour)| format!(r#"<path d="M{x} -6v12" stroke="{colour}" stroke-width="6"/>"#))
        .collect();
    let (has_trips, has_groups) = (any(&|mark| mark.site.is_some()), any(&|mark| mark.group.is_some()));
    let (line_colour, line_weight) = picture.line_paint();
    let others = [
        (has_cells && has_groups, square(&symbols::rim_paint()), "edge of a patch"),
        (has_trips, stroke(1.0, PALETTE[0]), "from a place to the site that serves it"),
        (any(&|mark| mark.reach > 0.0), symbols::ring([0.0; 2], 9.0, colour), "how far a site reaches"),
        (!drawing.lines.is_empty(), stroke(1.5 * line_weight, line_colour), "edge of the tree"),
        (!drawing.streets.is_empty(), stroke(1.0, FAINT), "edge that is not used"),
        (picture.has_backbone(), stroke(3.5, LINE), "edge between two of the larger vertices"),
        (has_trips, swatch.clone(), "a site and its places share a colour"),
        (
            has_groups,
            swatch,
            if has_cells {
                "neighbouring patches differ in colour"
            } else {
                "the vertices of a cluster share a colour"
            },
        ),
        (any(&is_site) && !has_labels, String::new(), "the sites are too many to name; point at one"),
    ];
    entries.extend(others.into_iter().filter(|entry| entry.0).map(|(_, symbol, meaning)| (symbol, meaning.to_owned())));
    entries
}

/// The key with its first entry at a point, and where it ends below.
pub(super) fn written(entries: &[(String, String)], [left, mut y]: [f64; 2]) -> (String, f64) {
    let mut svg = "<g class=\"key\">\n".to_owned();
    for (symbol, meaning) in entries {
        svg += &format!(
            "<g><g transform=\"translate({:.1} {y:.1})\">{}</g><text x=\"{:.1}\" y=\"{:.1}\">{}</text></g>\n",
            left + HALF,
            symbol.trim_end(),
            left + 3.0 * HALF,
            y + FONT_SIZE / 3.0,
            markup(meaning)
        );
        y += LINE_HEIGHT;
    }
    (svg + "</g>\n", y)
}
