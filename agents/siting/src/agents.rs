//! The agents, one to a file.

mod branch_and_bound;
mod covers;
mod ejection;
mod order;
mod program;
mod recentre;
mod relink;
mod seed;
mod smoothing;
mod subgradient;
mod swap;

use ateam::{Context, Item, Registry};
use rand::Rng;

use crate::kernels::start;
use crate::{Levels, Plan, SitingModel};

/// The problems whose objective is a sum. The others that have one are like this one.
const SUMS: &[&str] = &["p-median"];
const WITH_CAPACITIES: &str = "the sites have capacities";

pub(crate) fn register(registry: &mut Registry) {
    let kinds = [
        seed::kind(),
        swap::kind(),
        relink::kind(),
        recentre::kind(),
        ejection::kind(),
        smoothing::kind(),
        subgradient::kind(),
        branch_and_bound::kind(),
        program::kind(),
    ];
    for kind in kinds.into_iter().chain(covers::kinds()) {
        registry.add_agent(kind);
    }
    registry.add_order(order::of);
}

/// Writes a plan, if it is a solution.
fn offer(model: &SitingModel, cx: &mut Context<SitingModel>, plan: Plan) {
    cx.spend(2 * model.check_work());
    if plan.check(model).is_ok() {
        cx.write(plan);
    }
}

/// The sites that the relaxation opens at all.
fn favoured(cx: &mut Context<SitingModel>) -> Vec<u32> {
    cx.read::<Levels>().map_or(Vec::new(), |levels| levels.sites.iter().map(|level| level.0).collect())
}

/// Where a search begins: at a plan from memory, or with this chance at a rounding of the relaxation, or else afresh.
fn starting_plan(model: &SitingModel, cx: &mut Context<SitingModel>, rounding_chance: f64) -> Option<Plan> {
    let rounds = cx.rng().random_bool(rounding_chance);
    let stored = cx.read::<Plan>();
    let open = match (cx.read::<Levels>().filter(|_| rounds || stored.is_none()), stored) {
        (Some(levels), _) => {
            let noise = cx.rng().random_range(0.05..0.6);
            let mut ranked: Vec<(f32, u32)> = levels
                .sites
                .iter()
                .map(|&(site, level)| (level * (1.0 - noise * cx.rng().random::<f32>()), site))
                .collect();
            ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            let count = levels.sites.iter().map(|level| level.1).sum::<f32>().round() as usize;
            start::within_limits(model, &ranked.iter().take(count).map(|level| level.1).collect::<Vec<_>>(), cx.rng())
        }
        (None, Some(plan)) => return Some(Plan::clone(&plan)),
        (None, None) => {
            let (open, work) = start::spread_out(model, cx.rng());
            cx.spend(work);
            open
        }
    };
    cx.spend(model.check_work());
    open.map(|open| Plan::new(open, None))
}
