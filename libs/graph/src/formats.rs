//! Graph files: finds the format from the content, and reads it.

mod csv;
mod dimacs;
mod edge_list;
mod matrix_market;
mod numeric;
mod tsplib;

use std::collections::HashMap;

use ateam::input::{Decision, Input, Source, Tokens};
use ateam::{Error, Problem, Result, unknown};
use ateam_tables::options::{COLUMNS, COORDINATES};
pub use matrix_market::MatrixMarket;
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
    /// The vertices that have an edge to themselves, which the graph leaves out.
    pub loops: Vec<u32>,
    /// Each vertex's weight, where a DIMACS file gives any.
    pub weights: Option<Vec<f64>>,
    /// Each vertex's greatest degree, where an ALM file gives them.
    pub degree_limits: Option<Vec<u32>>,
}

impl GraphFile {
    fn new(graph: Graph, format: &'static str) -> Self {
        Self { graph, format, clusters: Vec::new(), loops: Vec::new(), weights: None, degree_limits: None }
    }
}

const FORMATS: [&str; 10] =
    ["tsplib", "crd", "alm", "dimacs", "edges", "mtx", "csv", "csv-edges", "csv-points", "geojson"];

/// Adds the options that [`read`] takes to a problem of trees.
pub fn with_options(problem: Problem) -> Problem {
    problem.in_family("trees").options(&[COLUMNS, COORDINATES])
}

/// Reads TSPLIB, GTSP, CRD, ALM, DIMACS, PACE, Matrix Market, a plain edge list, or CSV edges or points, or GeoJSON.
pub fn read(input: &Input) -> Result<GraphFile> {
    let source = input.source();
    match input.option("format").map_or_else(|| detect(input), Ok)? {
        "tsplib" | "gtsp" => tsplib::read(source),
        "crd" => Ok(GraphFile::new(numeric::crd(source)?, "CRD points")),
        "alm" => numeric::alm(source),
        "dimacs" | "pace" | "gr" => dimacs::read(source),
        "edges" => edge_list::read(input),
        "mtx" => matrix_market::graph(input),
        format @ ("csv" | "csv-edges" | "csv-points") => csv::read(input, source, format),
        "geojson" => Ok(GraphFile {
            format: "GeoJSON",
            ..csv::read(input, &ateam_tables::as_table(input, source)?, "csv-points")?
        }),
        other => Err(Error::new(unknown("format", other, FORMATS))),
    }
}

fn detect(input: &Input) -> Result<&'static str> {
    let source = input.source();
    if source.is_table() {
        return Ok("csv");
    } else if ateam_tables::is_geojson(source) {
        return Ok("geojson");
    }
    let mut tokens = Tokens::new(source);
    let first = tokens.word().ok_or_else(|| source.error("the file is empty"))?;
    let is_count = |word: &str| word.parse::<usize>().is_ok();
    let start = source.text().trim_start();
    let foreign = [
        ("<", "XML, such as GraphML or GEXF"),
        ("graph [", "GML"),
        ("digraph", "DOT"),
        ("*Vertices", "Pajek"),
        ("{", "JSON"),
    ];
    if let Some((_, name)) = foreign.iter().find(|(opening, _)| start.starts_with(opening)) {
        return Err(
            source.error(format!("this is {name}, which is not read; write the edges as CSV with `from,to,cost`"))
        );
    }
    Ok(match tokens.word() {
        _ if MatrixMarket::is_one(source) => "mtx",
        Some(second) if is_count(first) && second.eq_ignore_ascii_case("point") => "crd",
        Some(second) if is_count(first) && is_count(second) && !edge_list::is_one(source) => "alm",
        _ if source.text().lines().take(50).any(tsplib::is_keyword_line) => "tsplib",
        _ if dimacs::is_one(source) => "dimacs",
        _ if edge_list::is_one(source) && !csv::has_header(input) => "edges",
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

/// Whether the problem is a tree, where the edges' costs matter.
fn needs_costs(input: &Input) -> bool {
    !input.option("problem").is_some_and(|problem| problem.ends_with("-set") || problem.ends_with("-cover"))
}

/// Gathers edges, and notices one that is given twice with two costs.
#[derive(Default)]
struct EdgeList(HashMap<[u32; 2], Listed>);

#[derive(Clone, Copy)]
struct Listed {
    cost: f64,
    place: usize,
    /// Whether it was given from its lower end, and from its higher.
    directions: [bool; 2],
}

impl EdgeList {
    /// `place` is the caller's own way to find the edge again. On a clash, gives the earlier cost and place.
    fn add(&mut self, from: u32, to: u32, cost: f64, place: usize) -> Result<(), (f64, usize)> {
        let edge = self.0.entry([from.min(to), from.max(to)]).or_insert(Listed { cost, place, directions: [false; 2] });
        edge.directions[0] |= from <= to;
        edge.directions[1] |= from >= to;
        if edge.cost == cost || from == to { Ok(()) } else { Err((edge.cost, edge.place)) }
    }

    /// For a file whose edges have directions. `line` turns a place into a line.
    fn assume_two_way(&self, source: &Source, line: impl Fn(usize) -> usize) {
        let one_way = self.0.values().filter(|edge| edge.directions != [true; 2]).map(|edge| edge.place);
        if let Some(place) = one_way.min() {
            let decision = Decision::assumed("undirected", "an edge that is given one way runs both ways");
            source.decide(
                decision.otherwise("the graph cannot be solved, as directions are not modelled").on_line(line(place)),
            );
        }
    }

    fn into_file(self, order: usize, format: &'static str) -> Result<GraphFile> {
        let mut loops: Vec<u32> = self.0.keys().filter(|[from, to]| from == to).map(|&[vertex, _]| vertex).collect();
        loops.sort_unstable();
        let graph = Graph::from_edges(order, self.0.into_iter().map(|([from, to], edge)| (from, to, edge.cost)))?;
        Ok(GraphFile { loops, ..GraphFile::new(graph, format) })
    }
}

fn two_costs(cost: f64, earlier: f64, line: usize) -> String {
    format!(
        "this edge costs {cost} here, but {earlier} on line {line}; the graph must be symmetric, with one cost for each pair"
    )
}
