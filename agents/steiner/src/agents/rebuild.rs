//! Ruin and recreate, under a budget or greatest degrees.

use ateam::{Agent, AgentKind, Context, Outlook, Params, Step};
use ateam_graph::Tree;
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use crate::SteinerModel;
use crate::kernels::exchange::improved;
use crate::kernels::limited::{Draft, Limits};
use crate::kernels::network::{Cost, Network, REQUIRED, SCAN};
use crate::kernels::paths::{Growth, Noise};
use crate::kernels::subtree::Subtree;

/// A walk takes this many moves, cooling as it goes.
const MOVES: usize = 400;
/// How much worse a move may be at first, as a share of the value of a mean edge.
const HEAT: f64 = 0.5;
/// A ruin takes the edges from up to this many vertices of the tree.
const MOST_RUINED: f64 = 60.0;
const MOST_NOISE: f64 = 0.4;
/// The shares of moves that go out to a random prize, and that shorten the tree between the prizes that it has.
const LURING: f64 = 0.4;
const SHORTENING: f64 = 0.15;

pub(super) fn kind() -> AgentKind {
    let build = |_: &SteinerModel, _: &Params| Rebuild { walk: None };
    let summary = "Under a budget or greatest degrees, takes out part of a tree and grows it again";
    AgentKind::define("rebuild", summary, build).may_read::<Tree>().writes::<Tree>().into()
}

struct Rebuild {
    walk: Option<Walk>,
}

struct Walk {
    tree: Subtree,
    best: Subtree,
    moves_left: usize,
    temperature: f64,
}

impl Agent<SteinerModel> for Rebuild {
    fn step(&mut self, model: &SteinerModel, cx: &mut Context<SteinerModel>) -> Step {
        let Some(limits) = &model.whole.limits else { return cx.leave("there is no budget and no greatest degree") };
        let network = &model.whole.network;
        cx.set_outlook(Outlook::Good);
        let Some(mut walk) = self.walk.take().or_else(|| Walk::begin(model, limits, cx)) else { return Step::Continue };
        let rank = |tree: &Subtree| (limits.objective(network, tree), tree.value);
        // Within a budget, what is saved will buy prizes later.
        let merit = |tree: &Subtree| limits.objective(network, tree) / 2 + tree.value / 2;
        let (mut has_gained, mut goes_on) = (false, true);
        while goes_on && walk.moves_left > 0 {
            let mut work = 0;
            let heat = walk.temperature * walk.moves_left as f64 / MOVES as f64;
            let allowed = merit(&walk.tree) + (-heat * (1.0 - cx.rng().random::<f64>()).ln()) as Cost;
            if let Some(tree) = neighbour(network, limits, &walk.tree, cx.rng(), &mut work) {
                if rank(&tree) < rank(&walk.best) {
                    (walk.best, has_gained) = (tree.clone(), true);
                }
                if merit(&tree) <= allowed {
                    walk.tree = tree;
                }
            }
            walk.moves_left -= 1;
            goes_on = cx.spend(work);
        }
        if has_gained || walk.moves_left == 0 {
            let tree = model.whole.to_tree(&walk.best);
            if walk.moves_left == 0 || ateam::Item::check(&tree, model).is_ok_and(|value| value <= cx.cutoff()) {
                model.write_own(cx, tree);
            }
        }
        self.walk = Some(walk).filter(|walk| walk.moves_left > 0);
        Step::Continue
    }
}

fn noise(rng: &mut ateam::Rng) -> Noise {
    Noise { seed: rng.random(), size: MOST_NOISE * rng.random::<f64>() }
}

impl Walk {
    /// From a tree in memory, or from nothing if there is none.
    fn begin(model: &SteinerModel, limits: &Limits, cx: &mut Context<SteinerModel>) -> Option<Self> {
        let network = &model.whole.network;
        let (edges, anchor) = match cx.read::<Tree>() {
            Some(tree) => (model.whole.edges_of(&tree), network.richest_of(tree.vertices())),
            None => (Vec::new(), network.richest()),
        };
        let mut draft = Draft::new(network, limits, edges, anchor, noise(cx.rng()));
        let tree = draft.complete(None, cx.rng());
        cx.spend(draft.work);
        let tree = tree?;
        let mean_edge = tree.mean_edge(network);
        Some(Self {
            best: tree.clone(),
            tree,
            moves_left: MOVES,
            temperature: HEAT * mean_edge * cx.rng().random::<f64>(),
        })
    }
}

fn neighbour(
    network: &Network,
    limits: &Limits,
    tree: &Subtree,
    rng: &mut ateam::Rng,
    work: &mut usize,
) -> Option<Subtree> {
    let is_inside = tree.flags(network);
    let mut anchor =
        *tree.vertices.iter().filter(|&&vertex| network.prize(vertex) > 0).choose(rng).unwrap_or(&tree.vertices[0]);
    let (mut edges, mut lure) = (tree.edges.clone(), None);
    let choice: f64 = rng.random();
    if choice < SHORTENING {
        edges = shortened(network, tree, work)?.edges;
    } else if choice < SHORTENING + LURING && network.has_prizes() {
        lure = random_prize(network, tree, &is_inside, rng, work);
        // With no root, the tree may move over to the lure altogether.
        anchor = lure.filter(|_| rng.random()).unwrap_or(anchor);
    } else {
        let mut left = MOST_RUINED.powf(rng.random()) as usize;
        let centre = *tree.vertices.choose(rng)?;
        let (mut growth, mut is_ruined) = (Growth::new(network, centre), network.flags([centre]));
        let is_last = |vertex: u32| {
            is_ruined[vertex as usize] = true;
            left = left.saturating_sub(usize::from(is_inside[vertex as usize]));
            left == 0
        };
        growth.nearest(|_, link| link.cost, is_last);
        edges.retain(|&edge| network.wire(edge).ends.iter().all(|&end| !is_ruined[end as usize]));
        *work += growth.work;
    }
    let mut draft = Draft::new(network, limits, edges, anchor, noise(rng));
    let rebuilt = draft.complete(lure, rng);
    *work += draft.work;
    rebuilt
}

/// One outside the tree: as often as not anywhere, and otherwise the nearest to some vertex of it.
fn random_prize(
    network: &Network,
    tree: &Subtree,
    is_inside: &[bool],
    rng: &mut ateam::Rng,
    work: &mut usize,
) -> Option<u32> {
    let is_open = |vertex: u32| network.prize(vertex) > 0 && !is_inside[vertex as usize];
    *work += network.order();
    if rng.random() {
        return network.vertices().filter(|&vertex| is_open(vertex)).choose(rng);
    }
    let mut growth = Growth::new(network, *tree.vertices.choose(rng)?);
    let nearest = growth.nearest(|_, link| link.cost, is_open);
    *work += growth.work;
    nearest
}

/// A cheaper tree with the same prizes, which may break the greatest degrees.
fn shortened(network: &Network, tree: &Subtree, work: &mut usize) -> Option<Subtree> {
    let mut prizes = vec![0; network.order()];
    for &vertex in tree.vertices.iter().filter(|&&vertex| network.prize(vertex) > 0) {
        prizes[vertex as usize] = REQUIRED;
    }
    *work += SCAN * network.size();
    let fixed = network.clone().with_prizes(prizes);
    improved(&fixed, &Subtree { value: network.offset() + tree.cost(network), ..tree.clone() }, work)
}
