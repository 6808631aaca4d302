//! Branch-and-bound with Lagrangian bounds, after Etcheberry and Beasley.
//!
//! Each node has its own compacted subproblem, so nodes get cheaper as fixing bites. Everything that
//! prunes, fixes or bounds is in this module. A [`Subproblem`] only narrows, prices and picks a
//! variable. If it is [`Exact`] too, it has the agent [`BranchAndBound`], with checkpoints and workers.

mod agent;
mod branch;
pub mod lending;
mod outline;
mod proof;
mod searcher;

pub use agent::{BranchAndBound, Exact, Root};
pub use branch::{Branch, plant};
pub use outline::{Outline, Rebuild};
pub use proof::{SavedTree, Tree};
pub use searcher::Searcher;

use crate::ascent::{Ascent, Oracle};
use crate::{Fixing, Pricing, SafeSum};

/// Which node a searcher takes next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Strategy {
    /// The newest, which takes the least memory.
    DepthFirst,
    /// The one of least bound, which lifts the tree's bound soonest.
    BestFirst,
    /// Likewise, but it goes straight on with a child, so as to reach solutions.
    Plunging,
}

/// What is left of a model at one node.
///
/// A host checks a worker by doing the same. So [`narrow`](Self::narrow) and [`price`](Self::price) must depend on
/// nothing but the subproblem and their arguments.
pub trait Subproblem: Sized {
    /// Solves its relaxation.
    type Oracle: Oracle;

    /// It must suit the [order](crate::Order) of the frontier.
    const STRATEGY: Strategy;

    /// Where costs have a finer step than this share of the cutoff, the ascent aims as if they had not.
    const LEAST_OVERSHOOT: f64 = 0.0;

    /// What its oracle works on.
    fn problem(&self) -> &<Self::Oracle as Oracle>::Problem;

    /// How many entries it holds.
    fn size(&self) -> usize;

    /// The model's variables that it has, in rising order.
    fn variables(&self) -> &[u32];

    /// The model's rows that it has, in rising order.
    fn rows(&self) -> Vec<u32>;

    /// How many of its first rows are equalities. The multipliers of the others must not be negative.
    fn equalities(&self) -> usize {
        0
    }

    /// The model's variables that were fixed at 1 on the way here.
    fn ones(&self) -> &[u32];

    /// The cost of what was fixed on the way here, unless its oracle and its pricing count that.
    fn fixed_cost(&self) -> SafeSum {
        SafeSum::ZERO
    }

    /// A cost that none of its solutions exceeds, if that is of use.
    fn ceiling(&self) -> Option<SafeSum>;

    /// What some fixings leave, with at least one of its optima. `multipliers` are this one's.
    fn narrow(&self, fixings: &[Fixing], multipliers: &[f64], is_root: bool) -> (Narrowed<Self>, usize);

    /// What some multipliers prove, fixed cost apart, with a reduced cost for each of its variables.
    fn price(&self, multipliers: &[f64]) -> Pricing;

    /// The work of ending a node whose last iteration took `iteration`, early or after all of them.
    fn closing_work(&self, iteration: usize, _is_early: bool) -> usize {
        2 * iteration
    }

    /// How much it would gain by branching on a variable.
    fn merit(&self, ascent: &Ascent<Self::Oracle>, variable: u32) -> f64;
}

/// What fixing leaves of a subproblem.
#[expect(clippy::large_enum_variant, reason = "one exists at a time, and most are open")]
pub enum Narrowed<S: Subproblem> {
    /// No solution.
    Infeasible,
    /// One solution: its cost, and its variables at 1 in the root's outer numbering.
    Solved(SafeSum, Vec<u32>),
    /// A subproblem, with an ascent and the number of iterations that it is to get.
    Open(S, Ascent<S::Oracle>, usize),
}
