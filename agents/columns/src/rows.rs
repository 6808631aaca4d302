//! What the chosen columns must add up to.

use ateam_search::SafeSum;

/// Sums of whole counts times typed shares, such as 0.3, are off by far less than this.
pub(crate) const LIMIT_TOLERANCE: f64 = 1e-9;

/// How often the chosen columns must hold one row, in all.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Row {
    /// Minus infinity where nothing is demanded, as no count is negative anyway.
    pub(crate) least: f64,
    pub(crate) most: f64,
    /// The price of falling one short.
    pub(crate) penalty: f64,
}

impl Row {
    /// Any number of times. Such a row marks columns, for a [limit](Rows::limit) to count. Branching fixes those counts
    /// first, so one that is in every column often makes a proof much shorter.
    pub const FREE: Self = Self { least: f64::NEG_INFINITY, most: f64::INFINITY, penalty: f64::INFINITY };

    /// At least `least` times, and at most `most` if that is given.
    pub fn between(least: u32, most: Option<u32>) -> Self {
        let least = if least == 0 { f64::NEG_INFINITY } else { least.into() };
        Self { least, most: most.map_or(f64::INFINITY, f64::from), ..Self::FREE }
    }

    /// Exactly this many times. Branching is on the rows that are met exactly once.
    pub fn exactly(times: u32) -> Self {
        Self::between(times, Some(times))
    }

    /// This many times or more.
    pub fn at_least(times: u32) -> Self {
        Self::between(times, None)
    }

    /// The same, but it may be left short, at this price from 0 up for each time.
    #[must_use]
    pub fn or_pay(self, penalty: f64) -> Self {
        Self { penalty: penalty.max(0.0), ..self }
    }

    pub(crate) fn is_demanded(self) -> bool {
        self.least > 0.0
    }

    pub(crate) fn is_once(self) -> bool {
        (self.least, self.most) == (1.0, 1.0)
    }

    /// What is left of it once some columns have added this much.
    pub(crate) fn less(self, amount: f64) -> Self {
        let least = if self.least > amount { self.least - amount } else { f64::NEG_INFINITY };
        Self { least, most: self.most - amount, ..self }
    }

    /// The nearest price at which its term of a Lagrangian bound is finite.
    pub(crate) fn admissible(self, price: f64) -> f64 {
        let lowest = if self.most.is_finite() { f64::NEG_INFINITY } else { 0.0 };
        price.clamp(lowest, if self.is_demanded() { self.penalty } else { 0.0 })
    }

    /// That term, for an admissible price: no allowed count makes its penalty plus the price times the count less.
    pub(crate) fn worth(self, price: f64) -> SafeSum {
        match price {
            0.0 => SafeSum::ZERO,
            _ => SafeSum::product(price, if price > 0.0 { self.least } else { self.most }),
        }
    }
}

/// The sum of some constraints' [terms](Row::worth).
pub(crate) fn worth(constraints: &[Row], multipliers: &[f64]) -> SafeSum {
    constraints.iter().zip(multipliers).map(|(row, &price)| row.worth(price)).sum()
}

/// The rows of a problem, numbered from 0, and any limits on sums of their counts.
#[derive(Debug, Clone, Default)]
pub struct Rows {
    /// The rows, and after them one for each limit.
    pub(crate) constraints: Vec<Row>,
    /// For each row, the constraint and the factor of each limit that counts it.
    counted_by: Vec<Vec<(u32, f64)>>,
    /// The limits with a negative factor.
    falling: Vec<u32>,
}

impl FromIterator<Row> for Rows {
    fn from_iter<I: IntoIterator<Item = Row>>(rows: I) -> Self {
        let constraints = Vec::from_iter(rows);
        Self { counted_by: vec![Vec::new(); constraints.len()], constraints, falling: Vec::new() }
    }
}

impl Rows {
    /// Adds the rule that a sum of counts is at most `most`. Each term is a row, and the factor of its count.
    pub fn limit(&mut self, terms: impl IntoIterator<Item = (u32, f64)>, most: f64) {
        let limit = self.constraints.len() as u32;
        for (row, factor) in terms {
            self.counted_by[row as usize].push((limit, factor));
            if factor < 0.0 && !self.can_fall(limit) {
                self.falling.push(limit);
            }
        }
        self.constraints.push(Row { most, ..Row::FREE });
    }

    /// How many rows there are.
    pub fn count(&self) -> usize {
        self.counted_by.len()
    }

    pub(crate) fn own(&self) -> &[Row] {
        &self.constraints[..self.count()]
    }

    pub(crate) fn has_limits(&self) -> bool {
        self.constraints.len() > self.count()
    }

    /// Whether some row takes from a constraint's sum, so that an excess can still be made up for.
    pub(crate) fn can_fall(&self, constraint: u32) -> bool {
        self.falling.contains(&constraint)
    }

    /// Calls `add` with each constraint that a column adds to, and the amount. One may come several times.
    pub(crate) fn each_entry(&self, column: &[u32], mut add: impl FnMut(u32, f64)) {
        for &row in column {
            add(row, 1.0);
            for &(limit, factor) in &self.counted_by[row as usize] {
                add(limit, factor);
            }
        }
    }

    /// The same, with each constraint once.
    pub(crate) fn entries(&self, column: &[u32]) -> Vec<(u32, f64)> {
        let mut entries: Vec<(u32, f64)> = Vec::with_capacity(column.len());
        self.each_entry(column, |constraint, amount| match entries.iter_mut().find(|entry| entry.0 == constraint) {
            Some(entry) => entry.1 += amount,
            None => entries.push((constraint, amount)),
        });
        entries
    }

    /// The penalties that some columns leave to pay, each taken a number of times; or the constraint that they break.
    pub fn penalties<'a>(&self, columns: impl IntoIterator<Item = (&'a [u32], u32)>) -> Result<SafeSum, String> {
        let mut sums = vec![0.0; self.constraints.len()];
        for (column, times) in columns {
            column.iter().for_each(|&row| sums[row as usize] += f64::from(times));
        }
        for (row, limits) in self.counted_by.iter().enumerate() {
            limits.iter().for_each(|&(limit, factor)| sums[limit as usize] += factor * sums[row]);
        }
        let mut penalties = SafeSum::ZERO;
        for (place, (row, sum)) in self.constraints.iter().zip(sums).enumerate() {
            if sum > row.most + LIMIT_TOLERANCE || sum < row.least && row.penalty.is_infinite() {
                return Err(match place.checked_sub(self.count()) {
                    Some(limit) => format!("limit {limit} is exceeded"),
                    None => format!("row {place} is held {sum} times"),
                });
            } else if sum < row.least {
                penalties += SafeSum::product(row.penalty, row.least - sum);
            }
        }
        Ok(penalties)
    }

    /// What a pricer is told: each row's multiplier, with those of the limits that count it.
    pub(crate) fn prices(&self, multipliers: &[f64]) -> Vec<f64> {
        let of_limits = |limits: &[(u32, f64)]| -> f64 {
            limits.iter().map(|&(limit, factor)| factor * multipliers[limit as usize]).sum()
        };
        self.counted_by.iter().zip(multipliers).map(|(limits, own)| own + of_limits(limits)).collect()
    }

    /// The Lagrangian bound of admissible multipliers, if no column has a negative reduced cost.
    pub(crate) fn worth(&self, multipliers: &[f64]) -> SafeSum {
        worth(&self.constraints, multipliers)
    }

    /// Some optimal solution has no more columns than this. Every column holds a demanded row, which caps their number
    /// if those rows have caps. Otherwise, as no cost is negative, a column that no demand needs can go, unless a
    /// limit wants it.
    pub(crate) fn most_columns(&self) -> f64 {
        let demanded = || self.constraints.iter().filter(|row| row.is_demanded());
        demanded().map(|row| if self.has_limits() { row.most } else { row.least }).sum()
    }
}
