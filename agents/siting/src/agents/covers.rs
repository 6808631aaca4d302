//! The p-center problem as a series of covers: one agent lowers the radius from above, and one raises it from below.

use ateam::{Agent, AgentKind, Context, Outlook, Step};

use crate::kernels::cover::{Finding, Trial};
use crate::{Plan, SitingModel};

/// The first radius tried lies this share below the incumbent. Each failure quarters the share, and each quick success doubles it.
const FIRST_STRIDE: f64 = 0.1;
/// Below this share it asks only for anything better, and does not give up.
const LEAST_STRIDE: f64 = 5e-4;
/// The steps that a trial gets at first: about a tenth of a second. They double once nothing can be done with them.
const FIRST_PATIENCE: usize = 40;
/// A search for anything better starts afresh after this many steps, at first.
const LAST_PATIENCE: usize = 600;
/// Bisection stops when the radii that it lies between are within this share.
const RESOLUTION: f64 = 0.004;
const TOO_LARGE: &str = "a cover at this radius would be too large";

pub(super) fn kinds() -> [AgentKind; 2] {
    let lower = |_: &SitingModel, _: &_| Lower { trial: None, stride: FIRST_STRIDE, patience: LAST_PATIENCE };
    let raise = |_: &SitingModel, _: &_| Raise { trial: None, undecided: f64::INFINITY, patience: FIRST_PATIENCE };
    [
        AgentKind::define("covers", "Seeks a cover at a smaller radius, by the covering agents", lower)
            .may_read::<Plan>()
            .writes::<Plan>()
            .exact(),
        AgentKind::define("cover-bound", "Proves that radii are too small, by the covering agents", raise)
            .writes::<Plan>()
            .exact(),
    ]
    .map(|kind| kind.only_for(&["p-center"]).into())
}

/// Acts on what a trial has found, and says whether it is over.
fn conclude(model: &SitingModel, cx: &mut Context<SitingModel>, trial: &Trial, finding: Finding) -> bool {
    match finding {
        Finding::Open => return false,
        Finding::Plan(plan) => super::offer(model, cx, plan),
        Finding::Stuck => {}
        Finding::Impossible if trial.radius >= model.longest => cx.claim_bound(f64::INFINITY),
        // Every plan has a longer trip, so at least the next distance that there is.
        Finding::Impossible => cx.claim_bound(next_distance(model, trial.radius)),
    }
    true
}

/// A distance that no trip beyond a radius is shorter than.
fn next_distance(model: &SitingModel, radius: f64) -> f64 {
    let finder = model.siting().distances.among(&model.candidates);
    let mut next = 1.1 * radius + model.granularity.step() + f64::MIN_POSITIVE;
    for place in model.siting().place_ids() {
        finder.within(place, next, |_, distance| next = if distance > radius { next.min(distance) } else { next });
    }
    next
}

/// Reads the best plan to start from, and writes better ones.
struct Lower {
    trial: Option<Trial>,
    stride: f64,
    patience: usize,
}

impl Agent<SitingModel> for Lower {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        cx.set_outlook(Outlook::Good);
        let is_last = self.stride < LEAST_STRIDE;
        let current = self.trial.take().filter(|trial| trial.radius <= cx.cutoff());
        let Some(mut trial) = current.or_else(|| {
            let radius = cx
                .cutoff()
                .min(cx.incumbent() * (1.0 - if is_last { 0.0 } else { self.stride }))
                .max(cx.bound())
                .min(model.longest);
            let start = cx.best::<Plan>().map_or(Vec::new(), |plan| plan.open().to_vec());
            Trial::begin(model, radius, Some(&start), cx)
        }) else {
            return cx.leave(TOO_LARGE);
        };
        let finding = trial.step(model, cx);
        let has_succeeded = matches!(finding, Finding::Plan(_));
        if conclude(model, cx, &trial, finding) || trial.steps > if is_last { self.patience } else { FIRST_PATIENCE } {
            self.stride = match has_succeeded {
                true if trial.steps < FIRST_PATIENCE / 4 => (2.0 * self.stride).clamp(2.0 * LEAST_STRIDE, FIRST_STRIDE),
                true => self.stride,
                false => self.stride / 4.0,
            };
            self.patience += usize::from(is_last && !has_succeeded) * self.patience / 2;
        } else {
            self.trial = Some(trial);
        }
        Step::Continue
    }
}

/// Bisects between the bound and the least radius that it has failed to decide, and grows more patient.
struct Raise {
    trial: Option<Trial>,
    undecided: f64,
    patience: usize,
}

impl Agent<SitingModel> for Raise {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        if let Some((trial, (undecided, patience))) = Trial::resume::<(Option<f64>, usize)>(model, cx) {
            *self = Self { trial: Some(trial), undecided: undecided.unwrap_or(f64::INFINITY), patience };
        }
        let current = self.trial.take().filter(|trial| trial.radius <= cx.cutoff() && trial.radius >= cx.bound());
        let Some(mut trial) = current.or_else(|| {
            let (low, top) = (cx.bound().max(0.0), cx.cutoff().min(model.longest));
            if self.undecided - low <= RESOLUTION * low {
                (self.undecided, self.patience) = (f64::INFINITY, 3 * self.patience);
            }
            let high = self.undecided.min(top);
            let is_close = !cx.incumbent().is_finite() || high == top && high - low <= RESOLUTION * high;
            Trial::begin(model, if is_close { high } else { 0.5 * (low + high) }, None, cx)
        }) else {
            return cx.leave(TOO_LARGE);
        };
        let finding = trial.step(model, cx);
        let is_stuck = matches!(finding, Finding::Stuck);
        let is_over = conclude(model, cx, &trial, finding);
        if is_stuck || !is_over && trial.steps > self.patience && cx.incumbent().is_finite() {
            self.undecided = trial.radius;
        } else if !is_over {
            trial.keep(cx, (Some(self.undecided).filter(|radius| radius.is_finite()), self.patience));
            self.trial = Some(trial);
        }
        Step::Continue
    }
}
