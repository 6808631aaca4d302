//! Bounds and proofs for tree problems, through one directed-cut formulation.
//!
//! A family states its problem as a [`Program`] and implements [`TreeModel`]. It then gets
//! memories of [`Dual`], [`Cut`] and [`Fractional`], a Lagrangian bound and search in pure Rust, and with the
//! feature `highs` a cutting-plane LP, branch-and-cut and local branching.

mod ascent;
mod branch_and_bound;
#[cfg(feature = "highs")]
mod exact;
mod items;
mod lagrangian;
mod order;
mod program;
mod pseudo_costs;
mod relaxation;
mod separation;

use ateam::{Model, Registry};
use ateam_graph::Tree;
pub use items::{Cut, Dual, Fractional, Pricing};
pub use program::{Meaning, Program, RowId, Variable};

/// A model whose solutions are trees, each of which is a solution of its program at no higher cost.
pub trait TreeModel: Model<Solution = Tree> {
    /// The program. Build it on first use, so that a first tree does not wait for it.
    fn program(&self) -> &Program;

    /// The model's tree for a solution of the program, where that numbers the vertices in a way of its own.
    fn lift(&self, tree: Tree) -> Tree {
        tree
    }

    /// The way back: a tree in the program's numbering that is like one of the model's.
    fn project(&self, tree: &Tree) -> Tree {
        tree.clone()
    }
}

/// Adds the memory kinds and agents for a model. `exact` is the family's name for branch-and-cut.
pub fn register<M: TreeModel>(registry: &mut Registry, exact: &'static str)
where
    Tree: ateam::Item<M>,
{
    registry.add_memory_kind::<M, Dual>().add_memory_kind::<M, Cut>().add_memory_kind::<M, Fractional>();
    registry.add_agent(lagrangian::kind::<M>()).add_agent(branch_and_bound::kind::<M>());
    #[cfg(feature = "highs")]
    let with_highs = exact::kinds::<M>(exact);
    #[cfg(not(feature = "highs"))]
    let with_highs = ["cut-lp", exact, "local-branching"].map(|name| ateam::AgentKind::missing::<M>(name, "highs"));
    for kind in with_highs {
        registry.add_agent(kind);
    }
    registry.add_order(order::of::<M>);
}
