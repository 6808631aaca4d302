//! A MIP solve that runs in steps.
//!
//! HiGHS cannot return and resume, so it runs on a thread of its own and waits inside its
//! interrupt callback whenever it is not the agent's turn. The two threads never run at once.
//! HiGHS does not call back during the root LP, a presolve or a sub-MIP, so a step can be long;
//! the run's deadline does not wait for it.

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
    /// It stopped with no proof.
    GaveUp,
}

/// The news from one step.
#[derive(Debug, Clone)]
pub struct MipProgress {
    /// Where the solve stands.
    pub status: MipStatus,
    /// The variables at 1 in a new best solution.
    pub solution: Option<Vec<u32>>,
    /// No solution within the cutoff costs less.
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
    /// The scaled costs, if they are whole numbers. Only then is HiGHS believed.
    whole_costs: Option<Vec<f64>>,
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

fn configure(highs: &mut Handle, limits: MipLimits, scale: f64) {
    highs.set(c"mip_rel_gap", 0.0);
    highs.set(c"mip_abs_gap", 0.0);
    if limits.cutoff.is_finite() {
        // Room for HiGHS's tolerances, so that a solution right at the cutoff is not lost.
        highs.set(c"objective_bound", limits.cutoff * scale + 0.01);
        // With a good cutoff the team is the better heuristic, and sub-MIPs cannot be paused.
        highs.set(c"mip_heuristic_run_rins", false);
        highs.set(c"mip_heuristic_run_rens", false);
        highs.set(c"mip_heuristic_run_root_reduced_cost", false);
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
    fn run(&mut self, costs: Vec<f64>, rows: Vec<Row>, limits: MipLimits, seconds: f64) {
        let largest = costs.iter().fold(1e-100, |largest, cost| cost.abs().max(largest));
        let whole = limits.step > 0.0 && largest / limits.step <= MOST_STEPS;
        self.scale = if whole { 1.0 / limits.step } else { 1e6 / largest };
        let scaled: Vec<f64> =
            costs.iter().map(|cost| if whole { (cost * self.scale).round() } else { cost * self.scale }).collect();

        let mut highs = Handle::new(&scaled);
        highs.add_rows(&rows);
        drop(rows);
        self.whole_costs = whole.then_some(scaled);
        configure(&mut highs, limits, self.scale);
        highs.set(c"time_limit", seconds);
        let integrality = vec![VAR_TYPE_INTEGER; costs.len()];
        // SAFETY: `integrality` has one entry for each column. `self` outlives `highs`, and is
        // touched only by the callback until HiGHS returns.
        unsafe {
            check(Highs_changeColsIntegralityByRange(
                highs.pointer,
                0,
                costs.len() as HighsInt - 1,
                integrality.as_ptr(),
            ));
            check(Highs_setCallback(highs.pointer, Some(callback), std::ptr::from_mut(self).cast()));
            check(Highs_startCallback(highs.pointer, kHighsCallbackMipImprovingSolution));
            check(Highs_startCallback(highs.pointer, kHighsCallbackMipInterrupt));
            check(Highs_startCallback(highs.pointer, kHighsCallbackCallbackMipUserSolution));
        }

        let finished =
            matches!(highs.run(), MODEL_STATUS_OPTIMAL | MODEL_STATUS_INFEASIBLE | MODEL_STATUS_OBJECTIVE_BOUND);
        if highs.whole_info(c"primal_solution_status") == SOLUTION_STATUS_FEASIBLE {
            self.solution = Some(ones(&highs.solution().0));
        }
        // Where an improvement could drown in the tolerances, finishing proves nothing.
        // A search with a node limit is a heuristic, whose caller asks only whether it got through.
        let is_believed = self.whole_costs.is_some() || self.is_heuristic;
        let status = if finished && is_believed { MipStatus::Complete } else { MipStatus::GaveUp };
        self.report(status, f64::NEG_INFINITY, highs.whole_info(c"simplex_iteration_count").into());
    }

    fn report(&mut self, status: MipStatus, bound: f64, iterations: i64) {
        let work = (20 + (iterations - self.iterations).max(0) as usize) * self.work_per_iteration;
        // Each variable's reduced cost may be off by HiGHS's dual tolerance.
        let allowance = 1e-3 + DUAL_TOLERANCE * (bound.abs() + self.variables as f64);
        let bound = (bound - allowance) / self.scale;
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
        let bound = Some(data.mip_dual_bound).filter(|bound| bound.is_finite() && !self.is_heuristic);
        self.report(MipStatus::Running, bound.unwrap_or(f64::NEG_INFINITY), iterations);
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
        self.solution = Some(ones(values));
    }

    fn take_hint(&mut self) -> Option<Vec<f64>> {
        let hint = self.hint.take()?;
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
