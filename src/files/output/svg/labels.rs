//! Where the names in a picture go: each once, and none over another.

use super::FONT_SIZE;
use crate::Emphasis;
use crate::api::drawing::Point;

/// More names than this would bury the picture; twice as many sites are named where there is room. Every point still has its name as a tooltip.
const MOST_LABELS: usize = 60;
/// A generous mean width of a letter.
const LETTER: f64 = 0.58 * FONT_SIZE;

pub(super) struct Label<'a> {
    pub text: &'a str,
    /// The left end of its baseline.
    pub x: f64,
    pub y: f64,
}

impl Label<'_> {
    pub fn right(&self) -> f64 {
        self.x + LETTER * self.text.chars().count() as f64
    }

    fn overlaps(&self, other: &Self) -> bool {
        (self.y - other.y).abs() < FONT_SIZE && self.x < other.right() && other.x < self.right()
    }
}

/// Names all points if they are few, or else the central ones if those are. Each takes the first free corner.
pub(super) fn placed(points: &[Point], place: impl Fn(&Point) -> (f64, f64), distance: f64) -> Vec<Label<'_>> {
    let (mut named, others): (Vec<&Point>, Vec<&Point>) =
        points.iter().partition(|point| matches!(point.emphasis, Emphasis::Central | Emphasis::Existing));
    if named.len() > 2 * MOST_LABELS {
        return Vec::new();
    } else if points.len() <= MOST_LABELS {
        named.extend(others);
    }
    let mut labels: Vec<Label> = Vec::new();
    for (index, point) in named.iter().enumerate() {
        // A place that is both a site and a customer is two points.
        if named[..index].iter().any(|earlier| earlier.label == point.label && earlier.position == point.position) {
            continue;
        }
        let (text, (x, y)) = (&*point.label, place(point));
        let width = Label { text, x: 0.0, y }.right();
        let corners = [x + distance, x - distance - width]
            .map(|x| [y - distance / 2.0, y + FONT_SIZE].map(|y| Label { text, x, y }));
        let is_free = |label: &Label| label.x >= 0.0 && labels.iter().all(|other| !label.overlaps(other));
        labels.extend(corners.into_iter().flatten().find(is_free));
    }
    labels
}

#[test]
fn a_place_is_named_once_and_neighbours_make_way() {
    let mut drawing = crate::Drawing::default();
    drawing.site([500.0, 0.0], "York", 1.0);
    for name in ["York", "Hull", "Leeds"] {
        drawing.point([500.0, 0.0], name, None, Emphasis::Used);
    }
    let labels = placed(&drawing.points, |point| point.position.into(), 9.0);
    assert_eq!(labels.iter().map(|label| label.text).collect::<Vec<_>>(), ["York", "Hull", "Leeds"]);
    assert!(!labels[0].overlaps(&labels[1]) && !labels[1].overlaps(&labels[2]));
}
