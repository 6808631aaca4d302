//! Pictures as GeoJSON (RFC 7946), for maps.

use serde_json::{Value, json};

use crate::api::text::safe_json;
use crate::{Drawing, Emphasis, Mark};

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

fn point_feature(mark: &Mark, position: [f64; 2]) -> Value {
    let role = match mark.emphasis {
        Emphasis::Unused | Emphasis::Forbidden => "unused",
        Emphasis::Used => "served",
        Emphasis::Central | Emphasis::Site | Emphasis::Existing => "chosen",
        Emphasis::Uncovered => "uncovered",
    };
    let mut properties = json!({ "name": mark.name.to_string(), "role": role });
    let own = [
        ("site", mark.served_by.as_ref().map(|site| json!(site.to_string()))),
        ("cluster", mark.group.filter(|_| mark.corners.is_empty()).map(|group| json!(group + 1))),
        ("radius", (mark.reach > 0.0).then(|| json!(mark.reach))),
        ("existing", (mark.emphasis == Emphasis::Existing).then_some(Value::Bool(true))),
        ("forbidden", (mark.emphasis == Emphasis::Forbidden).then_some(Value::Bool(true))),
    ];
    let own = own.into_iter().filter_map(|(name, value)| Some((name, value?)));
    for (name, value) in own.chain(mark.notes.iter().map(|(name, value)| (&**name, json!(value)))) {
        let name = if properties.get(name).is_some() { format!("{name} 2") } else { name.to_owned() };
        properties[name] = value;
    }
    feature("Point", json!(position), properties)
}

impl Drawing {
    pub(crate) fn to_geojson(&self) -> String {
        let position = |mark: &Mark| if self.is_geographic() { wrapped(mark.position) } else { mark.position };
        let line = |from, to| match self.is_geographic() {
            true => line_on_earth(wrapped(from), wrapped(to)),
            false => ("LineString", json!([from, to])),
        };
        let line_feature = |ends: [usize; 2]| {
            let (from, to) = (self.marks.get(ends[0])?, self.marks.get(ends[1])?);
            let (shape, coordinates) = line(from.position, to.position);
            Some(feature(shape, coordinates, json!({ "from": from.name.to_string(), "to": to.name.to_string() })))
        };
        let streets = self.streets.iter().map(|&[from, to]| {
            let (shape, coordinates) = line(from, to);
            feature(shape, coordinates, json!({ "role": "street" }))
        });
        let trips = self.marks.iter().enumerate().filter_map(|(place, mark)| Some([place, mark.site?]));
        let lines = self.lines.iter().copied().chain(trips).filter_map(line_feature);
        let features = self.marks.iter().map(|mark| point_feature(mark, position(mark))).chain(lines).chain(streets);
        safe_json(&json!({ "type": "FeatureCollection", "features": features.collect::<Value>() })) + "\n"
    }
}

#[test]
fn lines_are_cut_at_the_antimeridian() {
    let mut drawing = Drawing::map();
    drawing.add(Mark { site: Some(1), ..Mark::new([179.0, 10.0], "west", Emphasis::Used) });
    drawing.add(Mark::new([183.0, 14.0], "east", Emphasis::Site));
    let map: Value = serde_json::from_str(&drawing.to_geojson()).unwrap();
    assert_eq!(map["features"][1]["geometry"]["coordinates"], json!([-177.0, 14.0]));
    assert_eq!(
        map["features"][2]["geometry"]["coordinates"],
        json!([[[179.0, 10.0], [180.0, 11.0]], [[-180.0, 11.0], [-177.0, 14.0]]])
    );
}
