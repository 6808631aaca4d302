//! HiGHS's search of the whole model.

use ateam::{Agent, AgentKind, Context, Outlook, Step};

use super::run::Run;
use crate::agents::finish;
use crate::kernels::subsearch::Subsearch;
use crate::{MixedModel, Point, Relaxed};

/// HiGHS keeps many copies of a model, so a larger one would dwarf the rest of the run.
const MOST_SIZE: usize = 10_000_000;

pub(super) fn kind() -> AgentKind {
    let about = "Gives the model to HiGHS, and feeds it the team's solutions";
    let kind = AgentKind::define("mip", about, |_: &MixedModel, _| Mip::default());
    kind.may_read::<Point>().may_read::<Relaxed>().writes::<Point>().writes::<Relaxed>().exact().into()
}

/// Reads the best solution, to prune by. Writes the solutions that HiGHS finds and that of its root, and claims its
/// bound. For a plain LP it writes the basis, from which `branch-and-bound` makes a checked proof.
#[derive(Default)]
struct Mip {
    run: Option<Run>,
    finishing: Option<Subsearch>,
    /// Whether it has had to guess bounds for the switches, which an incumbent may imply.
    has_guessed: bool,
}

impl Mip {
    fn begin(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) {
        let (whole, incumbent) = (model.program(), cx.incumbent());
        let part = (!whole.switches.is_empty())
            .then(|| whole.presolved(&whole.narrowed(&whole.bounds, &[], incumbent)).ok())
            .flatten();
        self.has_guessed =
            incumbent.is_infinite() && !part.as_ref().map_or(whole, |part| &part.program).switches.is_empty();
        self.run = Run::first(model, cx, part);
        cx.spend(20 * whole.size());
    }
}

impl Agent<MixedModel> for Mip {
    fn step(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Step {
        if model.program().size() > MOST_SIZE {
            return cx.leave(format!("the model has more than {MOST_SIZE} entries"));
        } else if finish(&mut self.finishing, model, cx) {
            return Step::Continue;
        } else if self.run.is_none() || self.has_guessed && cx.incumbent().is_finite() {
            self.begin(model, cx);
        }
        let Some(run) = &mut self.run else { return cx.leave("the model's numbers are too large for HiGHS") };
        let is_decisive = run.is_trusted || model.program().integers.is_empty();
        cx.set_outlook(if is_decisive { Outlook::Decisive } else { Outlook::Fair });
        if run.has_ended {
            return if self.has_guessed { Step::Sleep } else { cx.leave("HiGHS has ended") };
        }
        run.step(model, cx, &mut self.finishing);
        Step::Continue
    }
}
