//! From an instance's numbers to a network's whole ones, and back.
//!
//! The network *relaxes* the instance: it has no greatest degrees, its numbers are rounded down, and a budget is moved
//! into its objective, where each unit of prize is weighed against so much cost. So a bound on its value gives one on
//! the instance's objective.

use ateam::Instance;
use ateam_graph::Graph;
use ateam_search::SafeSum;

use crate::SteinerInstance;
use crate::kernels::network::{Cost, INFINITE, MOST_TOTAL, Network, REQUIRED, Wire};

/// Up to this many steps, a float holds a multiple of the step well enough to find it again.
const MOST_STEPS: f64 = (1_u64 << 48) as f64;
/// Covers the rounding of a few products and quotients.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Scale {
    /// The cost that a 1 stands for: a fraction of the step of all costs and prizes, or else a power of two.
    unit: f64,
    /// The units in a step, or 1 if there is none. They are many, so that moats and noise can take fractions of one.
    step: Cost,
    /// Any greater cost or prize is lowered to this.
    cap: f64,
    budget: Option<Budget>,
}

#[derive(Debug, Clone, Copy)]
struct Budget {
    /// The cost that a unit of prize is worth.
    weight: f64,
    most_cost: f64,
    /// At least the sum of the prizes.
    prizes: f64,
}

/// The power of two in which a sum takes up half of the room in a network, or a little less.
fn binary_unit(total: f64) -> f64 {
    (total.max(1e-280) / MOST_TOTAL as f64).log2().ceil().exp2() * 2.0
}

impl Scale {
    /// For an instance with no budget.
    pub fn new(instance: &SteinerInstance, cap: f64) -> Self {
        let numbers = instance.graph.edges().map(|edge| edge.2).chain(instance.prizes.iter().copied());
        let (total, step) = (numbers.map(|number| number.min(cap)).sum::<f64>(), instance.granularity().step());
        if total < MOST_STEPS * step && cap == f64::INFINITY {
            let share = binary_unit((total / step).max(1.0));
            Self { unit: step * share, step: (1.0 / share) as Cost, cap, budget: None }
        } else {
            Self { unit: binary_unit(total), step: 1, cap, budget: None }
        }
    }

    /// Whether nothing is rounded.
    pub fn is_exact(&self) -> bool {
        self.step > 1
    }

    /// For an instance with a budget.
    pub fn weighing(instance: &SteinerInstance, most_cost: f64, weight: f64) -> Self {
        let prizes = instance.prizes.iter().copied().sum::<SafeSum>().upper();
        let total = instance.graph.edges().map(|edge| edge.2).sum::<f64>() + weight * prizes;
        let budget = Some(Budget { weight, most_cost: most_cost.min(2.0 * total), prizes });
        Self { unit: binary_unit(total), step: 1, cap: f64::INFINITY, budget }
    }

    /// A cost in units, rounded down.
    pub fn units(&self, cost: f64) -> Cost {
        let units = cost.clamp(0.0, self.cap) / self.unit;
        if self.is_exact() { (units / self.step as f64 + 0.5) as Cost * self.step } else { units as Cost }
    }

    /// The budget in units.
    pub fn budget(&self) -> Cost {
        self.budget.map_or(INFINITE, |budget| self.units(budget.most_cost))
    }

    pub fn network(&self, instance: &SteinerInstance) -> Network {
        let weight = self.budget.map_or(1.0, |budget| budget.weight * (1.0 - ROUNDING));
        let mut prizes =
            Vec::from_iter(instance.graph.vertices().map(|vertex| self.units(weight * instance.prize(vertex))));
        for &vertex in &instance.required {
            prizes[vertex as usize] = REQUIRED;
        }
        Network::new(prizes, self.wires(&instance.graph), 0).in_steps_of(self.step)
    }

    fn wires(&self, graph: &Graph) -> Vec<Wire> {
        graph.edges().map(|(from, to, cost)| Wire { ends: [from, to], cost: self.units(cost) }).collect()
    }

    /// At most the cost that some units stand for.
    pub fn cost(&self, units: Cost) -> f64 {
        let nearest = units as f64;
        self.unit * if nearest as Cost > units { nearest.next_down() } else { nearest }
    }

    /// The least objective of a tree whose value in the network is at least this. Within a budget, all of the value
    /// beyond that is prizes left out.
    pub fn bound(&self, value: Cost) -> f64 {
        match self.budget {
            _ if value >= INFINITE => f64::INFINITY,
            None => self.cost(value),
            Some(Budget { weight, most_cost, prizes }) => {
                let missed = (self.cost(value) - most_cost * (1.0 + ROUNDING)).max(0.0) / weight * (1.0 - ROUNDING);
                (SafeSum::from(missed) - prizes).lower()
            }
        }
    }

    /// The greatest value whose [bound](Self::bound) is within a cutoff.
    pub fn limit(&self, cutoff: f64) -> Cost {
        let (mut within, mut beyond) = (-1, INFINITE);
        while beyond - within > 1 {
            let middle = within + (beyond - within) / 2;
            *if self.bound(middle) <= cutoff { &mut within } else { &mut beyond } = middle;
        }
        within
    }
}

/// A graph as a network with no prizes. Its vertices keep their numbers, and a negative cost counts as none.
pub fn network_of(graph: &Graph) -> Network {
    let unit = binary_unit(graph.edges().map(|edge| edge.2.max(0.0)).sum());
    let scale = Scale { unit, step: 1, cap: f64::INFINITY, budget: None };
    Network::new(vec![0; graph.order()], scale.wires(graph), 0)
}
