//! The multipliers of a relaxation, under either of the two ways to move them.

use ateam_search::ascent::Volume;

use super::drift::Drift;
use crate::Cut;

/// A good dual has many moats around each terminal, which one cut a round would take long to give.
const NESTED_CUTS: usize = 20;
/// With larger first cuts, iterations slow down by more than they gain.
const FIRST_HORIZON: f64 = 6.0;

/// For the side rows, and then for the cuts.
pub(crate) enum Multipliers {
    Volume(Volume),
    Drift(Drift),
}

impl Multipliers {
    /// Those to evaluate next.
    pub fn trial(&self) -> &[f64] {
        match self {
            Self::Volume(volume) => volume.trial(),
            Self::Drift(drift) => &drift.trial,
        }
    }

    /// Those that should give the best bound.
    pub fn best(&self) -> &[f64] {
        match self {
            Self::Volume(volume) => volume.centre(),
            Self::Drift(drift) => &drift.mean,
        }
    }

    pub fn push(&mut self, cut: &Cut, violation: f64) {
        match self {
            Self::Volume(volume) => volume.push(violation),
            Self::Drift(drift) => drift.push(cut, violation),
        }
    }

    pub fn retain(&mut self, keep: &[bool]) {
        match self {
            Self::Volume(volume) => volume.retain(keep),
            Self::Drift(drift) => drift.retain(keep),
        }
    }

    /// Returns the weight with which the subproblem's solution enters the average.
    pub fn advance(&mut self, value: f64, subgradient: &[f64], gap: f64) -> f64 {
        match self {
            Self::Volume(volume) => volume.advance(value, subgradient, gap),
            Self::Drift(drift) => drift.advance(subgradient),
        }
    }

    /// The most nodes of a cut that is worth seeking now, and the most cuts for each commodity.
    /// Small cuts give most of a large graph's bound and cost little, so a drift takes those first.
    pub fn cuts_to_seek(&self) -> (usize, usize) {
        match self {
            Self::Volume(_) => (usize::MAX, NESTED_CUTS),
            Self::Drift(drift) => ((FIRST_HORIZON * drift.maturity().sqrt()) as usize, 1),
        }
    }

    pub fn volume(&mut self) -> Option<&mut Volume> {
        match self {
            Self::Volume(volume) => Some(volume),
            Self::Drift(_) => None,
        }
    }
}
