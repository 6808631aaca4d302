//! Local search among the solutions that a symmetry of the instance leaves unchanged.

mod trial;

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_cover_model::toolkit::{Matrix, is_wide};
use ateam_cover_model::{CoverModel, Kind, Selection};
use rand::Rng;
use trial::Trial;

use crate::agents::improve::kernels::automorphism::{quotient, random_symmetry, short_cycles};

/// Entries. Beyond this, one search for a symmetry takes longer than a step should.
const LARGEST_MODEL: usize = 600_000;
/// It leaves if this many searches for a first symmetry all fail.
const FIRST_TRIES: usize = 30;
/// Merging stops here at the latest: a smaller quotient has too few solutions for one to be good.
const FEWEST_COLUMNS: f64 = 40.0;
/// A search lasts this many passes' worth of work; longer once it is near the incumbent.
const PASSES: usize = 400;
const NEAR: f64 = 0.07;
const NEAR_BONUS: usize = 10;

pub(super) fn kind() -> AgentKind {
    let summary = "Searches among symmetric solutions, where the instance has symmetries";
    let kind = AgentKind::define("symmetry", summary, |_, _| Symmetry { tries_left: Some(FIRST_TRIES), trial: None });
    kind.only_for(&["cover", "packing"]).writes::<Selection>().into()
}

/// Reads nothing. Draws symmetries, merges the columns that they exchange, searches the much
/// smaller result, and writes its solution. Good codes and designs are mostly symmetric, and out
/// of reach of plain search (Kramer and Mesner's method).
struct Symmetry {
    /// `None` once a symmetry has been found.
    tries_left: Option<usize>,
    trial: Option<Trial>,
}

impl Agent<CoverModel> for Symmetry {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        if model.matrix().size() > LARGEST_MODEL || model.kind() == Kind::Cover && is_wide(model.matrix()) {
            return cx.leave(format!(
                "the model has more than {LARGEST_MODEL} entries, or over twice as many sets as elements"
            ));
        }
        let Some(mut trial) = self.trial.take().or_else(|| begin(model, cx)) else {
            self.tries_left = self.tries_left.map(|tries| tries.saturating_sub(1));
            return if self.tries_left == Some(0) { cx.leave("it found no symmetry to use") } else { Step::Continue };
        };
        self.tries_left = None;
        // Symmetric instances are rare, and on them no other agent comes close.
        cx.set_outlook(Outlook::Good);
        trial.run(model, cx);
        let is_near = trial.objective(model) <= cx.incumbent() + NEAR * cx.incumbent().abs();
        if trial.passes() < PASSES * if is_near { NEAR_BONUS } else { 1 } {
            self.trial = Some(trial);
        } else if is_near {
            trial.solution(model).map(|solution| cx.write(solution));
        }
        Step::Continue
    }
}

/// Merges by one symmetry after another, down to a random size.
fn begin(model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<Trial> {
    let whole = model.matrix();
    let wanted = FEWEST_COLUMNS * (whole.column_count() as f64 / 2.0 / FEWEST_COLUMNS).powf(cx.rng().random());
    let mut merged = None::<(Matrix, Vec<Vec<u32>>)>;
    let mut work = 0;
    while merged.as_ref().is_none_or(|(matrix, _)| matrix.column_count() as f64 > wanted) {
        let matrix = merged.as_ref().map_or(whole, |(matrix, _)| matrix);
        let Some(cycles) =
            random_symmetry(matrix, cx.rng(), &mut work).and_then(|symmetry| short_cycles(&symmetry, cx.rng()))
        else {
            break;
        };
        let expand = |cycle: &Vec<u32>| {
            merged.as_ref().map_or(cycle.clone(), |(_, orbits)| {
                cycle.iter().flat_map(|&orbit| orbits[orbit as usize].clone()).collect()
            })
        };
        work += 20 * matrix.size();
        merged = Some((quotient(matrix, &cycles), cycles.iter().map(expand).collect()));
    }
    cx.spend(work);
    let (matrix, orbits) = merged?;
    Trial::new(model, matrix, orbits)
}
