//! Annealing of one region of a tree after another.

use std::collections::{BinaryHeap, HashSet};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_graph::Tree;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::DegreeModel;
use crate::kernels::annealer::{Annealer, FINE, Schedule};
use crate::kernels::rooted::Rooted;
use crate::kernels::splice::splice;

const SWEEPS: Param<usize> =
    Param::whole("sweeps", 1200, 1..=1_000_000_000, "the most moves for each vertex of a region");
const HEAT: Param<f64> =
    Param::real("heat", 0.18, 0.0..=100.0, "the first temperature, as a share of the local spread of costs");
/// Short coolings first, for the quick gains; they lengthen as those run out.
const FIRST_SWEEPS: f64 = 50.0;
/// About how many centrals a region holds.
const REGION: f64 = 18.0;
/// A graph has a district for each so many vertices, which is enough for few regions to straddle two.
const DISTRICT: usize = 1000;
/// Each pass reads and writes the whole tree, so it must cover a fair share of it.
const MOST_DISTRICTS: usize = 8;
/// Coolings lengthen once a pass gains less than this share of its district's cost.
const LEAST_GAIN: f64 = 0.01;

pub(super) fn kind() -> AgentKind {
    let build = |_: &DegreeModel, params: &Params| Anneal {
        most_sweeps: params.get(&SWEEPS) as f64,
        heat: params.get(&HEAT),
        sweeps: FIRST_SWEEPS,
        pass: None,
    };
    let kind = AgentKind::define("anneal", "Reheats regions of a tree, moving leaves, edges and centrals", build);
    kind.reads::<Tree>().writes::<Tree>().param(&SWEEPS).param(&HEAT).into()
}

/// Reads a tree, anneals regions of it, keeping each result that is no worse, and writes it.
/// Coolings start short, and lengthen as they stop paying. On a large graph its copies work on
/// the best tree together: each anneals another district, and splices its gains into the latest.
struct Anneal {
    most_sweeps: f64,
    heat: f64,
    sweeps: f64,
    pass: Option<Pass>,
}

struct Pass {
    annealer: Annealer,
    first_cost: f64,
    /// Where its regions have their centres.
    district: Vec<u32>,
    /// How many more vertices its regions should hold in all.
    vertices_left: usize,
}

/// What the copies share.
#[derive(Default)]
struct Districts {
    all: OnceLock<Vec<Vec<u32>>>,
    turns: AtomicUsize,
}

impl Districts {
    /// Districts are stretches of a walk round the plain spanning tree, handed out in turn.
    fn next(&self, model: &DegreeModel) -> Vec<u32> {
        let all = self.all.get_or_init(|| {
            let walk = Rooted::new(&model.relaxed).preorder();
            let count = (walk.len() / DISTRICT).clamp(1, MOST_DISTRICTS);
            walk.chunks(walk.len().div_ceil(count)).map(<[u32]>::to_vec).collect()
        });
        all[self.turns.fetch_add(1, Ordering::Relaxed) % all.len()].clone()
    }
}

/// About `size` vertices around a random one of `centres`, nearest first.
pub(super) fn region(model: &DegreeModel, centres: &[u32], size: usize, rng: &mut ateam::Rng) -> Vec<u32> {
    let Some(&centre) = centres.choose(rng) else { return Vec::new() };
    let mut fringe = BinaryHeap::from([(0, centre)]);
    let mut seen = HashSet::from([centre]);
    let mut region = Vec::new();
    while let Some((_, vertex)) = fringe.pop().filter(|_| region.len() < size) {
        region.push(vertex);
        let unseen = model.near.lists[vertex as usize].iter().take(12).filter(|edge| seen.insert(edge.0));
        fringe.extend(
            unseen.map(|&(next, _)| ((-1e15 * model.costs.get(centre, next) / model.costs.missing()) as i64, next)),
        );
    }
    region
}

impl Anneal {
    fn reheat(&self, model: &DegreeModel, pass: &mut Pass, rng: &mut ateam::Rng) {
        let degree = model.graph.order() / model.most_centrals().max(1);
        let active =
            region(model, &pass.district, (rng.random_range(0.4..1.6) * REGION * (3 + degree) as f64) as usize, rng);
        pass.vertices_left = pass.vertices_left.saturating_sub(active.len());
        let schedule = Schedule {
            sweeps: self.sweeps,
            heat: self.heat * rng.random_range(0.5..1.5),
            fine: FINE * rng.random_range(0.6..1.6),
        };
        pass.annealer.heat(model, active, schedule);
    }

    fn begin(&self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> Option<Pass> {
        let tree = if has_districts(model) { cx.best::<Tree>() } else { cx.read::<Tree>() }?;
        let district = cx.shared::<Districts>().next(model);
        let annealer = Annealer::new(model, tree.edges());
        let mut pass = Pass { annealer, first_cost: tree.value(), vertices_left: district.len(), district };
        self.reheat(model, &mut pass, cx.rng());
        Some(pass)
    }

    fn finish(&mut self, model: &DegreeModel, pass: &Pass, cx: &mut Context<DegreeModel>) {
        let share = pass.district.len() as f64 / model.graph.order() as f64;
        if pass.first_cost - pass.annealer.kept_cost < LEAST_GAIN * share * pass.first_cost.abs() {
            self.sweeps = (1.5_f64.powf(share) * self.sweeps).min(self.most_sweeps);
        }
        let Some(tree) = model.tree(pass.annealer.edges()) else { return };
        match cx.best::<Tree>().filter(|best| has_districts(model) && best.value() < pass.first_cost) {
            Some(best) => {
                let (spliced, work) = splice(model, &best, &tree);
                cx.spend(work);
                spliced.map(|tree| cx.write(tree));
            }
            None => drop(cx.write(tree)),
        }
    }
}

fn has_districts(model: &DegreeModel) -> bool {
    model.graph.order() >= 2 * DISTRICT
}

impl Agent<DegreeModel> for Anneal {
    fn step(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> Step {
        let Some(mut pass) = self.pass.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
        while pass.annealer.cool(model, cx) {
            if pass.vertices_left == 0 {
                self.finish(model, &pass, cx);
                return Step::Continue;
            }
            self.reheat(model, &mut pass, cx.rng());
        }
        self.pass = Some(pass);
        Step::Continue
    }
}
