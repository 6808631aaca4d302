//! The agents, one to a file.

mod anneal;
mod branch_and_bound;
mod compound;
mod cores;
mod dive;
mod greedy;
#[cfg(feature = "highs")]
mod highs;
mod informed;
mod learn;
mod merge;
mod order;
mod propagate;
mod relearn;
mod subgradient;
mod tabu;
mod walk;
mod weighting;

use ateam::{Context, Registry};
use rand::Rng;

use crate::system::Part;
use crate::{Assignment, BinaryModel, Dual, Relaxed};

const LEFT_TO_SPECIALISTS: &str = "the model is one of sets that cover elements, which has agents of its own";

pub(crate) fn register(registry: &mut Registry) {
    let kinds = [
        greedy::kind(),
        anneal::kind(),
        tabu::kind(),
        merge::kind(),
        weighting::kind(),
        dive::kind(),
        subgradient::kind(),
        branch_and_bound::kind(),
        compound::kind(),
        learn::kind(),
        cores::kind(),
        relearn::kind(),
        walk::kind(),
    ];
    #[cfg(feature = "highs")]
    let with_highs = highs::kinds();
    #[cfg(not(feature = "highs"))]
    let with_highs = ["mip", "lns"].map(|name| ateam::AgentKind::missing::<BinaryModel>(name, "highs"));
    for kind in kinds.into_iter().chain(propagate::kinds()).chain(with_highs) {
        registry.add_agent(kind);
    }
    registry.add_order(order::of);
}

/// Writes these variables at 1, if they are a solution.
fn offer(model: &BinaryModel, cx: &mut Context<BinaryModel>, ones: Vec<u32>) {
    cx.spend(20 * (ones.len() + model.demands().len()));
    if let Some(solution) = model.solution(ones) {
        cx.write::<Assignment>(solution);
    }
}

/// Their moves keep every limit, but may never meet a demand.
fn is_left_to_specialists(model: &BinaryModel, cx: &Context<BinaryModel>) -> bool {
    model.coverage.is_some() && cx.incumbent().is_finite()
}

/// Where a local search begins: at a solution, or else at a random rounding of a relaxed one, or else at zero.
fn starting_ones(cx: &mut Context<BinaryModel>) -> Vec<u32> {
    if let Some(solution) = cx.read::<Assignment>() {
        return solution.ones().to_vec();
    }
    let Some(relaxed) = cx.read::<Relaxed>() else { return Vec::new() };
    (0..).zip(relaxed.levels()).filter(|(_, level)| **level > cx.rng().random()).map(|(variable, _)| variable).collect()
}

/// The best dual's multipliers, or zeros.
fn best_multipliers(model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Vec<f64> {
    cx.best::<Dual>().map_or_else(|| vec![0.0; model.demands().len()], |dual| dual.multipliers().to_vec())
}

/// What reduced-cost fixing leaves of the model. `None` proves that nothing beats the incumbent.
fn reduced_part(model: &BinaryModel, cx: &mut Context<BinaryModel>, multipliers: &[f64]) -> Option<Part> {
    let system = model.system();
    cx.spend(10 * system.size());
    system.fixing(&system.price(multipliers).fixings(model.room(cx.cutoff()))).ok()
}

/// The `count` of some variables that have the least reduced costs.
fn cheapest(model: &BinaryModel, multipliers: &[f64], variables: &[u32], count: usize) -> Vec<u32> {
    let system = model.system();
    let reduced_cost = |variable: u32| system.costs[variable as usize] - system.columns.line(variable).dot(multipliers);
    let mut ranked: Vec<(f64, u32)> = variables.iter().map(|&variable| (reduced_cost(variable), variable)).collect();
    ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    ranked.iter().take(count).map(|&(_, variable)| variable).collect()
}
