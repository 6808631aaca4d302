//! The simplex method with bounds, for LPs that are solved again and again after small changes.
//!
//! The dual method does nearly all the work. Costs are shifted to give it a start and to break ties, and the primal
//! method then makes up for that. Nothing that it says is believed: see [`Lp::prove`].

mod dual;
mod lu;
mod pivot;
mod primal;
mod proof;
mod scaled;

use lu::Lu;
use scaled::Scaled;
pub(crate) use scaled::power_of_two;
use serde::{Deserialize, Serialize};

use crate::matrix::{add_to, dot};
use crate::program::{LOWER, Program, UPPER};

/// An LP is solved this much at a time, a fraction of a millisecond.
pub(crate) const SLICE: usize = 300_000;
/// By how much a scaled reduced cost may have the wrong sign, and the least pivot: as usual, and when that has failed.
const USUAL: Precision = Precision { dual: 1e-9, pivot: 1e-9 };
const SHARP: Precision = Precision { dual: 1e-14, pivot: 1e-13 };
/// A variable is not put at a bound beyond this unless it must be, as its rounding would swamp the others.
const HUGE: f64 = 1e8;
/// Lifts a vector clear of what solves drop.
const LIFT: f64 = (1_u64 << 60) as f64;
/// Errors grow with each update, so the basis is factored afresh after this many at the latest.
const MOST_UPDATES: usize = 100;
/// After this many turns of the two methods nothing is shifted at random any more, and after the second it gives up.
const RANDOM_ROUNDS: usize = 4;
const MOST_ROUNDS: usize = 30;
/// A solve that takes this many pivots for each variable goes round in circles.
const MOST_PIVOTS: usize = 100;

#[derive(Clone, Copy)]
struct Precision {
    dual: f64,
    pivot: f64,
}

/// Why [`Lp::solve`] has returned.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LpStatus {
    /// It is solved.
    Optimal,
    /// It has no solution.
    Infeasible,
    /// Its cost falls without end.
    Unbounded,
    /// Its cost has passed the cutoff.
    Cut,
    /// The work is spent; call again to go on.
    Unfinished,
    /// The arithmetic has failed.
    Failed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Place {
    Lower,
    Upper,
    Basic,
    Fixed,
    /// At 0, between its bounds.
    Free,
}

impl Place {
    const AT: [Self; 2] = [Self::Lower, Self::Upper];

    /// The way in which it can move, given the way in which it is wanted to.
    #[inline]
    fn way(self, wanted: f64) -> f64 {
        if self == Self::Free { 1.0_f64.copysign(wanted) } else { [1.0, -1.0, 0.0, 0.0, 0.0][self as usize] }
    }
}

/// For each variable and then each row: 0 at its lower bound, 1 at its upper one, and 2 if it is basic.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Basis(Vec<u8>);

impl Basis {
    /// One in which these are basic.
    pub fn of(is_basic: &[bool]) -> Self {
        Self(is_basic.iter().map(|&is_basic| if is_basic { Place::Basic } else { Place::Lower } as u8).collect())
    }

    pub(crate) fn is_basic(&self, variable: usize) -> bool {
        self.0[variable] == Place::Basic as u8
    }

    /// The same without some basic variables and their rows.
    pub(crate) fn with_only(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        Self((0..self.0.len()).filter(|&variable| is_kept(variable)).map(|variable| self.0[variable]).collect())
    }

    /// The same for an LP with so many more rows. None stays none.
    #[must_use]
    pub fn with_rows(&self, count: usize) -> Self {
        Self([&self.0[..], &vec![Place::Basic as u8; if self.0.is_empty() { 0 } else { count }]].concat())
    }
}

#[derive(Clone, Copy, PartialEq, Default)]
enum Phase {
    #[default]
    Start,
    Dual,
    Primal,
}

/// All that a pivot changes, but for the factors.
#[derive(Default)]
struct State {
    // For each variable.
    /// With their shifts.
    costs: Vec<f64>,
    reduced_costs: Vec<f64>,
    places: Vec<Place>,
    /// Of those that are not basic.
    values: Vec<f64>,
    // For each position in the basis.
    basis: Vec<u32>,
    basics: Vec<f64>,
    /// The bounds, widened by the tolerance.
    rooms: Vec<[f64; 2]>,
    /// The squared norms of the inverse's rows, for steepest edge.
    weights: Vec<f64>,
    course: Course,
}

#[derive(Clone, Copy, Default)]
struct Course {
    phase: Phase,
    objective: f64,
    is_shifted: bool,
    /// Whether the present phase has broken ties at random.
    is_perturbed: bool,
    /// Whether the primal method has moved anything.
    has_moved: bool,
    /// Pivots in a row that have gained nothing.
    stalls: usize,
    rounds: usize,
    pivots: usize,
}

impl State {
    fn copy_from(&mut self, other: &Self) {
        self.costs.clone_from(&other.costs);
        self.reduced_costs.clone_from(&other.reduced_costs);
        self.places.clone_from(&other.places);
        self.values.clone_from(&other.values);
        self.basis.clone_from(&other.basis);
        self.basics.clone_from(&other.basics);
        self.rooms.clone_from(&other.rooms);
        self.weights.clone_from(&other.weights);
        self.course = other.course;
    }
}

/// The LP relaxation of a [`Program`], which ignores its switches.
pub struct Lp {
    scaled: Scaled,
    lu: Lu,
    costs: Vec<f64>,
    /// The program's cost is its constant, and this times the scaled one.
    cost_unit: f64,
    constant: f64,
    bounds: Vec<[f64; 2]>,
    tolerances: Vec<f64>,
    /// The variables whose tolerance is their whole allowance, in this solve.
    loosened: Vec<usize>,
    /// The rows' own bounds, while they are widened by their roundings.
    exact_limits: Option<Vec<[f64; 2]>>,
    precision: Precision,
    state: State,
    /// The state before a probe.
    saved: State,
    pivot: pivot::Pivot,
    /// The primal method's estimates of its edges' squared lengths.
    devex: Vec<f64>,
    /// The position that shows that there is no solution, or the variable that moves without end; and its way.
    witness: (usize, f64),
    work: usize,
}

/// A number from 1 to 2 that looks random.
fn scatter(variable: usize) -> f64 {
    1.0 + f64::from((variable as u32).wrapping_mul(0x9E37_79B9) >> 8) / f64::from(1 << 24)
}

impl Lp {
    /// With the rows' own variables as its basis.
    pub fn new(program: &Program) -> Self {
        let (scaled, columns, rows) = (Scaled::new(program), program.costs.len(), program.rows.len());
        let all = program.bounds.iter().chain(&program.limits).enumerate();
        let state = State {
            values: vec![0.0; columns + rows],
            places: [vec![Place::Lower; columns], vec![Place::Basic; rows]].concat(),
            basis: (columns as u32..).take(rows).collect(),
            basics: vec![0.0; rows],
            rooms: vec![[0.0; 2]; rows],
            weights: vec![1.0; rows],
            ..State::default()
        };
        let mut own = Self {
            lu: Lu::default(),
            costs: Vec::new(),
            cost_unit: 1.0,
            constant: program.constant,
            bounds: all.map(|(variable, &bounds)| scaled.bounds(variable, bounds)).collect(),
            tolerances: (0..columns + rows).map(|variable| scaled.tolerance(variable)).collect(),
            loosened: Vec::new(),
            exact_limits: None,
            precision: USUAL,
            state,
            saved: State::default(),
            pivot: pivot::Pivot::new(columns, rows),
            devex: Vec::new(),
            witness: (0, 0.0),
            work: 40 * program.size(),
            scaled,
        };
        own.factor();
        own.set_costs(&program.costs);
        own
    }

    /// Gives it another objective.
    pub fn set_costs(&mut self, costs: &[f64]) {
        self.costs = costs.iter().zip(&self.scaled.units).map(|(cost, unit)| cost * unit).collect();
        let sizes = || self.costs.iter().filter(|&&cost| cost != 0.0).map(|&cost| power_of_two(cost.abs()).log2());
        self.cost_unit = (sizes().sum::<f64>() / sizes().count().max(1) as f64).round().exp2();
        self.costs.iter_mut().for_each(|cost| *cost /= self.cost_unit);
        self.costs.resize(self.bounds.len(), 0.0);
        // From a solution, the primal method has the shorter way.
        let is_solved = self.state.course.phase == Phase::Primal;
        self.begin_solve();
        self.unshift();
        if is_solved {
            self.begin_primal();
        }
    }

    /// Gives some variables their bounds among these.
    pub fn set_bounds(&mut self, columns: &[u32], bounds: &[[f64; 2]]) {
        for &column in columns {
            self.bounds[column as usize] = self.scaled.bounds(column as usize, bounds[column as usize]);
        }
        self.work += 3 * columns.len();
        self.begin_solve();
    }

    fn begin_solve(&mut self) {
        for variable in self.loosened.drain(..) {
            self.tolerances[variable] = self.scaled.tolerance(variable);
        }
        if let Some(limits) = self.exact_limits.take() {
            self.bounds[self.scaled.columns.len()..].copy_from_slice(&limits);
        }
        self.precision = USUAL;
        self.state.course = Course { is_shifted: self.state.course.is_shifted, ..Course::default() };
    }

    /// Has the next solve go on with fresh factors, and with tolerances near the limit of the arithmetic. Each row is
    /// widened by its doubt, and after a solve that found no solution by its rounding too. Small coefficients can magnify
    /// both without limit.
    pub fn sharpen(&mut self, program: &Program, status: LpStatus) {
        /// Half of what the check of a solution allows.
        const ROUNDINGS: f64 = 8.0;
        self.begin_solve();
        let roundings = if status == LpStatus::Infeasible { ROUNDINGS } else { 0.0 };
        let (values, limits) = (self.scaled_values(), &mut self.bounds[self.scaled.columns.len()..]);
        self.exact_limits = Some(limits.to_vec());
        let units = &self.scaled.units[program.costs.len()..];
        let doubts = program.doubts.iter().zip(units).map(|(doubt, unit)| doubt / unit.abs());
        for ((limits, row), doubt) in limits.iter_mut().zip(self.scaled.rows.lines()).zip(doubts) {
            let size: f64 = row.iter().map(|&(column, value)| (value * values[column as usize]).abs()).sum();
            let give = doubt + (roundings * f64::EPSILON * size).min(scaled::LOOSEST);
            *limits = [limits[LOWER] - give, limits[UPPER] + give];
        }
        self.precision = SHARP;
        self.factor();
        self.unshift();
    }

    /// The present basis.
    pub fn basis(&self) -> Basis {
        Basis(
            self.state
                .places
                .iter()
                .map(|&place| if place as u8 <= Place::Basic as u8 { place as u8 } else { 0 })
                .collect(),
        )
    }

    /// Goes to another basis, unless that is of another LP. One with too few basic variables is filled up.
    pub fn load(&mut self, Basis(places): &Basis) {
        let mut basis = ateam_search::sparse::positions(places, |&place| place == Place::Basic as u8);
        if places.len() != self.bounds.len() || basis.len() > self.state.basis.len() {
            return;
        }
        // Factoring puts the rows' own variables in place of repeats.
        basis.resize(self.state.basis.len(), self.scaled.columns.len() as u32);
        for (own, &place) in self.state.places.iter_mut().zip(places) {
            *own = *[Place::Lower, Place::Upper, Place::Basic].get(place as usize).unwrap_or(&Place::Lower);
        }
        self.state.basis = basis;
        self.state.weights.fill(1.0);
        self.begin_solve();
        self.factor();
        self.unshift();
    }

    /// Goes on for about this much work, or until the cost is above the cutoff.
    pub fn solve(&mut self, work: usize, cutoff: f64) -> LpStatus {
        let (end, cutoff) = (self.work.saturating_add(work).saturating_add(self.lu.work), self.scaled_cost(cutoff));
        while self.work + self.lu.work < end {
            let Course { phase, rounds, pivots, objective, .. } = self.state.course;
            if rounds > MOST_ROUNDS || pivots > MOST_PIVOTS * (self.bounds.len() + 10) || !objective.is_finite() {
                return LpStatus::Failed;
            }
            let status = match phase {
                _ if self.lu.updates() >= MOST_UPDATES || self.lu.is_worn() => {
                    self.refresh();
                    None
                }
                Phase::Start => {
                    self.state.course = Course {
                        phase: Phase::Dual,
                        is_perturbed: false,
                        stalls: 0,
                        rounds: rounds + 1,
                        ..self.state.course
                    };
                    self.make_dual_feasible();
                    None
                }
                Phase::Dual if objective > cutoff => Some(LpStatus::Cut),
                Phase::Dual => self.dual_step(),
                Phase::Primal => self.primal_step(),
            };
            if let Some(status) = status {
                return status;
            }
        }
        LpStatus::Unfinished
    }

    /// A guess at the cost with one more bound on a basic variable, after at most so many pivots, and how many it took. It is infinite if the cost
    /// seems to pass the cutoff. The LP must be solved, and is left as it was.
    pub fn probe(&mut self, change: crate::program::Change, pivots: usize, cutoff: f64) -> (f64, usize) {
        let (column, cutoff) = (change.column as usize, self.scaled_cost(cutoff));
        let Some(position) = self.state.basis.iter().position(|&basic| basic == change.column) else {
            return (self.objective(), 0);
        };
        self.saved.copy_from(&self.state);
        self.work += 4 * self.bounds.len();
        let (bounds, updates) = (self.bounds[column], self.lu.updates());
        self.bounds[column][change.side] = change.value / self.scaled.units[column];
        self.state.rooms[position] = self.room(column);
        let mut is_cut = false;
        for _ in 0..pivots {
            let ending = self.dual_pivot();
            is_cut = ending == Err(dual::Ending::Infeasible) || self.state.course.objective > cutoff;
            if is_cut || ending.is_err() {
                break;
            }
        }
        let objective = if is_cut { f64::INFINITY } else { self.objective() };
        std::mem::swap(&mut self.state, &mut self.saved);
        self.bounds[column] = bounds;
        self.lu.rewind(updates);
        (objective, self.saved.course.pivots - self.state.course.pivots)
    }

    fn scaled_cost(&self, cost: f64) -> f64 {
        (cost - self.constant) / self.cost_unit
    }

    /// The cost of the present point.
    pub fn objective(&self) -> f64 {
        self.constant + self.cost_unit * self.state.course.objective
    }

    /// The pivots of the present solve.
    pub fn pivots(&self) -> usize {
        self.state.course.pivots
    }

    /// The present point.
    pub fn values(&self) -> Vec<f64> {
        let mut values = self.scaled_values();
        values.truncate(self.scaled.columns.len());
        values.iter_mut().zip(&self.scaled.units).for_each(|(value, unit)| *value *= unit);
        values
    }

    /// A variable's reduced cost, as the method has it.
    pub fn reduced_cost(&self, column: usize) -> f64 {
        self.state.reduced_costs[column] * self.cost_unit / self.scaled.units[column]
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.lu.work)
    }

    fn scaled_values(&self) -> Vec<f64> {
        let mut values = self.state.values.clone();
        for (&variable, &value) in self.state.basis.iter().zip(&self.state.basics) {
            values[variable as usize] = value;
        }
        values
    }

    fn room(&self, variable: usize) -> [f64; 2] {
        let widened =
            |bound: f64, way: f64| bound + way * (self.tolerances[variable] + 4.0 * f64::EPSILON * bound.abs());
        [widened(self.bounds[variable][LOWER], -1.0), widened(self.bounds[variable][UPPER], 1.0)]
    }

    fn factor(&mut self) {
        let State { basis, weights, places, course, .. } = &mut self.state;
        let mut by_variable = vec![1.0; places.len()];
        for (&variable, &weight) in basis.iter().zip(&*weights) {
            by_variable[variable as usize] = weight;
        }
        for dependent in self.lu.factor(&self.scaled.columns, basis) {
            (places[dependent as usize], course.phase) = (Place::Lower, Phase::Start);
        }
        for (&variable, weight) in basis.iter().zip(weights) {
            (*weight, places[variable as usize]) = (by_variable[variable as usize], Place::Basic);
        }
    }

    /// Clears the errors that updates have left.
    fn refresh(&mut self) {
        self.factor();
        self.compute_reduced_costs();
        match self.state.course.phase {
            Phase::Start => {}
            Phase::Dual => self.make_dual_feasible(),
            Phase::Primal => self.compute_basics(),
        }
    }

    fn unshift(&mut self) {
        self.state.costs.clone_from(&self.costs);
        self.state.course.is_shifted = false;
        self.compute_reduced_costs();
    }

    fn compute_reduced_costs(&mut self) {
        let State { basis, costs, reduced_costs, .. } = &mut self.state;
        let mut duals: Vec<f64> = basis.iter().map(|&variable| costs[variable as usize]).collect();
        self.lu.solve_transposed(&mut duals);
        reduced_costs.clone_from(costs);
        let (own, logical) = reduced_costs.split_at_mut(self.scaled.columns.len());
        for ((row, &dual), cost) in self.scaled.rows.lines().zip(&duals).zip(logical).filter(|row| *row.0.1 != 0.0) {
            add_to(own, -dual, row);
            *cost -= dual;
            self.work += row.len();
        }
        for &variable in &*basis {
            reduced_costs[variable as usize] = 0.0;
        }
        self.work += costs.len() + 4 * basis.len();
    }

    fn compute_basics(&mut self) {
        let mut basics = std::mem::take(&mut self.state.basics);
        basics.fill(0.0);
        let mut objective = 0.0;
        for (variable, (&value, &place)) in self.state.values.iter().zip(&self.state.places).enumerate() {
            if value != 0.0 && place != Place::Basic {
                self.scaled.add_column(&mut basics, -value, variable);
                objective += self.state.costs[variable] * value;
                self.work += 10;
            }
        }
        self.lu.solve(&mut basics);
        for (position, value) in basics.iter().enumerate() {
            let variable = self.state.basis[position] as usize;
            self.state.rooms[position] = self.room(variable);
            objective += self.state.costs[variable] * value;
        }
        self.work += 2 * self.bounds.len() + 4 * basics.len();
        (self.state.basics, self.state.course.objective) = (basics, objective);
    }

    /// Makes the point meet its rows as closely as floats can, by one step of iterative refinement.
    pub fn refine(&mut self) {
        let values = self.scaled_values();
        let rows = self.scaled.rows.lines().zip(&values[self.scaled.columns.len()..]);
        let mut residuals: Vec<f64> = rows.map(|(row, own)| LIFT * (dot(row, &values) + own)).collect();
        self.lu.solve(&mut residuals);
        self.state.basics.iter_mut().zip(residuals).for_each(|(value, residual)| *value -= residual / LIFT);
        self.work += self.scaled.rows.entries().len() + self.bounds.len();
    }
}
