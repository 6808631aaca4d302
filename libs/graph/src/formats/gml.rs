//! GML, the Graph Modelling Language (Himsolt): nested lists of keys and values.

use ateam::input::{Source, excerpt};
use ateam::{Cell, Result};

use super::LineCounter;
use super::attributed::{Attributed, Item};
use crate::links::Directions;

/// Room for the keys, such as `Creator`, that stand before the graph.
const PROLOGUE_TOKENS: usize = 20;

/// Each word, bracket or quoted string, with its offset.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
        }
        let length = match rest.chars().next()? {
            '[' | ']' => 1,
            '"' => rest[1..].find('"').map_or(rest.len(), |end| end + 2),
            _ => rest.find(|c: char| c.is_whitespace() || c == '[' || c == ']').unwrap_or(rest.len()),
        };
        let (token, after) = rest.split_at(length);
        let offset = text.len() - rest.len();
        rest = after;
        Some((offset, token))
    })
}

pub(super) fn is_one(source: &Source) -> bool {
    let start: Vec<&str> = tokens(source.text()).take(PROLOGUE_TOKENS).map(|token| token.1).collect();
    start.chunks(2).any(|pair| pair == ["graph", "["])
}

/// Strings spell other characters as HTML does. An `&` that starts none of these stays.
fn text(value: &str) -> String {
    let bare = value.trim_matches('"');
    quick_xml::escape::unescape(bare).map_or_else(|_| bare.to_owned(), Into::into)
}

pub(super) fn read(source: &Source) -> Result<Attributed> {
    let mut graph = Attributed { directions: Directions::TwoWay, ..Attributed::default() };
    let (mut tokens, mut lines) = (tokens(source.text()), LineCounter::new(source));
    // The keys of the lists that are open.
    let mut path: Vec<&str> = Vec::new();
    let (mut item, mut graphs) = (Item::default(), 0);
    while let Some((offset, key)) = tokens.next() {
        let line = lines.at(offset);
        let fault = |cause: String| source.error_on_line(line, cause);
        if key == "]" {
            let (names, list): (&[&str], _) = match path[..] {
                ["graph", "node"] => (&["id"], &mut graph.vertices),
                ["graph", "edge"] => (&["source", "target"], &mut graph.edges),
                _ => {
                    path.pop().ok_or_else(|| fault("this bracket closes no list".to_owned()))?;
                    continue;
                }
            };
            for name in names {
                let found = item.take(name).ok_or_else(|| fault(format!("this {} has no `{name}`", path[1])))?;
                item.names.push(found);
            }
            list.push(std::mem::take(&mut item));
            path.pop();
            continue;
        }
        let value = tokens
            .next()
            .map(|token| token.1)
            .filter(|&value| value != "]" && key.starts_with(char::is_alphabetic) || key.starts_with('_'));
        match (
            &path[..],
            key,
            value.ok_or_else(|| fault(format!("expected a key and its value at `{}`", excerpt(key))))?,
        ) {
            ([], "graph", "[") if graphs > 0 => return Err(fault("a second graph is not read".to_owned())),
            (_, _, "[") => {
                graphs += usize::from(path.is_empty() && key == "graph");
                item.line = if path.len() == 1 { line } else { item.line };
                path.push(key);
            }
            (["graph"], "directed", "1") => graph.directions = Directions::Arcs,
            (["graph"], "crs", value) => graph.crs = Some(text(value)),
            (["graph", "node" | "edge"], _, value) => {
                // Newman's graphs have the weights of edges under `value`.
                let name = if path[1] == "edge" && key == "value" { "weight" } else { key };
                item.attributes.push((name.to_owned(), Cell::Text(text(value))));
            }
            _ => {}
        }
    }
    if !path.is_empty() {
        return Err(source.error("the file ends within a list; it may be truncated"));
    }
    graph.name_by("label");
    Ok(graph)
}
