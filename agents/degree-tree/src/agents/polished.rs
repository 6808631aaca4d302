//! What the constructive agents share: each tree that they build is annealed before it is written.

use ateam::{Agent, AgentDefinition, AgentKind, Context, Param, Params, Step};
use ateam_graph::{Edge, Tree};
use rand::Rng;

use crate::DegreeModel;
use crate::kernels::annealer::{Annealer, FINE, Schedule};
use crate::kernels::completion::complete;

const POLISH: Param<usize> =
    Param::whole("polish", 1000, 0..=1_000_000_000, "annealing moves for each vertex of a tree that it has built");
const TREES: Param<usize> =
    Param::whole("trees", 0, 0..=1_000_000_000, "trees to write before it leaves; 0 is no limit");
/// Cool enough to keep the shape that the agent gave the tree.
const HEAT: f64 = 0.1;

/// Builds a spanning tree, which may break the degree rule; `None` if there is nothing to read.
pub(super) type Build = fn(&DegreeModel, &mut Context<DegreeModel>, &Params) -> Option<Vec<Edge>>;

pub(super) fn define(name: &'static str, summary: &'static str, build: Build) -> AgentDefinition<DegreeModel> {
    let agent = move |_: &DegreeModel, params: &Params| Polished {
        build,
        params: params.clone(),
        annealer: None,
        written: 0,
        failures: 0,
    };
    AgentKind::define(name, summary, agent).writes::<Tree>().param(&POLISH).param(&TREES)
}

pub(super) fn from_centrals(
    model: &DegreeModel,
    cx: &mut Context<DegreeModel>,
    centrals: Vec<u32>,
    prices: Option<&[f64]>,
) -> Vec<Edge> {
    let (edges, work) = complete(model, centrals, prices);
    cx.spend(work);
    edges
}

struct Polished {
    build: Build,
    params: Params,
    annealer: Option<Annealer>,
    written: usize,
    /// Trees in a row that annealing could not make valid; each raises the fine.
    failures: i32,
}

impl Agent<DegreeModel> for Polished {
    fn step(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> Step {
        let Some(mut annealer) = self.annealer.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
        if !annealer.cool(model, cx) {
            self.annealer = Some(annealer);
        } else if let Some(tree) = model.tree(annealer.edges()) {
            cx.write(tree);
            (self.written, self.failures) = (self.written + 1, (self.failures - 1).max(0));
        } else {
            self.failures = (self.failures + 1) % 40;
        }
        if self.written > 0 && self.written == self.params.get(&TREES) {
            cx.leave(format!("it has built all its trees ({})", self.written))
        } else {
            Step::Continue
        }
    }
}

impl Polished {
    fn begin(&self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> Option<Annealer> {
        let edges = (self.build)(model, cx, &self.params)?;
        let mut annealer = Annealer::new(model, &edges);
        if annealer.kept_cost <= cx.cutoff() {
            model.tree(edges).map(|tree| cx.write(tree));
        }
        let heat = HEAT * cx.rng().random_range(0.5..1.5);
        let schedule =
            Schedule { sweeps: self.params.get(&POLISH) as f64, heat, fine: FINE * 1.5_f64.powi(self.failures) };
        annealer.heat(model, model.graph.vertices().collect(), schedule);
        cx.spend(200 * model.graph.order());
        Some(annealer)
    }
}
