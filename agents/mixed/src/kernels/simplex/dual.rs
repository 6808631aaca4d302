//! The dual method, with steepest edge, and a ratio test that flips bounds (Koberstein).

use super::pivot::drain;
use super::{HUGE, Lp, LpStatus, Place, RANDOM_ROUNDS, State, scatter};
use crate::program::{LOWER, UPPER, WAY};

/// Ties are broken after this many pivots in a row with no gain,
const PATIENCE: usize = 8;
/// by this share of each cost, which is well above the tolerance and seldom changes the optimum.
const PERTURBATION: f64 = 5e-7;
/// Bounds are flipped only up to a pivot of this share of the largest that could be had.
const LEAST_PIVOT_SHARE: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Feasible,
    Infeasible,
    /// The factors are spoilt.
    Unstable,
}

/// A variable whose move would bring the leaving one nearer its bound.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    variable: u32,
    /// The size of its entry, and that of its reduced cost.
    size: f64,
    cost: f64,
    /// How far its whole range takes the leaving one.
    reach: f64,
}

impl Lp {
    /// Puts each variable that is not basic at the bound that its reduced cost asks for, or else shifts its cost.
    pub(super) fn make_dual_feasible(&mut self) {
        let State { costs, reduced_costs, places, values, course, .. } = &mut self.state;
        let tolerance = self.precision.dual;
        for (variable, (place, &bounds)) in places.iter_mut().zip(&self.bounds).enumerate() {
            if *place == Place::Basic {
                continue;
            } else if bounds[LOWER] == bounds[UPPER] {
                (*place, values[variable]) = (Place::Fixed, bounds[LOWER]);
                continue;
            }
            let cost = reduced_costs[variable];
            let wish = usize::from(if cost.abs() > tolerance { cost < 0.0 } else { *place == Place::Upper });
            let is_usable = |&side: &usize| {
                WAY[side] * bounds[side] < HUGE || *place == Place::AT[side] && bounds[side].is_finite()
            };
            (*place, values[variable]) = [wish, 1 - wish]
                .into_iter()
                .find(is_usable)
                .map_or((Place::Free, 0.0), |side| (Place::AT[side], bounds[side]));
            if place.way(-cost) * cost < -tolerance {
                let margin = if *place == Place::Free || course.rounds > RANDOM_ROUNDS { 0.0 } else { PERTURBATION };
                reduced_costs[variable] = place.way(0.0) * margin * scatter(variable);
                costs[variable] += reduced_costs[variable] - cost;
                course.is_shifted = true;
            }
        }
        self.work += 3 * self.bounds.len();
        self.compute_basics();
    }

    pub(super) fn dual_step(&mut self) -> Option<LpStatus> {
        match self.dual_pivot() {
            Ok(()) => {}
            Err(Ending::Feasible) => {
                if self.state.course.is_shifted {
                    self.unshift();
                    self.compute_basics();
                }
                self.begin_primal();
            }
            Err(Ending::Unstable) if self.lu.updates() == 0 => return Some(LpStatus::Failed),
            Err(Ending::Unstable) => self.refresh(),
            Err(Ending::Infeasible) => return self.loosen_or_fail(),
        }
        None
    }

    /// Nothing can bring the witness within its bounds. If the user's tolerance allows where it is, it stays there.
    fn loosen_or_fail(&mut self) -> Option<LpStatus> {
        /// The rest is left to roundings.
        const SHARE: f64 = 0.9;
        let (position, way) = self.witness;
        let variable = self.state.basis[position] as usize;
        let allowance = SHARE * self.scaled.allowances[variable];
        if way * (self.state.basics[position] - self.bounds[variable][usize::from(way > 0.0)]) >= allowance {
            return Some(LpStatus::Infeasible);
        }
        self.tolerances[variable] = allowance;
        self.loosened.push(variable);
        self.state.rooms[position] = self.room(variable);
        None
    }

    pub(super) fn dual_pivot(&mut self) -> Result<(), Ending> {
        let position = self.leaving().ok_or(Ending::Feasible)?;
        let leaving = self.state.basis[position] as usize;
        let side = usize::from(self.state.basics[position] > self.state.rooms[position][UPPER]);
        let (way, bound) = (WAY[side], self.bounds[leaving][side]);
        self.compute_row(position);
        self.witness = (position, way);
        let excess = way * (self.state.basics[position] - bound);
        let (entering, flips) =
            self.ratio_test(way, excess, self.scaled.allowances[leaving]).ok_or(Ending::Infeasible)?;
        self.compute_column(entering);
        let pivot = self.agreed_pivot(position, entering).ok_or(Ending::Unstable)?;
        self.flip(flips);

        let State { costs, reduced_costs, values, course, .. } = &mut self.state;
        let cost = reduced_costs[entering];
        // Within the tolerance it may have the wrong sign, and a step by that would go backward.
        if way * cost * pivot < 0.0 {
            costs[entering] -= cost;
            course.objective -= cost * values[entering];
            course.is_shifted |= cost.abs() > super::lu::TINY;
            reduced_costs[entering] = 0.0;
        }
        course.stalls = if cost.abs() <= self.precision.dual { course.stalls + 1 } else { 0 };
        self.shift_value(entering, (self.state.basics[position] - bound) / pivot);
        self.state.basics[position] = bound;
        self.exchange(position, entering, pivot, side);
        let course = self.state.course;
        if course.stalls >= PATIENCE && !course.is_perturbed && course.rounds <= RANDOM_ROUNDS {
            self.perturb_costs();
        }
        Ok(())
    }

    fn leaving(&mut self) -> Option<usize> {
        let State { basics, rooms, weights, .. } = &self.state;
        let (mut best, mut merit) = (None, 0.0);
        for (position, ((&value, &[lower, upper]), &weight)) in basics.iter().zip(rooms).zip(weights).enumerate() {
            let (below, above) = (lower - value, value - upper);
            let excess = if below > above { below } else { above };
            if excess * excess.abs() > merit * weight {
                (best, merit) = (Some(position), excess * excess / weight);
            }
        }
        self.work += basics.len();
        best
    }

    /// The entering variable, and how many of the first candidates go to their other bounds.
    ///
    /// It takes groups of near ties as Harris does, and passes each that cannot take up the whole excess.
    fn ratio_test(&mut self, way: f64, mut excess: f64, allowance: f64) -> Option<(usize, usize)> {
        let (candidates, tolerance) = (&mut self.pivot.candidates, self.precision.dual);
        candidates.clear();
        // No step can pass a variable that takes up the excess alone.
        let mut longest = f64::INFINITY;
        for &(variable, entry) in &self.pivot.row {
            let own_way = self.state.places[variable as usize].way(way * entry);
            let size = own_way * way * entry;
            if size > self.precision.pivot {
                let cost = (own_way * self.state.reduced_costs[variable as usize]).max(-0.5 * tolerance);
                if cost <= longest * size {
                    let [lower, upper] = self.bounds[variable as usize];
                    let reach = if upper - lower < HUGE { size * (upper - lower) } else { f64::INFINITY };
                    candidates.push(Candidate { variable, size, cost, reach });
                    if reach >= excess {
                        longest = longest.min((cost + tolerance) / size);
                    }
                }
            }
        }
        candidates.retain(|own| own.cost / own.size <= longest);
        let (mut passed, mut largest, mut choice) = (0, 0.0, None);
        while passed < candidates.len() && excess > 0.0 {
            let rest = &mut candidates[passed..];
            self.work += 4 * rest.len();
            let step = rest.iter().map(|own| (own.cost + tolerance) / own.size).fold(f64::INFINITY, f64::min);
            let (mut count, mut best) = (0, None::<Candidate>);
            for place in 0..rest.len() {
                let own = rest[place];
                if own.cost / own.size <= step {
                    best = best.filter(|best| best.size >= own.size).or(Some(own));
                    excess -= own.reach;
                    rest.swap(count, place);
                    count += 1;
                }
            }
            let best = best?;
            largest = best.size.max(largest);
            if best.size >= (LEAST_PIVOT_SHARE * largest).min(1.0) {
                choice = Some((best.variable as usize, passed));
            }
            passed += count;
        }
        choice.filter(|_| excess <= allowance)
    }

    fn flip(&mut self, count: usize) {
        if count == 0 {
            return;
        }
        let State { reduced_costs, places, values, basics, course, .. } = &mut self.state;
        for candidate in &self.pivot.candidates[..count] {
            let variable = candidate.variable as usize;
            let side = usize::from(places[variable] == Place::Lower);
            let step = self.bounds[variable][side] - values[variable];
            (places[variable], values[variable]) = (Place::AT[side], self.bounds[variable][side]);
            course.objective += reduced_costs[variable] * step;
            self.scaled.add_column(&mut self.pivot.by_row, step, variable);
        }
        self.lu.solve(&mut self.pivot.by_row);
        drain(&mut self.pivot.by_row, |position, value| basics[position] -= value);
        self.work += 20 * count + basics.len() / 2;
    }

    fn perturb_costs(&mut self) {
        let State { costs, reduced_costs, places, values, course, .. } = &mut self.state;
        for (variable, place) in places.iter().enumerate().filter(|(_, place)| Place::AT.contains(place)) {
            let shift = place.way(0.0) * PERTURBATION * scatter(variable) * (1.0 + costs[variable].abs());
            costs[variable] += shift;
            reduced_costs[variable] += shift;
            course.objective += shift * values[variable];
        }
        (course.is_shifted, course.is_perturbed) = (true, true);
        self.work += 3 * places.len();
    }
}
