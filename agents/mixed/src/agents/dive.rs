//! Rounds one variable after another, and solves the LP again after each.

use ateam::{Agent, AgentKind, Context, Role, Step};
use rand::Rng;

use crate::kernels::tree::{Event, Rule, Tree};
use crate::{MixedModel, Point, Relaxed};

/// A dive ends after it has had to back up this often, as its early choices are then likely to blame.
const MOST_FAILURES: usize = 30;

pub(super) fn kind() -> AgentKind {
    let build = |_: &MixedModel, _: &_| Dive { tree: None, is_diving: false, dives: 0 };
    let kind =
        AgentKind::define("dive", "Rounds the LP's solution a variable at a time, by one rule after another", build);
    kind.reads::<Relaxed>().may_read::<Point>().writes::<Point>().role(Role::Start).into()
}

/// Reads the LP's basis to start from, and a solution to round toward. Writes solutions.
struct Dive {
    tree: Option<Tree>,
    is_diving: bool,
    dives: usize,
}

impl Dive {
    fn rule(&mut self, relaxed: &Relaxed, cx: &mut Context<MixedModel>) -> Rule {
        self.dives += 1;
        match (self.dives, cx.read::<Point>()) {
            (1, _) => Rule::Up,
            (2, _) => Rule::Length,
            (3, _) => Rule::Locks,
            (4, _) => Rule::Reliable(0),
            (_, Some(solution)) if cx.rng().random() => Rule::Guided(solution.values().to_vec()),
            _ => Rule::Guided(relaxed.values().iter().map(|value| value + cx.rng().random_range(-0.5..1.0)).collect()),
        }
    }
}

impl Agent<MixedModel> for Dive {
    fn step(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Step {
        let program = model.program();
        if program.integers.is_empty() {
            return cx.leave(super::NO_INTEGERS);
        } else if !self.is_diving {
            let Some(relaxed) = cx.read::<Relaxed>() else { return Step::Sleep };
            let rule = self.rule(&relaxed, cx);
            let tree = self.tree.get_or_insert_with(|| Tree::new(program, Tree::frontier(true), Rule::Up, false));
            tree.restart(Tree::frontier(true), rule);
            tree.load(relaxed.basis());
            self.is_diving = true;
        }
        while let Some(tree) = self.tree.as_mut().filter(|_| self.is_diving) {
            match tree.step(program, model.cutoff(cx.incumbent())) {
                Event::Found(values) => self.is_diving = super::offer(model, cx, values).is_none(),
                Event::Idle => self.is_diving = false,
                _ => self.is_diving = tree.plunges <= MOST_FAILURES,
            }
            if !cx.spend(tree.take_work()) {
                break;
            }
        }
        Step::Continue
    }
}
