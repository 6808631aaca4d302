//! Dominating set, vertex cover and independent set, from any graph file. The sets are the vertices.

use ateam::Result;
use ateam::input::{Doubt, Input};
use ateam_graph::{Graph, GraphFile};
use ateam_search::sparse::Lists;
use ateam_tables::{Attribute, Radius, Side};

use crate::read::Options;
use crate::read::question::Question;

pub(super) fn read(input: &Input, options: &Options) -> Result<(Question, &'static str)> {
    let table = ateam_tables::as_table(input, input.source())?;
    let is_of_edges = ateam_graph::has_edges(input, &table);
    let places = if is_of_edges { None } else { super::table::places_within_radius(input, &table, options)? };
    let (mut question, loops, format) = match places {
        Some(question) => (question, Vec::new(), "CSV places"),
        None => neighbourhoods(input, options)?,
    };
    if options.problem != Some("dominating-set") {
        by_edges(&mut question, &loops, options);
    }
    if !question.is_on_points {
        question.read_side_files(input, options, false)?;
    }
    Ok((question, format))
}

/// With no radius an edge counts whatever its cost, unless the costs show that the edges are no mere links.
/// Returns whether those that cost nothing, or less, count too.
fn ask_of_costs(input: &Input, graph: &Graph) -> bool {
    let costs = || graph.vertices().flat_map(|vertex| graph.edges_at(vertex)).map(|edge| edge.1);
    let is_complete = graph.order() > 2 && graph.vertices().all(|vertex| graph.degree(vertex) + 1 == graph.order());
    let doubt = if costs().any(|cost| cost <= 0.0) {
        Doubt::new("some edges have a weight of 0 or less")
            .assuming("an edge of weight 0 or less is no link", "positive-edges")
    } else if is_complete && costs().any(|cost| cost != 1.0) {
        Doubt::new("every two vertices have an edge, with its cost")
    } else {
        return true;
    };
    let doubt = doubt.assuming("every edge counts, whatever its cost", "all-edges");
    input.source().ask(doubt.otherwise("pass --radius, so that only the edges within it count"));
    input.assumes("all-edges")
}

/// Each vertex with itself and its neighbours; and the vertices with loops.
fn neighbourhoods(input: &Input, options: &Options) -> Result<(Question, Vec<u32>, &'static str)> {
    let GraphFile { graph, format, loops, vertices, unit, .. } =
        ateam_graph::read_neighbours(input, options.purpose())?;
    let no_unit = "the edges' lengths have no unit; give a bare number, or head them as in `length (m)`";
    let radius = input.option("radius").map(|text| Radius::parse(text)?.measured_in(unit, no_unit)).transpose()?;
    if radius.is_none() && graph.is_geometric() {
        return Err(input
            .source()
            .error("these are points, with no edges; join those within some distance with --radius"));
    }
    let keeps_free = radius.is_some() || ask_of_costs(input, &graph);
    let mut members = Lists::default();
    let mut near = Vec::new();
    for vertex in graph.vertices() {
        near.extend(
            graph
                .edges_at(vertex)
                .filter(|&(_, cost)| radius.is_none_or(|radius| cost <= radius) && (keeps_free || cost > 0.0))
                .map(|(other, _)| other),
        );
        near.push(vertex);
        members.push_set(&mut near);
    }
    let elements = Side::listed(graph.order(), graph.names().map(<[String]>::to_vec));
    Ok((Question { sets: vertices, elements, members, ..Question::default() }, loops, format))
}

/// Makes the edges the elements. A vertex with a loop must be in a cover, and cannot be independent.
fn by_edges(question: &mut Question, loops: &[u32], options: &Options) {
    let mut edges = Lists::default();
    for (vertex, near) in (0..).zip(question.members.iter()) {
        for &other in near.iter().filter(|&&other| other > vertex) {
            edges.push([vertex, other]);
        }
    }
    if options.problem == Some("vertex-cover") {
        for &vertex in loops {
            edges.push([vertex]);
        }
    } else if !loops.is_empty() {
        let mut statuses = question.sets.take(Attribute::Status).unwrap_or_else(|| vec![None; question.sets.count()]);
        loops.iter().for_each(|&vertex| statuses[vertex as usize] = Some(0.0));
        question.sets.put(Attribute::Status, statuses);
    }
    question.members = edges.transposed(question.sets.count());
    question.elements = Side::listed(edges.len(), None);
}
