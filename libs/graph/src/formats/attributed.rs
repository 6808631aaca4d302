//! Graphs whose vertices and edges have named attributes. They become the two tables that a spreadsheet would have.

use ateam::input::{Input, Names, Source, Table};
use ateam::{Cell, Result};
use ateam_tables::Side;

use super::{Listing, edges};
use crate::links::Directions;
use crate::read::{Need, VertexTable};

/// Attributes with so many names between them are no table.
const MOST_ATTRIBUTES: usize = 2000;

/// A vertex with its name, or an edge with those of its ends.
#[derive(Default)]
pub(super) struct Item {
    pub line: usize,
    pub names: Vec<String>,
    pub attributes: Vec<(String, Cell)>,
}

impl Item {
    pub fn get(&self, name: &str) -> Option<String> {
        self.attributes.iter().find(|own| own.0 == name).map(|own| own.1.to_string())
    }

    /// Takes an attribute out.
    pub fn take(&mut self, name: &str) -> Option<String> {
        let place = self.attributes.iter().position(|own| own.0 == name)?;
        Some(self.attributes.remove(place).1.to_string())
    }
}

#[derive(Default)]
pub(super) struct Attributed {
    pub directions: Directions,
    /// The system of the vertices' `x` and `y`, as OSMnx names it.
    pub crs: Option<String>,
    pub vertices: Vec<Item>,
    pub edges: Vec<Item>,
}

impl Attributed {
    /// Calls the vertices by an attribute in place of their ids, if each has its own.
    pub fn name_by(&mut self, attribute: &str) {
        let (mut ids, mut labels) = (Names::default(), Names::default());
        for vertex in &self.vertices {
            ids.add(&vertex.names[0]);
            vertex.get(attribute).filter(|label| !label.trim().is_empty()).map(|label| labels.add(label.trim()));
        }
        let is_declared = |edge: &Item| edge.names.iter().all(|end| ids.find(end).is_some());
        if [&ids, &labels].iter().all(|names| names.list().len() == self.vertices.len())
            && self.edges.iter().all(is_declared)
        {
            self.vertices.iter_mut().for_each(|vertex| drop(vertex.take(attribute)));
            for name in self.vertices.iter_mut().chain(&mut self.edges).flat_map(|item| &mut item.names) {
                *name = ids.find(name).map_or_else(String::new, |vertex| labels.list()[vertex as usize].clone());
            }
        }
    }

    /// Coordinates count only if every vertex has them, and are then in the graph's system.
    fn place_vertices(&mut self) {
        for axis in ["x", "y", "lat", "lon", "Latitude", "Longitude"] {
            if self.vertices.iter().any(|vertex| vertex.get(axis).is_none_or(|value| value.is_empty())) {
                self.vertices.iter_mut().for_each(|vertex| drop(vertex.take(axis)));
            }
        }
        let Some(system) = self.crs.as_ref().map(|crs| crs.replace(';', " ")) else { return };
        for vertex in &mut self.vertices {
            if let Some((x, y)) = vertex.get("x").zip(vertex.get("y")) {
                vertex.attributes.retain(|own| !["x", "y", "geometry"].contains(&&*own.0));
                vertex.attributes.push(("geometry".to_owned(), Cell::Text(format!("SRID={system};POINT({x} {y})"))));
            }
        }
    }

    pub fn listing(mut self, input: &Input, need: Need, format: &'static str) -> Result<Listing> {
        self.place_vertices();
        let mut vertices = Side::default();
        if !self.vertices.is_empty() {
            VertexTable::Own.read(input, &table(input, &["(vertex)"], self.vertices)?, need, &mut vertices)?;
        }
        let source = table(input, &["(from)", "(to)"], self.edges)?;
        let known = edges::Known { vertices: Some(vertices), directions: self.directions };
        Ok(Listing { format, ..edges::read(input, &Table::read(&source, |_| true)?, need, known)? })
    }
}

/// The headings of the names are in brackets, so that they are taken for no attribute's.
fn table(input: &Input, first: &[&str], items: Vec<Item>) -> Result<Source> {
    let mut headings = Names::default();
    for heading in first {
        headings.add(heading);
    }

    let mut rows = Vec::new();
    for Item { line, names, attributes } in items {
        let mut cells: Vec<Cell> = names.into_iter().map(Cell::Text).collect();
        for (name, value) in attributes {
            let column = headings.add(&name) as usize;
            if column > MOST_ATTRIBUTES {
                return Err(input
                    .source()
                    .error_on_line(line, format!("there are more than {MOST_ATTRIBUTES} attributes")));
            }
            cells.resize(cells.len().max(column + 1), Cell::Text(String::new()));
            cells[column] = value;
        }
        rows.push((line, cells));
    }
    let header = (1, headings.into_list().into_iter().map(Cell::Text).collect());
    Ok(input.adopt(Source::from_rows(input.source().name(), [header].into_iter().chain(rows))))
}
