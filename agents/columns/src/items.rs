//! What the memories of column generation hold.

use std::sync::Arc;

use ateam::{Candidates, Item, Rng, fingerprint};
use ateam_search::SafeSum;
use rand::Rng as _;
use serde::{Deserialize, Serialize};

use crate::ColumnModel;

pub(crate) const STALE: &str = "stale";

/// A basis has a column for each row, and a few times as many are near enough to be wanted again.
const COLUMNS_PER_ROW: usize = 6;
/// Small problems can afford more, and on large ones each write and each reading of the memory must stay quick.
const COLUMN_CAPACITY: [usize; 2] = [2000, 20_000];
/// The oldest of this many columns is nearly always among the oldest tenth.
const SAMPLED: usize = 24;

/// The oldest of a sample of the columns that no agent holds. The master holds those of its solution and of the plans.
pub(crate) fn stale(items: &Candidates, rng: &mut Rng) -> usize {
    let is_idle = |rank: &usize| !items.is_in_use(*rank);
    let sampled = (0..SAMPLED).map(|_| rng.random_range(0..items.count())).filter(is_idle);
    let newest = || (0..items.count()).max_by_key(|&rank| items.serial(rank));
    sampled
        .min_by_key(|&rank| items.serial(rank))
        .or_else(|| (0..items.count()).find(is_idle))
        .or_else(newest)
        .unwrap_or(0)
}

/// A list of rows in rising order. Its value in a memory is its cost negated, so that the cheapest ranks first.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Column(Arc<[u32]>);

impl Column {
    /// These rows, in any order.
    pub fn new(mut rows: Vec<u32>) -> Self {
        rows.sort_unstable();
        Self(rows.into())
    }

    /// Its rows.
    #[inline]
    pub fn rows(&self) -> &[u32] {
        &self.0
    }

    /// A number that is the same in every run and on every machine of one kind. Nothing that is proved rests on two
    /// differing.
    pub fn id(&self) -> u64 {
        fingerprint(&self.0)
    }
}

impl Item<ColumnModel> for Column {
    const KIND: &'static str = "column";
    const DESTROY: &'static str = STALE;

    fn capacity(model: &ColumnModel) -> Option<usize> {
        let rows = model.rows.count();
        Some((COLUMNS_PER_ROW * rows).clamp(COLUMN_CAPACITY[0], COLUMN_CAPACITY[1]).max(3 * rows))
    }

    fn check(&self, model: &ColumnModel) -> Result<f64, String> {
        model.cost(self).map(|cost| -cost)
    }

    fn fingerprint(&self) -> u64 {
        self.id()
    }
}

/// The master's latest multipliers. They prove nothing, so all have the same value, and the newest ranks first.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prices {
    /// One for each row, and then one for each limit.
    pub multipliers: Vec<f64>,
    /// A guess at the share by which their worth may still be off the optimum of the linear program, from 0 to 1.
    pub error: f64,
}

impl Prices {
    /// Multipliers, and the guess at their error.
    pub fn new(multipliers: Vec<f64>, error: f64) -> Self {
        Self { multipliers, error: error.min(1.0) }
    }
}

impl Item<ColumnModel> for Prices {
    const KIND: &'static str = "prices";
    const DESTROY: &'static str = "oldest";

    fn capacity(_: &ColumnModel) -> Option<usize> {
        Some(1)
    }

    fn check(&self, model: &ColumnModel) -> Result<f64, String> {
        let rows = &model.rows.constraints;
        let fits = |(row, &price): (&crate::Row, &f64)| price.abs() < 1e100 && row.admissible(price) == price;
        match self.multipliers.len() == rows.len() && rows.iter().zip(&self.multipliers).all(fits) {
            true if (0.0..=1.0).contains(&self.error) => Ok(0.0),
            _ => Err(format!(
                "it needs {} multipliers, each of a sign that its row allows, and an error from 0 to 1",
                rows.len()
            )),
        }
    }

    fn fingerprint(&self) -> u64 {
        self.multipliers.iter().chain([&self.error]).fold(0, |hash, price| fingerprint((hash, price.to_bits())))
    }
}

/// The master's latest solution: the [id](Column::id) of each column that it uses, and how much of it. It only steers.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Fractional(pub Vec<(u64, f32)>);

impl Item<ColumnModel> for Fractional {
    const KIND: &'static str = "fractional";
    const DESTROY: &'static str = "oldest";

    fn capacity(_: &ColumnModel) -> Option<usize> {
        Some(1)
    }

    fn check(&self, _: &ColumnModel) -> Result<f64, String> {
        match self.0.iter().all(|(_, value)| *value > 0.0 && value.is_finite()) {
            true => Ok(0.0),
            false => Err("a value is no positive number".to_owned()),
        }
    }

    fn fingerprint(&self) -> u64 {
        self.0.iter().fold(0, |hash, (id, value)| fingerprint((hash, id, value.to_bits())))
    }
}

/// A solution: columns, each with the number of times that it is taken.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan(Vec<(Column, u32)>);

impl FromIterator<(Column, u32)> for Plan {
    fn from_iter<I: IntoIterator<Item = (Column, u32)>>(columns: I) -> Self {
        let mut columns = Vec::from_iter(columns.into_iter().filter(|(_, times)| *times > 0));
        columns.sort_unstable();
        columns.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 = earlier.1.saturating_add(later.1);
            }
            is_same
        });
        Self(columns)
    }
}

impl Plan {
    /// Its columns, in order, each with its number of times.
    pub fn columns(&self) -> &[(Column, u32)] {
        &self.0
    }

    /// What it pays for the rows that it leaves short, or the constraint that it breaks.
    pub(crate) fn penalties(&self, model: &ColumnModel) -> Result<SafeSum, String> {
        model.rows.penalties(self.0.iter().map(|(column, times)| (column.rows(), *times)))
    }

    pub(crate) fn times(&self, column: &Column) -> u32 {
        self.0.binary_search_by(|own| own.0.cmp(column)).map_or(0, |place| self.0[place].1)
    }
}

impl Item<ColumnModel> for Plan {
    const KIND: &'static str = "primal";
    const DESTROY: &'static str = "worst";

    fn check(&self, model: &ColumnModel) -> Result<f64, String> {
        let mut total = SafeSum::ZERO;
        for (column, times) in &self.0 {
            total += SafeSum::product(model.cost(column)?, (*times).into());
        }
        Ok((total + self.penalties(model)?).nearest())
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(&self.0)
    }

    /// The number of columns that only one of the two has.
    fn distance(&self, other: &Self) -> Option<f64> {
        let shared = self.0.iter().filter(|(column, _)| other.times(column) > 0).count();
        Some((self.0.len() + other.0.len() - 2 * shared) as f64)
    }
}
