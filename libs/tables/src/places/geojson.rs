//! GeoJSON as a table: a row for each feature, with its geometry as WKT, and its properties.

use ateam::input::{Input, Names, Source};
use ateam::{Cell, Result};
use geojson::{Feature, GeometryValue};
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use wkt::ToWkt;

use crate::{Role, cell_of_json};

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

/// Floats are written with all their digits, so nothing is lost.
fn as_wkt(geometry: &GeometryValue) -> Option<String> {
    match geometry {
        GeometryValue::Point { coordinates } if coordinates.len() > 2 => {
            Some(format!("POINT Z ({} {} {})", coordinates[0], coordinates[1], coordinates[2]))
        }
        // Last part first, which is the order in which checkpoints have their centres summed.
        GeometryValue::GeometryCollection { geometries } => {
            let parts: Option<Vec<String>> = geometries.iter().rev().map(|part| as_wkt(&part.value)).collect();
            Some(format!("GEOMETRYCOLLECTION({})", parts?.join(",")))
        }
        single => Some(geo_types::Geometry::<f64>::try_from(single).ok()?.wkt_string()),
    }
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
    headings.add("geometry");
    // The coordinates are degrees, unless the `crs` of the format's older version says otherwise.
    let system = if crs.is_null() { "4326" } else { crs["properties"]["name"].as_str().unwrap_or("with no name") };
    let mut rows = Vec::new();
    let (mut line, mut counted) = (1, 0);
    for (number, raw) in (1..).zip(features) {
        let offset = raw.get().as_ptr() as usize - text.as_ptr() as usize;
        line += text[counted..offset].matches('\n').count();
        counted = offset;
        let fault = |cause: &str| source.error_on_line(line, format!("feature {number}: {cause}"));
        let Feature { id, properties, geometry, .. } =
            serde_json::from_str(raw.get()).map_err(|error| fault(&error.to_string()))?;
        let shape = geometry.and_then(|geometry| as_wkt(&geometry.value));
        let shape = shape.ok_or_else(|| fault("its geometry is missing, empty or malformed"))?;
        let mut properties = properties.unwrap_or_default();
        // The geometry says where it lies.
        let coordinates = [Role::X, Role::Y, Role::Latitude, Role::Longitude, Role::Geometry];
        properties.retain(|name, _| {
            headings.find(name).is_some_and(|column| column > 0) || coordinates.iter().all(|role| !role.is_headed(name))
        });
        let has_name = || properties.keys().any(|name| Role::Place.is_headed(name) || Role::Set.is_headed(name));
        if let Some(id) = id.filter(|_| !has_name()) {
            properties.insert("id".to_owned(), json!(id));
        }
        let mut cells = vec![Cell::Text(format!("SRID={};{shape}", system.replace(';', " ")))];
        for (name, value) in properties {
            let column = headings.add(&name) as usize;
            if column > MOST_PROPERTIES {
                return Err(fault(&format!("the features have more than {MOST_PROPERTIES} properties between them")));
            }
            cells.resize(cells.len().max(column + 1), cell_of_json(Value::Null));
            cells[column] = cell_of_json(value);
        }
        rows.push((line, cells));
    }
    if rows.is_empty() {
        return Err(source.error("there are no features"));
    }
    let header = (1, headings.into_list().into_iter().map(Cell::Text).collect());
    Ok(input.adopt(Source::from_rows(source.name(), [header].into_iter().chain(rows))))
}
