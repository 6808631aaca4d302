//! What branching on each thing has gained so far (Bénichou and others).

use serde::{Deserialize, Serialize};

/// How a node was made: what was branched on, its new value, and how far that moved it.
#[derive(Clone, Copy)]
pub(crate) struct Branching {
    pub subject: usize,
    pub value: bool,
    pub distance: f64,
}

/// The total gain for each unit moved, and how often one was seen.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Gains {
    total: f64,
    count: f64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct PseudoCosts {
    /// For each subject, down and up.
    each: Vec<[Gains; 2]>,
    all: [Gains; 2],
}

impl PseudoCosts {
    pub fn new(subjects: usize) -> Self {
        Self { each: vec![Default::default(); subjects], all: [Gains { total: 1e-9, count: 1e-9 }; 2] }
    }

    pub fn subjects(&self) -> usize {
        self.each.len()
    }

    /// A gain with no end, as at a first node or before any solution, would teach nothing.
    pub fn learn(&mut self, branching: Branching, gain: f64) {
        if !gain.is_finite() {
            return;
        }
        let side = usize::from(branching.value);
        for gains in [&mut self.each[branching.subject][side], &mut self.all[side]] {
            gains.total += gain / branching.distance;
            gains.count += 1.0;
        }
    }

    /// The product of the gains that are expected of its two branches, from this value.
    pub fn promise(&self, subject: usize, value: f64) -> f64 {
        // The mean over all subjects counts as one observation of each.
        let estimate = |side: usize| {
            let own = self.each[subject][side];
            (own.total + self.all[side].total / self.all[side].count) / (own.count + 1.0)
        };
        estimate(0) * value * estimate(1) * (1.0 - value)
    }

    /// How often its rarer branch has been seen.
    pub fn observations(&self, subject: usize) -> f64 {
        self.each[subject][0].count.min(self.each[subject][1].count)
    }
}
