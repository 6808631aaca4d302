//! Oliveira's randomised rounding of LP values.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ateam::{AgentKind, Context, Param, Params};
use ateam_arborescence::Fractional;
use ateam_graph::{Edge, UnionFind};
use rand::Rng;

use super::lagrangian::draw_centrals;
use super::polished::{define, from_centrals};
use crate::DegreeModel;

const FORM: Param<&str> =
    Param::choice("form", &["mixed", "kruskal", "prim"], "whether edges are drawn anywhere, or at the growing tree");

pub(super) fn kind() -> AgentKind {
    define("rounding", "Draws edges with the probabilities that the LP gives them", build)
        .reads::<Fractional>()
        .param(&FORM)
        .into()
}

/// Reads a fractional point, and draws edges in proportion to their values, skipping those that
/// would close a cycle or join two leaves. What is still apart is then joined as CMP would.
fn build(model: &DegreeModel, cx: &mut Context<DegreeModel>, params: &Params) -> Option<Vec<Edge>> {
    let point = cx.read::<Fractional>()?;
    let centrals = draw_centrals(model, &point, cx.rng());
    let mut is_central = vec![false; model.graph.order()];
    for &central in &centrals {
        is_central[central as usize] = true;
    }
    let root = *centrals.first()?;
    let fallback = from_centrals(model, cx, centrals, None);
    let rng = cx.rng();

    // Sorting by exponential clocks is the same as drawing one by one in proportion to value.
    let mut clocks: Vec<(f64, Edge)> =
        point.edges.iter().map(|&(edge, value)| (-(1.0 - rng.random::<f64>()).ln() / value, edge)).collect();
    clocks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut drawn: Vec<Edge> = clocks.into_iter().map(|(_, edge)| edge).collect();
    if params.get(&FORM) == "prim" || params.get(&FORM) == "mixed" && rng.random() {
        drawn = grown_from(root, &drawn, &is_central);
    }

    let mut parts = UnionFind::new(is_central.len());
    let mut is_hung = vec![false; is_central.len()];
    let fits = |edge: &Edge| {
        let mut leaves = edge.iter().filter(|&&end| !is_central[end as usize]);
        match (leaves.next(), leaves.next()) {
            (None, _) => parts.join(edge[0], edge[1]),
            (Some(&leaf), None) => !std::mem::replace(&mut is_hung[leaf as usize], true),
            _ => false,
        }
    };
    Some(drawn.into_iter().chain(fallback).filter(fits).collect())
}

/// The edges in the order in which Prim's algorithm meets them, preferring earlier ones.
fn grown_from(root: u32, edges: &[Edge], is_central: &[bool]) -> Vec<Edge> {
    let mut at = vec![Vec::new(); is_central.len()];
    for (rank, &[from, to]) in edges.iter().enumerate() {
        at[from as usize].push((Reverse(rank), to));
        at[to as usize].push((Reverse(rank), from));
    }
    let mut fringe = BinaryHeap::from(std::mem::take(&mut at[root as usize]));
    let mut grown = Vec::new();
    while let Some((Reverse(rank), vertex)) = fringe.pop() {
        grown.push(edges[rank]);
        if is_central[vertex as usize] {
            fringe.extend(std::mem::take(&mut at[vertex as usize]));
        }
    }
    grown
}
