//! A search over 0-1 variables, whose claims allow for HiGHS's tolerances.

mod exclusion;

use ateam_search::sparse::{flags, positions};

use crate::{Column, MipStatus, Progress, Row, Search, Settings};

/// Costs up to this many steps are far enough inside double precision for HiGHS's tolerances.
const MOST_STEPS: f64 = 1e9;

/// HiGHS's default: by this much for each variable, its bound may be too high.
const DUAL_TOLERANCE: f64 = 1e-7;

/// With costs of no common step, it searches at most this often: once, and again without each near tie that it has found.
const MOST_SEARCHES: usize = 4;
/// With no more rows and entries than these, a sub-MIP takes milliseconds, and LPs guide better than local search does.
const FEW_ROWS: usize = 50;
const FEW_ENTRIES: usize = 20_000;

/// What a solve may ignore.
#[derive(Debug, Clone, Copy)]
pub struct MipLimits {
    /// Only solutions that cost at most this are wanted; may be infinity.
    pub cutoff: f64,
    /// A number of which every cost is a multiple, or zero.
    pub step: f64,
    /// The most nodes to search. A solve with such a limit is a heuristic: it is quicker, and proves nothing.
    pub nodes: Option<usize>,
}

/// The news from one step.
#[derive(Debug, Clone)]
pub struct MipProgress {
    /// Where the solve stands.
    pub status: MipStatus,
    /// The variables at 1 in a new solution, which is the best so far or all but.
    pub solution: Option<Vec<u32>>,
    /// No solution within the cutoff costs less, unless it beats none of those reported.
    pub bound: f64,
    /// The work done, in the units that agents count.
    pub work: usize,
}

/// A minimisation over binary variables. Dropping it interrupts HiGHS.
///
/// ```
/// use ateam_highs::{Mip, MipLimits, MipStatus, Row};
///
/// let either = |(a, b)| Row { entries: vec![(a, 1.0), (b, 1.0)], lower: 1.0, upper: f64::INFINITY };
/// let limits = MipLimits { cutoff: f64::INFINITY, step: 1.0, nodes: None };
/// let mut mip = Mip::new(vec![2.0, 3.0, 4.0], [(0, 1), (1, 2), (0, 2)].map(either).into(), limits);
/// let mut best = None;
/// loop {
///     let progress = mip.advance();
///     best = progress.solution.or(best);
///     if progress.status != MipStatus::Running { break }
/// }
/// assert_eq!(best, Some(vec![0, 1]));
/// ```
pub struct Mip {
    search: Search,
    terms: Terms,
    /// The caller's costs, and then those of the variables that exclusions add.
    costs: Vec<f64>,
    /// Kept only if it may search again.
    rows: Vec<Row>,
    /// In HiGHS's unit of cost.
    cutoff: f64,
    has_hidden_step: bool,
    searches: usize,
    /// The least that a solution can cost which is shut out, and may be cheaper than those that were found.
    doubt: f64,
}

/// What all the searches of one solve share.
#[derive(Clone, Copy)]
struct Terms {
    /// HiGHS sees costs times this.
    scale: f64,
    /// Whether those are whole numbers. Only then does one search prove anything.
    is_whole: bool,
    is_small: bool,
    variables: usize,
    nodes: Option<usize>,
    seconds: f64,
}

impl Mip {
    /// Prepares a solve, which starts at the first [`advance`](Self::advance).
    pub fn new(costs: Vec<f64>, rows: Vec<Row>, limits: MipLimits) -> Self {
        Self::within(costs, rows, limits, f64::INFINITY)
    }

    /// Like [`new`](Self::new), for a solve that gives up this many seconds after its start, pauses
    /// included. Nothing else can end a step in which HiGHS does not call back.
    pub fn within(costs: Vec<f64>, rows: Vec<Row>, limits: MipLimits, seconds: f64) -> Self {
        let largest = costs.iter().fold(1e-100, |largest, cost| cost.abs().max(largest));
        let is_whole = limits.step > 0.0 && largest / limits.step <= MOST_STEPS;
        let scale = if is_whole { 1.0 / limits.step } else { 1e6 / largest };
        let entries: usize = rows.iter().map(|row| row.entries.len()).sum();
        let is_small = limits.nodes.is_none() && rows.len() <= FEW_ROWS && entries <= FEW_ENTRIES;
        let terms = Terms { scale, is_whole, is_small, variables: costs.len(), nodes: limits.nodes, seconds };
        let cutoff = limits.cutoff * scale;
        let kept = if terms.may_repeat() { rows.clone() } else { Vec::new() };
        let search = terms.search(&costs, rows, cutoff);
        Self { search, terms, costs, rows: kept, cutoff, has_hidden_step: false, searches: 1, doubt: f64::INFINITY }
    }

    /// Tells HiGHS of a solution found elsewhere, by its variables at 1, so that it can prune more.
    pub fn hint(&mut self, solution: Vec<u32>) {
        if let Some(flags) = flags(&solution, self.terms.variables).filter(|_| self.searches == 1) {
            self.search.hint(flags.into_iter().map(f64::from).collect());
        }
    }

    /// Lets HiGHS work until it next pauses.
    pub fn advance(&mut self) -> MipProgress {
        let (terms, Progress { status, values, bound, work, .. }) = (self.terms, self.search.advance());
        let priced = |amount: fn(f64) -> f64| -> Option<f64> {
            Some(
                self.costs.iter().zip(values.as_ref()?).map(|(&cost, &value)| terms.scaled(cost) * amount(value)).sum(),
            )
        };
        // A variable within the tolerance of 0 or 1 can hide whole steps of a large cost. HiGHS
        // then prunes by an objective that no solution has, and its proof is void.
        self.has_hidden_step |= priced(|value| value.round() - value).is_some_and(|error| error > 0.25);
        // HiGHS prunes by its own reckoning of a solution, with variables that are only nearly whole.
        let pruned_from = priced(|value| value);
        let solution = values.map(|values| positions(&values[..terms.variables], |&value| value > 0.5));
        let is_clear = pruned_from.is_none_or(|objective| objective > self.cutoff + 0.5 * terms.room(self.cutoff));
        // A search with a node limit is a heuristic, whose caller asks only whether it got through.
        let is_proved = terms.is_whole && !self.has_hidden_step || terms.nodes.is_some() || !terms.is_whole && is_clear;
        let (status, bound) = match (status, &solution) {
            (MipStatus::Running, _) => (status, self.believed(bound)),
            (MipStatus::Complete, _) if is_proved => {
                (if self.doubt == f64::INFINITY { status } else { MipStatus::GaveUp }, self.doubt)
            }
            (MipStatus::Complete, Some(found)) if terms.may_repeat() && self.searches < MOST_SEARCHES => {
                let bound = self.believed(pruned_from.map_or(self.cutoff, |objective| objective.min(self.cutoff)));
                self.search_without(found);
                (MipStatus::Running, bound)
            }
            _ => (MipStatus::GaveUp, f64::NEG_INFINITY),
        };
        MipProgress { status, solution, bound, work }
    }

    fn search_without(&mut self, found: &[u32]) {
        let cheapest = exclusion::exclude(&mut self.costs, &mut self.rows, found);
        let sorted = |ones: &[u32]| {
            let mut terms: Vec<f64> =
                ones.iter().map(|&one| self.costs[one as usize]).filter(|&cost| cost != 0.0).collect();
            terms.sort_by(f64::total_cmp);
            terms
        };
        let (own, least) = (sorted(found), sorted(&cheapest));
        self.cutoff = self.cutoff.min(self.terms.scale * own.iter().sum::<f64>());
        if least != own {
            let rounding = f64::EPSILON * least.len() as f64 * least.iter().map(|cost| cost.abs()).sum::<f64>();
            self.doubt = self.doubt.min(least.iter().sum::<f64>() - rounding);
        }
        self.searches += 1;
        self.search = self.terms.search(&self.costs, self.rows.clone(), self.cutoff);
    }

    /// What a bound of HiGHS proves, in the caller's unit. That of a later search does not hold for what it shuts out.
    fn believed(&self, bound: f64) -> f64 {
        match bound.is_finite() && self.terms.nodes.is_none() && self.searches == 1 {
            true => (bound - self.terms.allowance(bound)) / self.terms.scale,
            false => f64::NEG_INFINITY,
        }
    }
}

impl Terms {
    fn may_repeat(self) -> bool {
        !self.is_whole && self.nodes.is_none()
    }

    fn scaled(self, cost: f64) -> f64 {
        if self.is_whole { (cost * self.scale).round() } else { cost * self.scale }
    }

    /// By how much a bound of HiGHS may be too high: each variable's reduced cost may be off by its dual tolerance.
    fn allowance(self, bound: f64) -> f64 {
        1e-3 + DUAL_TOLERANCE * (bound.abs() + self.variables as f64)
    }

    /// Room for HiGHS's tolerances, so that a solution right at the cutoff is not lost.
    fn room(self, cutoff: f64) -> f64 {
        if self.may_repeat() { 2.0 * self.allowance(cutoff) } else { 0.01 }
    }

    fn search(self, costs: &[f64], rows: Vec<Row>, cutoff: f64) -> Search {
        let columns = costs.iter().map(|&cost| Column::unit(self.scaled(cost), true)).collect();
        // With a good cutoff the team is the better heuristic.
        let has_sub_mips = self.is_small || cutoff.is_infinite();
        let cutoff = cutoff + self.room(cutoff);
        Search::new(columns, rows, Settings { cutoff, nodes: self.nodes, seconds: self.seconds, has_sub_mips })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With no nodes and no heuristics, HiGHS cannot find the one solution of these equations itself.
    #[test]
    fn a_hint_arrives() {
        let planted: Vec<u32> = (0..40).filter(|variable| variable % 3 == 0).collect();
        let equation = |row: u32| {
            let coefficient = |variable: u32| f64::from((variable + 1).pow(2) * (row + 3).pow(3) % 997 + 1);
            let total = planted.iter().copied().map(coefficient).sum();
            Row {
                entries: (0..40).map(|variable| (variable, coefficient(variable))).collect(),
                lower: total,
                upper: total,
            }
        };
        let solve = |hint: Option<Vec<u32>>| {
            let limits = MipLimits { cutoff: 1e3, step: 1.0, nodes: Some(1) };
            let mut mip = Mip::new(vec![1.0; 40], (0..5).map(equation).collect(), limits);
            if let Some(hint) = hint {
                mip.hint(hint);
            }
            let mut found = None;
            loop {
                let progress = mip.advance();
                found = progress.solution.or(found);
                if progress.status != MipStatus::Running {
                    return found;
                }
            }
        };
        assert_eq!((solve(None), solve(Some(planted.clone()))), (None, Some(planted.clone())));
    }
}
