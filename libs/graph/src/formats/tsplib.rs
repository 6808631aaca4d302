//! TSPLIB (Reinelt), and its clustered form with `GTSP_SET_SECTION`.

use std::fmt::Write;

use ateam::input::{Source, Tokens, excerpt};
use ateam::{Result, unknown};

use super::{Clusters, LineCounter, Listing, check_order, vertex};
use crate::Graph;
use crate::graph::Distance;
use crate::links::Links;

const DISTANCES: [(&str, Distance); 4] =
    [("EUC_2D", Distance::Rounded), ("CEIL_2D", Distance::Ceiling), ("ATT", Distance::Att), ("GEO", Distance::Geo)];

/// Whether a layout has the entry in some row and column. In a symmetric matrix, each column-wise
/// layout reads as the opposite row-wise one.
type Triangle = fn(u32, u32) -> bool;
const LAYOUTS: [(&str, Triangle); 9] = [
    ("FULL_MATRIX", |_, _| true),
    ("UPPER_ROW", |row, column| column > row),
    ("LOWER_COL", |row, column| column > row),
    ("LOWER_ROW", |row, column| column < row),
    ("UPPER_COL", |row, column| column < row),
    ("UPPER_DIAG_ROW", |row, column| column >= row),
    ("LOWER_DIAG_COL", |row, column| column >= row),
    ("LOWER_DIAG_ROW", |row, column| column <= row),
    ("UPPER_DIAG_COL", |row, column| column <= row),
];

pub(super) fn is_keyword_line(line: &str) -> bool {
    let keyword = line.split(':').next().unwrap_or(line).trim();
    ["DIMENSION", "EDGE_WEIGHT_TYPE", "NODE_COORD_SECTION"].iter().any(|known| keyword.eq_ignore_ascii_case(known))
}

#[derive(Default)]
struct Contents {
    order: Option<usize>,
    distance: Option<Distance>,
    explicit: bool,
    layout: Option<Triangle>,
    matrix: Option<Graph>,
    points: Vec<[f64; 2]>,
    /// The only edges that the graph has, if the file lists them.
    edges: Option<Vec<[u32; 2]>>,
    lists_adjacency: bool,
    cluster_count: Option<usize>,
    clusters: Clusters,
}

pub(super) fn read(source: &Source) -> Result<Listing> {
    let tokens = &mut Tokens::new(source);
    let mut contents = Contents::default();
    while let Some(word) = tokens.word() {
        let (keyword, glued) = word.split_once(':').unwrap_or((word, ""));
        let keyword = keyword.to_uppercase();
        if keyword == "EOF" {
            break;
        } else if keyword.ends_with("_SECTION") {
            if tokens.peek() == Some(":") {
                tokens.word();
            }
            contents.section(source, tokens, &keyword)?;
        } else {
            let value = format!("{glued} {}", tokens.rest_of_line().trim_start_matches(':')).to_uppercase();
            contents.field(tokens, &keyword, value.split_whitespace().next().unwrap_or_default())?;
        }
    }
    if let Some(count) = contents.cluster_count.filter(|&count| count != contents.clusters.len()) {
        return Err(source.error(format!(
            "GTSP_SETS is {count}, but {} sets are listed; the file may be truncated",
            contents.clusters.len()
        )));
    }
    let graph = match (contents.matrix, contents.distance) {
        (Some(matrix), None) => Graph { points: contents.points, ..matrix },
        (None, Some(distance)) if !contents.points.is_empty() => Graph::complete(contents.points, distance),
        (None, Some(_)) => return Err(source.error("there is no NODE_COORD_SECTION")),
        // Hamiltonian cycle files have edges and no costs.
        (None, None) if contents.edges.is_some() && !contents.explicit && contents.points.is_empty() => {
            let edges = contents.edges.iter().flatten().map(|&[from, to]| (from, to, 1.0));
            Graph::from_edges(contents.order.unwrap_or(0), edges)?
        }
        (None, None) if contents.explicit => return Err(source.error("there is no EDGE_WEIGHT_SECTION")),
        _ => return Err(source.error("EDGE_WEIGHT_TYPE is missing, or does not fit the data")),
    };
    let has_edge_list = contents.edges.is_some();
    let graph = match contents.edges {
        Some(edges) => {
            let costed =
                edges.into_iter().filter(|[from, to]| from != to).map(|[from, to]| (from, to, graph.cost(from, to)));
            Graph { edges: Graph::from_edges(graph.order(), costed)?.edges, ..graph }
        }
        None => graph,
    };
    let format = if contents.clusters.is_empty() { "TSPLIB" } else { "GTSP" };
    // Where only some edges are listed, the way between two vertices may pass others.
    let listing = match has_edge_list {
        true => Listing::numbered(Links::of(&graph), graph.order(), format).drawn_at(graph.points),
        false => Listing::whole(graph, format),
    };
    Ok(Listing { clusters: contents.clusters, ..listing })
}

fn choose<T: Copy>(tokens: &Tokens, what: &str, value: &str, known: &[(&str, T)]) -> Result<T> {
    let found = known.iter().find(|(name, _)| *name == value).map(|(_, choice)| *choice);
    found.ok_or_else(|| tokens.error(unknown(what, value, known.iter().map(|(name, _)| *name))))
}

impl Contents {
    fn field(&mut self, tokens: &Tokens, keyword: &str, value: &str) -> Result<()> {
        let count = || {
            value
                .parse()
                .map_err(|_| tokens.error(format!("{keyword} must be a whole number, not `{}`", excerpt(value))))
        };
        match (keyword, value) {
            ("DIMENSION", _) if self.order.is_some() => return Err(tokens.error("DIMENSION is given twice")),
            ("DIMENSION", _) => self.order = Some(check_order(tokens, count()?)?),
            ("GTSP_SETS", _) => self.cluster_count = Some(count()?),
            ("EDGE_WEIGHT_TYPE", "EXPLICIT") => self.explicit = true,
            ("EDGE_WEIGHT_TYPE", _) => self.distance = Some(choose(tokens, keyword, value, &DISTANCES)?),
            ("EDGE_DATA_FORMAT", _) => {
                self.lists_adjacency = choose(tokens, keyword, value, &[("EDGE_LIST", false), ("ADJ_LIST", true)])?;
            }
            ("EDGE_WEIGHT_FORMAT", "FUNCTION") => {}
            ("EDGE_WEIGHT_FORMAT", _) => self.layout = Some(choose(tokens, keyword, value, &LAYOUTS)?),
            _ if keyword.parse::<f64>().is_ok() => return Err(tokens.error("there is more data than DIMENSION says")),
            // NAME, TYPE, COMMENT and the like change nothing.
            _ => {}
        }
        Ok(())
    }

    fn section(&mut self, source: &Source, tokens: &mut Tokens, name: &str) -> Result<()> {
        let order = self.order.ok_or_else(|| tokens.error(format!("DIMENSION must come before {name}")))?;
        match name {
            "DISPLAY_DATA_SECTION" if !self.points.is_empty() => drop(points(tokens, order)?),
            "NODE_COORD_SECTION" | "DISPLAY_DATA_SECTION" => self.points = points(tokens, order)?,
            "EDGE_WEIGHT_SECTION" => {
                let layout =
                    self.layout.ok_or_else(|| tokens.error("EDGE_WEIGHT_FORMAT must come before the weights"))?;
                self.matrix = Some(matrix(tokens, order, layout)?);
            }
            "EDGE_DATA_SECTION" => self.edges = Some(listed_edges(tokens, order, self.lists_adjacency)?),
            "GTSP_SET_SECTION" => self.clusters = clusters(source, tokens, order)?,
            _ => {
                return Err(tokens
                    .error(format!("`{}` has no meaning for a spanning tree; remove that section", excerpt(name))));
            }
        }
        Ok(())
    }
}

fn points(tokens: &mut Tokens, order: usize) -> Result<Vec<[f64; 2]>> {
    let mut points = vec![None; order];
    for _ in 0..order {
        let vertex = vertex(tokens, order)?;
        if points[vertex as usize].replace([tokens.number("a coordinate")?, tokens.number("a coordinate")?]).is_some() {
            return Err(tokens.error(format!("vertex {} has coordinates twice", vertex + 1)));
        }
    }
    Ok(points.into_iter().flatten().collect())
}

/// Pairs, or each vertex with its neighbours and -1. Another -1 ends the section.
fn listed_edges(tokens: &mut Tokens, order: usize, by_adjacency: bool) -> Result<Vec<[u32; 2]>> {
    let has_ended = |tokens: &mut Tokens| tokens.peek() == Some("-1") && tokens.word().is_some();
    let mut edges = Vec::new();
    while !has_ended(tokens) && tokens.peek() != Some("EOF") {
        let from = vertex(tokens, order)?;
        if !by_adjacency {
            edges.push([from, vertex(tokens, order)?]);
        }
        while by_adjacency && !has_ended(tokens) {
            edges.push([from, vertex(tokens, order)?]);
        }
    }
    Ok(edges)
}

fn matrix(tokens: &mut Tokens, order: usize, has: Triangle) -> Result<Graph> {
    // Entries above the diagonal, in the order read, for a full matrix to be checked against.
    let mut edges = Vec::new();
    let mut row_starts = Vec::new();
    for row in 0..order as u32 {
        row_starts.push(edges.len());
        for column in (0..order as u32).filter(|&column| has(row, column)) {
            let cost = tokens.number("an edge weight")?;
            if column < row && has(column, row) {
                let (_, _, mirrored) = edges[row_starts[column as usize] + (row - column - 1) as usize];
                if mirrored != cost {
                    let row = row + 1;
                    let column = column + 1;
                    return Err(tokens.error(format!("the matrix is asymmetric: from {row} to {column} costs {cost}, but the way back costs {mirrored}")));
                }
            } else if column != row {
                edges.push((row, column, cost));
            }
        }
    }
    Graph::from_edges(order, edges)
}

fn clusters(source: &Source, tokens: &mut Tokens, order: usize) -> Result<Clusters> {
    let mut clusters = Vec::new();
    let mut lines = LineCounter::new(source);
    while tokens.peek().is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit())) {
        let number = tokens.whole("a set number")?;
        let mut members = Vec::new();
        while tokens.peek() != Some("-1") {
            let member = vertex(tokens, order)?;
            members.push((member, lines.at(tokens.offset())));
        }
        tokens.word();
        clusters.push((number, members));
    }
    Ok(clusters)
}

/// A TSPLIB file of points with rounded Euclidean distances, for generators.
pub fn tsplib_text(points: &[[u32; 2]]) -> String {
    let mut text = format!("TYPE: TSP\nDIMENSION: {}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n", points.len());
    for (number, [x, y]) in (1..).zip(points) {
        let _ = writeln!(text, "{number} {x} {y}");
    }
    text + "EOF\n"
}
