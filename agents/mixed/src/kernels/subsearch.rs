//! A limited search of what some narrower bounds leave. With every integer fixed, it is one LP.

use ateam_search::Frontier;
use ateam_search::bandit::Ending;

use super::tree::{Branch, Event, Rule, Tree};
use crate::presolve::Reduced;
use crate::{MixedModel, Program};

/// The first LP may take this many times a search's work, as nothing is gained without it.
const ROOT_PATIENCE: usize = 20;
/// Where that LP is slow, a search gets this many times its work besides, or it could never branch.
const ROOT_MULTIPLE: usize = 3;

/// A search of part of a [`MixedModel`]. It proves nothing.
pub struct Subsearch {
    part: Reduced,
    frontier: Frontier<Branch>,
    tree: Tree,
    cutoff: f64,
    most_work: usize,
    /// Its work until the first LP was solved.
    root_work: Option<usize>,
    /// The cost of the best solution that it has found, or infinity.
    pub best: f64,
    /// All its work so far.
    pub work: usize,
}

impl Subsearch {
    /// One for solutions within some bounds that cost at most `cutoff`, unless presolve shows that there are none.
    pub fn new(program: &Program, bounds: &[[f64; 2]], cutoff: f64, most_work: usize) -> Option<Self> {
        Some(Self::of(program.reduced(&program.narrowed(bounds, &[], cutoff)).ok()?, cutoff, most_work))
    }

    /// The same for a part that has been reduced.
    pub fn of(part: Reduced, cutoff: f64, most_work: usize) -> Self {
        let frontier = Tree::frontier(false);
        let tree = Tree::new(&part.program, frontier.clone(), Rule::Reliable(1), false);
        Self { work: part.work, most_work, root_work: None, part, frontier, tree, cutoff, best: f64::INFINITY }
    }

    /// How it has ended, if it has.
    pub fn ending(&self) -> Option<Ending> {
        match self.frontier.is_exhausted() {
            true if self.part.program.integers.is_empty() => Some(Ending::Settled),
            true => Some(Ending::Finished),
            false => {
                let most = self.root_work.map_or(ROOT_PATIENCE.saturating_mul(self.most_work), |root| {
                    self.most_work.saturating_add(ROOT_MULTIPLE * root)
                });
                (self.work >= most).then_some(Ending::Unfinished)
            }
        }
    }

    /// Works a little. Gives a checked solution that is better than its last, with its cost.
    pub fn step(&mut self, model: &MixedModel) -> Option<(Vec<f64>, f64)> {
        let event = self.tree.step(&self.part.program, self.cutoff);
        self.work += self.tree.take_work();
        if matches!(event, Event::Root(_)) {
            self.root_work.get_or_insert(self.work);
        }
        let Event::Found(values) = event else { return None };
        let values = self.part.postsolve.lift(&values);
        self.work += 20 * model.program().size();
        let cost = model.cost_of(&values).ok().filter(|&cost| cost <= self.cutoff)?;
        (self.best, self.cutoff) = (cost, model.cutoff(cost));
        Some((values, cost))
    }
}
