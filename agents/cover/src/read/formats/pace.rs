//! PACE 2025: hitting set (`p hs`) and dominating set (`p ds`). Vertices are the columns.

use ateam::Result;
use ateam::input::{Source, Tokens, excerpt};
use ateam_cover_model::Kind;
use ateam_search::sparse::Lists;

use super::{claimed_count, index};
use crate::CoverInstance;

pub(super) fn is_comment(line: &str) -> bool {
    line.split_whitespace().next() == Some("c")
}

/// Moves to the next line of data, and says whether there is one.
fn next_line(tokens: &mut Tokens) -> bool {
    while tokens.peek().is_some_and(|word| word.starts_with('c')) {
        tokens.word();
        tokens.rest_of_line();
    }
    !tokens.at_end()
}

pub(super) fn read(source: &Source, kind: Kind) -> Result<(CoverInstance, &'static str)> {
    let tokens = &mut Tokens::new(source);
    next_line(tokens);
    let dominating = match (tokens.word(), tokens.word()) {
        (Some("p"), Some("hs")) => false,
        (Some("p"), Some("ds")) => true,
        (Some("p"), Some(other)) => {
            return Err(tokens.error(format!(
                "`p {}` is neither `hs` nor `ds`; for a graph, choose --problem dominating-set, vertex-cover or independent-set",
                excerpt(other)
            )));
        }
        _ => return Err(tokens.error("expected a header such as `p hs VERTICES SETS`")),
    };
    let things = if dominating { "edges" } else { "sets" };
    let vertices = claimed_count(tokens, "vertices")?;
    let count = claimed_count(tokens, things)?;

    let mut lines = Lists::default();
    let mut items = Vec::new();
    while next_line(tokens) {
        while !tokens.at_line_end() {
            items.push(index(tokens, "a vertex", 1, vertices)?);
        }
        if dominating && items.len() != 2 {
            return Err(tokens.error(format!("an edge has two vertices, but this line has {}", items.len())));
        }
        if lines.len() == count {
            return Err(tokens.error(format!("there are more {things} than the header's {count}")));
        }
        lines.push_set(&mut items);
    }
    if lines.len() < count {
        return Err(
            tokens.error(format!("the file ends after {} of its {count} {things}; it may be truncated", lines.len()))
        );
    }

    let costs = vec![1.0; vertices];
    let incident = lines.transposed(vertices);
    if !dominating {
        return Ok((CoverInstance::unnamed(kind, count, costs, incident), "PACE hitting set"));
    }
    let mut neighbourhoods = Lists::default();
    for (vertex, edges) in (0..).zip(incident.iter()) {
        items.extend(edges.iter().flat_map(|&edge| lines.get(edge)).copied().chain([vertex]));
        neighbourhoods.push_set(&mut items);
    }
    Ok((CoverInstance::unnamed(kind, vertices, costs, neighbourhoods), "PACE dominating set"))
}
