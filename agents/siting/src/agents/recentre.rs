//! Local search for the least greatest distance, at any size.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use rand::seq::IndexedRandom;

use crate::kernels::centres::{Catchment, catchments, middle};
use crate::kernels::{sample, start};
use crate::{Plan, SitingModel};

/// A descent ends after this many passes with no better plan.
const PATIENCE: usize = 3;

pub(super) fn kind() -> AgentKind {
    let summary = "Moves each site to the middle of the places that it serves";
    let kind = AgentKind::define("recentre", summary, |_, _| Recentre { descent: None, last_read: 0 });
    kind.reads::<Plan>().writes::<Plan>().only_for(&["p-center"]).into()
}

/// Reads a plan, and writes the best of a descent from it. From a plan that it has had before, it first moves one site to the
/// place that is worst off.
struct Recentre {
    descent: Option<Descent>,
    /// The newest plan that it has begun at, by its serial number.
    last_read: u64,
}

struct Descent {
    open: Vec<u32>,
    best: (f64, Vec<u32>),
    idle_passes: usize,
}

fn greatest(catchments: &[Catchment]) -> Option<&Catchment> {
    catchments.iter().max_by(|a, b| a.radius().total_cmp(&b.radius()))
}

impl Agent<SitingModel> for Recentre {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        if model.has_capacities() {
            return cx.leave(super::WITH_CAPACITIES);
        }
        let Some(mut descent) = self.descent.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
        let own = catchments(model, &descent.open);
        let radius = greatest(&own).map_or(0.0, Catchment::radius);
        descent.idle_passes += 1;
        if radius < descent.best.0 {
            (descent.best, descent.idle_passes) = ((radius, descent.open.clone()), 0);
        }
        let is_over = descent.idle_passes >= PATIENCE;
        if is_over || descent.idle_passes == 0 && radius <= cx.cutoff() {
            super::offer(model, cx, Plan::new(descent.best.1.clone(), None));
        }
        if is_over {
            return Step::Continue;
        }

        let candidates = model.siting().distances.among(&model.candidates);
        let mut wanted = Vec::new();
        for catchment in &own {
            let is_required = model.siting().statuses[catchment.site as usize].is_some();
            let (site, work) = if is_required { (catchment.site, 0) } else { middle(model, &candidates, catchment) };
            wanted.push(site);
            cx.spend(work);
        }
        cx.spend(model.check_work());
        // A site that a limit keeps from moving stays, if there is room for it.
        wanted.extend(&descent.open);
        self.descent = start::within_limits(model, &wanted, cx.rng()).map(|open| Descent { open, ..descent });
        Step::Continue
    }
}

impl Recentre {
    fn begin(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Option<Descent> {
        let plan = cx.read::<Plan>()?;
        let mut open = plan.open().to_vec();
        // Where all places and sites fit in one cover, the covering agents do far better.
        cx.set_outlook(if sample::is_needed(model, cx.incumbent()) { Outlook::Fair } else { Outlook::Hopeless });
        if plan.serial() <= self.last_read {
            let own = catchments(model, &open);
            let worst = greatest(&own)?.places.first()?.0;
            let near = model.siting().distances.among(&model.candidates).nearest(worst, 0)?.0;
            // The smaller of two catchments gives way.
            let pair = own.choose_multiple(cx.rng(), 2);
            let leaving = pair.min_by(|a, b| a.radius().total_cmp(&b.radius()))?.site;
            open.retain(|&site| site != leaving);
            open.insert(0, model.candidates[near as usize]);
            open = start::within_limits(model, &open, cx.rng()).unwrap_or(plan.open().to_vec());
            cx.spend(model.check_work());
        }
        self.last_read = self.last_read.max(plan.serial());
        Some(Descent { best: (f64::INFINITY, open.clone()), open, idle_passes: 0 })
    }
}
