//! A solve of any linear model that runs in steps.
//!
//! HiGHS cannot return and resume, so it runs on a thread of its own and waits inside its
//! interrupt callback whenever it is not the agent's turn. The two threads never run at once.
//! HiGHS does not call back during the root LP, a presolve or a sub-MIP, so a step can be long;
//! the run's deadline does not wait for it.

mod cuts;

use std::ffi::{c_char, c_int, c_void};
use std::sync::mpsc::{Receiver, Sender, channel};

use highs_sys::*;

use crate::gate::outside;
use crate::handle::{Handle, check};
use crate::{Column, Row};

const ITERATIONS_PER_STEP: i64 = 200;
/// A hand-over between threads costs more than the work between two callbacks, so a step takes many.
const CALLBACKS_PER_STEP: u32 = 100;
/// HiGHS recurses deeply, and only the pages that it touches are real.
const STACK: usize = 64 << 20;

/// How a [`Search`] is to go about its work.
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// Only solutions that cost at most this are wanted; may be infinity.
    pub cutoff: f64,
    /// The most nodes to search. A search with such a limit is a heuristic: it uses presolve, and proves nothing.
    pub nodes: Option<usize>,
    /// It gives up this long after its start, pauses included. Nothing else can end a step without a callback.
    pub seconds: f64,
    /// Whether HiGHS solves neighbourhoods of its own, in which it cannot be paused.
    pub has_sub_mips: bool,
}

/// Where a solve stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MipStatus {
    /// Call `advance` again.
    Running,
    /// Nothing within the cutoff beats the best solution reported. Under a limit on nodes, that is only likely.
    Complete,
    /// It stopped with no proof, beyond its bound.
    GaveUp,
}

/// The news from one step, as HiGHS has it: within its tolerances, and unchecked.
#[derive(Debug, Clone)]
pub struct Progress {
    /// Where the solve stands.
    pub status: MipStatus,
    /// A new best solution. The last step repeats the best.
    pub values: Option<Vec<f64>>,
    /// The bound of a search that is still running, or minus infinity.
    pub bound: f64,
    /// Once a model with no whole variables is solved: whether each variable, and then each row, is basic.
    pub basis: Option<Vec<bool>>,
    /// Once the root of a search with no limit on nodes is done: the cuts in its LP. They keep every solution that
    /// beats the best one so far.
    pub cuts: Option<Vec<Row>>,
    /// The work done, in the units that agents count.
    pub work: usize,
}

/// A minimisation. Dropping it interrupts HiGHS.
///
/// A model with no whole variables is solved with presolve, so its caller must check what it claims.
pub struct Search {
    /// Each turn may bring a solution found elsewhere.
    turns: Sender<Option<Vec<f64>>>,
    hint: Option<Vec<f64>>,
    news: Receiver<Progress>,
}

/// The solver thread's side.
struct Solve {
    turns: Receiver<Option<Vec<f64>>>,
    hint: Option<Vec<f64>>,
    news: Sender<Progress>,
    work_per_iteration: usize,
    values: Option<Vec<f64>>,
    /// Those of the variables in HiGHS's cuts, if they are known.
    units: Option<Vec<f64>>,
    cuts: Option<Vec<Row>>,
    iterations: i64,
    callbacks: u32,
}

impl Search {
    /// Prepares a solve, which starts at the first [`advance`](Self::advance).
    pub fn new(columns: Vec<Column>, rows: Vec<Row>, settings: Settings) -> Self {
        let ((turns, turns_in), (news_out, news)) = (channel(), channel());
        let body = move || {
            let mut solve = Solve {
                turns: turns_in,
                hint: None,
                news: news_out,
                work_per_iteration: 10 * (columns.len() + 10 * rows.len()),
                values: None,
                // After presolve, cuts would be in other variables.
                units: cuts::units(&columns, &rows).filter(|_| settings.nodes.is_none()),
                cuts: None,
                iterations: 0,
                callbacks: 0,
            };
            if solve.wait_for_turn() {
                solve.run(&columns, rows, settings);
            }
        };
        // If the thread cannot start, the channel closes and `advance` gives up. It waits for its first turn, so
        // it cannot end while it is being detached here, which glibc does not survive.
        let _ = std::thread::Builder::new().name("ateam-highs".to_owned()).stack_size(STACK).spawn(body);
        Self { turns, hint: None, news }
    }

    /// Tells HiGHS of a solution found elsewhere, so that it can prune more.
    pub fn hint(&mut self, values: Vec<f64>) {
        self.hint = Some(values);
    }

    /// Lets HiGHS work until it next pauses.
    pub fn advance(&mut self) -> Progress {
        let progress = self.turns.send(self.hint.take()).ok().and_then(|()| self.news.recv().ok());
        let bound = f64::NEG_INFINITY;
        progress.unwrap_or(Progress {
            status: MipStatus::GaveUp,
            values: None,
            bound,
            basis: None,
            cuts: None,
            work: 0,
        })
    }
}

fn configure(highs: &mut Handle, settings: Settings) {
    highs.set(c"mip_rel_gap", 0.0);
    highs.set(c"mip_abs_gap", 0.0);
    highs.set(c"mip_heuristic_run_rins", settings.has_sub_mips);
    highs.set(c"mip_heuristic_run_rens", settings.has_sub_mips);
    highs.set(c"mip_heuristic_run_root_reduced_cost", settings.has_sub_mips);
    if settings.cutoff.is_finite() {
        highs.set(c"objective_bound", settings.cutoff);
        highs.set(c"mip_heuristic_run_feasibility_jump", false);
    }
    if let Some(nodes) = settings.nodes {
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
    fn run(&mut self, columns: &[Column], rows: Vec<Row>, settings: Settings) {
        let mut highs = Handle::new(columns);
        highs.add_rows(&rows);
        drop(rows);
        highs.set(c"time_limit", settings.seconds);
        let is_lp = columns.iter().all(|column| !column.is_integer);
        let callbacks: &[c_int] = if is_lp {
            &[kHighsCallbackSimplexInterrupt]
        } else {
            configure(&mut highs, settings);
            &[
                kHighsCallbackMipImprovingSolution,
                kHighsCallbackMipInterrupt,
                kHighsCallbackMipGetCutPool,
                kHighsCallbackCallbackMipUserSolution,
            ]
        };
        // SAFETY: `self` outlives `highs`, and is touched only by the callback until HiGHS returns.
        unsafe {
            check(Highs_setCallback(highs.pointer, Some(callback), std::ptr::from_mut(self).cast()));
            for &kind in callbacks {
                check(Highs_startCallback(highs.pointer, kind));
            }
        }
        let ending = highs.run();
        if highs.whole_info(c"primal_solution_status") == SOLUTION_STATUS_FEASIBLE {
            self.values = Some(highs.solution().0);
        }
        let is_complete =
            matches!(ending, MODEL_STATUS_OPTIMAL | MODEL_STATUS_INFEASIBLE | MODEL_STATUS_OBJECTIVE_BOUND);
        let status = if is_complete { MipStatus::Complete } else { MipStatus::GaveUp };
        let basis = (is_lp && ending == MODEL_STATUS_OPTIMAL).then(|| highs.basis()).flatten();
        self.report(status, f64::NEG_INFINITY, basis, highs.whole_info(c"simplex_iteration_count").into());
    }

    fn report(&mut self, status: MipStatus, bound: f64, basis: Option<Vec<bool>>, iterations: i64) {
        let work = (20 + (iterations - self.iterations).max(0) as usize) * self.work_per_iteration;
        (self.iterations, self.callbacks) = (iterations, 0);
        let _ =
            self.news.send(Progress { status, values: self.values.take(), bound, basis, cuts: self.cuts.take(), work });
    }

    /// Pauses if a step's work is done. Returns whether to go on.
    fn offer_pause(&mut self, iterations: i64, bound: f64) -> bool {
        self.callbacks += 1;
        if self.values.is_none()
            && self.cuts.is_none()
            && self.callbacks < CALLBACKS_PER_STEP
            && iterations < self.iterations + ITERATIONS_PER_STEP
        {
            return true;
        }
        self.report(MipStatus::Running, if bound.is_finite() { bound } else { f64::NEG_INFINITY }, None, iterations);
        self.wait_for_turn()
    }

    /// Returns false once the agent has gone.
    fn wait_for_turn(&mut self) -> bool {
        self.turns.recv().map(|hint| self.hint = hint.or(self.hint.take())).is_ok()
    }
}

unsafe extern "C" fn callback(
    kind: c_int,
    _: *const c_char,
    data: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    solve: *mut c_void,
) {
    // SAFETY: HiGHS passes back the pointer that `run` gave it, on the same thread and inside the gate,
    // with data that is valid for this call; a solution has `mip_solution_size` entries.
    unsafe {
        let solve = &mut *solve.cast::<Solve>();
        let data = &*data;
        if kind == kHighsCallbackMipImprovingSolution && !data.mip_solution.is_null() {
            solve.values =
                Some(std::slice::from_raw_parts(data.mip_solution, data.mip_solution_size as usize).to_vec());
        } else if kind == kHighsCallbackMipGetCutPool {
            solve.cuts = solve.units.as_ref().map(|units| cuts::of(data, units));
        } else if kind == kHighsCallbackMipInterrupt {
            (*reply).user_interrupt =
                c_int::from(!outside(|| solve.offer_pause(data.mip_total_lp_iterations, data.mip_dual_bound)));
        } else if kind == kHighsCallbackSimplexInterrupt {
            let iterations = data.simplex_iteration_count.into();
            (*reply).user_interrupt = c_int::from(!outside(|| solve.offer_pause(iterations, f64::NEG_INFINITY)));
        } else if kind == kHighsCallbackCallbackMipUserSolution
            && let Some(values) = solve.hint.take()
        {
            let status = Highs_setCallbackSolution(reply, values.len() as HighsInt, values.as_ptr());
            // HiGHS 1.16.0 copies this flag back over the one that the call has just set.
            (*reply).user_has_solution = c_int::from(status == STATUS_OK);
        }
    }
}
