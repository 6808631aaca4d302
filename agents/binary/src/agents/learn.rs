//! Conflict-learning search for ever cheaper solutions, until there is none.

use ateam::{Agent, AgentKind, Context, Role, Step};

use super::informed::{Informed, MOST_SIZE, SLICE};
use crate::toolkit::Verdict;
use crate::{Assignment, BinaryModel, Clause, Dual};

/// After this many steps it goes back to the values of the best solution, from which it has drifted.
const STEPS_PER_RETURN: usize = 30;

pub(super) fn kind() -> AgentKind {
    let summary = "Searches with conflict learning, for solutions and then for a proof";
    let kind = AgentKind::define("learn", summary, |_, _| Learn { search: None, steps: 0 });
    let kind = kind.may_read::<Assignment>().may_read::<Dual>().may_read::<Clause>();
    kind.writes::<Assignment>().writes::<Clause>().exact().role(Role::Improver).into()
}

/// Reads the best solution to stay near, the best dual, and clauses. Writes solutions and short
/// clauses, and claims the incumbent optimal when nothing is left.
struct Learn {
    search: Option<Informed>,
    steps: usize,
}

impl Agent<BinaryModel> for Learn {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        if model.system().size() > MOST_SIZE {
            return cx.leave(format!("the model has more than {MOST_SIZE} entries"));
        } else if super::is_left_to_specialists(model, cx) {
            return cx.leave(super::LEFT_TO_SPECIALISTS);
        }
        let search = self.search.get_or_insert_with(|| Informed::new(model));
        self.steps += 1;
        if (search.exchange(model, cx) || self.steps.is_multiple_of(STEPS_PER_RETURN))
            && let Some(best) = cx.best::<Assignment>()
        {
            search.cdcl.prefer_ones(best.ones());
        }
        loop {
            match search.cdcl.solve(&[], SLICE) {
                Verdict::Refuted(_) => {
                    cx.claim_bound(cx.incumbent());
                    return cx.leave("its search is complete");
                }
                Verdict::Assigned => search.settle(model, cx),
                Verdict::Paused => {}
            }
            if !cx.spend(search.cdcl.take_work()) {
                return Step::Continue;
            }
        }
    }
}
