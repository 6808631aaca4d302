//! Simulated annealing on the vertices of a tree, for dense graphs with many ties, where bounds show little.

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_graph::Tree;
use rand::Rng;
use rand::seq::SliceRandom;
use smallvec::SmallVec;

use super::stall::Stall;
use crate::SteinerModel;
use crate::kernels::network::{Cost, Network};
use crate::kernels::spanning::Spanning;
use crate::kernels::subtree::Subtree;

const HEAT: Param<f64> = Param::real("heat", 0.16, 0.0..=100.0, "the first temperature, as a share of the mean edge");
const COLD: Param<f64> = Param::real("cold", 0.06, 1e-6..=100.0, "the last temperature, likewise");
const SWEEPS: Param<f64> = Param::real("sweeps", 150.0, 0.001..=1e9, "moves for each vertex in the first cooling");
/// Each cooling is this much longer than the last, so that a long run has a long one.
const LENGTHENING: f64 = 1.6;
/// A move needs a vertex with several neighbours in the tree, which few have below this mean degree.
const LEAST_MEAN_DEGREE: f64 = 5.0;
/// Where the cheapest edge at a vertex is less than this share of the mean, reductions do better.
const LEAST_EVENNESS: f64 = 0.3;
/// After a vertex comes in, up to this many others are tried for going out.
const MOST_RIVALS: usize = 4;
/// The moves between two changes of the temperature.
const BATCH: usize = 64;

pub(super) fn kind() -> AgentKind {
    let build = |model: &SteinerModel, params: &Params| Anneal {
        stall: Stall::default(),
        outlook: if suits_annealing(model.network()) && !model.has_limits() {
            Outlook::Good
        } else {
            Outlook::Hopeless
        },
        heat: [params.get(&HEAT), params.get(&COLD)],
        moves: params.get(&SWEEPS) * model.network().order() as f64,
        cooling: None,
    };
    let kind = AgentKind::define("anneal", "Adds, drops and swaps vertices, at a falling temperature", build);
    kind.reads::<Tree>().writes::<Tree>().param(&HEAT).param(&COLD).param(&SWEEPS).into()
}

/// Whether a network has many edges that cost about the same, which is where annealing leads.
pub(super) fn suits_annealing(network: &Network) -> bool {
    let (order, edges) = (network.order() as f64, network.wires().len() as f64);
    let cheapest =
        network.vertices().filter(|&vertex| !network.links(vertex).is_empty()).map(|own| network.cheapest(own) as f64);
    let mean_edge = network.wires().iter().map(|wire| wire.cost as f64).sum::<f64>() / edges;
    2.0 * edges >= LEAST_MEAN_DEGREE * order && cheapest.sum::<f64>() / order >= LEAST_EVENNESS * mean_edge
}

struct Anneal {
    stall: Stall,
    outlook: Outlook,
    heat: [f64; 2],
    moves: f64,
    cooling: Option<Cooling>,
}

struct Cooling {
    spanning: Spanning,
    mean_edge: f64,
    moves: f64,
    /// The least value since the start, and the vertices that have it if they are yet to be written.
    best: Cost,
    news: Option<Vec<bool>>,
}

impl Agent<SteinerModel> for Anneal {
    fn step(&mut self, model: &SteinerModel, cx: &mut Context<SteinerModel>) -> Step {
        let network = model.network();
        self.stall.set_outlook(cx, self.outlook);
        let Some(mut cooling) = self.cooling.take().or_else(|| Cooling::begin(model, cx)) else { return Step::Sleep };
        loop {
            let progress = cooling.moves / self.moves;
            let temperature = cooling.mean_edge * self.heat[0].powf(1.0 - progress) * self.heat[1].powf(progress);
            for _ in 0..BATCH {
                cooling.try_move(network, temperature, cx.rng());
            }
            cooling.moves += BATCH as f64;
            if !cx.spend(std::mem::take(&mut cooling.spanning.work) + 20 * BATCH) || cooling.moves >= self.moves {
                break;
            }
        }
        let is_over = cooling.moves >= self.moves;
        let last = is_over.then(|| cooling.spanning.flags());
        let news = if is_over || cooling.best <= model.limit(cx) { cooling.news.take().or(last) } else { None };
        if let Some(tree) = news.and_then(|flags| Subtree::spanning(network, &flags, &mut 0)) {
            model.write(cx, &tree);
        }
        if is_over {
            self.moves *= LENGTHENING;
        } else {
            self.cooling = Some(cooling);
        }
        Step::Continue
    }
}

impl Cooling {
    fn begin(model: &SteinerModel, cx: &mut Context<SteinerModel>) -> Option<Self> {
        let (network, mut work) = (model.network(), 0);
        let tree = model.project(&*cx.read::<Tree>()?, &mut work);
        cx.spend(work);
        let mean_edge = tree.mean_edge(network);
        Some(Self { spanning: Spanning::new(network, &tree), mean_edge, moves: 0.0, best: tree.value, news: None })
    }

    /// Drops a vertex, or adds one and tries to drop another that is near it.
    fn try_move(&mut self, network: &Network, temperature: f64, rng: &mut ateam::Rng) {
        let spanning = &mut self.spanning;
        let (vertex, before) = (rng.random_range(network.vertices()), spanning.now());
        let has_moved =
            if spanning.has(vertex) { spanning.remove(network, vertex) } else { spanning.insert(network, vertex) };
        if !has_moved {
            return;
        }
        let allowed = before.value + (-temperature * (1.0 - rng.random::<f64>()).ln()) as Cost;
        if spanning.has(vertex) && spanning.value > allowed {
            let inserted = spanning.now();
            for rival in rivals(network, spanning, vertex, rng) {
                if spanning.remove(network, rival) && spanning.value <= allowed {
                    break;
                }
                spanning.undo(inserted);
            }
        }
        if spanning.value > allowed {
            return spanning.undo(before);
        }
        spanning.commit();
        if spanning.value < self.best {
            (self.best, self.news) = (spanning.value, Some(spanning.flags()));
        }
    }
}

/// Some vertices of the tree that a new one may have made needless: those that share a neighbour with it, or are one.
fn rivals(network: &Network, spanning: &mut Spanning, vertex: u32, rng: &mut ateam::Rng) -> SmallVec<[u32; 32]> {
    let inside =
        |at: u32| network.links(at).iter().map(|link| link.head).filter(|&head| head != vertex && spanning.has(head));
    let mut neighbours: SmallVec<[u32; 32]> = inside(vertex).collect();
    let (mut rivals, mut work) = (SmallVec::<[u32; 32]>::new(), 0);
    for &neighbour in &*neighbours.partial_shuffle(rng, MOST_RIVALS).0 {
        rivals.extend(inside(neighbour).chain([neighbour]).filter(|&rival| !network.is_required(rival)));
        work += 3 * network.links(neighbour).len();
    }
    spanning.work += work;
    rivals.partial_shuffle(rng, MOST_RIVALS).0.iter().copied().collect()
}
