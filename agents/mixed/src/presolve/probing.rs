//! What follows from both values of a 0-1 variable.

use super::Infeasible;
use super::draft::Draft;
use crate::kernels::domain::Domain;
use crate::program::{Change, LOWER, UPPER, WAY};

/// Probing gets the work of this many passes over the program, and as much again as one of these for each gain.
const PASSES: usize = 100;
const PASSES_PER_GAIN: usize = 1;
/// It never gets more than this, about a tenth of a second.
const MOST_WORK: usize = 100_000_000;

impl Draft {
    /// A value that fails is ruled out, a bound that both values imply holds, and a variable that each fixes at
    /// another value is linear in the probed one. Says whether anything has changed.
    pub(super) fn probe(&mut self) -> Result<bool, Infeasible> {
        let ((program, kept), changes) = (self.program(), self.changes);
        let mut domain = Domain::new(&program);
        let mut order: Vec<usize> = (0..kept.len()).filter(|&column| program.is_binary(column)).collect();
        order.sort_by_key(|&column| std::cmp::Reverse(program.columns.line(column).len()));
        let (mut work, mut budget, mut is_tied) = (0, PASSES * (program.size() + 1000), vec![false; kept.len()]);
        let mut holds = domain.propagate(&program);
        for column in order {
            work += domain.take_work();
            if !holds || work > budget.min(MOST_WORK) {
                break;
            } else if domain.is_fixed(column) || is_tied[column] {
                continue;
            }
            let mark = domain.mark();
            let at_zero = domain
                .fix(&program, column, 0.0)
                .then(|| domain.changed_since(mark).map(|other| (other, domain.bounds()[other])).collect::<Vec<_>>());
            domain.undo(&program, mark);
            let (may_be_one, mut common) = (domain.fix(&program, column, 1.0), Vec::new());
            for &(other, at_zero) in at_zero.iter().flatten().filter(|entry| may_be_one && entry.0 != column) {
                let at_one = domain.bounds()[other];
                common.extend([LOWER, UPPER].map(|side| {
                    Change::new(other, side, WAY[side] * (WAY[side] * at_zero[side]).max(WAY[side] * at_one[side]))
                }));
                let (from, step) = (at_zero[LOWER], at_one[LOWER] - at_zero[LOWER]);
                // A continuous variable's derived bounds are rounded, so only its own are exact enough.
                let is_exact = program.is_integer[other]
                    || [from, at_one[LOWER]].iter().all(|end| program.bounds[other].contains(end));
                if domain.is_fixed(other)
                    && from == at_zero[UPPER]
                    && step != 0.0
                    && is_exact
                    && !std::mem::replace(&mut is_tied[other], true)
                {
                    let mut entries = vec![(kept[other], 1.0), (kept[column], -step)];
                    entries.sort_by_key(|entry| entry.0);
                    self.add_row(entries, [from; 2]);
                    budget += PASSES_PER_GAIN * program.size();
                }
            }
            domain.undo(&program, mark);
            common.retain(|change| program.is_integer[change.column as usize] && change.value.is_finite());
            common.extend(at_zero.is_none().then(|| Change::new(column, LOWER, 1.0)));
            common.extend((!may_be_one).then(|| Change::new(column, UPPER, 0.0)));
            holds = common.into_iter().all(|change| domain.tighten(&program, change)) && domain.propagate(&program);
            budget += PASSES_PER_GAIN * program.size() * usize::from(domain.mark() > mark);
        }
        if !holds {
            return Err(Infeasible(None));
        }
        for column in domain.changed_since(0).filter(|&column| program.is_integer[column]) {
            for side in [LOWER, UPPER] {
                self.tighten(Change::new(kept[column] as usize, side, domain.bounds()[column][side]));
            }
        }
        Ok(self.changes > changes)
    }
}
