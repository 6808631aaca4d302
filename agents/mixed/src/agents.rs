//! The agents, one to a file.

mod branch_and_bound;
mod dive;
#[cfg(feature = "highs")]
mod highs;
mod neighbourhoods;
mod propagate;
mod pump;
mod rebranch;
mod walk;

use ateam::{Context, Registry, StartingOrder};
use ateam_search::bandit::Ending;

use crate::kernels::subsearch::Subsearch;
use crate::{MixedModel, Point, Relaxed};

const NO_INTEGERS: &str = "the model is a plain LP";
/// The LP that finishes a heuristic's integers may take this many passes over the model.
const FINISHING_PASSES: usize = 3000;

pub(crate) fn register(registry: &mut Registry) {
    let kinds = [branch_and_bound::kind(), dive::kind(), propagate::kind(), pump::kind(), rebranch::kind()];
    #[cfg(feature = "highs")]
    let with_highs = highs::kinds();
    #[cfg(not(feature = "highs"))]
    let with_highs = ["mip", "lns"].map(|name| ateam::AgentKind::missing::<MixedModel>(name, "highs"));
    for kind in kinds.into_iter().chain(walk::kinds()).chain(with_highs) {
        registry.add_agent(kind);
    }
    registry.add_order(order);
}

fn order(_: &MixedModel) -> StartingOrder {
    &[
        // It solves the LP that the others steer by.
        ("branch-and-bound", 0),
        // HiGHS takes some milliseconds to start, in which the others close an easy model.
        ("mip", 30),
        ("rebranch", 30),
        ("lns", 200),
    ]
}

/// Writes these values, if they are a solution, and gives their cost.
fn offer(model: &MixedModel, cx: &mut Context<MixedModel>, values: Vec<f64>) -> Option<f64> {
    cx.spend(40 * model.program().size());
    let cost = model.cost_of(&values).ok()?;
    cx.write(Point::new(values));
    Some(cost)
}

/// Writes the solution of an LP with cuts. The others have no cuts, so it goes with the basis that they already use.
fn offer_guide(cx: &mut Context<MixedModel>, values: Vec<f64>) {
    let basis = cx.read::<Relaxed>().map(|relaxed| relaxed.basis().clone());
    cx.write(Relaxed::new(values, basis.unwrap_or_default()));
}

/// The search that gives the continuous variables, and any integers that are still open, their best values.
fn finishing(model: &MixedModel, cx: &mut Context<MixedModel>, bounds: &[[f64; 2]]) -> Option<Subsearch> {
    let program = model.program();
    cx.spend(40 * program.size());
    Subsearch::new(program, bounds, model.cutoff(cx.incumbent()), FINISHING_PASSES * program.size())
}

/// The same, with the integers at these values.
fn polishing(model: &MixedModel, cx: &mut Context<MixedModel>, values: &[f64]) -> Option<Subsearch> {
    let program = model.program();
    let mut bounds = program.bounds.clone();
    for &column in &program.integers {
        bounds[column as usize] = [values[column as usize]; 2];
    }
    finishing(model, cx, &bounds).filter(|_| program.integers.len() < values.len())
}

/// Goes on with a search for the rest of the step, and writes what it finds. Says how it has ended, if it has.
fn pursue(search: &mut Subsearch, model: &MixedModel, cx: &mut Context<MixedModel>) -> Option<Ending> {
    while search.ending().is_none() {
        let before = search.work;
        if let Some((values, _)) = search.step(model) {
            cx.write(Point::new(values));
        }
        if !cx.spend(search.work - before) {
            break;
        }
    }
    search.ending()
}

/// Likewise for one that may not be there, and is dropped once it ends. Returns whether the step has been used.
fn finish(search: &mut Option<Subsearch>, model: &MixedModel, cx: &mut Context<MixedModel>) -> bool {
    let is_busy = search.is_some();
    search.take_if(|search| pursue(search, model, cx).is_some());
    is_busy
}
