//! Gives a whole question to the team for 0-1 programs, with its cuts: one with a budget, or one in which few units matter.

use ateam::{Agent, AgentKind, Context, Outlook, Step, Subteam};
use ateam_binary::toolkit::Subprogram;
use ateam_search::SafeSum;
use rand::Rng;

use super::inner::Solve;
use crate::kernels::programs::{budget_program, cost_of, needed_units, region_program};
use crate::{ReserveModel, Selection};

/// A program under a budget with more entries than this is beyond that team.
const MOST_SIZE: usize = 2_000_000;
/// With their boundaries, more units than this are better bounded by minimum cuts.
const MOST_UNITS: usize = 1000;

pub(super) fn kind() -> AgentKind {
    let summary = "Gives a question with a budget, or in which few units matter, to the team for 0-1 programs";
    AgentKind::define("program", summary, |_, _| Whole(None)).writes::<Selection>().exact().into()
}

/// Writes reserves, and claims the inner team's bound, with the constant that goes with it. That holds for a connected reserve
/// too, which is only more constrained.
struct Whole(Option<(Solve, SafeSum)>);

fn begin(model: &ReserveModel, cx: &mut Context<ReserveModel>) -> Option<(Solve, SafeSum)> {
    let is_chosen: Vec<bool> = model.statuses.iter().map(|&status| status == Some(true)).collect();
    cx.spend(4 * model.size());
    let (program, free, constant) = if model.allowance.is_some() {
        ((model.size() <= MOST_SIZE).then(|| budget_program(model))?, model.unit_ids().collect(), SafeSum::ZERO)
    } else {
        let (free, loss) = needed_units(model, MOST_UNITS)?;
        cx.set_outlook(if model.reserve.connected { Outlook::Poor } else { Outlook::Good });
        (region_program(model, &is_chosen, &free).0, free, cost_of(model, &is_chosen) - loss)
    };
    let seed = cx.rng().random();
    let solver = || Subprogram::solver(program.clone(), None).seed(seed);
    let resumed = Subteam::resume(cx, |()| Some((solver(), ())));
    let team = resumed.map_or_else(|| Subteam::start(solver()), |(team, ())| Ok(team)).ok()?;
    team.keep(cx, ());
    Some((Solve { team, free, is_chosen, written: f64::INFINITY, steps: 0 }, constant))
}

impl Agent<ReserveModel> for Whole {
    fn step(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> Step {
        if self.0.is_none() {
            self.0 = begin(model, cx);
        }
        let Some((solve, constant)) = &mut self.0 else { return cx.leave("the program would be too large") };
        let goes_on = solve.step(model, cx);
        let bound = solve.team.bound_for(cx);
        cx.claim_bound(if bound.is_finite() { (*constant + bound).lower() } else { bound });
        if goes_on { Step::Continue } else { cx.leave("the inner team has ended") }
    }
}
