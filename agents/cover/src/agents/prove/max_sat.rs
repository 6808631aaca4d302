//! Core-guided MaxSAT, for covers whose costs are small multiples of one step.

mod certified;
mod forecast;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover_model::toolkit::{Matrix, is_wide};
use ateam_cover_model::{CoverModel, Selection};
use certified::Certified;
use forecast::{Forecast, Mark};
use parking_lot::Mutex;

use crate::agents::prove::kernels::max_sat::{Event, MaxSat, Progress};
use crate::agents::prove::kernels::units::Units;

/// Loading the solver is one step, of half a second at this size.
const MOST_ENTRIES: usize = 2_000_000;

pub(super) fn kind() -> AgentKind {
    let summary = "Proves optimality by the cores that a SAT solver finds";
    let kind = AgentKind::define("max-sat", summary, |_, _| Cores(None));
    kind.only_for(crate::agents::COVER).writes::<Selection>().exact().logs_proof().into()
}

/// Raises a bound core by core, and claims or logs it. The incumbent ends the proof as soon as they meet.
struct Cores(Option<Search>);

enum Search {
    Plain(Box<Plain>),
    Certified(Box<Certified>),
}

impl Agent<CoverModel> for Cores {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        if self.0.is_none() && suits(model.matrix()) {
            self.0 = match cx.proof().filter(|proof| !proof.is_finished()) {
                // Another copy's clauses would get in the way, and its new variables would have the same names.
                Some(_) if !is_first_copy(cx) => {
                    return cx.leave("another copy has the proof");
                }
                Some(proof) => Certified::begin(proof, cx).map(Box::new).map(Search::Certified),
                None => Plain::begin(model, cx).map(Box::new).map(Search::Plain),
            };
        }
        match &mut self.0 {
            Some(Search::Plain(search)) => search.step(model, cx),
            Some(Search::Certified(search)) => search.step(cx),
            None => cx.leave(format!(
                "the model has more than {MOST_ENTRIES} entries, over twice as many sets as elements, or costs that are no small whole multiples"
            )),
        }
    }
}

/// True only once.
fn is_first_copy(cx: &Context<CoverModel>) -> bool {
    !cx.shared::<AtomicBool>().swap(true, Ordering::Relaxed)
}

/// With many columns for each row, cores are long and the LP bound is far better.
fn suits(matrix: &Matrix) -> bool {
    !is_wide(matrix) && matrix.columns().items().len() <= MOST_ENTRIES
}

/// The search on the presolved model.
struct Plain {
    search: MaxSat,
    units: Units,
    /// All of the search's, for checkpoints.
    history: Arc<Mutex<Vec<Event>>>,
    forecast: Forecast,
}

impl Plain {
    fn begin(model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<Self> {
        let units = Units::of(model)?;
        let new = || MaxSat::new(model.matrix(), &units.weights, None);
        // Copies search apart, and a checkpoint has room for one.
        let is_kept = is_first_copy(cx);
        let resumed = if is_kept { cx.resume(|history| new().replay(history)) } else { None };
        let mut search = resumed.unwrap_or_else(new);
        let history = Arc::new(Mutex::new(search.take_history()));
        if is_kept {
            let kept = history.clone();
            cx.keep(move || kept.lock().clone());
        }
        Some(Self { search, units, history, forecast: Forecast::default() })
    }

    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let Self { search, units, history, forecast } = self;
        loop {
            let before = search.work();
            let progress = search.advance(units.within(cx.cutoff()), cx.rng());
            cx.claim_bound(units.bound(search.bound));
            match progress {
                Progress::Working => {}
                Progress::Found(cover) => drop(model.repair(cover).map(|cover| cx.write(cover))),
                Progress::Optimal(cover) => {
                    cx.write(Selection::new(cover));
                    return cx.leave("its search is complete");
                }
            }
            if !cx.spend(100 + search.work() - before) || cx.bound() > cx.cutoff() {
                break;
            }
        }
        history.lock().extend(search.take_history());
        let now = Mark { work: search.work(), bound: search.bound };
        forecast.tell(cx, now, units.within(cx.incumbent()), units.within(cx.bound()));
        Step::Continue
    }
}
