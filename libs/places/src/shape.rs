//! Points, lines and polygons, as WKT and GeoJSON give them, and their centres.

use ateam::input::Decision;
use serde_json::Value;

type Point = [f64; 2];

/// Collections within collections this deep are no real data.
const DEEPEST: usize = 16;

/// The moments of a shape's points, of its lines and of its areas: a weight, and that times a centre.
#[derive(Default)]
pub(crate) struct Shape {
    moments: [(f64, Point); 3],
    vertices: usize,
}

/// What is assumed of any shape but a point.
pub(crate) fn centres_assumed(line: usize) -> Decision {
    Decision::assumed("centres", "a line, a polygon or a group of points lies at its centre").on_line(line)
}

impl Shape {
    pub fn is_point(&self) -> bool {
        self.vertices == 1
    }

    /// The centre of its areas, or failing those of its lines, or of its points. `None` if it is empty.
    pub fn centre(&self) -> Option<Point> {
        let (weight, moment) = self.moments.iter().rfind(|(weight, _)| *weight > 0.0)?;
        Some(moment.map(|coordinate| coordinate / weight))
    }

    fn add(&mut self, dimension: usize, weight: f64, centre: Point) {
        let (total, moment) = &mut self.moments[dimension];
        *total += weight;
        *moment = [moment[0] + weight * centre[0], moment[1] + weight * centre[1]];
    }

    fn add_points(&mut self, points: &[Point]) {
        self.vertices += points.len();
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

    /// Adds a geometry of a type, in small letters, whose coordinates nest as GeoJSON's do.
    fn add_typed(&mut self, kind: &str, coordinates: &Value) -> Option<()> {
        let point = |value: &Value| Some([value.get(0)?.as_f64()?, value.get(1)?.as_f64()?]);
        let points = |value: &Value| value.as_array()?.iter().map(point).collect::<Option<Vec<Point>>>();
        match kind {
            "point" => self.add_points(&[point(coordinates)?]),
            "linestring" => self.add_line(&points(coordinates)?),
            "polygon" => {
                for (place, ring) in coordinates.as_array()?.iter().enumerate() {
                    self.add_ring(&points(ring)?, place > 0);
                }
            }
            _ => {
                let single = kind.strip_prefix("multi")?;
                coordinates.as_array()?.iter().try_for_each(|part| self.add_typed(single, part))?;
            }
        }
        Some(())
    }

    pub fn of_geojson(geometry: &Value) -> Option<Self> {
        let mut shape = Self::default();
        let mut pending = vec![geometry];
        while let Some(geometry) = pending.pop() {
            match &*geometry["type"].as_str()?.to_lowercase() {
                "geometrycollection" => pending.extend(geometry["geometries"].as_array()?),
                kind => shape.add_typed(kind, &geometry["coordinates"])?,
            }
        }
        Some(shape)
    }

    pub fn of_wkt(mut text: &str) -> Option<Self> {
        let mut shape = Self::default();
        shape.add_wkt(&mut text, 0)?;
        text.trim().is_empty().then_some(shape)
    }

    fn add_wkt(&mut self, text: &mut &str, depth: usize) -> Option<()> {
        let (tag, rest) = text.split_once('(').filter(|_| depth < DEEPEST)?;
        let tag = tag.to_lowercase();
        // Heights and measures, as in `POINT Z` and `PointZM`, play no part.
        let kind = tag.split_whitespace().next()?.trim_end_matches(['z', 'm']);
        *text = rest;
        if kind == "geometrycollection" {
            return list(text, |text| self.add_wkt(text, depth + 1)).map(drop);
        }
        let parts = list(text, |text| nested(text, depth + 1))?;
        if kind.ends_with("point") {
            // Each point of a MULTIPOINT may have brackets of its own.
            let mut points = parts.iter().map(|part| if part[0].is_array() { &part[0] } else { part });
            return points.try_for_each(|point| self.add_typed("point", point));
        }
        self.add_typed(kind, &parts.into())
    }
}

/// Items apart by commas, up to a closing bracket.
fn list<T>(text: &mut &str, mut item: impl FnMut(&mut &str) -> Option<T>) -> Option<Vec<T>> {
    let mut items = Vec::new();
    loop {
        items.push(item(text)?);
        let (mark, rest) = text.trim_start().split_at_checked(1)?;
        *text = rest;
        match mark {
            "," => {}
            ")" => return Some(items),
            _ => return None,
        }
    }
}

/// A list in brackets, or one point.
fn nested(text: &mut &str, depth: usize) -> Option<Value> {
    if let Some(rest) = text.trim_start().strip_prefix('(').filter(|_| depth < DEEPEST) {
        *text = rest;
        return list(text, |text| nested(text, depth + 1)).map(Value::from);
    }
    let (numbers, rest) = text.split_at(text.find([',', ')'])?);
    *text = rest;
    numbers.split_whitespace().map(|number| number.parse::<f64>().ok()).collect::<Option<Vec<_>>>().map(Value::from)
}

#[test]
fn shapes_have_their_centres() {
    let centre = |text| Shape::of_wkt(text).and_then(|shape| shape.centre());
    assert_eq!(centre("PointZ (1.5 -2 30)"), Some([1.5, -2.0]));
    assert_eq!(centre("MULTIPOINT ((0 0), (4 2))"), Some([2.0, 1.0]));
    assert_eq!(centre("LINESTRING (0 0, 1 0, 4 0)"), Some([2.0, 0.0]));
    // A square of area 36 around (3, 3), less one of area 4 around (1, 1).
    assert_eq!(centre("POLYGON ((0 0, 0 6, 6 6, 6 0, 0 0), (0 0, 0 2, 2 2, 2 0, 0 0))"), Some([3.25, 3.25]));
    assert_eq!(centre("GEOMETRYCOLLECTION (POINT (9 9), LINESTRING (0 0, 2 0))"), Some([1.0, 0.0]));
    assert!(
        ["POINT EMPTY", "POINT (1)", "POINT (1 2) x", "CIRCLE (1 2)", "POINT (nan 1)"]
            .iter()
            .all(|text| centre(text).is_none())
    );
}
