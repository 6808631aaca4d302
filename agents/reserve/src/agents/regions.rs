//! Gives a region of a reserve, or all of a question with a budget, to the team for 0-1 programs.

use ateam::{Agent, AgentKind, Context, Step, Subteam};
use ateam_binary::Program;
use ateam_binary::toolkit::Subprogram;
use rand::Rng;
use rand::seq::SliceRandom;

use crate::{ReserveModel, Selection};

/// A region has this many units at first. One that is solved lets the next grow, and one that is not shrinks it.
const FIRST_UNITS: f64 = 60.0;
const GROWTH: f64 = 1.15;
const SHRINKAGE: f64 = 0.85;
/// The inner team gets this many steps for a region.
const STEPS: usize = 150;
/// A region is made of stretches of the reserve's edge, of up to this many units each.
const LONGEST_STRETCH: usize = 25;
/// A whole program with more entries than this is beyond that team.
const MOST_SIZE: usize = 2_000_000;

pub(super) fn kinds() -> [AgentKind; 2] {
    let regions = AgentKind::define("regions", "Solves regions of a reserve exactly", |_, _| Regions {
        units: FIRST_UNITS,
        solve: None,
    });
    let whole =
        AgentKind::define("program", "Gives a question with a budget to the team for 0-1 programs", |_, _| Whole(None));
    [
        regions.reads::<Selection>().writes::<Selection>().starts_after(300).into(),
        whole.writes::<Selection>().exact().starts_after(30).into(),
    ]
}

/// An inner team, whose first variables are the free units.
struct Solve {
    team: Subteam,
    free: Vec<u32>,
    is_chosen: Vec<bool>,
    written: f64,
    steps: usize,
}

impl Solve {
    /// Returns false once the inner team has ended.
    fn step(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> bool {
        let goes_on = self.team.step(cx);
        self.steps += 1;
        if let Some(ones) = (self.team.incumbent() < self.written).then(|| self.team.answer::<Vec<u32>>()).flatten() {
            self.written = self.team.incumbent();
            for (variable, &unit) in (0..).zip(&self.free) {
                self.is_chosen[unit as usize] = ones.binary_search(&variable).is_ok();
            }
            super::offer(model, cx, Selection::of(&self.is_chosen));
        }
        goes_on
    }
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

/// The program of some free units, and the variables at 1 in the reserve as it is.
///
/// A boundary between two free units is paid for by each that is chosen, and a variable earns both back if both are.
fn region_program(model: &ReserveModel, is_chosen: &[bool], free: &[u32]) -> (Program, Vec<u32>) {
    let graph = &model.neighbours;
    let variable = |unit: u32| free.binary_search(&unit).ok().map(|variable| variable as u32);
    let side = |arc: usize| {
        if is_chosen[graph.heads[arc] as usize] && variable(graph.heads[arc]).is_none() {
            -graph.prices[arc]
        } else {
            graph.prices[arc]
        }
    };
    let mut program = Program::new(
        free.iter().map(|&unit| model.costs[unit as usize] + graph.arcs(unit).map(side).sum::<f64>()).collect(),
        0.0,
    );
    let mut start: Vec<u32> =
        (0..).zip(free).filter(|(_, unit)| is_chosen[**unit as usize]).map(|(own, _)| own).collect();
    let mut rows = vec![Vec::new(); model.demands.len()];
    let mut demands: Vec<f64> = model
        .reserve
        .targets
        .iter()
        .zip(&model.demands)
        .map(|(target, demand)| demand - target.held(is_chosen).nearest())
        .collect();
    for (own, &unit) in (0..).zip(free) {
        model.amounts.line(unit).visit(|target, amount| {
            rows[target].push((own, amount));
            demands[target] += f64::from(is_chosen[unit as usize]) * amount;
        });
        for arc in graph.arcs(unit).filter(|&arc| graph.heads[arc] > unit && graph.prices[arc] > 0.0) {
            let Some(other) = variable(graph.heads[arc]) else { continue };
            let both = program.add_variable(-2.0 * graph.prices[arc]);
            for end in [own, other] {
                program.add_row([(end, 1.0), (both, -1.0)], Some(0.0), None);
            }
            if is_chosen[unit as usize] && is_chosen[graph.heads[arc] as usize] {
                start.push(both);
            }
        }
    }
    for (row, demand) in rows.into_iter().zip(demands).filter(|(row, _)| !row.is_empty()) {
        program.add_row(row, Some(demand), None);
    }
    (program, start)
}

/// Writes reserves, and claims the inner team's bound. That holds for a connected reserve too, which is only more constrained.
struct Whole(Option<Solve>);

impl Agent<ReserveModel> for Whole {
    fn step(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> Step {
        if model.allowance.is_none() || model.size() > MOST_SIZE {
            return cx.leave(format!("there is no budget, or there are more than {MOST_SIZE} entries"));
        } else if self.0.is_none() {
            let seed = cx.rng().random();
            let solver = || Subprogram::solver(budget_program(model), None).seed(seed);
            let resumed = Subteam::resume(cx, |()| Some((solver(), ())));
            let team = resumed.map_or_else(|| Subteam::start(solver()), |(team, ())| Ok(team));
            if let Ok(team) = &team {
                team.keep(cx, ());
            }
            let (free, is_chosen) = (model.unit_ids().collect(), vec![false; model.costs.len()]);
            self.0 = team.ok().map(|team| Solve { team, free, is_chosen, written: f64::INFINITY, steps: 0 });
        }
        let Some(solve) = &mut self.0 else { return cx.leave("the inner team could not start") };
        let goes_on = solve.step(model, cx);
        cx.claim_bound(solve.team.bound());
        if goes_on { Step::Continue } else { cx.leave("the inner team has ended") }
    }
}

/// A variable for each unit, and one for each feature that says that its targets are met.
fn budget_program(model: &ReserveModel) -> Program {
    let reserve = model.reserve();
    let units = reserve.costs.len();
    let mut program = Program::new([vec![0.0; units], vec![-1.0; reserve.feature_count()]].concat(), 0.0);
    program.add_row((0..).zip(reserve.costs.iter().copied()), None, reserve.budget);
    for target in &reserve.targets {
        program.add_row(
            target.amounts.iter().copied().chain([((units + target.feature) as u32, -target.least)]),
            Some(0.0),
            None,
        );
    }
    for (unit, &status) in (0..).zip(&model.statuses) {
        if let Some(value) = status {
            program.fix(unit, value);
        }
    }
    program
}
