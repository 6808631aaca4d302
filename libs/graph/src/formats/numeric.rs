//! The two benchmark formats of the degree-constrained literature.

use ateam::Result;
use ateam::input::{Source, Tokens};

use super::{Listing, check_order, vertex};
use crate::Graph;
use crate::graph::Distance;
use crate::links::{Directions, Links};

fn order(tokens: &mut Tokens) -> Result<usize> {
    let count = tokens.whole("the number of vertices")?;
    check_order(tokens, count)
}

/// The number of points, the word `point`, and the coordinates.
pub(super) fn crd(source: &Source) -> Result<Graph> {
    let tokens = &mut Tokens::new(source);
    let count = order(tokens)?;
    if !tokens.word().is_some_and(|word| word.eq_ignore_ascii_case("point")) {
        return Err(tokens.error("expected the word `point`"));
    }
    let points = (0..count)
        .map(|_| Ok([tokens.number("a coordinate")?, tokens.number("a coordinate")?]))
        .collect::<Result<_>>()?;
    match tokens.word() {
        Some(_) => Err(tokens.error(format!("there are more points than the header's {count}"))),
        None => Ok(Graph::complete(points, Distance::Rounded)),
    }
}

/// The numbers of vertices and edges, then the edges, and perhaps a degree limit for each vertex.
pub(super) fn alm(source: &Source) -> Result<Listing> {
    let tokens = &mut Tokens::new(source);
    let order = order(tokens)?;
    let count = tokens.whole("the number of edges")?;
    let mut links = Links { has_offsets: true, ..Links::new(Directions::Unstated) };
    for _ in 0..count {
        let from = vertex(tokens, order)?;
        let to = vertex(tokens, order)?;
        let cost = tokens.number("a cost")?;
        links.add(from, to, cost, tokens.offset());
    }
    let mut limits = vec![u32::MAX; if tokens.at_end() { 0 } else { order }];
    for _ in 0..limits.len() {
        let vertex = vertex(tokens, order)?;
        limits[vertex as usize] = tokens.whole("a degree limit")?.min(order) as u32;
        if !tokens.at_line_end() {
            break;
        }
    }
    match tokens.word() {
        Some(_) => Err(tokens.error(format!("there are more edges than the header's {count}"))),
        None => Ok(Listing {
            degree_limits: Some(limits).filter(|limits| !limits.is_empty()),
            ..Listing::numbered(links, order, "ALM edges")
        }),
    }
}
