//! The Lagrangian bound of one node.

use std::sync::Arc;

use ateam_search::ascent::Pace;

use super::branching;
use crate::items::Pricing;
use crate::relaxation::Relaxation;
use crate::separation::Separator;
use crate::{Dual, Program};

/// The averaged solution needs about this many iterations to show which cuts it breaks.
const ITERATIONS_PER_ROUND: usize = 60;
/// Steps aim this far beyond the cutoff, as a share of the bound, or they would vanish just short of it.
const OVERSHOOT: f64 = 0.001;
const MOST_GAP: f64 = 0.1;

/// How a node is worked on.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub rounds: usize,
    pub pace: Pace,
    /// The least violation that is worth a cut. The average is only an estimate, so small ones are noise.
    pub tolerance: f64,
}

/// A node's program, and what relax-and-cut made of it.
pub(super) struct Bounded {
    pub program: Program,
    pub dual: Dual,
    pub pricing: Pricing,
    /// The estimate of the LP solution.
    pub average: Vec<f64>,
}

impl Effort {
    /// Climbs from `start`, and adds its work to `work`. `None` if nothing within the cutoff is left.
    pub fn bound(self, program: Program, start: &Dual, cutoff: f64, work: &mut usize) -> Option<Bounded> {
        *work += 10 * program.costs.len();
        if branching::has_unmet_row(&program) {
            return None;
        }
        let pricing = start.price(&program);
        *work += 3 * pricing.work;
        let mut node = Bounded { dual: start.clone(), pricing, average: vec![0.0; program.costs.len()], program };
        if node.pricing.bound <= cutoff && !branching::is_settled(&node.program) {
            let mut relaxation = Relaxation::whole(&node.program, start);
            *work += self.climb(&mut relaxation, node.pricing.bound, cutoff);
            node.dual = relaxation.dual();
            node.average = relaxation.average;
            node.pricing = node.dual.price(&node.program);
        }
        if node.pricing.bound > cutoff { None } else { Some(node) }
    }

    /// Relax-and-cut, until the bound passes the cutoff or the rounds are over. Returns the work done.
    fn climb(self, relaxation: &mut Relaxation, first_bound: f64, cutoff: f64) -> usize {
        if let Some(volume) = relaxation.multipliers.volume() {
            volume.set_pace(self.pace);
        }
        let mut work = 0;
        let mut reached = first_bound;
        for round in 0..self.rounds {
            if round > 0 {
                work += self.add_cuts(relaxation);
            }
            for _ in 0..ITERATIONS_PER_ROUND {
                let scale = reached.abs().max(f64::MIN_POSITIVE);
                work += relaxation.iterate((cutoff - reached).min(MOST_GAP * scale) + OVERSHOOT * scale);
                reached = reached.max(relaxation.reached);
                if reached > cutoff {
                    return work;
                }
            }
        }
        work
    }

    /// Returns the work done.
    fn add_cuts(self, relaxation: &mut Relaxation) -> usize {
        let mut separator = Separator::new(&relaxation.core, &relaxation.average, self.tolerance);
        for commodity in 0..relaxation.core.demands.len() {
            for cut in separator.separate(&relaxation.core, &relaxation.average, commodity, 1) {
                relaxation.offer(Arc::new(cut), self.tolerance);
            }
        }
        separator.work + relaxation.tidy()
    }
}
