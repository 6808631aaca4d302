//! Finds cuts that a fractional solution breaks.

use ateam::rand::Rng;
use ateam::rand::seq::SliceRandom;
use ateam_search::IndexSet;
use ateam_search::sparse::{pick, positions};

use crate::toolkit::{Lists, Matrix, Part, extend_clique};

/// The volume algorithm's values are only this accurate, so a smaller violation may be none.
const LEAST_VIOLATION: f64 = 0.01;
/// A column with less is taken to be at zero.
const LEAST_VALUE: f64 = 0.005;
/// A sum of more rows makes a dense cut, which slows every later iteration.
const MOST_ROWS: usize = 9;
/// Tries from each start, as far as the budget goes.
const TRIES: usize = 3;
/// Merits are shaken by up to this share, so that two tries from one start differ.
const SHAKE: f64 = 0.3;

/// The recipe of a cut that a solution breaks.
#[derive(Debug, Hash)]
pub enum Broken {
    /// These vertices conflict two by two. See [`Cut::clique`](crate::Cut::clique).
    Clique(Vec<u32>),
    /// Half the sum of these rows, rounded. See [`Cut::zero_half`](crate::Cut::zero_half).
    ZeroHalf(Vec<u32>),
}

/// A search for the cuts that a fractional solution breaks. Each method stops at about `budget` work.
#[derive(Default)]
pub struct Separation {
    /// Each with how far it is broken.
    found: Vec<(f64, Broken)>,
    work: usize,
}

impl Separation {
    /// The work so far.
    pub fn work(&self) -> usize {
        self.work
    }

    /// What it has found, the most broken first. A cut may be there twice.
    pub fn cuts(mut self) -> impl Iterator<Item = Broken> {
        self.found.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.found.into_iter().map(|(_, cut)| cut)
    }

    /// Grows a heavy clique from each fractional vertex of a conflict graph, and makes it maximal. A
    /// weight is a column's value in a packing, and what that lacks of 1 in a cover.
    pub fn cliques(&mut self, graph: &Lists, weights: &[f64], budget: usize, rng: &mut ateam::Rng) {
        let mut starts = positions(weights, |weight| (LEAST_VALUE..1.0 - LEAST_VALUE).contains(weight));
        starts.shuffle(rng);
        let limit = self.work + budget;
        for &start in starts.iter().cycle().take(TRIES * starts.len()) {
            let mut clique = vec![start];
            let merit = |vertex: u32| (LEAST_VALUE + weights[vertex as usize]) * rng.random_range(1.0 - SHAKE..1.0);
            self.work += extend_clique(graph, &mut clique, |_| true, merit);
            let violation = pick(weights, &clique).iter().sum::<f64>() - 1.0;
            if violation > LEAST_VIOLATION {
                self.found.push((violation, Broken::Clique(clique)));
            }
            if self.work > limit {
                break;
            }
        }
    }

    /// Grows a set of rows from each tight one. An odd set's cut is broken by half of what its
    /// slacks, and the values of the columns that it has an odd number of times, leave of 1.
    pub fn zero_halves(&mut self, matrix: &Matrix, values: &[f64], budget: usize, rng: &mut ateam::Rng) {
        let support = Part::with_all_rows(matrix, positions(values, |&value| value > LEAST_VALUE));
        let mut sum = RowSum::new(&support.matrix, pick(values, &support.columns));
        let mut starts = positions(&sum.slacks, |&slack| slack < 0.5);
        starts.shuffle(rng);
        for &start in starts.iter().cycle().take(TRIES * starts.len()) {
            let mut next = Some(start);
            while let Some(row) = next.filter(|_| sum.rows.len() < MOST_ROWS) {
                sum.add(row);
                let violation = 0.5 * (1.0 - sum.loss);
                if sum.rows.len() % 2 == 1 && sum.rows.len() > 1 && violation > LEAST_VIOLATION {
                    self.found.push((violation, Broken::ZeroHalf(sum.rows.clone())));
                    break;
                }
                next = sum.best_next(rng);
            }
            sum.clear();
            if sum.work > budget {
                break;
            }
        }
        self.work += sum.work + matrix.size();
    }
}

/// Some rows, added modulo two.
struct RowSum<'a> {
    matrix: &'a Matrix,
    values: Vec<f64>,
    slacks: Vec<f64>,
    /// For each row, the value of its columns, and of those among them that are odd in the sum.
    activities: Vec<f64>,
    overlaps: Vec<f64>,
    /// The rows that may have an overlap.
    near: IndexSet,
    odd: IndexSet,
    rows: Vec<u32>,
    /// The rows' slacks and the odd columns' values.
    loss: f64,
    work: usize,
}

impl<'a> RowSum<'a> {
    fn new(matrix: &'a Matrix, values: Vec<f64>) -> Self {
        let activity = |row: &[u32]| row.iter().map(|&column| values[column as usize]).sum();
        let activities: Vec<f64> = matrix.rows().iter().map(activity).collect();
        Self {
            slacks: activities.iter().map(|activity| (activity - 1.0).abs()).collect(),
            overlaps: vec![0.0; matrix.row_count()],
            near: IndexSet::new(matrix.row_count()),
            odd: IndexSet::new(matrix.column_count()),
            rows: Vec::new(),
            loss: 0.0,
            work: 0,
            matrix,
            values,
            activities,
        }
    }

    /// What adding a row would add to the loss.
    fn change(&self, row: u32) -> f64 {
        self.slacks[row as usize] + self.activities[row as usize] - 2.0 * self.overlaps[row as usize]
    }

    fn add(&mut self, row: u32) {
        self.loss += self.change(row);
        self.rows.push(row);
        for &column in self.matrix.row(row) {
            self.odd.toggle(column);
            let change = self.values[column as usize] * if self.odd.contains(column) { 1.0 } else { -1.0 };
            self.work += 10 + 4 * self.matrix.column(column).len();
            for &other in self.matrix.column(column) {
                self.overlaps[other as usize] += change;
                if !self.near.contains(other) {
                    self.near.insert(other);
                }
            }
        }
    }

    fn best_next(&mut self, rng: &mut ateam::Rng) -> Option<u32> {
        self.work += 10 * self.near.members().len();
        let unused = self.near.members().iter().filter(|row| !self.rows.contains(row));
        let rated = unused.map(|&row| (self.change(row) + rng.random_range(0.0..SHAKE), row));
        rated.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, row)| row)
    }

    fn clear(&mut self) {
        for &row in self.near.members() {
            self.overlaps[row as usize] = 0.0;
        }
        self.near.clear();
        self.odd.clear();
        self.rows.clear();
        self.loss = 0.0;
    }
}
