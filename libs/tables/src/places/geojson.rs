//! GeoJSON as a table of places: a row for each feature, with its properties and its coordinates.

use ateam::input::{Decision, Ground, Input, Names, Source};
use ateam::{Cell, Result};
use geojson::Feature;
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::columns::{DEGREE_SYSTEMS, told_geographic};
use super::shape::{Shape, centres_assumed};
use crate::Role;

/// Properties with so many names between them are no table.
const MOST_PROPERTIES: usize = 2000;

#[derive(Deserialize)]
struct Collection<'a> {
    #[serde(default)]
    crs: Value,
    #[serde(borrow)]
    features: Vec<&'a RawValue>,
}

/// Whether a file is a GeoJSON collection of features.
pub fn is_geojson(source: &Source) -> bool {
    source.text().trim_start().starts_with('{') && source.text().contains("\"FeatureCollection\"")
}

fn cell(value: Value) -> Cell {
    match value {
        Value::Null => Cell::Text(String::new()),
        Value::String(text) => Cell::Text(text),
        // An id may have more digits than a float holds.
        Value::Number(number) if number.is_f64() => Cell::Number(number.as_f64().unwrap_or_default()),
        other => Cell::Text(other.to_string()),
    }
}

/// Whether the coordinates are degrees. They are, unless the `crs` of the format's older version says otherwise.
fn has_degrees(input: &Input, source: &Source, crs: &Value) -> Result<bool> {
    let name = crs["properties"]["name"].as_str().unwrap_or_default();
    let code = name.rsplit(':').next().unwrap_or(name);
    let are_degrees = crs.is_null() || code == "CRS84" || DEGREE_SYSTEMS.contains(&code);
    let told = told_geographic(input)?;
    if told.is_none() && !are_degrees {
        // These stretch by a factor that grows with the latitude.
        let is_mercator = ["3857", "900913", "3395"].contains(&code);
        let decision = Decision::new(
            if is_mercator { Ground::Assumed } else { Ground::Headed },
            format!("distances are straight lines in the system `{name}`, in its own unit"),
        );
        source.decide(decision.settled_by("planar", "").otherwise("save the layer in EPSG:4326"));
    }
    Ok(told.unwrap_or(are_degrees))
}

/// The table of a GeoJSON file. Any other file is returned as it is.
pub fn as_table(input: &Input, source: &Source) -> Result<Source> {
    if !is_geojson(source) {
        return Ok(source.clone());
    }
    let text = source.text();
    let Collection { crs, features } =
        serde_json::from_str(text).map_err(|error| source.error_on_line(error.line(), error))?;
    let mut headings = Names::default();
    for axis in if has_degrees(input, source, &crs)? { ["longitude", "latitude"] } else { ["x", "y"] } {
        headings.add(axis);
    }
    let mut rows = Vec::new();
    let (mut line, mut counted) = (1, 0);
    for (number, raw) in (1..).zip(features) {
        let offset = raw.get().as_ptr() as usize - text.as_ptr() as usize;
        line += text[counted..offset].matches('\n').count();
        counted = offset;
        let fault = |cause: &str| source.error_on_line(line, format!("feature {number}: {cause}"));
        let Feature { id, properties, geometry, .. } =
            serde_json::from_str(raw.get()).map_err(|error| fault(&error.to_string()))?;
        let shape = geometry.and_then(|geometry| Shape::of_geojson(&geometry.value)).unwrap_or_default();
        let centre = shape.centre().ok_or_else(|| fault("its geometry is missing, empty or malformed"))?;
        if !shape.is_point() {
            source.decide(centres_assumed(line));
        }
        let mut properties = properties.unwrap_or_default();
        // The geometry says where it lies.
        let coordinates = [Role::X, Role::Y, Role::Latitude, Role::Longitude, Role::Geometry];
        properties.retain(|name, _| {
            headings.find(name).is_some_and(|column| column > 1) || coordinates.iter().all(|role| !role.is_headed(name))
        });
        let has_name = || properties.keys().any(|name| Role::Place.is_headed(name) || Role::Set.is_headed(name));
        if let Some(id) = id.filter(|_| !has_name()) {
            properties.insert("id".to_owned(), json!(id));
        }
        let mut cells: Vec<Cell> = centre.map(Cell::Number).into();
        for (name, value) in properties {
            let column = headings.add(&name) as usize;
            if column > MOST_PROPERTIES {
                return Err(fault(&format!("the features have more than {MOST_PROPERTIES} properties between them")));
            }
            cells.resize(cells.len().max(column + 1), cell(Value::Null));
            cells[column] = cell(value);
        }
        rows.push((line, cells));
    }
    if rows.is_empty() {
        return Err(source.error("there are no features"));
    }
    let header = (1, headings.into_list().into_iter().map(Cell::Text).collect());
    Ok(input.adopt(Source::from_rows(source.name(), [header].into_iter().chain(rows))))
}
