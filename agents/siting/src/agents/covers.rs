//! The p-center problem as a series of covers: one agent lowers the radius from above, and one raises it from below.

use ateam::{Agent, AgentKind, Context, Outlook, Role, Step};

use crate::kernels::centres::catchments;
use crate::kernels::cover::{Finding, Trial, has_limit, is_plain};
use crate::kernels::sample::{self, Scope};
use crate::{Plan, SitingModel};

/// The first radius tried lies this share below the incumbent. Each failure quarters the share, and each quick success doubles it.
const FIRST_STRIDE: f64 = 0.1;
/// Below this share it asks only for anything better, and does not give up.
const LEAST_STRIDE: f64 = 5e-4;
/// The steps that a trial gets at first: about a tenth of a second. They double once nothing can be done with them.
const FIRST_PATIENCE: usize = 40;
/// To state a larger sample and start again counts as this many steps.
const STEPS_PER_RESTART: usize = 5;
/// A search for anything better starts afresh after this many steps, at first.
const LAST_PATIENCE: usize = 600;
/// Bisection stops when the radii that it lies between are within this share.
const RESOLUTION: f64 = 0.004;
/// Of the places that its plans have missed, a search keeps this many. Older ones lie where no rim is any more.
const MOST_MISSED: usize = 2000;
/// Until the bound is this share of the incumbent, a little work raises it much.
const USEFUL_BOUND: f64 = 0.7;
const TOO_LARGE: &str = "a cover at this radius would be too large";

pub(super) fn kinds() -> [AgentKind; 2] {
    let lower = |_: &SitingModel, _: &_| Lower {
        trial: None,
        stride: FIRST_STRIDE,
        patience: LAST_PATIENCE,
        missed: Vec::new(),
    };
    let raise = |_: &SitingModel, _: &_| Raise {
        trial: None,
        undecided: f64::INFINITY,
        patience: FIRST_PATIENCE,
        effort: 0,
        places: Vec::new(),
    };
    [
        AgentKind::define("covers", "Seeks a cover at a smaller radius, by the covering agents", lower)
            .may_read::<Plan>()
            .writes::<Plan>()
            .exact()
            .role(Role::Improver),
        AgentKind::define("cover-bound", "Proves that radii are too small, by the covering agents", raise)
            .writes::<Plan>()
            .exact(),
    ]
    .map(|kind| kind.only_for(&["p-center"]).into())
}

/// The places beyond the radius by which a plan shows that its trial's sample was too small.
fn missed_by(model: &SitingModel, cx: &mut Context<SitingModel>, trial: &Trial, finding: &Finding) -> Vec<u32> {
    let Finding::Plan(plan) = finding else { return Vec::new() };
    let missed = trial.sample().map(|_| {
        cx.spend(model.check_work());
        sample::witnesses(&catchments(model, plan.open()), trial.radius).collect()
    });
    missed.unwrap_or_default()
}

/// Acts on what a trial has found, and says whether it is over.
fn conclude(model: &SitingModel, cx: &mut Context<SitingModel>, trial: &Trial, finding: Finding) -> bool {
    match finding {
        Finding::Open => return false,
        Finding::Plan(plan) => super::offer(model, cx, plan),
        Finding::Stuck => {}
        Finding::Impossible if trial.radius >= model.longest => cx.claim_bound(f64::INFINITY),
        // Every plan has a longer trip from one of those places, so at least the next distance that there is.
        Finding::Impossible => cx.claim_bound(next_distance(model, trial)),
    }
    true
}

/// A distance that no trip beyond a trial's radius is shorter than, from any of the trial's places.
fn next_distance(model: &SitingModel, trial: &Trial) -> f64 {
    let (finder, radius) = (model.siting().distances.among(&model.candidates), trial.radius);
    let mut next = 1.1 * radius + model.granularity.step() + f64::MIN_POSITIVE;
    for place in trial.sample().map_or_else(|| model.siting().place_ids().collect(), <[u32]>::to_vec) {
        finder.within(place, next, |_, distance| next = if distance > radius { next.min(distance) } else { next });
    }
    next
}

/// Reads the best plan to start from, and writes better ones.
struct Lower {
    trial: Option<Trial>,
    stride: f64,
    patience: usize,
    /// The places that its plans for samples have lately missed.
    missed: Vec<u32>,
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
            let scope = match is_plain(model) && !start.is_empty() && sample::is_needed(model, radius) {
                true => Scope::around(model, &catchments(model, &start), &self.missed, cx.rng()),
                false => Scope::whole(model),
            };
            Trial::begin(model, radius, scope, Some(&start), cx)
        }) else {
            return cx.leave(TOO_LARGE);
        };
        let finding = trial.step(model, cx);
        let has_succeeded = matches!(finding, Finding::Plan(_));
        let missed = missed_by(model, cx, &trial, &finding);
        self.missed.extend(missed);
        self.missed.drain(..self.missed.len().saturating_sub(MOST_MISSED));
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
    /// The steps of the trials so far that a larger sample has followed.
    effort: usize,
    /// Where a whole cover is too large, some scattered places and those that its plans have missed. It tries these alone.
    places: Vec<u32>,
}

impl Agent<SitingModel> for Raise {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        if let Some((trial, (undecided, patience))) = Trial::resume::<(Option<f64>, usize)>(model, cx) {
            let places = trial.sample().unwrap_or_default().to_vec();
            *self =
                Self { trial: Some(trial), undecided: undecided.unwrap_or(f64::INFINITY), patience, effort: 0, places };
        }
        let current = self.trial.take().filter(|trial| trial.radius <= cx.cutoff() && trial.radius >= cx.bound());
        let Some(mut trial) = current.or_else(|| {
            let (low, top) = (cx.bound().max(0.0), cx.cutoff().min(model.longest));
            if self.undecided - low <= RESOLUTION * low {
                (self.undecided, self.patience) = (f64::INFINITY, 3 * self.patience);
            }
            let high = self.undecided.min(top);
            let is_close = !cx.incumbent().is_finite() || high == top && high - low <= RESOLUTION * high;
            let radius = if is_close { high } else { 0.5 * (low + high) };
            // A sample leaves out every rule but the first limit, which makes it far quicker. It finds no plan under
            // the rules, so once it has done what it can, they come in if the cover is not too large.
            let is_relaxed = !is_plain(model) && has_limit(model) && cx.incumbent().is_finite();
            let scope = if is_relaxed && self.patience == FIRST_PATIENCE
                || (is_plain(model) || is_relaxed) && sample::is_needed(model, radius)
            {
                if self.places.is_empty() {
                    let work;
                    (self.places, work) = sample::scattered(model);
                    cx.spend(work);
                }
                Scope::of_places(model, self.places.clone())
            } else {
                Scope::whole(model)
            };
            Trial::begin(model, radius, scope, None, cx)
        }) else {
            return cx.leave(TOO_LARGE);
        };
        let finding = trial.step(model, cx);
        let missed = missed_by(model, cx, &trial, &finding);
        let has_missed = !missed.is_empty();
        // A cover of everything that breaks the rules that it left out can teach nothing more at this radius.
        let is_stuck = matches!(finding, Finding::Stuck)
            || matches!(finding, Finding::Plan(_)) && trial.sample().is_some() && !has_missed;
        self.places.extend(missed);
        cx.set_outlook(if cx.bound() < USEFUL_BOUND * cx.incumbent() { Outlook::Good } else { Outlook::Fair });
        let is_settled = matches!(finding, Finding::Impossible) || matches!(finding, Finding::Plan(_)) && !has_missed;
        let is_over = conclude(model, cx, &trial, finding);
        let effort = self.effort + trial.steps + if has_missed { STEPS_PER_RESTART } else { 0 };
        if is_over {
            self.effort = if is_settled { 0 } else { effort };
        }
        if is_stuck || !is_settled && effort > self.patience && cx.incumbent().is_finite() {
            (self.undecided, self.effort) = (trial.radius, 0);
        } else if !is_over {
            trial.keep(cx, (Some(self.undecided).filter(|radius| radius.is_finite()), self.patience));
            self.trial = Some(trial);
        }
        Step::Continue
    }
}
