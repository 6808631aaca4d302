//! GraphML, as networkx, OSMnx, igraph and Gephi write it.

use ateam::input::Source;
use ateam::{Cell, Result};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::LineCounter;
use super::attributed::{Attributed, Item};
use crate::links::Directions;

/// Room for a declaration and a comment before the first element.
const PROLOGUE_LINES: usize = 20;

/// The declaration of an attribute.
struct Key {
    id: String,
    /// `node`, `edge`, `graph` or `all`.
    domain: String,
    /// `None` for an editor's own data, such as colours and shapes.
    name: Option<String>,
    default: Option<String>,
}

pub(super) fn is_one(source: &Source) -> bool {
    source.text().trim_start().starts_with('<')
        && source.text().lines().take(PROLOGUE_LINES).any(|line| line.contains("<graphml"))
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

/// The text of the element that has just started.
fn content(reader: &mut Reader<&[u8]>, element: &BytesStart) -> Result<String, String> {
    let raw = reader.read_text(element.name()).map_err(|error| error.to_string())?;
    let raw = raw.trim();
    match raw.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>")) {
        Some(literal) => Ok(literal.to_owned()),
        None => quick_xml::escape::unescape(raw).map(Into::into).map_err(|error| error.to_string()),
    }
}

pub(super) fn read(source: &Source) -> Result<Attributed> {
    let mut reader = Reader::from_str(source.text());
    reader.config_mut().expand_empty_elements = true;
    let (mut graph, mut keys, mut lines) = (Attributed::default(), Vec::<Key>::new(), LineCounter::new(source));
    let mut open: Option<Item> = None;
    let mut has_ended = false;
    loop {
        let event = reader.read_event();
        let line = lines.at(reader.buffer_position() as usize);
        let fault = |cause: &str| source.error_on_line(line, cause);
        let invalid = |error: String| fault(&format!("this is not valid XML: {error}"));
        let element = match event.map_err(|error| invalid(error.to_string()))? {
            Event::Start(element) => element,
            Event::End(element) => {
                match (
                    element.local_name().as_ref(),
                    open.take_if(|_| matches!(element.local_name().as_ref(), "node" | "edge")),
                ) {
                    (domain @ "node", Some(item)) => graph.vertices.push(with_defaults(item, domain, &keys)),
                    (domain, Some(item)) => graph.edges.push(with_defaults(item, domain, &keys)),
                    (name, None) => has_ended |= name == "graphml",
                }
                continue;
            }
            Event::Eof if has_ended => break,
            Event::Eof => return Err(fault("the file ends within the graph; it may be truncated")),
            _ => continue,
        };
        let required =
            |name: &str| attribute(&element, name).ok_or_else(|| fault(&format!("this element needs its `{name}`")));
        match element.local_name().as_ref() {
            "key" => {
                let domain = attribute(&element, "for").unwrap_or("all".to_owned());
                keys.push(Key { id: required("id")?, domain, name: attribute(&element, "attr.name"), default: None });
            }
            "default" => {
                let default = content(&mut reader, &element).map_err(invalid)?;
                keys.last_mut().into_iter().for_each(|key| key.default = Some(default.clone()));
            }
            "graph" if graph.directions != Directions::Unstated => {
                return Err(fault("a second or nested graph is not read"));
            }
            "graph" if attribute(&element, "edgedefault").as_deref() == Some("directed") => {
                graph.directions = Directions::Arcs
            }
            "graph" => graph.directions = Directions::TwoWay,
            "hyperedge" => return Err(fault("hyperedges are not read")),
            "node" => open = Some(Item { line, names: vec![required("id")?], ..Item::default() }),
            "edge" => {
                let directed = attribute(&element, "directed").map(|value| ("directed".to_owned(), Cell::Text(value)));
                open = Some(Item {
                    line,
                    names: vec![required("source")?, required("target")?],
                    attributes: Vec::from_iter(directed),
                });
            }
            "data" => {
                let (id, value) = (required("key")?, content(&mut reader, &element).map_err(invalid)?);
                match (keys.iter().find(|key| key.id == id).map_or(Some(id), |key| key.name.clone()), &mut open) {
                    (Some(name), Some(item)) => item.attributes.push((name, Cell::Text(value))),
                    (Some(name), None) if name == "crs" => graph.crs = Some(value),
                    _ => {}
                }
            }
            _ => {}
        }
    }
    // Where some edges say their own direction, the graph's stands for that of the others.
    if graph.edges.iter().any(|edge| edge.get("directed").is_some()) {
        let usual = (std::mem::take(&mut graph.directions) == Directions::Arcs).to_string();
        for edge in graph.edges.iter_mut().filter(|edge| edge.get("directed").is_none()) {
            edge.attributes.push(("directed".to_owned(), Cell::Text(usual.clone())));
        }
    }
    // igraph numbers its ids, and keeps the names apart.
    if (0..).zip(&graph.vertices).all(|(number, vertex): (usize, _)| vertex.names[0] == format!("n{number}")) {
        graph.name_by("name");
    }
    Ok(graph)
}

fn with_defaults(mut item: Item, domain: &str, keys: &[Key]) -> Item {
    for key in keys.iter().filter(|key| key.domain == domain || key.domain == "all") {
        if let Some((name, default)) =
            key.name.clone().zip(key.default.clone()).filter(|(name, _)| item.get(name).is_none())
        {
            item.attributes.push((name, Cell::Text(default)));
        }
    }
    item
}
