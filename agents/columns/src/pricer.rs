//! What a problem implements.

use std::any::Any;
use std::ops::RangeInclusive;

use ateam::Granularity;

use crate::Rows;

/// A row that is met exactly once, and another row.
pub type Pair = [u32; 2];

/// A problem whose columns are too many to list. A *column* is a list of rows in rising order, in which a row may be
/// repeated. A solution takes each column a whole number of times.
///
/// Many threads call it at once.
pub trait Pricer: Any + Send + Sync {
    /// What the columns must add up to.
    fn rows(&self) -> Rows;

    /// Checks a column from scratch, and gives its cost, which is 0 or more.
    fn cost(&self, column: &[u32]) -> Result<f64, String>;

    /// Looks for columns whose *reduced cost*, which is their cost less the prices of their rows, is negative.
    fn price(&self, request: &Request) -> Priced;

    /// Every column's cost lies within this. The start strengthens bounds, and the end lets them show that there is
    /// no solution.
    fn cost_range(&self) -> RangeInclusive<f64> {
        0.0..=f64::INFINITY
    }

    /// The step between the costs of solutions, by which bounds round up.
    fn granularity(&self) -> Granularity {
        Granularity::NONE
    }

    /// The pairs that a column has, for branching: by default, any two of its rows, the lower first. A pricer of
    /// paths may give only those that follow each other, which are easier to force. They must tell columns with a
    /// row in common apart.
    fn pairs(&self, column: &[u32]) -> Vec<Pair> {
        let after = |(place, &first): (usize, &u32)| column[place + 1..].iter().map(move |&second| [first, second]);
        column.iter().enumerate().flat_map(after).collect()
    }
}

/// What a pricer is asked. It may ignore all but the prices: columns that do not fit are dropped, and its proofs stay
/// valid, though branching then gains nothing.
#[non_exhaustive]
pub struct Request<'a> {
    /// One for each row. That of a row which no column may hold is minus infinity.
    pub prices: &'a [f64],
    /// A column that holds a row of one of these, where that row is met exactly once, must [have the
    /// pair](Pricer::pairs).
    pub together: &'a [Pair],
    /// No column may have one of these pairs.
    pub apart: &'a [Pair],
    /// From 0 for the quickest heuristic. Each step up may take twice as long, and one is taken only when a lower
    /// one has failed.
    pub effort: u32,
    /// A random number, by which a heuristic may differ from call to call.
    pub seed: u64,
    pub(crate) rows: &'a Rows,
    pub(crate) has_ended: &'a dyn Fn() -> bool,
}

impl<'a> Request<'a> {
    /// No agent asks for more effort than this.
    pub const MOST_EFFORT: u32 = 14;

    /// One with no pairs, for a pricer's own use or its tests.
    pub fn new(rows: &'a Rows, prices: &'a [f64], effort: u32) -> Self {
        Self { prices, together: &[], apart: &[], effort, seed: 0, rows, has_ended: &|| false }
    }

    /// Whether the run has ended. A long search asks now and then, and returns anything once it has.
    pub fn has_ended(&self) -> bool {
        (self.has_ended)()
    }

    /// The sum of the prices of a column's rows.
    pub fn worth(&self, column: &[u32]) -> f64 {
        column.iter().map(|&row| self.prices[row as usize]).sum()
    }

    /// Whether a column keeps to the pairs.
    pub fn allows(&self, pricer: &(impl Pricer + ?Sized), column: &[u32]) -> bool {
        let holds = |row: &u32| column.binary_search(row).is_ok();
        let is_bound =
            |pair: &&Pair| pair.iter().any(|row| holds(row) && self.rows.constraints[*row as usize].is_once());
        let has = |pair: &Pair| pair.iter().all(holds) && pricer.pairs(column).contains(pair);
        self.together.iter().filter(is_bound).all(has) && !self.apart.iter().any(has)
    }
}

/// What a pricer has found, and proved.
#[derive(Debug, Clone)]
pub struct Priced {
    pub(crate) columns: Vec<Vec<u32>>,
    pub(crate) others: f64,
    pub(crate) work: usize,
}

impl Priced {
    /// Some columns, with their rows in any order, and no claim. Those whose reduced cost is not negative are
    /// passed over.
    pub fn heuristic(columns: Vec<Vec<u32>>) -> Self {
        Self { columns, others: f64::NEG_INFINITY, work: 0 }
    }

    /// Likewise, with the claim that a column of the least reduced cost is among them, if that is negative.
    pub fn exact(columns: Vec<Vec<u32>>) -> Self {
        Self::bounded(columns, 0.0)
    }

    /// Likewise, with the claim that no column has a reduced cost below both `least` and those of all these. A
    /// relaxed search gives this.
    pub fn bounded(columns: Vec<Vec<u32>>, least: f64) -> Self {
        Self { others: least.min(0.0), ..Self::heuristic(columns) }
    }

    /// Says how much [work](ateam::Context::spend) it took, which only matters in a run that must repeat.
    #[must_use]
    pub fn costing(self, work: usize) -> Self {
        Self { work, ..self }
    }

    /// The columns.
    pub fn columns(&self) -> &[Vec<u32>] {
        &self.columns
    }

    /// The `least` of [`bounded`](Self::bounded).
    pub fn least(&self) -> f64 {
        self.others
    }
}
