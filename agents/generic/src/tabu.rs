//! Tabu search (Glover), with a tenure that reacts to cycles (after Battiti and Tecchiolli).

use std::collections::VecDeque;

use ateam::{Agent, AgentKind, Context, Step};
use rand::Rng as _;

use crate::Moves;
use crate::walk::{Descent, Walk};

/// An iteration looks at no more moves than this, so that a large solution still moves.
const MOST_CANDIDATES: usize = 2000;
/// A search ends after this many iterations for each part that bring no new best.
const PATIENCE: usize = 10;
/// A climb that starts at the cost of one of the last few is taken for a cycle.
const REMEMBERED_CLIMBS: usize = 4;
/// The tenure grows fast on a cycle and shrinks slowly otherwise, up to this share of the parts.
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.97;
const LONGEST_TENURE: f64 = 0.2;

pub(crate) fn kind<M: Moves>() -> AgentKind {
    AgentKind::define("tabu", "Tabu search, with a tenure that reacts to cycles", |_: &M, _| Tabu {
        search: None,
        tenure: 2.0,
    })
    .may_read::<M::Solution>()
    .writes::<M::Solution>()
    .into()
}

/// Reads a solution, takes the best move of a part that has not lately moved again and again, and writes the best.
struct Tabu<M: Moves> {
    search: Option<Search<M>>,
    tenure: f64,
}

struct Search<M: Moves> {
    walk: Walk<M>,
    /// A plain descent is the quicker way to the first local optimum.
    descent: Option<Descent>,
    best: Walk<M>,
    /// For each part, the iteration from which it may move again.
    free_from: Vec<usize>,
    iteration: usize,
    last_gain: usize,
    is_falling: bool,
    climbs: VecDeque<f64>,
}

impl<M: Moves> Agent<M> for Tabu<M> {
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        let search = self.search.get_or_insert_with(|| Search::new(model, Walk::begin(model, cx)));
        if let Some(descent) = &mut search.descent {
            if !descent.run(model, &mut search.walk, cx) {
                return Step::Continue;
            }
            (search.descent, search.best) = (None, search.walk.clone());
        }
        let mut may_go_on = true;
        while may_go_on && search.iteration < search.last_gain + PATIENCE * model.parts() {
            let work = search.iterate(model, &mut self.tenure, cx.rng());
            may_go_on = cx.spend(work);
        }
        if may_go_on || search.best.cost < cx.incumbent() - search.best.noise() {
            search.best.write(model, cx);
        }
        if may_go_on {
            self.search = None;
        }
        Step::Continue
    }
}

impl<M: Moves> Search<M> {
    fn new(model: &M, walk: Walk<M>) -> Self {
        Self {
            best: walk.clone(),
            walk,
            descent: Some(Descent::default()),
            free_from: vec![0; model.parts()],
            iteration: 0,
            last_gain: 0,
            is_falling: true,
            climbs: VecDeque::new(),
        }
    }

    /// Makes one move, and returns the work done.
    fn iterate(&mut self, model: &M, tenure: &mut f64, rng: &mut ateam::Rng) -> usize {
        let parts = model.parts();
        let candidates = (parts * model.moves_per_part()).min(MOST_CANDIDATES);
        let first = rng.random_range(0..parts);
        // A forbidden move is allowed after all if it gives a new best.
        let aspiration = self.best.cost - self.walk.cost - self.best.noise();
        let mut chosen: Option<(usize, (M::Move, f64))> = None;
        for part in (first..parts).chain((0..parts).cycle()).take(candidates) {
            let proposal = model.propose(&self.walk.solution, part, rng);
            let is_allowed = self.free_from[part] <= self.iteration || proposal.1 < aspiration;
            if is_allowed && proposal.1 < chosen.as_ref().map_or(f64::INFINITY, |(_, best)| best.1) {
                chosen = Some((part, proposal));
            }
        }
        self.iteration += 1;
        if let Some((part, proposal)) = chosen {
            if self.is_falling && proposal.1 >= 0.0 {
                *tenure = (*tenure * self.reaction()).min(LONGEST_TENURE * parts as f64).max(1.0);
            }
            self.is_falling = proposal.1 < 0.0;
            self.free_from[part] = self.iteration + (*tenure * rng.random_range(1.0..2.0)) as usize;
            self.walk.apply(model, proposal);
        }
        if self.walk.cost < self.best.cost - self.best.noise() {
            (self.best, self.last_gain) = (self.walk.clone(), self.iteration);
        }
        candidates * model.work_per_move()
    }

    /// What the tenure is to be multiplied by, at the foot of a climb.
    fn reaction(&mut self) -> f64 {
        let is_cycle = self.climbs.iter().any(|cost| (cost - self.walk.cost).abs() <= self.walk.noise());
        self.climbs.push_front(self.walk.cost);
        self.climbs.truncate(REMEMBERED_CLIMBS);
        if is_cycle { GROWTH } else { SHRINKAGE }
    }
}
