//! Core-guided MaxSAT, for covers whose costs are small multiples of one step.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_cover_model::toolkit::is_wide;
use ateam_cover_model::{CoverModel, Selection};

use crate::prove::kernels::max_sat::{MaxSat, Progress};
use crate::prove::kernels::units::Units;

/// Loading the solver is one step, of half a second at this size.
const MOST_ENTRIES: usize = 2_000_000;
/// In about 0.1 s it finds the easy cores, and then its pace shows.
const TRIAL_WORK: usize = 100_000_000;
/// Cores get harder, so even at its latest pace a proof must be within about 20 s to be likely.
const PROMISING_WORK: f64 = 2e10;
/// With only a few units left of a large total, the missing piece is often the cover, which one
/// long call of the solver finds. Its pace then says nothing.
const LAST_UNITS: u64 = 10;
const NEAR_RATIO: u64 = 200;

pub(super) fn kind() -> AgentKind {
    let summary = "Proves optimality by the cores that a SAT solver finds";
    let kind = AgentKind::define("max-sat", summary, |_, _| Cores { search: None, marks: [Mark::default(); 2] });
    kind.only_for(crate::COVER).writes::<Selection>().exact().starts_after(40).into()
}

/// Raises a bound core by core, and claims it. The incumbent ends the proof as soon as they meet.
struct Cores {
    search: Option<(MaxSat, Units)>,
    /// The last two times at which its work had doubled. Its pace is measured from the earlier.
    marks: [Mark; 2],
}

#[derive(Clone, Copy, Default)]
struct Mark {
    work: usize,
    bound: u64,
}

impl Agent<CoverModel> for Cores {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        if self.search.is_none() && suits(model) {
            self.search = Units::of(model).map(|units| (MaxSat::new(model.matrix(), &units.weights), units));
        }
        let Some((search, units)) = &mut self.search else {
            return cx.leave(format!("the model has more than {MOST_ENTRIES} entries, over twice as many sets as elements, or costs that are no small whole multiples"));
        };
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

        let now = Mark { work: search.work(), bound: search.bound };
        if now.work > 2 * self.marks[1].work {
            self.marks = [self.marks[1], now];
        }
        let work_per_unit = (now.work - self.marks[0].work) as f64 / (now.bound - self.marks[0].bound) as f64;
        let gap = units.within(cx.incumbent()).saturating_sub(now.bound);
        // While its bound is the team's, it at least narrows the gap.
        cx.set_outlook(match now.work {
            ..TRIAL_WORK => Outlook::Fair,
            _ if work_per_unit * (gap as f64) < PROMISING_WORK => Outlook::Good,
            _ if gap <= LAST_UNITS && gap * NEAR_RATIO <= now.bound => Outlook::Good,
            _ if now.bound >= units.within(cx.bound()) => Outlook::Poor,
            _ => Outlook::Hopeless,
        });
        Step::Continue
    }
}

/// With many columns for each row, cores are long and the LP bound is far better.
fn suits(model: &CoverModel) -> bool {
    !is_wide(model.matrix()) && model.matrix().columns().items().len() <= MOST_ENTRIES
}
