//! Local search, finished by an LP.

use ateam::{Agent, AgentKind, Context, Outlook, Role, Step};

use crate::kernels::rounding::at_random;
use crate::kernels::subsearch::Subsearch;
use crate::kernels::walk::{Measure, Walk};
use crate::{MixedModel, Point, Relaxed};

/// A walk that has gained nothing starts over after this many passes over the model, and then after twice as many.
const FIRST_PATIENCE: usize = 2000;
/// The goal lies this share below the incumbent, so that continuous variables do not creep.
const LEAST_GAIN: f64 = 1e-4;

pub(super) fn kinds() -> [AgentKind; 2] {
    let kinds = [
        ("jump", "Feasibility Jump: moves a variable to where the weighted rows are missed least", Measure::Distance),
        ("local-mip", "Local-MIP: moves a variable just far enough to meet a row, or to beat the best", Measure::Count),
    ];
    kinds.map(|(name, summary, measure)| {
        let build = move |model: &MixedModel, _: &_| Walker {
            measure,
            walk: None,
            finishing: None,
            idle_work: 0,
            patience: FIRST_PATIENCE * model.program().size(),
            nearest: (usize::MAX, Vec::new()),
        };
        AgentKind::define(name, summary, build)
            .may_read::<Point>()
            .may_read::<Relaxed>()
            .writes::<Point>()
            .role(Role::Start)
            .into()
    })
}

/// Starts at a solution, or else at the LP's, or else at zero. Writes solutions.
struct Walker {
    measure: Measure,
    walk: Option<Walk>,
    finishing: Option<Subsearch>,
    idle_work: usize,
    patience: usize,
    /// The fewest rows that this walk has missed, and where it was at the end of that step.
    nearest: (usize, Vec<f64>),
}

fn start(model: &MixedModel, cx: &mut Context<MixedModel>) -> Vec<f64> {
    if let Some(solution) = cx.read::<Point>() {
        return solution.values().to_vec();
    }
    let Some(relaxed) = cx.read::<Relaxed>() else { return vec![0.0; model.program().costs.len()] };
    let columns = relaxed.values().iter().zip(&model.program().is_integer);
    columns.map(|(&value, &is_integer)| if is_integer { at_random(value, cx.rng()) } else { value }).collect()
}

impl Agent<MixedModel> for Walker {
    fn step(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Step {
        let program = model.without_switches();
        if program.integers.is_empty() {
            return cx.leave(super::NO_INTEGERS);
        } else if super::finish(&mut self.finishing, model, cx) {
            return Step::Continue;
        }
        let incumbent = cx.incumbent();
        cx.set_outlook(if incumbent.is_finite() { Outlook::Poor } else { Outlook::Fair });
        let goal = if incumbent.is_finite() {
            model.cutoff(incumbent).min(incumbent - LEAST_GAIN * incumbent.abs())
        } else {
            incumbent
        };
        let walk = self.walk.get_or_insert_with(|| Walk::new(program, self.measure, start(model, cx)));
        loop {
            let is_found = walk.step(program, goal, cx.rng());
            let work = walk.take_work();
            self.idle_work += work;
            if is_found {
                let values = program.rounded(walk.values().to_vec());
                self.finishing = super::polishing(model, cx, &values);
                self.idle_work *= usize::from(super::offer(model, cx, values).is_none());
            }
            if !cx.spend(work) || is_found {
                break;
            }
        }
        if walk.broken() < self.nearest.0 {
            self.nearest = (walk.broken(), walk.values().to_vec());
        }
        if self.idle_work > self.patience {
            // Its integers may be right although its continuous variables, which move one at a time, are not.
            let (_, nearest) = std::mem::replace(&mut self.nearest, (usize::MAX, Vec::new()));
            self.finishing = super::polishing(model, cx, &nearest);
            (self.walk, self.idle_work, self.patience) = (None, 0, self.patience.saturating_mul(2));
        }
        Step::Continue
    }
}
