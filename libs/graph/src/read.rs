//! From a graph file and `--vertices` to the graph that a problem needs.

mod vertices;

use ateam::input::{Doubt, Input, excerpt};
use ateam::{Error, Problem, ProblemOption, Result};
use ateam_tables::options::{COLUMNS, COORDINATES};
use ateam_tables::{Attribute, Purpose, Side, Terms, Unit};
pub(crate) use vertices::VertexTable;

use crate::formats::{self, Body, Clusters, Listing};
use crate::links::Links;
use crate::{Edge, Graph, SideFile};

/// Those of any problem that reads a graph.
pub const OPTIONS: &[ProblemOption] = &[
    ProblemOption::value(
        "vertices",
        "FILE",
        "A table of a graph's vertices: `vertex`, and any of coordinates, weight, prize, required",
    ),
    ProblemOption::value("from-column", "HEADING", "The column of the vertices where the edges start"),
    ProblemOption::value("to-column", "HEADING", "The column of the vertices where they end"),
];

/// Those of [`GraphFile::max_degrees`].
pub const DEGREES: &[ProblemOption] = &[
    ProblemOption::value("max-degree", "D", "The greatest degree of every vertex that --degrees does not list")
        .swept("greatest degree"),
    ProblemOption::value("degrees", "FILE", "A table `vertex,max_degree`"),
];

/// What a graph is read for.
#[derive(Clone, Copy)]
pub(crate) enum Need {
    Tree,
    /// A tree that need not reach every vertex, and may use edges that exist already.
    Steiner,
    /// Which vertices are next to each other, or within `--radius` along one edge.
    Neighbours(Purpose),
    /// Shortest paths.
    Routes(Purpose),
}

impl Need {
    pub fn is_tree(self) -> bool {
        matches!(self, Self::Tree | Self::Steiner)
    }

    pub fn has_lengths(self, input: &Input) -> bool {
        !matches!(self, Self::Neighbours(_)) || input.option("radius").is_some()
    }
}

/// What a graph file holds.
#[non_exhaustive]
pub struct GraphFile {
    /// The graph.
    pub graph: Graph,
    /// The name of the format that was found.
    pub format: &'static str,
    /// The vertices, with what the file and `--vertices` say of them.
    pub vertices: Side,
    /// That of the edges' costs.
    pub unit: Option<Unit>,
    /// A GTSP file's clusters: each one's number, and its vertices with the line that lists each.
    pub clusters: Clusters,
    /// The vertices that have an edge to themselves, which the graph leaves out.
    pub loops: Vec<u32>,
    /// Each vertex's greatest degree, where an ALM or STP file gives them.
    pub degree_limits: Option<Vec<u32>>,
    /// The edges that are marked as existing. Only [`read_steiner`] takes any.
    pub existing: Vec<Edge>,
}

impl GraphFile {
    /// Each vertex's greatest degree, if any is given by [`DEGREES`] or by the file. `--degrees` overrides
    /// `--max-degree`, which overrides the file.
    pub fn max_degrees(&self, input: &Input) -> Result<Option<Vec<u32>>> {
        let parse = |text: &str| {
            text.parse()
                .map_err(|_| Error::new(format!("--max-degree must be a whole number, not `{}`", excerpt(text))))
        };
        let usual: Option<u32> = input.option("max-degree").map(parse).transpose()?;
        let order = self.graph.order();
        let limits = usual.map(|limit| vec![limit; order]).or_else(|| self.degree_limits.clone());
        if input.option("degrees").is_none() {
            return Ok(limits);
        }
        let mut limits = limits.unwrap_or_else(|| vec![u32::MAX; order]);
        let source = input.side_file("degrees")?;
        let table =
            SideFile::read(input, &source, SideFile::VERTEX, &["max_degree", "maximum degree", "degree", "ports"])?;
        let degrees = table.numbers("a whole number from 0 up", |degree| degree >= 0.0 && degree.fract() == 0.0)?;
        for (vertex, degree) in table.vertices(&self.graph)?.into_iter().zip(degrees) {
            limits[vertex as usize] = degree as u32;
        }
        Ok(Some(limits))
    }
}

/// Adds the options that [`read`] takes to a problem of trees.
pub fn with_options(problem: Problem) -> Problem {
    problem.in_family("trees").options(&[OPTIONS, COLUMNS, COORDINATES])
}

/// Reads a graph in any format, for a tree.
pub fn read(input: &Input) -> Result<GraphFile> {
    for_tree(input, Need::Tree)
}

/// Likewise for a Steiner tree, whose file may mark terminals, and edges that exist already.
pub fn read_steiner(input: &Input) -> Result<GraphFile> {
    for_tree(input, Need::Steiner)
}

fn for_tree(input: &Input, need: Need) -> Result<GraphFile> {
    let file = undirected(input, need)?;
    match file.vertices.values(Attribute::Status).iter().position(|&status| status == Some(0.0)) {
        Some(vertex) => {
            let cause =
                format!("{} is forbidden, which no tree problem models; take it out", file.graph.label(vertex as u32));
            Err(input.source().error(cause))
        }
        None => Ok(file),
    }
}

/// Likewise for a problem that chooses vertices by their neighbours. Their weights are then their costs.
pub fn read_neighbours(input: &Input, purpose: Purpose) -> Result<GraphFile> {
    undirected(input, Need::Neighbours(purpose))
}

fn undirected(input: &Input, need: Need) -> Result<GraphFile> {
    let Listing { body, mut vertices, format, clusters, degree_limits, existing, .. } = listing(input, need)?;
    let (mut graph, loops, unit) = match body {
        Body::Whole(graph) => (*graph, Vec::new(), None),
        Body::Links(links) => {
            links.undirected(input, need, &vertices).map(|(graph, loops)| (graph, loops, links.unit))?
        }
    };
    if input.option("name-column") == Some("none") {
        vertices.forget_names();
    }
    graph.terms = Terms::of(input, unit);
    graph.names = vertices.names().map(<[String]>::to_vec);
    if let Some(places) = vertices.places().filter(|_| !graph.is_geometric()) {
        (graph.points, graph.is_on_earth) = (places.points, places.geographic);
    }
    Ok(GraphFile { graph, format, vertices, unit, clusters, loops, degree_limits, existing })
}

pub(crate) fn listing(input: &Input, need: Need) -> Result<Listing> {
    let mut listing = formats::read(input, need)?;
    if input.option("vertices").is_some() {
        let source = ateam_tables::as_table(input, &input.side_file("vertices")?)?;
        let may_grow = matches!(listing.body, Body::Links(_)) && listing.vertices.has_names();
        VertexTable::Beside { may_grow }.read(input, &source, need, &mut listing.vertices)?;
    }
    if let Body::Links(links) = &mut listing.body
        && !links.has_costs
        && !links.list.is_empty()
        && need.has_lengths(input)
    {
        lengths_from_coordinates(input, links, &listing.vertices);
    }
    Ok(listing)
}

fn lengths_from_coordinates(input: &Input, links: &mut Links, vertices: &Side) {
    let Some(located) = vertices.located().filter(|_| input.option("cost-column") != Some("none")) else { return };
    let doubt = Doubt::new("the edges have no lengths, and their ends have coordinates");
    input
        .source()
        .ask(doubt.assuming("each edge is a straight line", "straight").assuming("each edge costs 1", "unit-costs"));
    if !input.assumes("unit-costs") {
        located.measure(input.source());
        let points = &located.places.points;
        for link in &mut links.list {
            link.cost = located.places.distance(points[link.from as usize], points[link.to as usize]);
        }
        links.unit = located.unit();
    }
}
