//! The LP's bound at a node of a search, after dual ascent has stalled there.

use super::ascent::ascend;
use super::exchange::descend;
use super::flows::Flows;
use super::moats::Moats;
use super::network::{Cost, INFINITE, Link, Network};
use super::paths::shortest_paths;
use super::reduce::{Reduced, Test};
use super::reducer::{DESCENT_ROUNDS, Means, Progress, Reducer};
use super::subtree::Subtree;

/// A flow on each arc for each terminal, up to this many, takes some 300 MB.
const MOST_FLOWS: usize = 16_000_000;
/// The bound is worked out after this many iterations, and then each time that they have grown by this factor.
const FIRST_CHECK: usize = 120;
const CHECK_GROWTH: f64 = 1.4;
/// It starts over on a smaller network once its slacks leave this share of the edges.
const RESTART_SHARE: f64 = 0.7;
/// It stops when two checks in a row each leave more than this share of the gap.
const SLOW_SHARE: f64 = 0.9;
/// News crosses one edge in an iteration, so a check counts only after this many for each edge of the longest path.
const ITERATIONS_PER_EDGE: usize = 8;
/// It tries this many roots, and takes the one with the best ascent.
const ROOTS: usize = 8;

/// The moats of the best of some ascents.
pub(crate) fn best_moats(network: &Network, tree: Option<&Subtree>, work: &mut usize) -> Moats {
    let roots = network.required().iter().copied().step_by(network.required().len().div_ceil(ROOTS));
    let guides =
        |root: u32| [(root, Vec::new())].into_iter().chain(tree.map(|tree| (root, tree.hung_from(network, root))));
    let best =
        roots.flat_map(guides).max_by_key(|(root, guide)| ascend(network, *root, guide, INFINITE, work, |_| {}).bound);
    let (root, guide) = best.expect("the network has required vertices");
    Moats::ascend(network, root, &guide, work)
}

pub(crate) struct FlowSearch {
    flows: Flows,
    next_check: usize,
    least_iterations: usize,
    bound: Cost,
    slow_checks: usize,
}

impl FlowSearch {
    /// Whether it can work on a network.
    pub fn suits(network: &Network) -> bool {
        !network.has_prizes()
            && network.required().len() > 1
            && 2 * network.wires().len() * network.required().len() <= MOST_FLOWS
    }

    pub fn new(reducer: &Reducer, work: &mut usize) -> Option<Self> {
        let network = Some(reducer.reduced.network()).filter(|network| Self::suits(network))?;
        let tree = reducer.guiding_tree(work)?;
        let moats = best_moats(network, Some(&tree), work);
        let (flows, bound) = (Flows::new(network, &moats, &tree), moats.dual.bound);
        let mut depths = vec![0; network.order()];
        for (&vertex, &edge) in tree.vertices[1..].iter().zip(&tree.edges) {
            depths[vertex as usize] = depths[network.wire(edge).other(vertex) as usize] + 1;
        }
        let least_iterations = ITERATIONS_PER_EDGE * depths.into_iter().max().unwrap_or(0);
        Some(Self { flows, next_check: FIRST_CHECK, least_iterations, bound, slow_checks: 0 })
    }

    /// Iterates for a while. `Some` ends it: `Going` where the network has shrunk enough for the other tests.
    pub fn step(&mut self, reducer: &mut Reducer, means: &mut Means) -> Option<Progress> {
        self.flows.iterate(means.work);
        if self.flows.iterations < self.next_check {
            return None;
        }
        self.next_check = (CHECK_GROWTH * self.flows.iterations as f64) as usize;
        let dual = self.flows.moats(reducer.reduced.network(), means.work).dual;
        reducer.bound = reducer.bound.max(dual.bound);
        let rounded = self.rounded(reducer.reduced.network(), dual.roots[0].0, means.work);
        reducer.consider(rounded, means);
        if means.is_met_by(reducer.bound) {
            return Some(Progress::Closed);
        }
        let limit = means.incumbent.limit;
        let is_slow = self.flows.iterations > self.least_iterations
            && (limit - dual.bound) as f64 > SLOW_SHARE * (limit - self.bound) as f64;
        (self.slow_checks, self.bound) = (if is_slow { self.slow_checks + 1 } else { 0 }, self.bound.max(dual.bound));

        let mut smaller = reducer.reduced.clone();
        if !smaller.apply(Test::Slacks(&dual, limit), means.work) {
            return Some(Progress::Closed);
        }
        let size = |network: &Network| network.wires().len() as f64;
        let has_shrunk = size(smaller.network()) < RESTART_SHARE * size(reducer.reduced.network());
        if !has_shrunk && self.slow_checks < 2 {
            return None;
        }
        let branch = self.most_fractional(&reducer.reduced, &smaller, means.base);
        reducer.reduced = smaller;
        Some(match branch.filter(|_| !has_shrunk) {
            Some(vertex) => Progress::Stalled(vertex),
            None => reducer.go_on(),
        })
    }

    /// Shortest paths along the edges that the LP uses.
    fn rounded(&self, network: &Network, root: u32, work: &mut usize) -> Option<Subtree> {
        let unused = |link: &Link| f64::from((1.0 - self.flows.levels()[link.arc as usize]).max(0.0));
        let tree = shortest_paths(network, root, |_, link| (link.cost as f64 * unused(link)) as Cost, |_| true, work)?;
        Some(descend(network, tree, DESCENT_ROUNDS, work))
    }

    /// The vertex of the smaller network about which the LP is most in doubt, with a preference for many edges.
    fn most_fractional(&self, own: &Reduced, smaller: &Reduced, base: &Network) -> Option<u32> {
        let network = own.network();
        let mut doubts = vec![0.0_f32; base.order()];
        for vertex in network.vertices() {
            let levels = |side: u32| {
                network.links(vertex).iter().map(|link| self.flows.levels()[(link.arc ^ side) as usize]).sum::<f32>()
            };
            let used = levels(1).min(1.0);
            doubts[own.origin(vertex) as usize] = used * (1.0 - used) * (used + levels(0));
        }
        let open = smaller.network().vertices().filter(|&vertex| !smaller.network().is_required(vertex));
        open.max_by(|&a, &b| doubts[smaller.origin(a) as usize].total_cmp(&doubts[smaller.origin(b) as usize]))
    }
}
