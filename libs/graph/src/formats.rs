//! Graph files: finds the format from the content, and reads it.

mod csv;
mod numeric;
mod tsplib;

use std::collections::HashMap;

use ateam::input::{Input, Source, Tokens};
use ateam::{Error, Result, unknown};
pub use tsplib::tsplib_text;

use crate::Graph;

const MOST_VERTICES: usize = 10_000_000;
/// Vertices that a header may claim beyond what the file has room to mention.
const UNMENTIONED: usize = 100_000;

type Clusters = Vec<(usize, Vec<(u32, usize)>)>;

/// What a graph file holds.
#[non_exhaustive]
pub struct GraphFile {
    /// The graph.
    pub graph: Graph,
    /// The name of the format that was found.
    pub format: &'static str,
    /// A GTSP file's clusters: each one's number, and its vertices with the line that lists each.
    pub clusters: Clusters,
}

/// Reads TSPLIB, GTSP, CRD, ALM, or CSV edges or points.
pub fn read(input: &Input) -> Result<GraphFile> {
    let source = input.source();
    let plain = |graph, format| GraphFile { graph, format, clusters: Vec::new() };
    match input.option("format").map_or_else(|| detect(source), Ok)? {
        "tsplib" | "gtsp" => tsplib::read(source),
        "crd" => Ok(plain(numeric::crd(source)?, "CRD points")),
        "alm" => Ok(plain(numeric::alm(source)?, "ALM edges")),
        format @ ("csv" | "csv-edges" | "csv-points") => {
            csv::read(source, format).map(|(graph, format)| plain(graph, format))
        }
        other => Err(Error::new(unknown("format", other, ["tsplib", "crd", "alm", "csv", "csv-edges", "csv-points"]))),
    }
}

fn detect(source: &Source) -> Result<&'static str> {
    let mut tokens = Tokens::new(source);
    let first = tokens.word().ok_or_else(|| source.error("the file is empty"))?;
    let is_count = |word: &str| word.parse::<usize>().is_ok();
    Ok(match tokens.word() {
        Some(second) if is_count(first) && second.eq_ignore_ascii_case("point") => "crd",
        Some(second) if is_count(first) && is_count(second) => "alm",
        _ if source.text().lines().take(50).any(tsplib::is_keyword_line) => "tsplib",
        _ => "csv",
    })
}

/// Refuses a number of vertices that the file cannot back up, before memory is taken.
fn check_order(tokens: &Tokens, count: usize) -> Result<usize> {
    match count {
        0 => Err(tokens.error("the graph has no vertices")),
        _ if count > MOST_VERTICES => {
            Err(tokens.error(format!("the header claims {count} vertices; the limit is {MOST_VERTICES}")))
        }
        _ if count > UNMENTIONED + tokens.most_left() => {
            Err(tokens.error(format!("the header claims {count} vertices, far more than the file can hold")))
        }
        _ => Ok(count),
    }
}

fn vertex(tokens: &mut Tokens, order: usize) -> Result<u32> {
    match tokens.whole("a vertex")? {
        number if (1..=order).contains(&number) => Ok(number as u32 - 1),
        number => Err(tokens.error(format!("{number} is out of range for a vertex, which runs from 1 to {order}"))),
    }
}

/// Gathers edges, and notices one that is given twice with two costs.
#[derive(Default)]
struct EdgeList(HashMap<[u32; 2], (f64, usize)>);

impl EdgeList {
    /// `place` is the caller's own way to find the edge again. On a clash, gives the earlier cost and place.
    fn add(&mut self, from: u32, to: u32, cost: f64, place: usize) -> Result<(), (f64, usize)> {
        let earlier = *self.0.entry([from.min(to), from.max(to)]).or_insert((cost, place));
        if earlier.0 == cost || from == to { Ok(()) } else { Err(earlier) }
    }

    fn into_graph(self, order: usize) -> Result<Graph> {
        Graph::from_edges(order, self.0.into_iter().map(|([from, to], (cost, _))| (from, to, cost)))
    }
}

fn two_costs(cost: f64, earlier: f64, line: usize) -> String {
    format!(
        "this edge costs {cost} here, but {earlier} on line {line}; the graph must be symmetric, with one cost for each pair"
    )
}
