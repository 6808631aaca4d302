//! Simulated annealing on the vertices of a tree, for dense graphs with many ties, where bounds show little.

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_graph::Tree;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::SteinerModel;
use crate::kernels::network::{Cost, Network};
use crate::kernels::spanning::Spanning;
use crate::kernels::subtree::Subtree;

const HEAT: Param<f64> = Param::real("heat", 0.2, 0.0..=100.0, "the first temperature, as a share of the mean edge");
const COLD: Param<f64> = Param::real("cold", 0.02, 1e-6..=100.0, "the last temperature, likewise");
const SWEEPS: Param<f64> = Param::real("sweeps", 100.0, 0.001..=1e9, "moves for each vertex in the first cooling");
/// Each cooling is this much longer than the last, so that a long run has a long one.
const LENGTHENING: f64 = 1.6;
/// A move needs a vertex with several neighbours in the tree, which few have below this mean degree.
const LEAST_MEAN_DEGREE: f64 = 5.0;
/// The moves between two changes of the temperature.
const BATCH: usize = 64;

pub(super) fn kind() -> AgentKind {
    let build = |model: &SteinerModel, params: &Params| Anneal {
        heat: [params.get(&HEAT), params.get(&COLD)],
        moves: params.get(&SWEEPS) * model.network().order() as f64,
        cooling: None,
    };
    let kind = AgentKind::define("anneal", "Adds, drops and swaps vertices, at a falling temperature", build);
    kind.reads::<Tree>().writes::<Tree>().param(&HEAT).param(&COLD).param(&SWEEPS).into()
}

struct Anneal {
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
        let is_dense = 2.0 * network.wires().len() as f64 >= LEAST_MEAN_DEGREE * network.order() as f64;
        cx.set_outlook(if is_dense && !model.has_limits() { Outlook::Good } else { Outlook::Hopeless });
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
        let mean_edge = tree.cost(network) as f64 / tree.edges.len().max(1) as f64;
        Some(Self { spanning: Spanning::new(network, &tree), mean_edge, moves: 0.0, best: tree.value, news: None })
    }

    /// Drops a vertex, or adds one and tries to drop another that is near it.
    fn try_move(&mut self, network: &Network, temperature: f64, rng: &mut ateam::Rng) {
        let spanning = &mut self.spanning;
        let (vertex, before) = (rng.random_range(network.vertices()), spanning.value);
        let has_moved =
            if spanning.has(vertex) { spanning.remove(network, vertex) } else { spanning.insert(network, vertex) };
        if !has_moved {
            return;
        }
        let allowed = before + (-temperature * (1.0 - rng.random::<f64>()).ln()) as Cost;
        if spanning.has(vertex) && spanning.value > allowed {
            let mut near = vertex;
            for _ in 0..2 {
                let others = network
                    .links(near)
                    .iter()
                    .map(|link| link.head)
                    .filter(|&head| head != vertex && spanning.has(head));
                let others: smallvec::SmallVec<[u32; 16]> = others.collect();
                near = others.choose(rng).copied().unwrap_or(near);
                if !network.is_terminal(near) && rng.random_bool(0.5) {
                    break;
                }
            }
            if near != vertex {
                spanning.remove(network, near);
            }
        }
        if spanning.value > allowed {
            return spanning.undo();
        }
        spanning.commit();
        if spanning.value < self.best {
            (self.best, self.news) = (spanning.value, Some(spanning.flags()));
        }
    }
}
