//! Branch-and-bound with Lagrangian bounds, after Etcheberry and Beasley.
//!
//! Each node has its own compacted subproblem, so nodes get cheaper as fixing bites. Everything that
//! prunes, fixes or bounds is in this module. A [`Subproblem`] only narrows, ascends and picks a variable.

mod branch;
pub mod lending;
mod outline;
mod proof;
mod searcher;

pub use branch::{Branch, plant};
pub use outline::{Outline, Rebuild};
pub use proof::{SavedTree, Tree};
pub use searcher::Searcher;

use crate::{Fixing, Pricing, SafeSum};

/// What is left of a model at one node.
pub trait Subproblem: Sized {
    /// The search for its best multipliers.
    type Ascent;

    /// Where costs have a finer step than this share of the cutoff, the ascent aims as if they had not.
    const LEAST_OVERSHOOT: f64;

    /// Whether a searcher goes straight on with a child, as a best-first tree needs to reach solutions.
    const PLUNGES: bool;

    /// How many entries it holds.
    fn size(&self) -> usize;

    /// The model's variables that it has, in rising order.
    fn variables(&self) -> &[u32];

    /// The model's rows that it has, in rising order.
    fn rows(&self) -> &[u32];

    /// How many of its first rows are equalities. The multipliers of the others must not be negative.
    fn equalities(&self) -> usize;

    /// The model's variables that were fixed at 1 on the way here.
    fn ones(&self) -> &[u32];

    /// The cost of what was fixed on the way here.
    fn fixed_cost(&self) -> SafeSum;

    /// A cost that none of its solutions exceeds, if that is of use.
    fn ceiling(&self) -> Option<SafeSum>;

    /// What some fixings leave, with at least one of its optima. `multipliers` are this one's.
    fn narrow(&self, fixings: &[Fixing], multipliers: &[f64], is_root: bool) -> (Narrowed<Self>, usize);

    /// One step toward `target`. Returns the work done.
    fn iterate(&self, ascent: &mut Self::Ascent, target: f64) -> usize;

    /// The best multipliers so far, and their bound as a plain float sum.
    fn best(ascent: &Self::Ascent) -> (&[f64], f64);

    /// What some multipliers prove, fixed cost apart.
    fn price(&self, multipliers: &[f64]) -> Pricing;

    /// The work of ending a node whose last iteration took `iteration`, early or after all of them.
    fn closing_work(&self, iteration: usize, is_early: bool) -> usize;

    /// The variable to branch on, among those that are open.
    fn choose(&self, ascent: &Self::Ascent, open: impl Iterator<Item = u32>) -> Option<u32>;
}

/// What fixing leaves of a subproblem.
pub enum Narrowed<S: Subproblem> {
    /// No solution.
    Infeasible,
    /// One solution: its cost, and its variables at 1 in the root's outer numbering.
    Solved(SafeSum, Vec<u32>),
    /// A subproblem, with an ascent and the number of iterations that it is to get.
    Open(S, S::Ascent, usize),
}
