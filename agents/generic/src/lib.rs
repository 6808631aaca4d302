//! Agents for [`ateam`] that know no problem. A model implements a small trait, and gets them all.
//!
//! | Implement | Call | To get the agents |
//! |---|---|---|
//! | [`Moves`] | [`register`] | `anneal`, `tabu`, `ils` |
//! | Also [`Crossover`] | [`register_genetic`] | `genetic` |
//! | Also [`Rebuild`] | [`register_alns`] | `alns` |
//!
//! None has a temperature or a tenure to tune: each sets its own from what it sees. `examples/max-cut`
//! in the repository is the shortest whole program.

mod alns;
mod anneal;
mod genetic;
mod ils;
mod tabu;
mod walk;

use ateam::{Model, Registry, Rng};

/// A model whose solutions change by small moves. Every move must leave a valid solution.
pub trait Moves: Model<Solution: Clone> {
    /// One change to a solution.
    type Move: Send;

    /// How many parts a solution has, such as cities or vertices. It is at least 1.
    fn parts(&self) -> usize;

    /// Any solution.
    fn start(&self, rng: &mut Rng) -> Self::Solution;

    /// A random move that changes this part, and by how much it would raise the cost.
    fn propose(&self, solution: &Self::Solution, part: usize, rng: &mut Rng) -> (Self::Move, f64);

    /// Makes a move that was proposed for this very solution.
    fn apply(&self, solution: &mut Self::Solution, change: Self::Move);

    /// About how many different moves a part has. A descent tries that many before it gives up on one.
    fn moves_per_part(&self) -> usize {
        1
    }

    /// About how many array entries a proposal visits, which sets how many fit in a step.
    fn work_per_move(&self) -> usize {
        50
    }
}

/// A model whose solutions can be bred.
pub trait Crossover: Moves {
    /// A valid solution that takes after both.
    fn cross(&self, first: &Self::Solution, second: &Self::Solution, rng: &mut Rng) -> Self::Solution;
}

/// A model whose solutions can be partly destroyed and then repaired, each in one way or several.
pub trait Rebuild: Moves {
    /// What destruction leaves.
    type Remains;
    /// How many ways there are to destroy.
    const DESTROYERS: usize = 1;
    /// How many ways there are to repair.
    const REPAIRERS: usize = 1;

    /// Takes about `count` parts out of a solution. `way` is below [`DESTROYERS`](Self::DESTROYERS).
    fn destroy(&self, solution: &Self::Solution, way: usize, count: usize, rng: &mut Rng) -> Self::Remains;

    /// Makes a valid solution again. `way` is below [`REPAIRERS`](Self::REPAIRERS).
    fn repair(&self, remains: Self::Remains, way: usize, rng: &mut Rng) -> Self::Solution;
}

/// Adds the agents `anneal`, `tabu` and `ils`.
pub fn register<M: Moves>(registry: &mut Registry) {
    registry.add_agent(anneal::kind::<M>()).add_agent(tabu::kind::<M>()).add_agent(ils::kind::<M>());
}

/// Adds the agent `genetic`.
pub fn register_genetic<M: Crossover>(registry: &mut Registry) {
    registry.add_agent(genetic::kind::<M>());
}

/// Adds the agent `alns`.
pub fn register_alns<M: Rebuild>(registry: &mut Registry) {
    registry.add_agent(alns::kind::<M>());
}
