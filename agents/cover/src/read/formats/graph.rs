//! Dominating set, vertex cover and independent set, from any graph file. The sets are the vertices.

use ateam::Result;
use ateam::input::{Decision, Input};
use ateam_graph::{GraphFile, Places};
use ateam_search::sparse::Lists;
use ateam_tables::{Attribute, Side};

use crate::read::Options;
use crate::read::question::Question;

pub(super) fn read(input: &Input, options: &Options) -> Result<(Question, &'static str)> {
    let (mut question, loops, format) =
        match super::table::places_within_radius(input, &ateam_tables::as_table(input, input.source())?, options)? {
            Some(question) => (question, Vec::new(), "CSV places"),
            None => neighbourhoods(input)?,
        };
    if options.problem != Some("dominating-set") {
        by_edges(&mut question, &loops, options);
    }
    if question.sets.places().is_none() {
        question.read_side_files(input, options, false)?;
    }
    Ok((question, format))
}

/// Each vertex with itself and its neighbours; and the vertices with loops.
fn neighbourhoods(input: &Input) -> Result<(Question, Vec<u32>, &'static str)> {
    let source = input.source();
    let GraphFile { graph, format, loops, weights, .. } = ateam_graph::read(input)?;
    let radius = input.option("radius").map(|text| Places::parse_radius(text, false)).transpose()?;
    if radius.is_none() && graph.is_geometric() {
        return Err(source.error("these are points, with no edges; join those within some distance with --radius"));
    } else if radius.is_none()
        && graph.vertices().flat_map(|vertex| graph.edges_at(vertex)).any(|(_, cost)| cost != 1.0)
    {
        let decision = Decision::assumed("all-edges", "every edge counts, whatever its cost");
        source.decide(decision.otherwise("pass --radius, and only the edges within it count"));
    }
    let mut members = Lists::default();
    let mut near = Vec::new();
    for vertex in graph.vertices() {
        near.extend(
            graph
                .edges_at(vertex)
                .filter(|&(_, cost)| radius.is_none_or(|radius| cost <= radius))
                .map(|(other, _)| other),
        );
        near.push(vertex);
        members.push_set(&mut near);
    }
    let side = || Side::listed(graph.order(), graph.names().map(<[String]>::to_vec));
    let mut sets = side();
    sets.fill(Attribute::Cost, weights.unwrap_or_default());
    Ok((Question { sets, elements: side(), members, ..Question::default() }, loops, format))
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
        let status = |vertex: u32| loops.binary_search(&vertex).ok().map(|_| 0.0);
        question.sets.put(Attribute::Status, (0..question.sets.count() as u32).map(status).collect());
    }
    question.members = edges.transposed(question.sets.count());
    question.elements = Side::listed(edges.len(), None);
}
