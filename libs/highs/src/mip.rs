//! A MIP solve that runs in steps.
//!
//! HiGHS cannot return and resume, so it runs on a thread of its own and waits inside its
//! interrupt callback whenever it is not the agent's turn. The two threads never run at once.
//! HiGHS does not call back during the root LP, a presolve or a sub-MIP, so a step can be long;
//! the run's deadline does not wait for it.

mod exclusion;

use std::ffi::{c_char, c_int, c_void};
use std::sync::mpsc::{Receiver, Sender, channel};

use highs_sys::*;

use crate::Row;
use crate::handle::{Handle, check};

const ITERATIONS_PER_STEP: i64 = 200;
/// A hand-over between threads costs more than the work between two callbacks, so a step takes many.
const CALLBACKS_PER_STEP: u32 = 100;
/// HiGHS recurses deeply, and only the pages that it touches are real.
const STACK: usize = 64 << 20;
/// Costs up to this many steps are far enough inside double precision for HiGHS's tolerances.
const MOST_STEPS: f64 = 1e9;

/// HiGHS's default: by this much for each variable, its bound may be too high.
const DUAL_TOLERANCE: f64 = 1e-7;

/// With costs of no common step, it searches at most this often: once, and again without each near tie that it has found.
const MOST_SEARCHES: usize = 4;
/// With no more rows and entries than these, a sub-MIP takes milliseconds, and LPs guide better than local search does.
const FEW_ROWS: usize = 50;
const FEW_ENTRIES: usize = 20_000;

/// What a solve may ignore.
#[derive(Debug, Clone, Copy)]
pub struct MipLimits {
    /// Only solutions that cost at most this are wanted; may be infinity.
    pub cutoff: f64,
    /// A number of which every cost is a multiple, or zero.
    pub step: f64,
    /// The most nodes to search. A solve with such a limit is a heuristic: it is quicker, and proves nothing.
    pub nodes: Option<usize>,
}

/// Where a solve stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MipStatus {
    /// Call [`Mip::advance`] again.
    Running,
    /// Nothing within the cutoff beats the best solution reported. Under a limit on nodes, that is only likely.
    Complete,
    /// It stopped with no proof, beyond its bound.
    GaveUp,
}

/// The news from one step.
#[derive(Debug, Clone)]
pub struct MipProgress {
    /// Where the solve stands.
    pub status: MipStatus,
    /// The variables at 1 in a new solution, which is the best so far or all but.
    pub solution: Option<Vec<u32>>,
    /// No solution within the cutoff costs less, unless it beats none of those reported.
    pub bound: f64,
    /// The work done, in the units that agents count.
    pub work: usize,
}

/// A minimisation over binary variables. Dropping it interrupts HiGHS.
///
/// ```
/// use ateam_highs::{Mip, MipLimits, MipStatus, Row};
///
/// let either = |(a, b)| Row { entries: vec![(a, 1.0), (b, 1.0)], lower: 1.0, upper: f64::INFINITY };
/// let limits = MipLimits { cutoff: f64::INFINITY, step: 1.0, nodes: None };
/// let mut mip = Mip::new(vec![2.0, 3.0, 4.0], [(0, 1), (1, 2), (0, 2)].map(either).into(), limits);
/// let mut best = None;
/// loop {
///     let progress = mip.advance();
///     best = progress.solution.or(best);
///     if progress.status != MipStatus::Running { break }
/// }
/// assert_eq!(best, Some(vec![0, 1]));
/// ```
pub struct Mip {
    /// Each turn may bring a solution found elsewhere.
    turns: Sender<Option<Vec<u32>>>,
    hint: Option<Vec<u32>>,
    news: Receiver<MipProgress>,
}

/// The solver thread's side.
struct Solve {
    turns: Receiver<Option<Vec<u32>>>,
    hint: Option<Vec<u32>>,
    variables: usize,
    news: Sender<MipProgress>,
    scale: f64,
    /// Whether it runs with presolve, so that its bound is worth nothing.
    is_heuristic: bool,
    /// The scaled costs, if they are whole numbers. Only then does one search prove anything.
    whole_costs: Option<Vec<f64>>,
    has_exclusions: bool,
    work_per_iteration: usize,
    solution: Option<Vec<u32>>,
    iterations: i64,
    callbacks: u32,
}

impl Mip {
    /// Prepares a solve, which starts at the first [`advance`](Self::advance).
    pub fn new(costs: Vec<f64>, rows: Vec<Row>, limits: MipLimits) -> Self {
        Self::within(costs, rows, limits, f64::INFINITY)
    }

    /// Like [`new`](Self::new), for a solve that gives up this many seconds after its start, pauses
    /// included. Nothing else can end a step in which HiGHS does not call back.
    pub fn within(costs: Vec<f64>, rows: Vec<Row>, limits: MipLimits, seconds: f64) -> Self {
        let ((turns, turns_in), (news_out, news)) = (channel(), channel());
        let body = move || {
            let work_per_iteration = 10 * (costs.len() + 10 * rows.len());
            let mut solve = Solve {
                turns: turns_in,
                hint: None,
                variables: costs.len(),
                news: news_out,
                scale: 1.0,
                is_heuristic: limits.nodes.is_some(),
                whole_costs: None,
                has_exclusions: false,
                work_per_iteration,
                solution: None,
                iterations: 0,
                callbacks: 0,
            };
            if solve.wait_for_turn() {
                solve.run(costs, rows, limits, seconds);
            }
        };
        // If the thread cannot start, the channel closes and `advance` gives up. It waits for its first turn, so
        // it cannot end while it is being detached here, which glibc does not survive.
        let _ = std::thread::Builder::new().name("ateam-highs".to_owned()).stack_size(STACK).spawn(body);
        Self { turns, hint: None, news }
    }

    /// Tells HiGHS of a solution found elsewhere, by its variables at 1, so that it can prune more.
    pub fn hint(&mut self, solution: Vec<u32>) {
        self.hint = Some(solution);
    }

    /// Lets HiGHS work until it next pauses.
    pub fn advance(&mut self) -> MipProgress {
        let progress = self.turns.send(self.hint.take()).ok().and_then(|()| self.news.recv().ok());
        progress.unwrap_or(MipProgress { status: MipStatus::GaveUp, solution: None, bound: f64::NEG_INFINITY, work: 0 })
    }
}

fn ones(values: &[f64]) -> Vec<u32> {
    (0..).zip(values).filter(|(_, value)| **value > 0.5).map(|(variable, _)| variable).collect()
}

/// `objective_bound` is in HiGHS's unit of cost.
fn configure(highs: &mut Handle, limits: MipLimits, objective_bound: f64, is_small: bool) {
    highs.set(c"mip_rel_gap", 0.0);
    highs.set(c"mip_abs_gap", 0.0);
    if objective_bound.is_finite() {
        highs.set(c"objective_bound", objective_bound);
        // With a good cutoff the team is the better heuristic, and sub-MIPs cannot be paused.
        highs.set(c"mip_heuristic_run_rins", is_small);
        highs.set(c"mip_heuristic_run_rens", is_small);
        highs.set(c"mip_heuristic_run_root_reduced_cost", is_small);
        highs.set(c"mip_heuristic_run_feasibility_jump", false);
    }
    if let Some(nodes) = limits.nodes {
        highs.set(c"mip_max_nodes", nodes);
        highs.set(c"mip_allow_restart", false);
        highs.set(c"mip_pscost_minreliable", 0_usize);
    } else {
        // The presolve of HiGHS 1.16.0 can lose every optimum. The faults lie in the implied bounds and the clique
        // table that all its rules share, so no proof may use any of them. The second option keeps it from the LPs.
        highs.set(c"presolve", c"off");
        highs.set(c"mip_root_presolve_only", true);
    }
}

impl Solve {
    fn run(&mut self, mut costs: Vec<f64>, mut rows: Vec<Row>, limits: MipLimits, seconds: f64) {
        let largest = costs.iter().fold(1e-100, |largest, cost| cost.abs().max(largest));
        let whole = limits.step > 0.0 && largest / limits.step <= MOST_STEPS;
        let scale = if whole { 1.0 / limits.step } else { 1e6 / largest };
        let scaled = |costs: &[f64]| -> Vec<f64> {
            costs.iter().map(|cost| if whole { (cost * scale).round() } else { cost * scale }).collect()
        };
        (self.scale, self.whole_costs) = (scale, whole.then(|| scaled(&costs)));
        let entries: usize = rows.iter().map(|row| row.entries.len()).sum();
        let is_small = !self.is_heuristic && rows.len() <= FEW_ROWS && entries <= FEW_ENTRIES;
        let mut cutoff = limits.cutoff * scale;
        // The least that a solution can cost which is shut out, and may be cheaper than those that were found.
        let mut doubt = f64::INFINITY;
        let may_repeat = !whole && !self.is_heuristic;
        for _ in 0..MOST_SEARCHES {
            let own_costs = scaled(&costs);
            let mut highs = Handle::new(&own_costs);
            highs.add_rows(&rows);
            // Room for HiGHS's tolerances, so that a solution right at the cutoff is not lost.
            let room = if may_repeat { 2.0 * self.allowance(cutoff) } else { 0.01 };
            if !may_repeat {
                rows = Vec::new();
            }
            configure(&mut highs, limits, cutoff + room, is_small);
            highs.set(c"time_limit", seconds);
            let finished = self.search(&mut highs, costs.len());
            let iterations = highs.whole_info(c"simplex_iteration_count").into();
            let values =
                (highs.whole_info(c"primal_solution_status") == SOLUTION_STATUS_FEASIBLE).then(|| highs.solution().0);
            let found = values.as_ref().map(|values| ones(&values[..self.variables]));
            self.solution = found.clone().or(self.solution.take());
            // HiGHS has pruned by its own reckoning of that solution, with variables that are only nearly whole.
            let pruned_from =
                values.map(|values| own_costs.iter().zip(values).map(|(cost, value)| cost * value).sum::<f64>());
            let is_clear = pruned_from.is_none_or(|objective| objective > cutoff + 0.5 * room);
            // A search with a node limit is a heuristic, whose caller asks only whether it got through.
            let is_complete = finished && (self.whole_costs.is_some() || self.is_heuristic || may_repeat && is_clear);
            let Some(found) = found.filter(|_| finished && may_repeat && !is_complete) else {
                let is_exact = is_complete && doubt == f64::INFINITY;
                let status = if is_exact { MipStatus::Complete } else { MipStatus::GaveUp };
                return self.report(status, if is_complete { doubt } else { f64::NEG_INFINITY }, iterations);
            };
            self.report(
                MipStatus::Running,
                self.believed(pruned_from.map(|objective| objective.min(cutoff))),
                iterations,
            );
            if !self.wait_for_turn() {
                return;
            }
            let cheapest = exclusion::exclude(&mut costs, &mut rows, &found);
            let sorted = |ones: &[u32]| {
                let mut terms: Vec<f64> =
                    ones.iter().map(|&one| costs[one as usize]).filter(|&cost| cost != 0.0).collect();
                terms.sort_by(f64::total_cmp);
                terms
            };
            let (own, least) = (sorted(&found), sorted(&cheapest));
            cutoff = cutoff.min(scale * own.iter().sum::<f64>());
            if least != own {
                let rounding = f64::EPSILON * least.len() as f64 * least.iter().map(|cost| cost.abs()).sum::<f64>();
                doubt = doubt.min(least.iter().sum::<f64>() - rounding);
            }
            (self.has_exclusions, self.iterations) = (true, 0);
        }
        self.report(MipStatus::GaveUp, f64::NEG_INFINITY, 0);
    }

    /// Returns whether HiGHS got through.
    fn search(&mut self, highs: &mut Handle, variables: usize) -> bool {
        let integrality = vec![VAR_TYPE_INTEGER; variables];
        // SAFETY: `integrality` has one entry for each column. `self` outlives `highs`, and is
        // touched only by the callback until HiGHS returns.
        unsafe {
            check(Highs_changeColsIntegralityByRange(
                highs.pointer,
                0,
                variables as HighsInt - 1,
                integrality.as_ptr(),
            ));
            check(Highs_setCallback(highs.pointer, Some(callback), std::ptr::from_mut(self).cast()));
            check(Highs_startCallback(highs.pointer, kHighsCallbackMipImprovingSolution));
            check(Highs_startCallback(highs.pointer, kHighsCallbackMipInterrupt));
            check(Highs_startCallback(highs.pointer, kHighsCallbackCallbackMipUserSolution));
        }
        matches!(highs.run(), MODEL_STATUS_OPTIMAL | MODEL_STATUS_INFEASIBLE | MODEL_STATUS_OBJECTIVE_BOUND)
    }

    /// By how much a bound of HiGHS may be too high: each variable's reduced cost may be off by its dual tolerance.
    fn allowance(&self, bound: f64) -> f64 {
        1e-3 + DUAL_TOLERANCE * (bound.abs() + self.variables as f64)
    }

    /// What a bound of HiGHS proves, in the caller's unit. That of a later search does not hold for what it shuts out.
    fn believed(&self, bound: Option<f64>) -> f64 {
        let bound = bound.filter(|bound| bound.is_finite() && !self.is_heuristic && !self.has_exclusions);
        bound.map_or(f64::NEG_INFINITY, |bound| (bound - self.allowance(bound)) / self.scale)
    }

    fn report(&mut self, status: MipStatus, bound: f64, iterations: i64) {
        let work = (20 + (iterations - self.iterations).max(0) as usize) * self.work_per_iteration;
        (self.iterations, self.callbacks) = (iterations, 0);
        let _ = self.news.send(MipProgress { status, solution: self.solution.take(), bound, work });
    }

    /// Pauses if a step's work is done. Returns whether to go on.
    fn offer_pause(&mut self, data: &HighsCallbackDataOut) -> bool {
        self.callbacks += 1;
        let iterations = data.mip_total_lp_iterations;
        if self.solution.is_none()
            && self.callbacks < CALLBACKS_PER_STEP
            && iterations < self.iterations + ITERATIONS_PER_STEP
        {
            return true;
        }
        self.report(MipStatus::Running, self.believed(Some(data.mip_dual_bound)), iterations);
        self.wait_for_turn()
    }

    /// Returns false once the agent has gone.
    fn wait_for_turn(&mut self) -> bool {
        self.turns.recv().map(|hint| self.hint = hint.or(self.hint.take())).is_ok()
    }

    fn take_improvement(&mut self, values: &[f64]) {
        // A variable within the tolerance of 0 or 1 can hide whole steps of a large cost. HiGHS
        // then prunes by an objective that no solution has, and its proof is void.
        let hidden = |costs: &mut Vec<f64>| {
            let error: f64 = costs.iter().zip(values).map(|(cost, value)| cost * (value.round() - value)).sum();
            error > 0.25
        };
        self.whole_costs.take_if(hidden);
        self.solution = Some(ones(&values[..self.variables]));
    }

    fn take_hint(&mut self) -> Option<Vec<f64>> {
        let hint = self.hint.take().filter(|_| !self.has_exclusions)?;
        let mut values = vec![0.0; self.variables];
        for variable in hint {
            *values.get_mut(variable as usize)? = 1.0;
        }
        Some(values)
    }
}

unsafe extern "C" fn callback(
    kind: c_int,
    _: *const c_char,
    data: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    solve: *mut c_void,
) {
    // SAFETY: HiGHS passes back the pointer that `run` gave it, on the same thread, with data
    // that is valid for this call; a solution has `mip_solution_size` entries.
    unsafe {
        let solve = &mut *solve.cast::<Solve>();
        let data = &*data;
        if kind == kHighsCallbackMipImprovingSolution && !data.mip_solution.is_null() {
            solve.take_improvement(std::slice::from_raw_parts(data.mip_solution, data.mip_solution_size as usize));
        } else if kind == kHighsCallbackMipInterrupt && !solve.offer_pause(data) {
            (*reply).user_interrupt = 1;
        } else if kind == kHighsCallbackCallbackMipUserSolution
            && let Some(values) = solve.take_hint()
        {
            let status = Highs_setCallbackSolution(reply, values.len() as HighsInt, values.as_ptr());
            // HiGHS 1.16.0 copies this flag back over the one that the call has just set.
            (*reply).user_has_solution = c_int::from(status == STATUS_OK);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With no nodes and no heuristics, HiGHS cannot find the one solution of these equations itself.
    #[test]
    fn a_hint_arrives() {
        let planted: Vec<u32> = (0..40).filter(|variable| variable % 3 == 0).collect();
        let equation = |row: u32| {
            let coefficient = |variable: u32| f64::from((variable + 1).pow(2) * (row + 3).pow(3) % 997 + 1);
            let total = planted.iter().copied().map(coefficient).sum();
            Row {
                entries: (0..40).map(|variable| (variable, coefficient(variable))).collect(),
                lower: total,
                upper: total,
            }
        };
        let solve = |hint: Option<Vec<u32>>| {
            let limits = MipLimits { cutoff: 1e3, step: 1.0, nodes: Some(1) };
            let mut mip = Mip::new(vec![1.0; 40], (0..5).map(equation).collect(), limits);
            mip.hint = hint;
            let mut found = None;
            loop {
                let progress = mip.advance();
                found = progress.solution.or(found);
                if progress.status != MipStatus::Running {
                    return found;
                }
            }
        };
        assert_eq!((solve(None), solve(Some(planted.clone()))), (None, Some(planted.clone())));
    }
}
