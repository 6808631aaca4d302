//! Annealing of one region of a tree after another.

use std::collections::{BinaryHeap, HashSet};

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_graph::Tree;
use rand::Rng;

use crate::DegreeModel;
use crate::kernels::annealer::{Annealer, FINE, Schedule};

const SWEEPS: Param<usize> =
    Param::whole("sweeps", 1200, 1..=1_000_000_000, "the most moves for each vertex of a region");
const HEAT: Param<f64> =
    Param::real("heat", 0.18, 0.0..=100.0, "the first temperature, as a share of the local spread of costs");
/// Short coolings first, for the quick gains; they lengthen as those run out.
const FIRST_SWEEPS: f64 = 50.0;
/// About how many centrals a region holds.
const REGION: f64 = 18.0;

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
/// Coolings start short, and lengthen as they stop paying.
struct Anneal {
    most_sweeps: f64,
    heat: f64,
    sweeps: f64,
    pass: Option<Pass>,
}

struct Pass {
    annealer: Annealer,
    first_cost: f64,
    /// How many more vertices its regions should hold in all.
    vertices_left: usize,
}

/// About `size` vertices around a random one, nearest first.
pub(super) fn region(model: &DegreeModel, size: usize, rng: &mut ateam::Rng) -> Vec<u32> {
    let centre = rng.random_range(model.graph.vertices());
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
        let active = region(model, (rng.random_range(0.4..1.6) * REGION * (3 + degree) as f64) as usize, rng);
        pass.vertices_left = pass.vertices_left.saturating_sub(active.len());
        let schedule = Schedule {
            sweeps: self.sweeps,
            heat: self.heat * rng.random_range(0.5..1.5),
            fine: FINE * rng.random_range(0.6..1.6),
        };
        pass.annealer.heat(model, active, schedule);
    }
}

impl Agent<DegreeModel> for Anneal {
    fn step(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> Step {
        let pass = self.pass.take().or_else(|| {
            let tree = cx.read::<Tree>()?;
            let mut pass = Pass {
                annealer: Annealer::new(model, tree.edges()),
                first_cost: tree.value(),
                vertices_left: model.graph.order(),
            };
            self.reheat(model, &mut pass, cx.rng());
            Some(pass)
        });
        let Some(mut pass) = pass else { return Step::Sleep };
        while pass.annealer.cool(model, cx) {
            if pass.vertices_left == 0 {
                model.tree(pass.annealer.edges()).map(|tree| cx.write(tree));
                if pass.first_cost - pass.annealer.kept_cost < 0.01 * pass.first_cost.abs() {
                    self.sweeps = (1.5 * self.sweeps).min(self.most_sweeps);
                }
                return Step::Continue;
            }
            self.reheat(model, &mut pass, cx.rng());
        }
        self.pass = Some(pass);
        Step::Continue
    }
}
