//! Chooses the variable to branch on, by pseudo-costs (Bénichou and others).

use crate::{Meaning, Program, Variable};

/// Above HiGHS's tolerance, so that its noise is never branched on.
const INTEGRALITY: f64 = 1e-6;
/// A hub this near 0 or 1 splits the search too unevenly to be preferred.
const LEAST_HUB_FRACTION: f64 = 0.01;

/// How a node was made: a variable, its new value, and how far that moved it.
#[derive(Clone, Copy)]
pub(super) struct Branching {
    pub variable: Variable,
    pub value: bool,
    pub distance: f64,
}

/// The total gain for each unit moved, and how often one was seen.
#[derive(Clone, Copy, Default)]
struct Gains {
    total: f64,
    count: f64,
}

pub(super) struct PseudoCosts {
    /// For each variable, down and up.
    each: Vec<[Gains; 2]>,
    all: [Gains; 2],
}

impl PseudoCosts {
    pub fn new(variables: usize) -> Self {
        Self { each: vec![Default::default(); variables], all: [Gains { total: 1e-9, count: 1e-9 }; 2] }
    }

    pub fn learn(&mut self, branching: Branching, gain: f64) {
        let side = usize::from(branching.value);
        for gains in [&mut self.each[branching.variable as usize][side], &mut self.all[side]] {
            gains.total += gain / branching.distance;
            gains.count += 1.0;
        }
    }

    /// The fractional variable whose two branches promise most; a hub if there is one.
    pub fn choose(&self, program: &Program, values: &[f64], free: &[bool]) -> Option<Variable> {
        // The mean over all variables counts as one observation of each.
        let estimate = |variable: usize, side: usize| {
            let own = self.each[variable][side];
            (own.total + self.all[side].total / self.all[side].count) / (own.count + 1.0)
        };
        let merit = |variable: usize, value: f64| {
            let is_hub = matches!(program.meanings[variable], Meaning::Vertex(_));
            let promise = estimate(variable, 0) * value * estimate(variable, 1) * (1.0 - value);
            (is_hub && value.min(1.0 - value) > LEAST_HUB_FRACTION, promise)
        };
        let fractional = values
            .iter()
            .enumerate()
            .filter(|&(variable, &value)| free[variable] && value.min(1.0 - value) > INTEGRALITY);
        let best = fractional
            .map(|(variable, &value)| (merit(variable, value), variable))
            .max_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        best.map(|(_, variable)| variable as Variable)
    }
}
