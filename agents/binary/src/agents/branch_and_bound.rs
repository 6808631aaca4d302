//! Lagrangian branch-and-bound, best bound first.

use std::sync::Arc;

use ateam::{AgentKind, Context, Granularity, Outlook};
use ateam_search::sparse::pick;
use ateam_search::tree::{BranchAndBound, Exact, Outline, Root};
use ateam_search::{Fixing, SafeSum};

use crate::kernels::tree::{Branching, Remainder};
use crate::{Assignment, BinaryModel, Dual};

/// A model larger than this is beyond any tree.
const MOST_ENTRIES: usize = 2_000_000;

pub(super) fn kind() -> AgentKind {
    let kind = BranchAndBound::<Remainder>::define("Proves optimality by search, from the team's incumbent and duals");
    kind.may_read::<Dual>().into()
}

impl Exact for Remainder {
    type Model = BinaryModel;

    /// About 300 MB.
    const ROOM: usize = 20_000_000;
    const RESTART_SHARE: f64 = 0.6;

    fn granularity(model: &BinaryModel) -> Granularity {
        model.granularity
    }

    fn constant(model: &BinaryModel) -> SafeSum {
        model.part.cost
    }

    fn misfit(model: &BinaryModel) -> Option<String> {
        (model.system().size() > MOST_ENTRIES).then(|| format!("the model has more than {MOST_ENTRIES} entries"))
    }

    fn root(model: &Arc<BinaryModel>, cx: &mut Context<BinaryModel>) -> Root<Self> {
        let multipliers = super::best_multipliers(model, cx);
        let Some(part) = super::reduced_part(model, cx, &multipliers) else { return Root::Closed };
        let multipliers = pick(&multipliers, &part.rows);
        Root::Open(Self { part, branching: Branching::Balanced }, multipliers)
    }

    fn rebuild(model: &Arc<BinaryModel>, outline: &Outline) -> Option<Self> {
        let (system, count) = (model.system(), model.costs().len());
        let values = outline.fits(system.demands.len(), count).then(|| outline.values(count))?;
        let fixings: Vec<Fixing> =
            (0..).zip(values).filter_map(|(variable, value)| Some(Fixing { variable, value: value? })).collect();
        Some(Self { part: system.fixing(&fixings).ok()?, branching: Branching::Balanced })
    }

    fn solution(_: &BinaryModel, ones: Vec<u32>) -> Assignment {
        Assignment::new(ones)
    }

    /// Even a hopeless tree lifts the bound.
    fn outlook(_: &BinaryModel, _: &mut Context<BinaryModel>, forecast: Outlook) -> Outlook {
        forecast.max(Outlook::Poor)
    }
}
