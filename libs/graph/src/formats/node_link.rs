//! The JSON of networkx's `node_link_data`, and of D3. A graph from Python comes in this form.

use ateam::Result;
use ateam::input::Source;
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::LineCounter;
use super::attributed::{Attributed, Item};
use crate::links::Directions;

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(default)]
    directed: bool,
    #[serde(default)]
    graph: Value,
    #[serde(borrow)]
    nodes: Vec<&'a RawValue>,
    #[serde(borrow, alias = "links")]
    edges: Vec<&'a RawValue>,
}

pub(super) fn is_one(source: &Source) -> bool {
    let text = source.text();
    text.trim_start().starts_with('{') && ["\"nodes\"", "\"source\""].iter().all(|key| text.contains(key))
}

fn items(source: &Source, raws: Vec<&RawValue>, names: &[&str]) -> Result<Vec<Item>> {
    let mut lines = LineCounter::new(source);
    let mut items = Vec::new();
    for (number, raw) in raws.into_iter().enumerate() {
        let line = lines.at(raw.get().as_ptr() as usize - source.text().as_ptr() as usize);
        let mut fields: Map<String, Value> =
            serde_json::from_str(raw.get()).map_err(|error| source.error_on_line(line, error))?;
        if let Some(Value::Array(position)) = fields.shift_remove("pos") {
            fields.extend(["x", "y", "z"].map(String::from).into_iter().zip(position));
        }
        let attributes = fields.into_iter().map(|(name, value)| (name, ateam_tables::cell_of_json(value))).collect();
        let mut item = Item { line, names: Vec::new(), attributes };
        for &name in names {
            // D3's links count the nodes that have no ids.
            let found = item.take(name).or((name == "id").then(|| number.to_string()));
            item.names.push(found.ok_or_else(|| source.error_on_line(line, format!("this edge has no `{name}`")))?);
        }
        items.push(item);
    }
    Ok(items)
}

pub(super) fn read(source: &Source) -> Result<Attributed> {
    let Document { directed, graph, nodes, edges } =
        serde_json::from_str(source.text()).map_err(|error| source.error_on_line(error.line(), error))?;
    Ok(Attributed {
        directions: if directed { Directions::Arcs } else { Directions::TwoWay },
        crs: graph["crs"].as_str().map(str::to_owned),
        vertices: items(source, nodes, &["id"])?,
        edges: items(source, edges, &["source", "target"])?,
    })
}
