//! Large neighbourhoods of a solution: most integers stay, and the rest of the model is to be solved afresh.

use ateam::Context;
use ateam_search::bandit::{Bandit, Ending};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::kernels::rounding::Rounding;
use crate::kernels::shapes::{by_key, is_idle, linked, runs};
use crate::presolve::Reduced;
use crate::{Dual, MixedModel, Point, Program, Relaxed};

/// A first neighbourhood frees this share of the integers, and no more than the second.
const FIRST_SHARE: f64 = 0.3;
const MOST_FIRST_SIZE: usize = 300;
/// A draw takes about the work of this many passes over the model, even if presolve then refutes it.
const DRAWING_PASSES: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Shape {
    /// The variables of neighbouring rows, along the constraint graph.
    Graph,
    /// Some linked ones that are chosen, and all that are not.
    Rebuild,
    /// Any that are chosen, and all that are not.
    Scatter,
    /// Some that follow one another.
    Runs,
    /// Any.
    Mutation,
    /// Those in which the LP's solution differs (Danna, Rothberg and Le Pape), or whose reduced costs are small.
    Rins,
    /// Those in which other solutions differ (Rothberg).
    Crossover,
    /// Those that the LP's solution leaves fractional (Berthold). It needs no solution.
    Rens,
}

pub(super) struct Neighbourhoods {
    bandit: Bandit<Shape>,
    rounding: Option<Rounding>,
    /// The cutoff of the team when the last was drawn.
    record: f64,
    /// Whether the last draw had all that it needs to read.
    pub has_read: bool,
}

/// What is left of the model, and the greatest cost that would improve on the solution at its centre.
pub(super) struct Neighbourhood {
    pub part: Reduced,
    pub cutoff: f64,
}

fn fixed_but(program: &Program, values: &[f64], is_free: impl Fn(usize) -> bool) -> Vec<[f64; 2]> {
    let bounds = |column: usize| {
        if program.is_integer[column] && !is_free(column) { [values[column]; 2] } else { program.bounds[column] }
    };
    (0..values.len()).map(bounds).collect()
}

impl Neighbourhoods {
    pub fn new(model: &MixedModel) -> Self {
        use Shape::*;
        let count = model.program().integers.len();
        let size = ((FIRST_SHARE * count as f64) as usize).clamp(1, MOST_FIRST_SIZE);
        let bandit = Bandit::new(&[Graph, Rebuild, Scatter, Runs, Mutation, Rins, Crossover, Rens], size, count);
        Self { bandit, rounding: None, record: f64::INFINITY, has_read: false }
    }

    /// `None` if there is nothing to read, or if presolve shows that it holds nothing better.
    pub fn draw(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Option<Neighbourhood> {
        let (program, base) = (model.program(), cx.read::<Point>());
        let rounding = &mut self.rounding;
        let bounds = self.bandit.draw(cx, |shape, size, cx| match shape {
            Shape::Rens => around_relaxed(program, rounding.get_or_insert_with(|| Rounding::new(program)), size, cx),
            _ => around(model, base.as_ref()?.values(), shape, size, cx),
        });
        self.has_read = bounds.is_some();
        self.record = model.cutoff(cx.incumbent());
        let cutoff = model.cutoff(base.map_or(f64::INFINITY, |base| base.value()));
        let dual = cx.best::<Dual>();
        let bounds = program.narrowed(&bounds?, dual.as_ref().map_or(&[], |dual| dual.multipliers()), cutoff);
        let part = program.reduced(&program.narrowed(&bounds, &[], cutoff));
        cx.spend(part.as_ref().map_or(DRAWING_PASSES * program.size(), |part| part.work));
        if part.is_err() {
            self.conclude(model, Ending::Finished, 0, f64::INFINITY);
        }
        Some(Neighbourhood { part: part.ok()?, cutoff })
    }

    /// Records how the search of the last neighbourhood ended, its work, and the cost of its best solution. Returns
    /// whether that was a new best for the team.
    pub fn conclude(&mut self, model: &MixedModel, ending: Ending, work: usize, best: f64) -> bool {
        let has_gained = best.is_finite() && best <= self.record;
        if has_gained {
            self.bandit.reward();
        }
        self.bandit.conclude(ending, work + DRAWING_PASSES * model.program().size());
        has_gained
    }
}

fn around(
    model: &MixedModel,
    values: &[f64],
    shape: Shape,
    size: usize,
    cx: &mut Context<MixedModel>,
) -> Option<Vec<[f64; 2]>> {
    let program = model.program();
    let is_chosen = |column: usize| !is_idle(program, values, column);
    // These free more than they count, so they count fewer.
    let chosen_size = || {
        let chosen = program.integers.iter().filter(|&&column| is_chosen(column as usize)).count();
        (size * chosen).div_ceil(program.integers.len())
    };
    let is_free = match shape {
        Shape::Graph => linked(program, Vec::new(), size, |_| true, cx.rng()),
        Shape::Rebuild => linked(program, Vec::new(), chosen_size(), is_chosen, cx.rng()),
        Shape::Scatter => {
            by_key(program, chosen_size(), |column| f64::from(is_chosen(column)) + cx.rng().random::<f64>())
        }
        Shape::Runs => runs(program, size, cx.rng()),
        Shape::Mutation => by_key(program, size, |_| cx.rng().random()),
        Shape::Crossover => {
            let others = [cx.read::<Point>()?, cx.read::<Point>()?];
            let differs =
                |&column: &u32| others.iter().any(|other| other.values()[column as usize] != values[column as usize]);
            let mut seeds: Vec<u32> = program.integers.iter().copied().filter(differs).collect();
            seeds.shuffle(cx.rng());
            linked(program, seeds, size, |_| true, cx.rng())
        }
        Shape::Rins | Shape::Rens => {
            let relaxed = cx.read::<Relaxed>()?;
            let reduced_costs = cx.best::<Dual>().map(|dual| dual.price(model).reduced_costs);
            let key = |column: usize| match (relaxed.values()[column] - values[column]).abs() {
                distance if distance > 1e-6 => distance.min(1.0) * cx.rng().random::<f64>(),
                _ => {
                    -(reduced_costs.as_ref().map_or(1.0, |costs| costs[column].abs()) + 1e-9) * cx.rng().random::<f64>()
                }
            };
            by_key(program, size, key)
        }
    };
    let frees_idle = matches!(shape, Shape::Rebuild | Shape::Scatter);
    Some(fixed_but(program, values, |column| is_free[column] || frees_idle && !is_chosen(column)))
}

fn around_relaxed(
    program: &Program,
    rounding: &mut Rounding,
    size: usize,
    cx: &mut Context<MixedModel>,
) -> Option<Vec<[f64; 2]>> {
    let relaxed = cx.read::<Relaxed>()?;
    let values = relaxed.values();
    let is_free = by_key(program, size, |column| {
        ((values[column] - values[column].round()).abs() + 1e-6) * cx.rng().random::<f64>()
    });
    let mut fixed: Vec<u32> = program.integers.iter().copied().filter(|&column| !is_free[column as usize]).collect();
    fixed.shuffle(cx.rng());
    let bounds =
        rounding.fix_leniently(program, fixed.into_iter().map(|column| (column, values[column as usize].round())));
    cx.spend(rounding.take_work());
    bounds
}
