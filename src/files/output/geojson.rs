//! Pictures as GeoJSON (RFC 7946), for maps.

use serde_json::{Value, json};

use crate::api::drawing::Point;
use crate::api::text::safe_json;
use crate::{Drawing, Emphasis};

fn feature(shape: &str, coordinates: Value, properties: Value) -> Value {
    json!({ "type": "Feature", "geometry": { "type": shape, "coordinates": coordinates }, "properties": properties })
}

fn point_feature(point: &Point) -> Value {
    let role = match point.emphasis {
        Emphasis::Unused => "unused",
        Emphasis::Used => "served",
        Emphasis::Central => "chosen",
        Emphasis::Uncovered => "uncovered",
    };
    let mut properties = json!({ "name": point.label, "role": role });
    if let Some(group) = point.group {
        properties["cluster"] = json!(group + 1);
    }
    if point.reach > 0.0 {
        properties["radius"] = json!(point.reach);
    }
    feature("Point", json!(point.position), properties)
}

impl Drawing {
    pub(crate) fn to_geojson(&self) -> String {
        let line_feature = |ends: &[usize; 2]| {
            let from = self.points.get(ends[0])?;
            let to = self.points.get(ends[1])?;
            let properties = json!({ "from": from.label, "to": to.label });
            Some(feature("LineString", json!([from.position, to.position]), properties))
        };
        let features = self.points.iter().map(point_feature).chain(self.lines.iter().filter_map(line_feature));
        safe_json(&json!({ "type": "FeatureCollection", "features": features.collect::<Value>() })) + "\n"
    }
}
