//! Reliability branching (Achterberg, Koch and Martin): hubs are chosen by their pseudo-costs, and
//! while those rest on too little, by trying both branches.

use parking_lot::Mutex;

use super::bounding::{Bounded, Effort};
use super::branching::{self, Restriction};
use crate::pseudo_costs::{Branching, PseudoCosts};
use crate::{Meaning, Variable};

/// A hub this near 0 or 1 in the average may owe its doubt to noise.
const LEAST_FRACTION: f64 = 0.05;
/// Only the most promising hubs are tried. Trying more costs more than it saves.
const CANDIDATES: usize = 8;
/// A branch that gains nothing counts as this, so that the other's gain still tells.
const LEAST_GAIN: f64 = 1e-6;

pub(super) struct Prober<'a> {
    pub node: &'a Bounded,
    /// The variables that elimination leaves.
    pub keep: &'a [bool],
    /// By vertex, as variables are renumbered at each node.
    pub history: &'a Mutex<PseudoCosts>,
    /// How often both branches of a hub are seen before its pseudo-costs are trusted.
    pub trials: usize,
    pub effort: Effort,
    pub cutoff: f64,
}

struct Candidate {
    hub: Variable,
    /// Shut, and open.
    sides: [Branching; 2],
    promise: f64,
    is_reliable: bool,
}

impl Prober<'_> {
    /// The two branches of the best hub; `None` if no hub is in doubt. Adds its work to `work`.
    pub fn best_split(&self, work: &mut usize) -> Option<[(Restriction, Branching); 2]> {
        let mut candidates = self.candidates();
        for candidate in candidates.iter_mut().filter(|candidate| !candidate.is_reliable) {
            candidate.promise = candidate.sides.iter().map(|&side| self.try_side(candidate.hub, side, work)).product();
        }
        let best = candidates.into_iter().max_by(|a, b| a.promise.total_cmp(&b.promise))?;
        Some(best.sides.map(|side| (Restriction::new(self.keep, [(best.hub, side.value)]), side)))
    }

    fn candidates(&self) -> Vec<Candidate> {
        let history = self.history.lock();
        let candidate = |hub: Variable| {
            let Meaning::Vertex(vertex) = self.node.program.meanings[hub as usize] else { return None };
            let subject = vertex as usize;
            let share = self.node.average[hub as usize];
            (share.min(1.0 - share) > LEAST_FRACTION).then(|| Candidate {
                hub,
                sides: [(false, share), (true, 1.0 - share)].map(|(value, distance)| Branching {
                    subject,
                    value,
                    distance,
                }),
                promise: history.promise(subject, share),
                is_reliable: history.observations(subject) >= self.trials as f64,
            })
        };
        let mut candidates: Vec<_> =
            branching::undecided_hubs(&self.node.program, self.keep).filter_map(candidate).collect();
        candidates.sort_by(|a, b| b.promise.total_cmp(&a.promise));
        candidates.truncate(CANDIDATES);
        candidates
    }

    /// What one round on that branch gains.
    fn try_side(&self, hub: Variable, side: Branching, work: &mut usize) -> f64 {
        let (program, _) = Restriction::new(self.keep, [(hub, side.value)]).applied_to(&self.node.program);
        let child = Effort { rounds: 1, ..self.effort }.bound(program, &self.node.dual, self.cutoff, work);
        let bound = child.map_or(self.cutoff, |child| child.pricing.bound);
        let gain = (bound - self.node.pricing.bound).max(LEAST_GAIN);
        self.history.lock().learn(side, gain);
        gain
    }
}
