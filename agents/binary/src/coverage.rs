//! A model seen as sets and elements, which lets a search move the sets alone.
//!
//! An element is a row that sums some sets with coefficient 1. It must be met, or else it has a
//! *flag*: a variable of its own that says whether it is, and that earns a reward or counts toward
//! a quota. All other rows must be limits on the sets. Only heuristics use this view, and whatever
//! they find is checked against the rows themselves.

mod tally;

use ateam_search::sparse::{Line, Sparse};
pub use tally::Tally;

use crate::system::System;

/// With more limits than this, a model must be mostly about its flags, or the general search does better.
const FEW_LIMITS: usize = 4;
const NO_SET: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Element {
    pub times: u32,
    /// What meeting it is worth to the search.
    pub worth: f64,
    /// Its flag, and the value that says that it is met.
    pub flag: Option<(u32, bool)>,
}

/// A model as sets that earn by covering elements, within limits. Its sets have a numbering of their own.
#[derive(Clone)]
pub struct Coverage {
    /// Each set's variable, in rising order, and what the search pays for it.
    pub(crate) variables: Vec<u32>,
    pub(crate) prices: Vec<f64>,
    pub(crate) elements: Vec<Element>,
    pub(crate) elements_of: Sparse,
    pub(crate) sets_of: Sparse,
    /// The most of each limit, and what each set takes of them, which is never negative.
    pub(crate) limits: Vec<f64>,
    pub(crate) takings: Sparse,
    /// With a quota, the search maximises worth under a last limit, which is on the sets' cost.
    /// This is the worth that makes a solution.
    pub(crate) quota: Option<f64>,
}

impl Coverage {
    pub(crate) fn recognise(system: &System) -> Option<Self> {
        let flags: Vec<Option<(u32, bool)>> = system.row_ids().map(|row| flag_of(system, row)).collect();
        let mut set_of = vec![0; system.costs.len()];
        for &(flag, _) in flags.iter().flatten() {
            set_of[flag as usize] = NO_SET;
        }
        let variables: Vec<u32> = system.variables().filter(|&variable| set_of[variable as usize] != NO_SET).collect();
        if variables.len() == system.costs.len() || variables.is_empty() {
            return None;
        }
        for (set, &variable) in (0..).zip(&variables) {
            set_of[variable as usize] = set;
        }

        let mut elements = Vec::new();
        let mut sets_of = Sparse::default();
        let mut limits = Vec::new();
        let mut takers = Sparse::default();
        let mut quota_row = None;
        for (row, flag) in system.row_ids().zip(flags) {
            let line = system.rows.line(row);
            let demand = system.demands[row as usize];
            let sets = line.iter().filter(|&(variable, _)| set_of[variable as usize] != NO_SET);
            let set_count = sets.clone().count();
            let is_count = set_count == line.ones.len() && line.others.is_empty();
            let is_element = flag.is_some() && set_count + 1 == line.len() || is_count && !system.is_equality(row);
            // An exact count of some of the sets is an element and a limit at once. One of all is only searched as a limit.
            if is_element || is_count && set_count < variables.len() {
                let times = if let Some((_, true)) = flag { demand - line.values[0] } else { demand };
                let worth = flag.map_or(f64::INFINITY, |(flag, _)| system.costs[flag as usize].abs());
                elements.push(Element { times: times.ceil().max(1.0) as u32, worth, flag });
                sets_of.push(sets.clone().map(|(variable, _)| (set_of[variable as usize], 1.0)));
            }
            if is_element {
                continue;
            } else if set_count == line.len() {
                let sign = sign_of(line)?;
                limits.push(sign * demand);
                takers.push(sets.map(|(variable, value)| (set_of[variable as usize], sign * value)));
            } else if set_count > 0 || quota_row.replace(row).is_some() {
                return None;
            }
        }
        let flag_count = system.costs.len() - variables.len();
        if limits.len() > FEW_LIMITS && (2 * flag_count < elements.len() || 4 * flag_count < variables.len()) {
            return None;
        }
        let prices = variables.iter().map(|&variable| system.costs[variable as usize]).collect();
        let elements_of = sets_of.transposed(variables.len());
        let mut coverage =
            Self { variables, prices, elements, elements_of, sets_of, limits, takings: Sparse::default(), quota: None };
        if let Some(row) = quota_row {
            coverage.turn_to_quota(system, row, &mut takers);
        }
        coverage.takings = takers.transposed(coverage.set_count());
        coverage.price_musts();
        Some(coverage)
    }

    /// Where only the sets cost, the cheapest sets that reach a quota are found by asking for the
    /// most worth under a shrinking budget. Otherwise the quota is left to the check.
    fn turn_to_quota(&mut self, system: &System, row: u32, takers: &mut Sparse) {
        let is_rewarded = |element: &Element| element.flag.is_some() && element.worth > 0.0;
        if self.elements.iter().any(is_rewarded) || self.prices.iter().any(|&price| price < 0.0) {
            return;
        }
        let mut quota = system.demands[row as usize];
        for element in &mut self.elements {
            let Some((flag, when_met)) = element.flag else { continue };
            let coefficient =
                system.columns.line(flag).iter().find(|entry| entry.0 == row).map_or(0.0, |entry| entry.1);
            element.worth = coefficient.abs();
            quota -= if when_met { 0.0 } else { coefficient };
        }
        let amounts = std::mem::replace(&mut self.prices, vec![0.0; self.variables.len()]);
        takers.push((0..).zip(amounts));
        self.limits.push(f64::INFINITY);
        self.quota = Some(quota);
    }

    /// An element that must be met is worth more than any one set costs or earns.
    fn price_musts(&mut self) {
        let worth_of = |&element: &u32| Some(self.elements[element as usize].worth).filter(|worth| worth.is_finite());
        let stake = |(line, price): (Line, &f64)| price.abs() + line.ones.iter().filter_map(worth_of).sum::<f64>();
        let must = 4.0 * self.elements_of.lines().zip(&self.prices).map(stake).fold(f64::MIN_POSITIVE, f64::max);
        for element in self.elements.iter_mut().filter(|element| element.flag.is_none()) {
            element.worth = must * f64::from(element.times);
            self.quota = self.quota.map(|quota| quota + element.worth);
        }
    }

    /// How many sets there are.
    pub fn set_count(&self) -> usize {
        self.variables.len()
    }

    pub(crate) fn is_set(&self, variable: u32) -> bool {
        self.variables.binary_search(&variable).is_ok()
    }

    /// The sets among some variables.
    pub fn sets_among(&self, ones: &[u32]) -> Vec<u32> {
        ones.iter().filter_map(|variable| self.variables.binary_search(variable).ok()).map(|set| set as u32).collect()
    }

    /// The same elements and limits, with only these sets, in rising order.
    pub(crate) fn core(&self, sets: &[u32]) -> Self {
        let mut takings = Sparse::default();
        let mut elements_of = Sparse::default();
        for &set in sets {
            elements_of.push(self.elements_of.line(set).iter());
            takings.push(self.takings.line(set).iter());
        }
        Self {
            variables: ateam_search::sparse::pick(&self.variables, sets),
            prices: ateam_search::sparse::pick(&self.prices, sets),
            elements: self.elements.clone(),
            sets_of: elements_of.transposed(self.elements.len()),
            elements_of,
            limits: self.limits.clone(),
            takings,
            quota: self.quota,
        }
    }
}

/// A row's flag: `sets - k y >= 0` has `y` when it is met, and `sets + k z >= k` has `z` when it is not.
fn flag_of(system: &System, row: u32) -> Option<(u32, bool)> {
    let line = system.rows.line(row);
    let demand = system.demands[row as usize];
    // Its only other row may be a quota, in which being met is a help.
    let stands_apart = |variable: u32, when_met: bool| {
        let column = system.columns.line(variable);
        let sign = if when_met { 1.0 } else { -1.0 };
        let mut others = column.iter().filter(|entry| entry.0 != row);
        column.len() <= 2 && sign * system.costs[variable as usize] <= 0.0 && others.all(|entry| sign * entry.1 > 0.0)
    };
    match (line.others, line.values) {
        _ if system.is_equality(row) => None,
        (&[flag], &[value]) if value < 0.0 && demand <= 0.0 => stands_apart(flag, true).then_some((flag, true)),
        (&[flag], &[value]) if value >= demand => stands_apart(flag, false).then_some((flag, false)),
        ([], []) if demand == 1.0 => {
            line.ones.iter().rev().copied().find(|&flag| stands_apart(flag, false)).map(|flag| (flag, false))
        }
        _ => None,
    }
}

/// The one sign of a row's coefficients, if they have one. An equality is searched as a limit, and left to the check.
fn sign_of(line: Line) -> Option<f64> {
    let sign = line.iter().next()?.1.signum();
    line.iter().all(|entry| entry.1.signum() == sign).then_some(sign)
}
