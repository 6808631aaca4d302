//! The primal method, with Devex pricing and Harris's ratio test.

use super::{Course, Lp, LpStatus, Phase, RANDOM_ROUNDS, State, scatter};
use crate::program::WAY;

/// After this many pivots in a row with no gain, the bounds of basic variables give way at random,
const PATIENCE: usize = 20;
/// by about this much, which is well above the tolerance.
const PERTURBATION: f64 = 1e-6;
/// Devex's estimates only grow, and mean nothing beyond this.
const MOST_WEIGHT: f64 = 1e6;

impl Lp {
    pub(super) fn begin_primal(&mut self) {
        let course = &mut self.state.course;
        *course = Course { phase: Phase::Primal, is_perturbed: false, has_moved: false, stalls: 0, ..*course };
        self.devex.clear();
    }

    pub(super) fn primal_step(&mut self) -> Option<LpStatus> {
        let Some((entering, way)) = self.entering() else {
            // Its steps may have left variables a little beyond their bounds, which the dual method mends.
            if self.state.course.has_moved || self.state.course.rounds == 0 {
                self.state.course.phase = Phase::Start;
                return None;
            }
            return Some(LpStatus::Optimal);
        };
        self.compute_column(entering);
        self.state.course.has_moved = true;
        let side = usize::from(way > 0.0);
        let range = way * (self.bounds[entering][side] - self.state.values[entering]);
        let Some((position, step, leaving_side)) = self.blocking(way).filter(|blocking| blocking.1 < range) else {
            if range.is_infinite() {
                self.witness = (entering, way);
                return Some(LpStatus::Unbounded);
            }
            self.shift_value(entering, way * range);
            self.state.places[entering] = super::Place::AT[side];
            self.state.course.pivots += 1;
            return None;
        };
        self.compute_row(position);
        let Some(pivot) = self.agreed_pivot(position, entering) else {
            if self.lu.updates() == 0 {
                return Some(LpStatus::Failed);
            }
            self.refresh();
            return None;
        };
        self.update_devex(self.state.basis[position] as usize, entering, pivot);
        self.shift_value(entering, way * step);
        self.exchange(position, entering, pivot, leaving_side);
        let course = &mut self.state.course;
        course.stalls = if step <= self.tolerances[entering] { course.stalls + 1 } else { 0 };
        course.is_perturbed |= course.stalls >= PATIENCE && course.rounds <= RANDOM_ROUNDS;
        None
    }

    /// The variable that gains most for its edge's length, and its way.
    fn entering(&mut self) -> Option<(usize, f64)> {
        let State { reduced_costs, places, .. } = &self.state;
        let (mut best, mut merit) = (None, 0.0);
        for (variable, (&cost, place)) in reduced_costs.iter().zip(places).enumerate() {
            let way = place.way(-cost);
            if way * cost < -self.precision.dual {
                let own = cost * cost / self.devex.get(variable).unwrap_or(&1.0);
                if own > merit {
                    (best, merit) = (Some((variable, way)), own);
                }
            }
        }
        self.work += 2 * places.len();
        best
    }

    /// The position that stops the entering variable, the step, and the side at which it stops.
    fn blocking(&self, way: f64) -> Option<(usize, f64, usize)> {
        let State { basis, basics, course, .. } = &self.state;
        let give = if course.is_perturbed { PERTURBATION } else { 0.0 };
        let blockers = || {
            self.pivot.column.iter().filter(|entry| entry.1.abs() > self.precision.pivot).map(|&(position, entry)| {
                let (position, side) = (position as usize, usize::from(way * entry < 0.0));
                let variable = basis[position] as usize;
                let gap = WAY[side] * (self.bounds[variable][side] - basics[position]) + give * scatter(variable);
                (position, side, entry.abs(), gap.max(0.0), self.tolerances[variable])
            })
        };
        let longest =
            blockers().map(|(_, _, size, gap, tolerance)| (gap + tolerance) / size).fold(f64::INFINITY, f64::min);
        let near = blockers().filter(|&(_, _, size, gap, _)| gap / size <= longest && gap.is_finite());
        near.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(position, side, size, gap, _)| (position, gap / size, side))
    }

    fn update_devex(&mut self, leaving: usize, entering: usize, pivot: f64) {
        if self.devex.get(entering).is_none_or(|&weight| weight > MOST_WEIGHT) {
            self.devex = vec![1.0; self.bounds.len()];
        }
        let weight = self.devex[entering] / (pivot * pivot);
        for &(variable, entry) in &self.pivot.row {
            self.devex[variable as usize] = self.devex[variable as usize].max(entry * entry * weight);
        }
        self.devex[leaving] = weight.max(1.0);
    }
}
