//! Partition crossover of the best tree with another.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_graph::Tree;

use crate::DegreeModel;
use crate::kernels::splice::splice;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("splice", "Gives the best tree the cheaper parts of another", |_, _| Splice);
    kind.reads::<Tree>().writes::<Tree>().into()
}

/// Reads the best tree and another, and writes the two combined if that is better.
struct Splice;

impl Agent<DegreeModel> for Splice {
    fn step(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> Step {
        let (Some(best), Some(other)) = (cx.best::<Tree>(), cx.read::<Tree>()) else { return Step::Sleep };
        let (spliced, work) = splice(model, &best, &other);
        cx.spend(work);
        spliced.map(|tree| cx.write(tree));
        Step::Sleep
    }
}
