//! Gives a region of a reserve to the team for 0-1 programs.

use ateam::{Agent, AgentKind, Context, Step, Subteam};

use ateam_binary::toolkit::Subprogram;
use rand::Rng;
use rand::seq::SliceRandom;

use super::inner::Solve;
use crate::kernels::programs::region_program;
use crate::{ReserveModel, Selection};

/// A region has this many units at first. One that is solved lets the next grow, and one that is not shrinks it.
const FIRST_UNITS: f64 = 60.0;
const GROWTH: f64 = 1.15;
const SHRINKAGE: f64 = 0.85;
/// The inner team gets this many steps for a region.
const STEPS: usize = 150;
/// A region is made of stretches of the reserve's edge, of up to this many units each.
const LONGEST_STRETCH: usize = 25;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("regions", "Solves regions of a reserve exactly", |_, _| Regions {
        units: FIRST_UNITS,
        solve: None,
    });
    kind.reads::<Selection>().writes::<Selection>().into()
}

/// Reads reserves, and writes better ones.
struct Regions {
    units: f64,
    solve: Option<Solve>,
}

impl Agent<ReserveModel> for Regions {
    fn step(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> Step {
        if model.allowance.is_some() || model.reserve.connected {
            return cx.leave("a region's program knows neither a budget nor patches");
        }
        let Some(mut solve) = self.solve.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
        match solve.step(model, cx) {
            true if solve.steps < STEPS => self.solve = Some(solve),
            goes_on => {
                self.units =
                    (self.units * if goes_on { SHRINKAGE } else { GROWTH }).clamp(10.0, 10.0 + model.costs.len() as f64)
            }
        }
        Step::Continue
    }
}

impl Regions {
    fn begin(&self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> Option<Solve> {
        let is_chosen = model.reserve.flags(cx.best::<Selection>()?.units());
        let other = model.reserve.flags(cx.read::<Selection>()?.units());
        let free = region(model, &is_chosen, &other, self.units as usize, cx.rng());
        let (program, start) = region_program(model, &is_chosen, &free);
        cx.spend(20 * model.size());
        let written = program.check(&start).ok()?;
        let team = Subteam::start(Subprogram::solver(program, Some(start)).seed(cx.rng().random())).ok()?;
        Some(Solve { team, free, is_chosen, written, steps: 0 })
    }
}

/// Stretches of units that lie on a reserve's edge, or in which another reserve differs. In rising order.
fn region(model: &ReserveModel, is_chosen: &[bool], other: &[bool], size: usize, rng: &mut ateam::Rng) -> Vec<u32> {
    let differs = |unit: u32| is_chosen[unit as usize] != other[unit as usize];
    let is_on_edge = |unit: u32| {
        let around = model.neighbours.around(unit);
        around.is_empty() || around.iter().any(|&next| is_chosen[next as usize] != is_chosen[unit as usize])
    };
    let mut is_open: Vec<bool> = model
        .unit_ids()
        .map(|unit| model.statuses[unit as usize].is_none() && (differs(unit) || is_on_edge(unit)))
        .collect();
    let mut seeds = ateam_search::sparse::positions(&is_open, |&is_open| is_open);
    seeds.shuffle(rng);
    if rng.random_bool(0.7) {
        seeds.sort_by_key(|&unit| !differs(unit));
    }
    let (mut free, longest) = (Vec::new(), rng.random_range(1..=LONGEST_STRETCH));
    for seed in seeds {
        let start = free.len();
        if start < size && std::mem::take(&mut is_open[seed as usize]) {
            free.push(seed);
        }
        for next in start..start + longest / 3 {
            let Some(&unit) = free.get(next) else { break };
            free.extend(
                model.neighbours.around(unit).iter().filter(|&&other| std::mem::take(&mut is_open[other as usize])),
            );
        }
    }
    free.sort_unstable();
    free
}
