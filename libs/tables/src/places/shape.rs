//! The centres of points, lines and polygons.
//!
//! A checkpoint is tied to every bit of its places' coordinates. So these sums must keep their order, and no
//! library's centroid can take their place.

use geo_types::{Geometry, LineString, Polygon};
use wkt::Wkt;

type Point = [f64; 2];

/// Collections within collections this deep are no real data, and the parser goes down them by recursion.
const DEEPEST: usize = 16;

/// The moments of a shape's points, of its lines and of its areas: a weight, and that times a centre.
#[derive(Default)]
pub(crate) struct Shape {
    moments: [(f64, Point); 3],
    vertices: Vec<Point>,
    /// That of a point which has one, and else zero.
    pub height: f64,
    /// Whether longitudes run from 0 to 360, so that a shape which is cut at 180° is whole.
    wraps: bool,
}

impl Shape {
    pub fn is_point(&self) -> bool {
        self.vertices.len() == 1
    }

    /// 2 if it has an area, or else 1 if it has a length.
    pub fn dimension(&self) -> usize {
        self.moments.iter().rposition(|(weight, _)| *weight > 0.0).unwrap_or(0)
    }

    /// Whether a point lies in the box around it, give or take a share of its coordinates.
    pub fn spans(&self, point: Point, share: f64) -> bool {
        (0..2).all(|axis| {
            let (own, slack) = (point[axis], share * point[axis].abs().max(1.0));
            let values = || self.vertices.iter().map(|vertex| vertex[axis]);
            values().any(|value| value <= own + slack) && values().any(|value| value >= own - slack)
        })
    }

    fn is_cut_at_antimeridian(&self) -> bool {
        let longitudes = || self.vertices.iter().map(|vertex| vertex[0]);
        longitudes().all(|east| east.abs() > 90.0)
            && longitudes().any(|east| east < 0.0)
            && longitudes().any(|east| east > 0.0)
    }

    fn point(&self, point: impl Into<Point>) -> Point {
        let [x, y] = point.into();
        [if self.wraps && x < 0.0 { x + 360.0 } else { x }, y]
    }

    fn points_of(&self, line: &LineString) -> Vec<Point> {
        line.coords().map(|&point| self.point(point)).collect()
    }

    /// The centre of its areas, or failing those of its lines, or of its points. `None` if it is empty.
    pub fn centre(&self) -> Option<Point> {
        let (weight, moment) = self.moments.iter().rfind(|(weight, _)| *weight > 0.0)?;
        let [x, y] = moment.map(|coordinate| coordinate / weight);
        Some([if self.wraps && x > 180.0 { x - 360.0 } else { x }, y])
    }

    fn add(&mut self, dimension: usize, weight: f64, centre: Point) {
        let (total, moment) = &mut self.moments[dimension];
        *total += weight;
        *moment = [moment[0] + weight * centre[0], moment[1] + weight * centre[1]];
    }

    fn add_points(&mut self, points: &[Point]) {
        self.vertices.extend(points);
        for &point in points {
            self.add(0, 1.0, point);
        }
    }

    fn add_line(&mut self, points: &[Point]) {
        self.add_points(points);
        for (a, b) in points.iter().zip(points.iter().skip(1)) {
            self.add(1, (a[0] - b[0]).hypot(a[1] - b[1]), [0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])]);
        }
    }

    /// As a fan of triangles from its first point. A hole counts against its polygon, whichever way it turns.
    fn add_ring(&mut self, points: &[Point], is_hole: bool) {
        self.add_line(points);
        let Some(&apex) = points.first() else { return };
        let triangle = |(a, b): (&Point, &Point)| {
            let area = (a[0] - apex[0]) * (b[1] - apex[1]) - (b[0] - apex[0]) * (a[1] - apex[1]);
            (area, [0, 1].map(|axis| (apex[axis] + a[axis] + b[axis]) / 3.0))
        };
        let triangles: Vec<_> = points.iter().zip(points.iter().skip(1)).map(triangle).collect();
        let turn = triangles.iter().map(|triangle| triangle.0).sum::<f64>().signum();
        for (area, centre) in triangles {
            self.add(2, if is_hole { -turn * area } else { turn * area }, centre);
        }
    }

    fn add_polygon(&mut self, polygon: &Polygon) {
        self.add_ring(&self.points_of(polygon.exterior()), false);
        for hole in polygon.interiors() {
            self.add_ring(&self.points_of(hole), true);
        }
    }

    fn add_geometry(&mut self, geometry: &Geometry) {
        match geometry {
            Geometry::Point(point) => self.add_points(&[self.point(*point)]),
            Geometry::MultiPoint(points) => points.iter().for_each(|&point| self.add_points(&[self.point(point)])),
            Geometry::LineString(line) => self.add_line(&self.points_of(line)),
            Geometry::MultiLineString(lines) => lines.iter().for_each(|line| self.add_line(&self.points_of(line))),
            Geometry::Polygon(polygon) => self.add_polygon(polygon),
            Geometry::MultiPolygon(polygons) => polygons.iter().for_each(|polygon| self.add_polygon(polygon)),
            Geometry::GeometryCollection(parts) => parts.iter().for_each(|part| self.add_geometry(part)),
            // Neither format has these.
            Geometry::Line(_) | Geometry::Rect(_) | Geometry::Triangle(_) => {}
        }
    }

    pub fn of_wkt(text: &str, has_degrees: bool) -> Option<Self> {
        let (geometry, height) = parse(text)?;
        let mut shape = Self { height, ..Self::default() };
        shape.add_geometry(&geometry);
        if has_degrees && shape.is_cut_at_antimeridian() {
            shape = Self { wraps: true, ..Self::default() };
            shape.add_geometry(&geometry);
        }
        Some(shape)
    }
}

/// A geometry, and its height if it is a point.
fn parse(text: &str) -> Option<(Geometry, f64)> {
    // The parser stops at the end of the first geometry, and a second must not be lost.
    let mut depths = text.trim().chars().scan(0, |depth: &mut usize, mark| {
        *depth = (*depth + usize::from(mark == '(')).checked_sub(usize::from(mark == ')'))?;
        Some((mark, *depth))
    });
    let end = depths.find(|&(mark, depth)| depth > DEEPEST || (mark, depth) == (')', 0))?;
    (end.1 == 0 && depths.next().is_none()).then_some(())?;
    // PostGIS and older GDAL write a third coordinate with no `Z`.
    let parsed: Wkt = text.parse().or_else(|_| text.replacen('(', " Z (", 1).parse()).ok()?;
    let height = if let Wkt::Point(point) = &parsed { point.coord().and_then(|point| point.z) } else { None };
    Some((parsed.try_into().ok()?, height.unwrap_or(0.0)))
}

/// The parts of a line. Anything else has none.
pub(super) fn lines_of_wkt(text: &str) -> Vec<Vec<Point>> {
    let parts = match parse(text) {
        Some((Geometry::LineString(line), _)) => vec![line],
        Some((Geometry::MultiLineString(lines), _)) => lines.0,
        _ => Vec::new(),
    };
    let is_line = |points: &Vec<Point>| points.len() > 1 && points.as_flattened().iter().all(|value| value.is_finite());
    parts.iter().map(|line| Shape::default().points_of(line)).filter(is_line).collect()
}

#[test]
fn shapes_have_their_centres() {
    let centre = |text| Shape::of_wkt(text, true).and_then(|shape| shape.centre());
    assert_eq!(centre("PointZ (1.5 -2 30)"), Some([1.5, -2.0]));
    assert_eq!(centre("POINT(1.5 -2 30)"), Some([1.5, -2.0]));
    assert_eq!(centre("MULTIPOINT (0 0, 4 2)"), Some([2.0, 1.0]));
    let deep = format!("{}POINT (1 2){}", "GEOMETRYCOLLECTION (".repeat(99_999), ")".repeat(99_999));
    assert!(Shape::of_wkt(&deep, false).is_none());
    assert_eq!(centre("MULTIPOINT ((0 0), (4 2))"), Some([2.0, 1.0]));
    assert_eq!(centre("LINESTRING (0 0, 1 0, 4 0)"), Some([2.0, 0.0]));
    assert_eq!(centre("MULTIPOINT (179 0, -177 2)"), Some([-179.0, 1.0]));
    // A square of area 36 around (3, 3), less one of area 4 around (1, 1).
    assert_eq!(centre("POLYGON ((0 0, 0 6, 6 6, 6 0, 0 0), (0 0, 0 2, 2 2, 2 0, 0 0))"), Some([3.25, 3.25]));
    assert_eq!(centre("GEOMETRYCOLLECTION (POINT (9 9), LINESTRING (0 0, 2 0))"), Some([1.0, 0.0]));
    assert!(
        ["POINT EMPTY", "POINT (1)", "POINT (1 2) x", "CIRCLE (1 2)", "POINT (nan 1)"]
            .iter()
            .all(|text| centre(text).is_none())
    );
}
