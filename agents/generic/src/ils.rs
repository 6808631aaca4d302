//! Iterated local search (Lourenço, Martin and Stützle).

use ateam::{Agent, AgentKind, Context, Step};

use crate::Moves;
use crate::walk::{Descent, Walk};

/// After this many kicks in a row that gain nothing, it reads another solution.
const PATIENCE: usize = 50;
/// A kick is too weak if the descent only undoes it, and too strong if it ends worse. The strength
/// moves by this factor, and so settles where the two are equally common.
const ADAPTATION: f64 = 1.1;

pub(crate) fn kind<M: Moves>() -> AgentKind {
    let build = |_: &M, _: &_| Ils { home: None, trial: None, descent: Descent::default(), strength: 2.0, failures: 0 };
    AgentKind::define("ils", "Kicks a solution by random moves, and descends again", build)
        .may_read::<M::Solution>()
        .writes::<M::Solution>()
        .into()
}

/// Reads a solution, and writes each better one that a kick and a descent lead to.
struct Ils<M: Moves> {
    home: Option<Walk<M>>,
    trial: Option<Walk<M>>,
    descent: Descent,
    /// The number of random moves in a kick.
    strength: f64,
    failures: usize,
}

impl<M: Moves> Agent<M> for Ils<M> {
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        loop {
            let home = self.home.get_or_insert_with(|| Walk::begin(model, cx));
            let mut trial = self.trial.take().unwrap_or_else(|| kicked(model, home, self.strength as usize, cx));
            if !self.descent.run(model, &mut trial, cx) {
                self.trial = Some(trial);
                return Step::Continue;
            }
            let rise = trial.cost - home.cost;
            self.failures += 1;
            if rise > home.noise() {
                self.strength = (self.strength / ADAPTATION).max(1.0);
            } else if rise >= -home.noise() {
                self.strength = (self.strength * ADAPTATION).min(model.parts() as f64);
                *home = trial;
            } else {
                trial.write(model, cx);
                (*home, self.failures) = (trial, 0);
            }
            if self.failures == PATIENCE {
                (self.home, self.failures) = (None, 0);
            }
        }
    }
}

/// A copy after some random moves.
pub(crate) fn kicked<M: Moves>(model: &M, walk: &Walk<M>, moves: usize, cx: &mut Context<M>) -> Walk<M> {
    let mut kicked = walk.clone();
    for _ in 0..moves {
        let proposal = kicked.propose(model, cx.rng());
        if proposal.1.is_finite() {
            kicked.apply(model, proposal);
        }
    }
    cx.spend(model.parts() + moves * model.work_per_move());
    kicked
}
