//! How each sort of mark looks. The map and its key are both drawn with these.

use super::colours::PALETTE;
use super::projection::Point;
use crate::{Emphasis, Mark};

pub(super) const FONT_SIZE: f64 = 15.0;
pub(super) const SITE_RADIUS: f64 = 6.5;
pub(super) const INK: &str = "#1b2230";
pub(super) const LINE: &str = "#7d8799";
pub(super) const FAINT: &str = "#b4bbc7";
const MISSED: &str = "#d62728";

/// Whether it is drawn as a site, with its name.
pub(super) fn is_site(mark: &Mark) -> bool {
    matches!(mark.emphasis, Emphasis::Site | Emphasis::Existing) && mark.corners.is_empty()
}

pub(super) fn is_chosen(emphasis: Emphasis) -> bool {
    matches!(emphasis, Emphasis::Central | Emphasis::Site | Emphasis::Existing)
}

/// That of a point.
pub(super) struct Style {
    emphasis: Emphasis,
    pub radius: f64,
}

impl Style {
    /// `plain` is the radius of a plain point.
    pub fn of(emphasis: Emphasis, plain: f64) -> Self {
        let radius = match emphasis {
            Emphasis::Unused | Emphasis::Forbidden => 0.7 * plain,
            Emphasis::Used | Emphasis::Uncovered => plain,
            Emphasis::Central => 1.5 * plain,
            Emphasis::Site | Emphasis::Existing => SITE_RADIUS.max(1.5 * plain),
        };
        Self { emphasis, radius }
    }

    pub fn symbol(&self, [x, y]: Point, colour: Option<&str>, attributes: &str, content: &str) -> String {
        let radius = self.radius;
        let paint = match self.emphasis {
            Emphasis::Unused if colour.is_some() => format!(r#"fill="{}" opacity="0.4""#, colour.unwrap_or(FAINT)),
            Emphasis::Unused => format!(r#"fill="{FAINT}""#),
            Emphasis::Forbidden => format!(r#"fill="{INK}""#),
            Emphasis::Used => format!(r#"fill="{}""#, colour.unwrap_or(PALETTE[0])),
            Emphasis::Uncovered => {
                format!(r##"fill="#fff" stroke="{MISSED}" stroke-width="{:.1}""##, (0.35 * radius).max(0.8))
            }
            Emphasis::Central => format!(r#"fill="{}""#, colour.unwrap_or(PALETTE[1])),
            Emphasis::Site | Emphasis::Existing => {
                format!(r#"fill="{}" stroke="{INK}" stroke-width="2""#, colour.unwrap_or(PALETTE[1]))
            }
        };
        if self.emphasis == Emphasis::Existing {
            let (left, top, side) = (x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius);
            let place = format!(r#"x="{left:.1}" y="{top:.1}" width="{side:.1}" height="{side:.1}""#);
            return format!("<rect {place} {paint}{attributes}>{content}</rect>\n");
        }
        format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" {paint}{attributes}>{content}</circle>\n")
    }
}

pub(super) fn cell_paint(emphasis: Emphasis, colour: Option<&str>) -> String {
    let (fill, opacity) = match emphasis {
        _ if is_chosen(emphasis) => (colour.unwrap_or(PALETTE[2]), 0.35),
        Emphasis::Forbidden => (FAINT, 1.0),
        _ => ("#e1e5ec", 1.0),
    };
    format!(r##"fill="{fill}" stroke="#fff" stroke-opacity="{opacity}" stroke-width="0.8""##)
}

pub(super) fn rim_paint() -> String {
    format!(r#"fill="none" stroke="{INK}" stroke-width="3.5" stroke-linejoin="round""#)
}

/// A dot on a cell that is locked in, and a cross on one that is locked out. `size` is from its centre to a corner.
pub(super) fn lock(emphasis: Emphasis, [x, y]: Point, size: f64) -> String {
    let arm = 0.3 * size;
    match emphasis {
        Emphasis::Existing => format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{arm:.1}\" fill=\"{INK}\"/>\n"),
        Emphasis::Forbidden => {
            let (path, width) = (
                format!("M{:.1} {:.1}l{2:.1} {2:.1}m0 -{2:.1}l-{2:.1} {2:.1}", x - arm, y - arm, 2.0 * arm),
                0.4 * arm,
            );
            format!("<path d=\"{path}\" stroke=\"{INK}\" stroke-width=\"{:.1}\"/>\n", width.min(2.0))
        }
        _ => String::new(),
    }
}

pub(super) fn ring([x, y]: Point, radius: f64, colour: Option<&str>) -> String {
    let paint =
        format!(r#"fill="{0}" fill-opacity="0.07" stroke="{0}" stroke-width="0.7""#, colour.unwrap_or(PALETTE[1]));
    format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" {paint}/>\n")
}

pub(super) fn line([[x1, y1], [x2, y2]]: [Point; 2], width: f64, colour: &str) -> String {
    format!(
        "<line x1=\"{x1:.1}\" y1=\"{y1:.1}\" x2=\"{x2:.1}\" y2=\"{y2:.1}\" stroke=\"{colour}\" stroke-width=\"{width:.2}\"/>\n"
    )
}
