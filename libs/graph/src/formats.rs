//! Graph files: finds the format from the content, and reads it.

mod attributed;
mod dimacs;
mod edge_list;
mod edges;
mod gml;
mod graphml;
mod matrix;
mod matrix_market;
mod node_link;
mod numeric;
mod stp;
mod table;
mod tntp;
mod tsplib;

use ateam::input::{Input, Source, Tokens};
use ateam::{Error, Result, unknown};
use ateam_tables::{Places, Side, as_table, is_geojson, with_commas};
pub use edge_list::is_one as is_edge_list;
pub use edges::{has_edges, has_roads};
pub use matrix_market::MatrixMarket;
pub use stp::is_one as is_stp;
use table::Shape;
pub use tsplib::tsplib_text;

use crate::links::Links;
use crate::read::Need;
use crate::{Edge, Graph};

const MOST_VERTICES: usize = 10_000_000;
/// Vertices that a header may claim beyond what the file has room to mention.
const UNMENTIONED: usize = 100_000;

pub(crate) type Clusters = Vec<(usize, Vec<(u32, usize)>)>;

pub(crate) enum Body {
    Links(Links),
    /// Points under a rule, or a matrix that is known to be symmetric.
    Whole(Box<Graph>),
}

/// A graph as its file has it.
pub(crate) struct Listing {
    pub body: Body,
    pub vertices: Side,
    pub format: &'static str,
    pub clusters: Clusters,
    pub degree_limits: Option<Vec<u32>>,
    pub existing: Vec<Edge>,
    /// The vertices through which no trip passes.
    pub zones: Vec<u32>,
}

impl Listing {
    fn new(body: Body, vertices: Side, format: &'static str) -> Self {
        Self {
            body,
            vertices,
            format,
            clusters: Vec::new(),
            degree_limits: None,
            existing: Vec::new(),
            zones: Vec::new(),
        }
    }

    /// Of vertices that have only their numbers.
    fn numbered(links: Links, order: usize, format: &'static str) -> Self {
        Self::new(Body::Links(links), Side::listed(order, None), format)
    }

    /// With coordinates that only serve to draw it, if there are any.
    fn drawn_at(mut self, points: Vec<[f64; 2]>) -> Self {
        if !points.is_empty() {
            self.vertices.locate_all(&Places::new(points, false).into());
        }
        self
    }

    fn whole(graph: Graph, format: &'static str) -> Self {
        let vertices = Side::listed(graph.order(), None);
        Self::new(Body::Whole(Box::new(graph)), vertices, format)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Tsplib,
    Crd,
    Alm,
    Dimacs,
    Stp,
    EdgeList,
    MatrixMarket,
    GraphMl,
    Gml,
    NodeLink,
    Tntp,
    GeoJson,
    /// A table whose cells are apart by spaces.
    Spaced,
    Table(Option<Shape>),
}

const FORMATS: [(&str, Format); 21] = [
    ("tsplib", Format::Tsplib),
    ("gtsp", Format::Tsplib),
    ("crd", Format::Crd),
    ("alm", Format::Alm),
    ("dimacs", Format::Dimacs),
    ("pace", Format::Dimacs),
    ("gr", Format::Dimacs),
    ("stp", Format::Stp),
    ("edges", Format::EdgeList),
    ("mtx", Format::MatrixMarket),
    ("graphml", Format::GraphMl),
    ("gml", Format::Gml),
    ("node-link", Format::NodeLink),
    ("tntp", Format::Tntp),
    ("geojson", Format::GeoJson),
    ("dense", Format::Spaced),
    ("csv", Format::Table(None)),
    ("csv-edges", Format::Table(Some(Shape::Edges))),
    ("csv-pairs", Format::Table(Some(Shape::Edges))),
    ("csv-points", Format::Table(Some(Shape::Points))),
    ("csv-matrix", Format::Table(Some(Shape::Matrix))),
];

/// Well-known formats that are not read, by how they start.
const FOREIGN: [(&str, &str); 4] = [("<", "XML"), ("digraph", "DOT"), ("*Vertices", "Pajek"), ("{", "JSON")];

pub(crate) fn read(input: &Input, need: Need) -> Result<Listing> {
    let source = input.source();
    let named = |name: &str| {
        let found = FORMATS.iter().find(|known| known.0 == name).map(|known| known.1);
        found.ok_or_else(|| Error::new(unknown("format", name, FORMATS.map(|known| known.0))))
    };
    match input.option("format").map_or_else(|| detect(input), named)? {
        Format::Tsplib => tsplib::read(source),
        Format::Crd => Ok(Listing::whole(numeric::crd(source)?, "CRD points")),
        Format::Alm => numeric::alm(source),
        // PACE 2018 wrote STP, and called its files `.gr` too.
        Format::Dimacs if !stp::is_one(source) => dimacs::read(source, need),
        Format::Dimacs | Format::Stp => stp::read(source, need),
        Format::EdgeList => edge_list::read(input, need),
        Format::MatrixMarket => matrix_market::graph(input, need),
        Format::GraphMl => graphml::read(source)?.listing(input, need, "GraphML"),
        Format::Gml => gml::read(source)?.listing(input, need, "GML"),
        Format::NodeLink => node_link::read(source)?.listing(input, need, "nodes and links"),
        Format::Tntp => tntp::read(input, need),
        Format::GeoJson => {
            Ok(Listing { format: "GeoJSON", ..table::read(input, &as_table(input, source)?, need, None)? })
        }
        Format::Spaced => table::read(input, &with_commas(input, source), need, None),
        Format::Table(shape) => table::read(input, source, need, shape),
    }
}

/// The formats that say what they are, and hold nothing but a graph.
fn by_signature(source: &Source) -> Option<Format> {
    let mut tokens = Tokens::new(source);
    let (first, second) = (tokens.word()?, tokens.word().unwrap_or_default());
    let signatures = [
        (Format::Stp, stp::is_one(source)),
        (Format::GraphMl, graphml::is_one(source)),
        (Format::Gml, gml::is_one(source)),
        (Format::NodeLink, node_link::is_one(source)),
        (Format::Tntp, tntp::is_one(source)),
        (Format::Crd, first.parse::<usize>().is_ok() && second.eq_ignore_ascii_case("point")),
        (Format::Tsplib, source.text().lines().take(50).any(tsplib::is_keyword_line)),
        (Format::Dimacs, dimacs::is_one(source)),
    ];
    signatures.into_iter().find(|(_, fits)| *fits && !source.is_table()).map(|(format, _)| format)
}

/// Whether a file is in a format that can only be a graph's.
pub fn is_graph(source: &Source) -> bool {
    by_signature(source).is_some()
}

fn detect(input: &Input) -> Result<Format> {
    let source = input.source();
    if source.is_table() {
        return Ok(Format::Table(None));
    } else if is_geojson(source) {
        return Ok(Format::GeoJson);
    } else if MatrixMarket::is_one(source) {
        return Ok(Format::MatrixMarket);
    } else if let Some(format) = by_signature(source) {
        return Ok(format);
    } else if let Some((_, name)) = FOREIGN.iter().find(|(start, _)| source.text().trim_start().starts_with(start)) {
        let cause = format!(
            "this is {name} of a kind that is not read; write GraphML, or the edges as CSV with `from,to,cost`"
        );
        return Err(source.error(cause));
    }
    let mut tokens = Tokens::new(source);
    let first = tokens.word().ok_or_else(|| source.error("the file is empty"))?;
    let has_counts =
        [Some(first), tokens.word()].iter().all(|word| word.is_some_and(|word| word.parse::<usize>().is_ok()));
    Ok(match table::spaced_or_delimited(input) {
        Some(format) => format,
        None if edge_list::is_one(source) => Format::EdgeList,
        None if has_counts => Format::Alm,
        None => Format::Table(None),
    })
}

/// Counts lines up to offsets that rise, without starting again each time.
struct LineCounter<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    fn new(source: &'a Source) -> Self {
        Self { text: source.text(), offset: 0, line: 1 }
    }

    fn at(&mut self, offset: usize) -> usize {
        self.line += self.text.as_bytes()[self.offset..offset].iter().filter(|&&byte| byte == b'\n').count();
        self.offset = offset;
        self.line
    }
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
