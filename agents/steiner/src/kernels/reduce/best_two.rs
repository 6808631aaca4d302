//! The two least of some costs.

use crate::kernels::network::{Cost, INFINITE, NONE};

#[derive(Clone, Copy)]
pub(super) struct BestTwo {
    /// The vertex or the edge that has the least.
    pub by: u32,
    pub costs: [Cost; 2],
}

impl BestTwo {
    pub const NONE: Self = Self { by: NONE, costs: [INFINITE; 2] };

    pub fn of(costs: impl Iterator<Item = (u32, Cost)>) -> Self {
        costs.fold(Self::NONE, |best, (by, cost)| best.with(by, cost))
    }

    pub fn with(self, by: u32, cost: Cost) -> Self {
        match cost < self.costs[0] {
            true => Self { by, costs: [cost, self.costs[0]] },
            false => Self { costs: [self.costs[0], self.costs[1].min(cost)], ..self },
        }
    }

    /// The least that is not this one's.
    pub fn without(self, by: u32) -> Cost {
        self.costs[usize::from(self.by == by)]
    }
}
