//! An incremental SAT solver that stops when its allowance is used up.

use std::cell::Cell;

pub(super) use batsat::Lit;
use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, SolverOpts, Var, lbool};

use super::log::Log;

/// The solver resets its limit on learnt clauses at each call, so short calls need a floor.
const LEAST_LEARNT_CLAUSES: i32 = 10_000;
/// Each call has other assumptions, so old conflicts are forgotten sooner than the usual 0.95 would.
const ACTIVITY_DECAY: f64 = 0.85;
/// The work of a propagated literal, and of a conflict's analysis, by timing against other kernels.
const PROPAGATION_WORK: u64 = 60;
const CONFLICT_WORK: u64 = 4000;

pub(super) fn positive_literal(variable: u32) -> Lit {
    Lit::new(Var::unsafe_from_idx(variable), true)
}

pub(super) enum Verdict {
    Satisfied,
    /// These assumptions cannot all hold. With none, the clauses themselves cannot.
    Refuted(Vec<Lit>),
    Unknown,
}

/// When a call gives up.
#[derive(Clone, Copy, Default)]
pub(super) struct Allowance {
    pub conflicts: u64,
    /// Decisions in a row without a conflict, beyond the assumptions.
    pub calm: u64,
}

#[derive(Default)]
struct Watchdog {
    allowance: Allowance,
    conflicts: u64,
    calm: Cell<u64>,
    log: Option<Log>,
}

impl Callbacks for Watchdog {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt {
            self.conflicts += 1;
            self.calm.set(0);
            if let Some(log) = &mut self.log {
                log.learn(clause);
            }
        }
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        if let Some(log) = &mut self.log {
            log.unlearn(clause);
        }
    }

    /// The solver asks before each decision.
    fn stop(&self) -> bool {
        self.calm.set(self.calm.get() + 1);
        self.conflicts > self.allowance.conflicts || self.calm.get() > self.allowance.calm
    }
}

pub(super) struct Sat {
    solver: Solver<Watchdog>,
    clause: Vec<Lit>,
}

impl Sat {
    /// With a log, each clause that is [added](Self::add) must be in the proof already.
    pub fn new(log: Option<Log>) -> Self {
        let options =
            SolverOpts { min_learnts_lim: LEAST_LEARNT_CLAUSES, var_decay: ACTIVITY_DECAY, ..SolverOpts::default() };
        Self { solver: Solver::new(options, Watchdog { log, ..Watchdog::default() }), clause: Vec::new() }
    }

    pub fn log(&self) -> Option<&Log> {
        self.solver.cb().log.as_ref()
    }

    pub fn variable_count(&self) -> u32 {
        self.solver.num_vars()
    }

    pub fn variable(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    pub fn solve(&mut self, assumptions: &[Lit], allowance: Allowance) -> Verdict {
        let calm = allowance.calm.saturating_add(assumptions.len() as u64);
        let log = self.solver.cb_mut().log.take();
        *self.solver.cb_mut() = Watchdog { allowance: Allowance { calm, ..allowance }, log, ..Watchdog::default() };
        let answer = self.solver.solve_limited(assumptions);
        let core = (answer == lbool::FALSE).then(|| self.solver.unsat_core().to_vec());
        if let Some(mut log) = self.solver.cb_mut().log.take() {
            log.end_call(self.solver.proved_at_lvl_0(), core.as_deref());
            self.solver.cb_mut().log = Some(log);
        }
        match core {
            Some(core) => Verdict::Refuted(core.into_iter().map(|negated| !negated).collect()),
            None if answer == lbool::TRUE => Verdict::Satisfied,
            None => Verdict::Unknown,
        }
    }

    /// A literal's value in the assignment that the last call found.
    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// All the work so far.
    pub fn work(&self) -> usize {
        (PROPAGATION_WORK * self.solver.num_propagations() + CONFLICT_WORK * self.solver.num_conflicts()) as usize
    }
}
