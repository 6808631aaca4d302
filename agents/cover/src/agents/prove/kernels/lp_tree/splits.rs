//! The ways to split a node, and which of them look best.

use ateam_cover_model::toolkit::Matrix;
use ateam_search::Decision;
use rustc_hash::{FxHashMap, FxHashSet};

use super::MOST_ROWS;
use super::node::Relaxed;

/// Well above the simplex's own tolerance, so that its noise is never branched on.
const INTEGRALITY: f64 = 1e-5;
/// Each candidate may cost two trial LPs, and the later ones seldom win.
const MOST_SPLITS: usize = 40;

#[derive(Clone, Copy)]
pub(super) enum Split {
    /// Ryan and Foster's rule: two rows have different columns, or the same one. `together` is
    /// how far the LP's solution gives them the same.
    Pair { rows: [u32; 2], together: f64 },
    /// The first row's column lies in one half of its list. This is for when no pair is fractional.
    Halves,
}

impl Split {
    /// The columns that each side drops. No solution has one from both lists.
    pub fn dropped(self, matrix: &Matrix) -> [Vec<u32>; 2] {
        let Self::Pair { rows: [first, second], .. } = self else {
            let (front, back) = matrix.row(0).split_at(matrix.row(0).len() / 2);
            return [front.to_vec(), back.to_vec()];
        };
        let has = |row: u32, column: &u32| matrix.row(row).binary_search(column).is_ok();
        let (both, mut one): (Vec<u32>, Vec<u32>) = matrix.row(first).iter().partition(|column| has(second, column));
        one.extend(matrix.row(second).iter().filter(|column| !has(first, column)));
        [both, one]
    }

    /// The same two sides, in terms that hold for the whole model. An even subject is twice a column that
    /// is dropped. An odd one stands for two rows, and its value says whether they have the same column.
    pub fn decisions(self, relaxed: &Relaxed) -> [Vec<Decision>; 2] {
        let Self::Pair { rows, .. } = self else {
            let dropping = |column: u32| (2 * column as usize, false);
            return self
                .dropped(&relaxed.part.matrix)
                .map(|side| relaxed.part.lift(&side).into_iter().map(dropping).collect());
        };
        let [first, second] = outer(relaxed, rows).map(|row| row as usize);
        [false, true].map(|is_together| vec![(2 * (first * MOST_ROWS + second) + 1, is_together)])
    }
}

/// Whether one of the model's columns is left by a [decision](Split::decisions).
pub(super) fn allows((subject, is_together): Decision, column: u32, matrix: &Matrix) -> bool {
    let number = subject / 2;
    if subject % 2 == 0 {
        return column as usize != number;
    }
    let [has_first, has_second] =
        [number / MOST_ROWS, number % MOST_ROWS].map(|row| matrix.column(column).contains(&(row as u32)));
    if is_together { has_first == has_second } else { !(has_first && has_second) }
}

/// Pseudo-costs: what each pair of the model's rows has gained on its two sides, per unit moved.
#[derive(Default)]
pub(super) struct History {
    pairs: FxHashMap<[u32; 2], [f64; 2]>,
    /// A running mean over all pairs.
    typical: [f64; 2],
}

/// A split is as good as its weaker side lets it be.
fn merit([apart, together]: [f64; 2]) -> f64 {
    let floor = 1e-3 * (apart + together) + 1e-12;
    apart.max(floor) * together.max(floor)
}

fn outer(relaxed: &Relaxed, rows: [u32; 2]) -> [u32; 2] {
    rows.map(|row| relaxed.part.rows[row as usize])
}

impl History {
    /// Records what a split gained, and returns its merit.
    pub fn learn(&mut self, relaxed: &Relaxed, split: Split, gains: [f64; 2]) -> f64 {
        if let Split::Pair { rows, together } = split {
            let rates = [gains[0] / together, gains[1] / (1.0 - together)];
            let blend = |old: &mut [f64; 2], weight: f64| {
                *old = [0, 1].map(|side| old[side] + weight * (rates[side] - old[side]))
            };
            blend(self.pairs.entry(outer(relaxed, rows)).or_insert(rates), 0.4);
            blend(&mut self.typical, 0.02);
        }
        merit(gains)
    }

    fn guess(&self, relaxed: &Relaxed, rows: [u32; 2], together: f64) -> f64 {
        let rates = self.pairs.get(&outer(relaxed, rows)).unwrap_or(&self.typical);
        merit([(rates[0] + 1e-6) * together, (rates[1] + 1e-6) * (1.0 - together)])
    }
}

/// At least one split, with the most promising last.
pub(super) fn ranked(relaxed: &Relaxed, history: &History) -> Vec<Split> {
    let matrix = &relaxed.part.matrix;
    let is_fractional = |value: f64| value.min(1.0 - value) > INTEGRALITY;
    // For each pair, the value of its common columns, and a hash of which they are.
    let mut pairs = FxHashMap::<[u32; 2], (f64, u64)>::default();
    for (column, value) in relaxed.simplex.basic().filter(|&(_, value)| is_fractional(value)) {
        let rows = matrix.column(column);
        let hash = ateam::fingerprint(column);
        for (place, &first) in rows.iter().enumerate() {
            for &second in &rows[place + 1..] {
                let (together, common) = pairs.entry([first, second]).or_default();
                (*together, *common) = (*together + value, common.wrapping_add(hash));
            }
        }
    }
    let mut pairs: Vec<(f64, u64, Split)> = pairs
        .into_iter()
        .filter(|&([first, second], (together, _))| is_fractional(together) && matrix.row(first) != matrix.row(second))
        .map(|(rows, (together, common))| {
            (history.guess(relaxed, rows, together), common, Split::Pair { rows, together })
        })
        .collect();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    // Pairs with the same columns in common split the solution alike.
    let mut seen = FxHashSet::default();
    let distinct = pairs.into_iter().filter(|pair| seen.insert(pair.1)).map(|pair| pair.2);
    let mut splits: Vec<Split> = distinct.take(MOST_SPLITS).collect();
    splits.reverse();
    if splits.is_empty() { vec![Split::Halves] } else { splits }
}
