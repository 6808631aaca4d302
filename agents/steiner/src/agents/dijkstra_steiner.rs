//! The proof for few terminals.

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_graph::Tree;
use ateam_search::Headway;

use super::branch_and_reduce::root;
use crate::SteinerModel;
use crate::kernels::dijkstra_steiner::{MOST_TERMINALS, Programme};
use crate::kernels::flow_search::best_moats;
use crate::kernels::network::{Cost, INFINITE};
use crate::kernels::reducer::{Incumbent, Means, Progress, Reducer};

const MEMORY: Param<usize> = Param::whole("memory", 800, 1..=1_000_000, "the megabytes of labels at which it gives up");

pub(super) fn kind() -> AgentKind {
    let build = |_: &SteinerModel, params: &Params| DijkstraSteiner {
        most_bytes: params.get(&MEMORY).saturating_mul(1 << 20),
        reducer: None,
        programme: None,
        found: INFINITE,
        work: 0.0,
        headway: Headway::default(),
    };
    let kind =
        AgentKind::define("dijkstra-steiner", "Proves optimality by labels for the sets of up to 64 terminals", build);
    kind.may_read::<Tree>().writes::<Tree>().exact().param(&MEMORY).into()
}

/// Reduces the network by the team's best tree, and then runs the programme on what is left.
struct DijkstraSteiner {
    most_bytes: usize,
    reducer: Option<Reducer>,
    programme: Option<Programme>,
    /// The least value of a tree that it has found.
    found: Cost,
    work: f64,
    headway: Headway,
}

impl Agent<SteinerModel> for DijkstraSteiner {
    fn step(&mut self, model: &SteinerModel, cx: &mut Context<SteinerModel>) -> Step {
        let (network, mut work) = (model.network(), 0);
        if network.has_prizes() || !(2..=MOST_TERMINALS).contains(&network.required().len()) {
            return cx.leave(format!("it needs from 2 to {MOST_TERMINALS} terminals, and no prizes"));
        }
        let mut reducer = self.reducer.take().or_else(|| root(model, &[], cx, &mut work));
        while let Some(own) = &mut reducer {
            if !self.advance(own, model, cx, &mut work) {
                reducer = None;
            }
            self.work += work as f64;
            if !cx.spend(std::mem::take(&mut work)) {
                break;
            }
        }
        let open = reducer.as_ref().map_or(INFINITE, |reducer| reducer.bound);
        let bound = model.whole.scale.bound(open.min(self.found)).min(cx.incumbent());
        cx.claim_bound(bound);
        self.reducer = reducer;
        if self.reducer.is_none() || self.programme.as_ref().is_some_and(|own| own.bytes() > self.most_bytes) {
            self.programme = None;
            return cx.leave(if self.reducer.is_none() {
                "its search is complete"
            } else {
                "its labels have filled its memory"
            });
        }
        let work_left = self.headway.work_left(self.work, bound, cx.cutoff());
        let outlook = cx.forecast(self.work, work_left);
        cx.set_outlook(outlook.max(Outlook::Fair));
        Step::Continue
    }
}

impl DijkstraSteiner {
    /// Returns whether there is more to do.
    fn advance(
        &mut self,
        reducer: &mut Reducer,
        model: &SteinerModel,
        cx: &mut Context<SteinerModel>,
        work: &mut usize,
    ) -> bool {
        /// Labels between two looks at the team.
        const BATCH: usize = 100;
        let (base, limit) = (model.network(), model.limit(cx).min(self.found - model.network().step()));
        let mut incumbent = Incumbent::within(limit);
        let has_more = if let Some(programme) = &mut self.programme {
            let end = (0..BATCH).find_map(|_| programme.step(reducer.reduced.network(), limit, work));
            reducer.bound = reducer.bound.max(programme.bound);
            incumbent.tree = end.iter().flatten().next().map(|tree| reducer.reduced.lift(base, tree, work));
            end.is_none()
        } else {
            let progress = reducer.step(&mut Means { base, incumbent: &mut incumbent, rng: cx.rng(), work });
            if let Progress::Stalled(_) = progress {
                let (network, tree) = (reducer.reduced.network(), reducer.guiding_tree(work));
                self.programme = Some(Programme::new(network, best_moats(network, tree.as_ref(), work), work));
            }
            progress != Progress::Closed
        };
        if let Some(found) = incumbent.tree.filter(|found| found.value <= limit) {
            model.write(cx, &found);
            self.found = found.value;
        }
        has_more
    }
}
