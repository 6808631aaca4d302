//! What searches are made of, in any family.
//!
//! | To | Use |
//! |---|---|
//! | Add up a bound | [`SafeSum`] |
//! | Hold a matrix, or a set that changes | [`sparse`], [`IndexSet`] |
//! | Raise a Lagrangian bound, and fix variables by it | [`ascent`], [`Pricing`] |
//! | Prove by Lagrangian bounds, with checkpoints and workers | [`tree`] |
//! | Prove by nodes of your own | [`Frontier`] |
//! | Choose and size large neighbourhoods | [`bandit`] |
//! | Say why there is no solution | [`narrow`] |
//! | Guess when a proof will end | [`work_left`], [`Headway`] |
//!
//! Any number of searchers take nodes from one [`Frontier`]. A node that is taken is only lent,
//! as a [`Lease`]: it counts toward the bound until it is settled, and a lease that is dropped,
//! as in a panic, puts it back. So no part of the search space is ever lost. A search whose nodes say
//! what they [decide](Node::deciding) can be [kept](Frontier::kept) in checkpoints.
//!
//! ```
//! use ateam_search::{Frontier, Node, Order};
//!
//! // The least square of a number from 3 to 9, by halving.
//! let frontier = Frontier::new(3..10, Order::DepthFirst);
//! let mut best = f64::INFINITY;
//! while let Some(lease) = frontier.take(best - 1.0) {
//!     let (start, end) = (lease.start, lease.end);
//!     if end - start == 1 {
//!         best = f64::from(start * start);
//!         lease.close();
//!     } else {
//!         let halves = [start..(start + end) / 2, (start + end) / 2..end];
//!         lease.branch(halves.map(|half| Node::new(f64::from(half.start * half.start), half)));
//!     }
//! }
//! assert_eq!((best, frontier.is_exhausted()), (9.0, true));
//! ```

pub mod ascent;
pub mod bandit;
mod frontier;
mod headway;
mod index_set;
mod lease;
mod narrow;
mod pricing;
mod queue;
mod saved;
pub mod sparse;
mod step;
mod sum;
mod trail;
pub mod tree;

pub use frontier::{Frontier, work_left};
pub use headway::Headway;
pub use index_set::IndexSet;
pub use lease::Lease;
pub use narrow::narrow;
pub use pricing::{Fixing, Pricing};
pub use queue::Order;
pub use saved::OpenNodes;
pub use sum::SafeSum;
pub use trail::Decision;
use trail::Trail;

/// A part of the search space.
#[derive(Debug, Clone)]
pub struct Node<T> {
    /// No solution in it costs less.
    bound: f64,
    /// Its guessed share of the whole tree; in a new child, its weight among its siblings.
    share: f64,
    /// The memory that it holds, in the unit of [`Order::BestFirst`].
    size: usize,
    /// In a new child, its own decisions. They go into its trail when it joins the tree.
    decisions: Box<[Decision]>,
    trail: Trail,
    data: T,
}

impl<T> Node<T> {
    /// A node in which no solution costs less than `bound`.
    pub fn new(bound: f64, data: T) -> Self {
        Self { bound, share: 1.0, size: 1, decisions: Box::default(), trail: Trail::default(), data }
    }

    /// Says how it differs from its parent, for [`Frontier::save`]. What merely follows may be left out.
    #[must_use]
    pub fn deciding(self, decisions: impl IntoIterator<Item = Decision>) -> Self {
        Self { decisions: decisions.into_iter().collect(), ..self }
    }

    /// Guesses the size of its subtree against its siblings', for [`Frontier::progress`].
    #[must_use]
    pub fn weighing(self, share: f64) -> Self {
        Self { share, ..self }
    }

    /// Says how much memory it holds.
    #[must_use]
    pub fn holding(self, size: usize) -> Self {
        Self { size, ..self }
    }
}
