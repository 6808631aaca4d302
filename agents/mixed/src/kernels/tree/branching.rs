//! Which variable a tree branches on, and which way it goes first.

use super::{Branch, Tree};
use crate::kernels::simplex::LpStatus;
use crate::program::{Change, LOWER, Program, UPPER};

/// Probing ends after this many variables in a row that are no better than the best.
const LOOKAHEAD: usize = 4;
/// A probe gets twice the pivots of a usual node, within these.
const PROBE_PIVOTS: [usize; 2] = [10, 100];
/// Probes may take this share of the nodes' pivots, and this many besides.
const PROBE_SHARE: f64 = 0.5;
const FREE_PIVOTS: usize = 2000;
/// Keeps a product of gains from vanishing where one side gains nothing, as a share of the usual gain.
const LEAST_GAIN: f64 = 1e-4;

/// How a [`Tree`] branches.
#[derive(Debug, Clone)]
pub enum Rule {
    /// By what each variable's branches have gained. Until it has had so many, they are tried (Achterberg, Koch and
    /// Martin).
    Reliable(u32),
    /// A dive that raises the variable which is nearest its next value.
    Up,
    /// One that rounds the way that the fewest rows object to.
    Locks,
    /// One that rounds against the objective, where that costs least for each row.
    Length,
    /// One that rounds toward these values.
    Guided(Vec<f64>),
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: f64) {
        (self.sum, self.count) = (self.sum + value, self.count.saturating_add(1));
    }

    fn get(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }
}

/// What moving each variable down, and up, has added to the LP's cost for each unit.
pub(super) struct Pseudocosts {
    gains: Vec<[Mean; 2]>,
    all: Mean,
    pivots: Mean,
    probe_pivots: usize,
}

impl Pseudocosts {
    pub fn new(columns: usize) -> Self {
        Self {
            gains: vec![Default::default(); columns],
            all: Mean::default(),
            pivots: Mean::default(),
            probe_pivots: 0,
        }
    }

    /// From the LP of a node.
    pub fn learn(&mut self, branch: &Branch, status: LpStatus, objective: f64, pivots: usize) {
        let Some(decision) = branch.decision else { return };
        self.pivots.add(pivots as f64);
        if status != LpStatus::Failed {
            self.record(decision, objective - branch.origin.0, branch.origin.1);
        }
    }

    fn record(&mut self, decision: Change, gain: f64, distance: f64) {
        if gain.is_finite() && distance > 1e-4 {
            self.gains[decision.column as usize][1 - decision.side].add(gain.max(0.0) / distance);
            self.all.add(gain.max(0.0) / distance);
        }
    }

    fn usual(&self) -> f64 {
        self.all.get().filter(|&usual| usual > 0.0).unwrap_or(1.0)
    }

    fn guess(&self, column: usize, value: f64) -> [f64; 2] {
        let fraction = value - value.floor();
        let [down, up] = self.gains[column].map(|mean| mean.get().unwrap_or_else(|| self.usual()));
        [down * fraction, up * (1.0 - fraction)]
    }

    fn score(&self, gains: [f64; 2]) -> f64 {
        let least = LEAST_GAIN * self.usual();
        gains[LOWER].max(least) * gains[UPPER].max(least)
    }
}

impl Tree {
    /// One of the fractional variables, and the side to go to first.
    pub(super) fn choose(
        &mut self,
        program: &Program,
        fractional: &[usize],
        values: &[f64],
        cutoff: f64,
    ) -> (usize, usize) {
        self.work += 30 * fractional.len();
        let dive = |column: usize| {
            let fraction = values[column] - values[column].floor();
            let distances = [fraction, 1.0 - fraction];
            let (side, badness) = match &self.rule {
                Rule::Up | Rule::Reliable(_) => (UPPER, distances[UPPER]),
                Rule::Locks => {
                    let locks = program.locks(column).map(|locks| if locks == 0 { usize::MAX } else { locks });
                    let side = usize::from(if locks[LOWER] == locks[UPPER] {
                        fraction > 0.5
                    } else {
                        locks[UPPER] < locks[LOWER]
                    });
                    (side, locks[side] as f64 + distances[side])
                }
                Rule::Length => {
                    let side = usize::from(program.costs[column] >= 0.0);
                    let length = program.columns.line(column).len() + 1;
                    (side, distances[side] * (program.costs[column].abs() + 1e-6) / length as f64)
                }
                Rule::Guided(guide) => {
                    let side = usize::from(guide[column] > values[column]);
                    (side, distances[side])
                }
            };
            (badness, column, side)
        };
        match self.rule {
            Rule::Reliable(enough) => self.choose_reliably(fractional, values, cutoff, enough),
            _ => {
                let best = fractional.iter().map(|&column| dive(column)).min_by(|a, b| a.0.total_cmp(&b.0));
                best.map_or((fractional[0], UPPER), |(_, column, side)| (column, side))
            }
        }
    }

    fn choose_reliably(&mut self, fractional: &[usize], values: &[f64], cutoff: f64, enough: u32) -> (usize, usize) {
        let costs = &self.pseudocosts;
        let guessed = |&column: &usize| {
            let gains = costs.guess(column, values[column]);
            (costs.score(gains), column, gains)
        };
        let mut ranked: Vec<(f64, usize, [f64; 2])> = fractional.iter().map(guessed).collect();
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let pivots = (2.0 * costs.pivots.get().unwrap_or(f64::INFINITY)) as usize;
        let pivots = pivots.clamp(PROBE_PIVOTS[0], PROBE_PIVOTS[1]);
        let budget = (PROBE_SHARE * costs.pivots.sum) as usize + FREE_PIVOTS * enough as usize;
        let (objective, mut best, mut misses) = (self.lp.objective(), (-1.0, ranked[0].1, ranked[0].2), 0);
        for (mut score, column, mut gains) in ranked {
            let is_known = self.pseudocosts.gains[column].iter().all(|mean| mean.count >= enough);
            if !is_known && self.pseudocosts.probe_pivots < budget {
                let below = values[column].floor();
                gains = [Change::new(column, UPPER, below), Change::new(column, LOWER, below + 1.0)].map(|change| {
                    let (probed, pivots) = self.lp.probe(change, pivots, cutoff);
                    self.pseudocosts.record(change, probed.min(cutoff) - objective, change.excess(values[column]));
                    self.pseudocosts.probe_pivots += pivots + 2;
                    probed - objective
                });
                score = self.pseudocosts.score(gains);
            }
            (best, misses) = if score > best.0 { ((score, column, gains), 0) } else { (best, misses + 1) };
            if misses >= LOOKAHEAD || score.is_infinite() {
                break;
            }
        }
        let (_, column, [down, up]) = best;
        // Raising a variable settles more than lowering it does, so with nothing to beat that leads to a solution sooner.
        (column, usize::from(if cutoff.is_finite() || up.is_infinite() { up <= down } else { true }))
    }
}
