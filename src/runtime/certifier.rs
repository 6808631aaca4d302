//! Keeps a run's score and its proof in step.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use serde_json::Value;

use super::board::Board;
use super::outcome::checked_objective;
use super::score::{Holder, Score};
use crate::api::erased::{AnyInstance, Role};
use crate::{AgentKind, Outcome, Proof};

pub(crate) struct Certifier {
    pub proof: Arc<Proof>,
    instance: Arc<dyn AnyInstance>,
    /// The score's version when its solution was last logged.
    logged: AtomicU64,
    /// Removes the files of a certificate that could not be written whole.
    discard: Box<dyn Fn() + Send + Sync>,
}

impl Certifier {
    pub fn new(proof: Proof, instance: Arc<dyn AnyInstance>, discard: Box<dyn Fn() + Send + Sync>) -> Self {
        Self { proof: Arc::new(proof), instance, logged: AtomicU64::new(0), discard }
    }

    /// Why an agent is to take no more steps.
    pub fn objection(&self, kind: &AgentKind, score: &Score) -> Option<&'static str> {
        match kind.logs || self.proof.has_failed() {
            false if kind.exact => Some("it cannot log its reasoning for the certificate"),
            false if score.bound() >= score.incumbent() => Some("only the certificate is left to do"),
            _ => None,
        }
    }

    fn log(&self, answer: &Value) {
        self.instance.to_ones(answer).inspect(|ones| _ = self.proof.improve(ones));
    }

    pub fn log_incumbent(&self, board: &Board) {
        let version = board.score.version.get();
        if self.logged.swap(version, Ordering::Relaxed) != version {
            match board.score.best().map(|best| best.holder) {
                Some(Holder::Answer(answer)) => self.log(&answer),
                Some(Holder::Solution(solution)) => self.log(&self.instance.answer(&*board.model.model, &*solution)),
                None => {}
            }
        }
    }

    /// Gives the team what an agent has logged. The solution goes first, as the bound may rest on it.
    pub fn report(&self, board: &Board, agent: &str) {
        let score = &board.score;
        let (bound, better) = self.proof.standing(score.incumbent());
        if let Some(answer) = better.and_then(|ones| self.instance.answer_of_ones(ones))
            && let Ok(objective) = checked_objective(&*self.instance, &answer)
        {
            let adopted = self.instance.adopt(&*board.model.model, &answer);
            score.offer_solution(score.flip(objective), Holder::Answer(Arc::new(answer)), agent, || ());
            let memory = board.memories.iter().find(|memory| memory.kind.role == Role::Solution);
            adopted.zip(memory).map(|(solution, memory)| board.seed(&memory.kind, solution, agent));
        }
        // With the certificate lost, the run ends as any other does.
        let is_lost = self.proof.has_failed();
        score.offer_logged_bound(if is_lost { f64::INFINITY } else { bound });
        score.offer_bound(bound, false, agent, |_| ());
        score.end_if_done();
    }

    /// Closes the proof, and tells the result what it shows.
    pub fn conclude(&self, outcome: &mut Outcome, score: &Score) {
        outcome.solution.as_ref().inspect(|answer| self.log(answer));
        match self.proof.close() {
            Ok(bound) => outcome.certified_bound = score.for_user(score.granularity.tidy(bound)),
            Err(error) => {
                (self.discard)();
                outcome.warnings.push(format!("the certificate could not be written: {error}"));
            }
        }
    }
}
