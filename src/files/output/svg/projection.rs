//! From a drawing's coordinates to the picture's.

use super::symbols::is_site;
use crate::Drawing;

/// The longer side of a map, unless it has many sites to name.
const SIZE: f64 = 900.0;
/// A square of this side for each site leaves room for its name.
const ROOM_PER_SITE: f64 = 110.0;
/// The names beside a map that is slimmer than this have room outside it.
const MOST_SLIMNESS: f64 = 3.0;
/// Along a meridian, on the mean sphere of the earth.
const METRES_PER_DEGREE: f64 = 111_195.08;

pub(super) type Point = [f64; 2];

/// A rectangle of the picture, whose y runs downward.
#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Frame {
    pub fn at([x, y]: Point, [width, height]: Point) -> Self {
        Self { left: x - width / 2.0, top: y - height / 2.0, right: x + width / 2.0, bottom: y + height / 2.0 }
    }

    pub fn around(self, other: Self) -> Self {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        Self { left, top, right: self.right.max(other.right), bottom: self.bottom.max(other.bottom) }
    }

    pub fn padded(self, room: f64) -> Self {
        Self { left: self.left - room, top: self.top - room, right: self.right + room, bottom: self.bottom + room }
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }
}

pub(super) struct Projection {
    /// Degrees of longitude are shorter than those of latitude by this much.
    squeeze: f64,
    /// The drawing's unit of position, in its unit of length.
    unit: f64,
    /// Whether longitudes below zero have 360 added, so that a map across the antimeridian is in one piece.
    is_turned: bool,
    corner: Point,
    scale: f64,
    /// The length of the longer side.
    pub size: f64,
    /// All the marks, with their rings and their cells, and the streets.
    pub frame: Frame,
}

fn across([x, _]: Point, is_turned: bool) -> f64 {
    if is_turned { x.rem_euclid(360.0) } else { x }
}

impl Projection {
    pub fn fitting(drawing: &Drawing) -> Self {
        let unit = if drawing.is_geographic() { METRES_PER_DEGREE } else { 1.0 };
        let extent = |value: &dyn Fn(Point) -> f64| {
            let rings = drawing.marks.iter().map(|mark| (value(mark.position), mark.reach / unit));
            let corners = drawing.marks.iter().flat_map(|mark| &mark.corners).chain(drawing.streets.as_flattened());
            let corners = corners.map(|&corner| (value(corner), 0.0));
            let spans = rings.chain(corners).map(|(centre, reach)| [centre - reach, centre + reach]);
            spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
        };
        let [bottom, top] = extent(&|point| point[1]);
        let squeeze = if drawing.is_geographic() { (0.5 * (bottom + top)).to_radians().cos().max(0.05) } else { 1.0 };
        let spans = [false, true].map(|is_turned| extent(&|point| squeeze * across(point, is_turned)));
        let is_turned = drawing.is_geographic() && spans[1][1] - spans[1][0] < 0.5 * (spans[0][1] - spans[0][0]);
        let [left, right] = spans[usize::from(is_turned)];
        let (longer, shorter) = ((right - left).max(top - bottom), (right - left).min(top - bottom));
        let sites = drawing.marks.iter().filter(|mark| is_site(mark)).count() as f64;
        let slimness = (longer / shorter).min(MOST_SLIMNESS);
        let size = SIZE.max(ROOM_PER_SITE * (sites * slimness).sqrt());
        let scale = size / if longer > 1e-300 { longer } else { 1.0 };
        let frame = Frame { left: 0.0, top: 0.0, right: (right - left) * scale, bottom: (top - bottom) * scale };
        Self { squeeze, unit, is_turned, corner: [left, top], scale, size, frame }
    }

    pub fn place(&self, point: Point) -> Point {
        [
            (self.squeeze * across(point, self.is_turned) - self.corner[0]) * self.scale,
            (self.corner[1] - point[1]) * self.scale,
        ]
    }

    /// The picture's length for a metre, or for a unit of the plane.
    pub fn per_unit(&self) -> f64 {
        self.scale / self.unit
    }
}
