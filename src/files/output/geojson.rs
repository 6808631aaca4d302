//! Pictures as GeoJSON (RFC 7946), for maps.

use serde_json::{Value, json};

use crate::api::drawing::Point;
use crate::api::text::safe_json;
use crate::{Drawing, Emphasis};

fn feature(shape: &str, coordinates: Value, properties: Value) -> Value {
    json!({ "type": "Feature", "geometry": { "type": shape, "coordinates": coordinates }, "properties": properties })
}

/// The same longitude, from -180 to 180.
fn wrapped([longitude, latitude]: [f64; 2]) -> [f64; 2] {
    [if longitude.abs() > 180.0 { longitude - 360.0 * (longitude / 360.0).round() } else { longitude }, latitude]
}

/// A line takes the short way round, and is cut where that crosses the antimeridian.
fn line_on_earth(from: [f64; 2], to: [f64; 2]) -> (&'static str, Value) {
    if (from[0] - to[0]).abs() <= 180.0 {
        return ("LineString", json!([from, to]));
    }
    let edge = 180.0_f64.copysign(from[0]);
    let across = to[0] + 2.0 * edge - from[0];
    let latitude = from[1] + (to[1] - from[1]) * if across == 0.0 { 0.0 } else { (edge - from[0]) / across };
    ("MultiLineString", json!([[from, [edge, latitude]], [[-edge, latitude], to]]))
}

fn point_feature(point: &Point, position: [f64; 2]) -> Value {
    let role = match point.emphasis {
        Emphasis::Unused => "unused",
        Emphasis::Used => "served",
        Emphasis::Central | Emphasis::Existing => "chosen",
        Emphasis::Uncovered => "uncovered",
    };
    let mut properties = json!({ "name": point.label, "role": role });
    if let Some(group) = point.group {
        properties["cluster"] = json!(group + 1);
    }
    if point.reach > 0.0 {
        properties["radius"] = json!(point.reach);
    }
    if point.emphasis == Emphasis::Existing {
        properties["existing"] = json!(true);
    }
    for (name, value) in &point.notes {
        let name = if properties.get(name).is_some() { format!("{name} 2") } else { name.clone() };
        properties[name] = json!(value);
    }
    feature("Point", json!(position), properties)
}

impl Drawing {
    pub(crate) fn to_geojson(&self) -> String {
        let position = |point: &Point| if self.geographic { wrapped(point.position) } else { point.position };
        let line_feature = |ends: &[usize; 2]| {
            let (from, to) = (self.points.get(ends[0])?, self.points.get(ends[1])?);
            let (shape, coordinates) = match self.geographic {
                true => line_on_earth(position(from), position(to)),
                false => ("LineString", json!([from.position, to.position])),
            };
            Some(feature(shape, coordinates, json!({ "from": from.label, "to": to.label })))
        };
        let lines = self.lines.iter().chain(&self.trips).filter_map(line_feature);
        let features = self.points.iter().map(|point| point_feature(point, position(point))).chain(lines);
        safe_json(&json!({ "type": "FeatureCollection", "features": features.collect::<Value>() })) + "\n"
    }
}

#[test]
fn lines_are_cut_at_the_antimeridian() {
    let mut drawing = Drawing::map();
    drawing.point([179.0, 10.0], "west", None, Emphasis::Used);
    drawing.site([183.0, 14.0], "east", 0.0);
    drawing.trip(0, 1);
    let map: Value = serde_json::from_str(&drawing.to_geojson()).unwrap();
    assert_eq!(map["features"][1]["geometry"]["coordinates"], json!([-177.0, 14.0]));
    assert_eq!(
        map["features"][2]["geometry"]["coordinates"],
        json!([[[179.0, 10.0], [180.0, 11.0]], [[-180.0, 11.0], [-177.0, 14.0]]])
    );
}
