//! Kruskal's algorithm within the limits, at the duals' prices, and then descent (Andrade, Lucena and Maculan).

use ateam::{Agent, AgentKind, Context, Step};
use ateam_graph::{Edge, Graph, Tree, UnionFind};
use rand::Rng;

use super::CappedModel;
use super::descent::descend;
use super::relaxation::{Link, Penalties};

/// Prices are disturbed by up to this share of a typical edge's cost, drawn anew for each tree.
const MOST_NOISE: f64 = 0.3;
/// A part that the candidates leave apart looks for a way out from this many of its vertices.
const SCOUTS: usize = 16;

pub(super) fn kind() -> AgentKind {
    let summary = "Builds a tree within the limits at the duals' prices, and improves it by exchanges";
    let kind = AgentKind::define("kruskal", summary, |_, _| Kruskal);
    kind.may_read::<Tree>().may_read::<Penalties>().writes::<Tree>().into()
}

/// Reads a dual, and a tree whose edges it favours, and writes a tree.
struct Kruskal;

impl Agent<CappedModel> for Kruskal {
    fn step(&mut self, model: &CappedModel, cx: &mut Context<CappedModel>) -> Step {
        let order = model.graph().order();
        let penalties = cx.read::<Penalties>().map_or_else(|| vec![0.0; order], |dual| dual.0.clone());
        let guide = cx.read::<Tree>();
        let typical = model.candidates.get(order / 2).map_or(0.0, |link| link.cost - model.candidates[0].cost);
        let rng = cx.rng();
        // The cube makes most trees close to the dual's own.
        let noise = MOST_NOISE * typical * rng.random::<f64>().powi(3);
        let favour = noise * rng.random_range(0.0..2.0);

        let favoured = guide.iter().flat_map(|tree| tree.edges()).map(|&ends| (Link::of(model.graph(), ends), favour));
        let offers = model.candidates.iter().map(|&link| (link, 0.0)).chain(favoured);
        let rank = |(link, favour): (Link, f64)| (link.price(&penalties) - favour + noise * rng.random::<f64>(), link);
        let mut ranked: Vec<(f64, Link)> = offers.map(rank).collect();
        ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        cx.spend(100 * ranked.len());
        offer(model, cx, ranked.iter().map(|entry| entry.1));
        Step::Continue
    }
}

/// Builds a tree from links in this order, improves it, and writes it.
pub(super) fn offer(model: &CappedModel, cx: &mut Context<CappedModel>, links: impl Iterator<Item = Link>) {
    if let Some(edges) = build(model, links) {
        let (edges, work) = descend(model, &edges);
        cx.spend(work);
        cx.write(model.tree(edges));
    }
}

struct Forest {
    parts: UnionFind,
    /// Edges that each vertex may still take, and that each part may, at its representative.
    spare: Vec<u32>,
    part_spare: Vec<u64>,
    edges: Vec<Edge>,
}

impl Forest {
    fn is_tree(&self) -> bool {
        self.edges.len() + 1 == self.spare.len()
    }

    /// A part with no spare degree could never be joined to the rest, so only the last edge may make one.
    fn admits(&mut self, [from, to]: Edge) -> bool {
        let [a, b] = [from, to].map(|end| self.parts.find(end) as usize);
        let is_last = self.edges.len() + 2 == self.spare.len();
        let has_room = self.spare[from as usize] > 0 && self.spare[to as usize] > 0;
        a != b && has_room && (is_last || self.part_spare[a] + self.part_spare[b] > 2)
    }

    fn try_add(&mut self, ends: Edge) -> bool {
        if !self.admits(ends) {
            return false;
        }
        let spare: u64 = ends.map(|end| self.part_spare[self.parts.find(end) as usize]).iter().sum();
        self.parts.join(ends[0], ends[1]);
        self.part_spare[self.parts.find(ends[0]) as usize] = spare - 2;
        self.spare[ends[0] as usize] -= 1;
        self.spare[ends[1] as usize] -= 1;
        self.edges.push(ends);
        true
    }

    /// The cheapest edge that a vertex may take to one of these. Of equal ones it takes that to the nearest
    /// number, so that points in one spot do not all turn to the same.
    fn way_out(&mut self, graph: &Graph, from: u32, open: &[u32]) -> Option<Link> {
        let links = open.iter().filter(|&&to| self.admits([from, to])).map(|&to| Link::of(graph, [from, to]));
        let apart = |link: &Link| link.ends[0].abs_diff(link.ends[1]);
        links
            .filter(|link| link.cost.is_finite())
            .min_by(|a, b| a.cost.total_cmp(&b.cost).then(apart(a).cmp(&apart(b))))
    }

    /// Joins each part to another by a cheap edge of the whole graph. Returns whether any could be.
    fn join_parts(&mut self, graph: &Graph) -> bool {
        let open: Vec<u32> = graph.vertices().filter(|&vertex| self.spare[vertex as usize] > 0).collect();
        let mut scouts = vec![0; graph.order()];
        let mut ways = Vec::new();
        for &from in &open {
            let sent = &mut scouts[self.parts.find(from) as usize];
            *sent += 1;
            if *sent <= SCOUTS {
                ways.extend(self.way_out(graph, from, &open).map(|link| (from, link)));
            }
        }
        ways.sort_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
        let mut has_grown = vec![false; graph.order()];
        for &(_, link) in &ways {
            if self.try_add(link.ends) {
                has_grown[self.parts.find(link.ends[0]) as usize] = true;
            }
        }
        // Many parts may have turned to one vertex. Those that found it full look again now, so that
        // each round halves the parts and does not just join a few.
        for &(from, _) in &ways {
            if !has_grown[self.parts.find(from) as usize]
                && let Some(link) = self.way_out(graph, from, &open)
            {
                self.try_add(link.ends);
                has_grown[self.parts.find(from) as usize] = true;
            }
        }
        !ways.is_empty()
    }
}

/// Takes the links in turn where the limits allow, and joins what is left apart. It can fail on a sparse graph.
pub(super) fn build(model: &CappedModel, links: impl Iterator<Item = Link>) -> Option<Vec<Edge>> {
    let spare = model.max_degrees().to_vec();
    let part_spare = spare.iter().map(|&limit| limit.into()).collect();
    let mut forest = Forest { parts: UnionFind::new(spare.len()), spare, part_spare, edges: Vec::new() };
    for link in links {
        forest.try_add(link.ends);
    }
    while !forest.is_tree() {
        if !forest.join_parts(model.graph()) {
            return None;
        }
    }
    Some(forest.edges)
}
