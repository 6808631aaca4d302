//! The same search on the user's own formula, with every step in a proof.

use std::sync::Arc;

use ateam::{Context, Proof, Step};
use ateam_cover_model::CoverModel;

use super::forecast::{Forecast, Mark};
use super::suits;
use crate::agents::prove::kernels::logged_presolve::Reduced;
use crate::agents::prove::kernels::max_sat::{Log, MaxSat, Progress};

/// A bound is a sum over all cores and penalties. So a better one waits for this much work for each of
/// that sum's bytes, unless it ends the proof.
const WORK_PER_BYTE: usize = 1000;

pub(super) struct Certified {
    proof: Arc<Proof>,
    reduced: Reduced,
    search: MaxSat,
    /// What the fixed variables cost, and the constraint that says so.
    fixed: (i64, u64),
    /// The last bound in the proof, and its constraint.
    logged: Option<(u64, u64)>,
    /// The work after which a better one is due.
    due: usize,
    forecast: Forecast,
}

impl Certified {
    /// `None` unless the formula is a cover that suits the search.
    pub fn begin(proof: Arc<Proof>, cx: &mut Context<CoverModel>) -> Option<Self> {
        let reduced = Reduced::of(&proof).filter(|reduced| suits(&reduced.part.matrix))?;
        cx.spend(reduced.work);
        let matrix = &reduced.part.matrix;
        let weights: Vec<u64> = matrix.costs().iter().map(|&cost| cost as u64).collect();
        let search = MaxSat::new(matrix, &weights, Some(Log::new(proof.clone(), reduced.part.columns.clone())));
        let fixed = (reduced.fixed_cost(proof.formula()), reduced.log_fixed_cost(&proof));
        Some(Self { proof, reduced, search, fixed, logged: None, due: 0, forecast: Forecast::default() })
    }

    pub fn step(&mut self, cx: &mut Context<CoverModel>) -> Step {
        loop {
            let before = self.search.work();
            let is_short = self.search.bound < self.incumbent();
            if is_short
                && let Progress::Found(cover) | Progress::Optimal(cover) =
                    self.search.advance(self.incumbent() - 1, cx.rng())
            {
                self.proof.improve(&self.reduced.ones(&cover));
            }
            self.log_bound_if_due();
            if self.proof.is_finished() {
                return cx.leave("the proof is finished");
            } else if !cx.spend(100 + self.search.work() - before) {
                break;
            }
        }
        let formula = self.proof.formula();
        let team_bound = self.weight((cx.bound() * formula.scale - formula.constant as f64) as i64);
        let now = Mark { work: self.search.work(), bound: self.search.bound };
        self.forecast.tell(cx, now, self.incumbent(), team_bound);
        Step::Continue
    }

    /// What the free variables weigh in a solution of this value.
    fn weight(&self, value: i64) -> u64 {
        value.saturating_sub(self.fixed.0).max(0) as u64
    }

    fn incumbent(&self) -> u64 {
        self.weight(self.proof.best_value().unwrap_or(i64::MAX))
    }

    fn log_bound_if_due(&mut self) {
        let (bound, work) = (self.search.bound, self.search.work());
        if self.logged.is_some_and(|(logged, _)| logged == bound) || work < self.due && bound < self.incumbent() {
            return;
        }
        let steps = self.search.bound_steps().expect("this search has a log");
        let id = self.proof.derive(format_args!("pol {}{steps}", self.fixed.1));
        let value = self.fixed.0 + bound as i64;
        if let Some((_, earlier)) = self.logged.replace((bound, id)) {
            self.proof.forget(&[earlier]);
        }
        self.proof.raise_bound(value, id);
        self.due = work + WORK_PER_BYTE * steps.len();
    }
}
