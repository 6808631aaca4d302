//! Keeps a run's score and its agents' proofs in step.

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use parking_lot::Mutex;
use serde_json::Value;

use super::board::Board;
use super::member::Member;
use super::outcome::checked_objective;
use super::score::Score;
use crate::api::erased::AnyInstance;
use crate::{AgentKind, Formula, Outcome, Proof};

pub(crate) struct Certifier {
    instance: Arc<dyn AnyInstance>,
    formula: Arc<Formula>,
    model_path: PathBuf,
    /// The first has the certificate's own file, and waits for an author. Another takes its place if it gets further.
    drafts: Mutex<Vec<Arc<Draft>>>,
    has_first_author: AtomicBool,
    /// Why the model could not be written.
    model_failure: Option<String>,
}

/// One agent's proof. They are kept apart so that the checker never has to read a search that lost.
pub(crate) struct Draft {
    pub proof: Arc<Proof>,
    path: PathBuf,
    /// The score's version when the proof last got its solution.
    seen: AtomicU64,
}

impl Draft {
    fn new(formula: &Arc<Formula>, path: PathBuf, file: std::io::Result<File>) -> Arc<Self> {
        let proof = Arc::new(Proof::new(formula.clone(), file));
        Arc::new(Self { proof, path, seen: AtomicU64::new(0) })
    }
}

impl Certifier {
    pub fn new(
        instance: Arc<dyn AnyInstance>,
        formula: Formula,
        [model_path, proof_path]: [PathBuf; 2],
        proof_file: File,
        model_failure: Option<String>,
    ) -> Self {
        let formula = Arc::new(formula);
        let drafts = Mutex::new(vec![Draft::new(&formula, proof_path, Ok(proof_file))]);
        Self { instance, formula, model_path, drafts, has_first_author: AtomicBool::new(false), model_failure }
    }

    /// A proof that nobody else writes to.
    pub fn begin_draft(&self) -> Arc<Draft> {
        let mut drafts = self.drafts.lock();
        if !self.has_first_author.swap(true, Ordering::Relaxed) {
            return drafts[0].clone();
        }
        let path = drafts[0].path.with_extension(format!("{}.part", drafts.len()));
        let draft = Draft::new(&self.formula, path.clone(), File::create(path));
        drafts.push(draft.clone());
        draft
    }

    /// The proof that an agent's copies share, if it logs. An agent that later takes its name gets another.
    pub fn draft_of<'a>(&self, member: &'a Member) -> Option<&'a Arc<Draft>> {
        member.kind.logs.then(|| member.draft.get_or_init(|| self.begin_draft()))
    }

    /// A full disk is full for all, so one failure loses the certificate.
    fn failure(&self) -> Option<String> {
        self.model_failure.clone().or_else(|| self.drafts.lock().iter().find_map(|draft| draft.proof.failure()))
    }

    /// Why an agent is to take no more steps.
    pub fn objection(&self, kind: &AgentKind, score: &Score) -> Option<&'static str> {
        let objection = match kind.logs {
            false if kind.exact => "it cannot log its reasoning for the certificate",
            false if score.bound() >= score.incumbent() => "only the certificate is left to do",
            _ => return None,
        };
        self.failure().is_none().then_some(objection)
    }

    fn offer(&self, draft: &Draft, answer: &Value) {
        if let Ok(certifiable) = self.instance.certifiable() {
            draft.proof.improve(&certifiable.to_ones(answer));
        }
    }

    pub fn offer_incumbent(&self, draft: &Draft, board: &Board) {
        let version = board.score.version.get();
        if draft.seen.swap(version, Ordering::Relaxed) != version
            && let Some(best) = board.score.best()
        {
            self.offer(draft, &board.answer(&best.holder));
        }
    }

    /// Gives the team what an agent has logged.
    pub fn report(&self, draft: &Draft, board: &Board, agent: &str) {
        let score = &board.score;
        // The bound is read first and given last, as it may rest on the solution.
        let bound = draft.proof.bound();
        if let Some(ones) = draft.proof.solution_below(score.incumbent())
            && let Ok(answer) = self.instance.certifiable().map(|own| own.answer_of_ones(ones))
            && let Ok(objective) = checked_objective(&*self.instance, &answer)
        {
            let adopted = self.instance.adopt(&*board.model.model, &answer);
            score.offer_answer(objective, answer, agent);
            adopted.map(|solution| board.seed(&board.solution_kind, solution, agent));
        }
        // With the certificate lost, the run ends as any other does.
        score.offer_logged_bound(if self.failure().is_some() { f64::INFINITY } else { bound });
        score.offer_bare_bound(bound, false, agent);
        score.end_if_done();
    }

    /// Closes the proof that got furthest, and tells the result what it shows.
    pub fn conclude(&self, outcome: &mut Outcome, score: &Score) {
        let drafts = self.drafts.lock().clone();
        let closed = self.failure().map_or_else(|| self.close_best(&drafts, outcome), Err);
        for draft in &drafts {
            draft.proof.abandon();
        }
        let mut leftovers: Vec<&PathBuf> = drafts[1..].iter().map(|draft| &draft.path).collect();
        match closed {
            Ok(bound) => outcome.certified_bound = score.for_user(score.granularity.tidy(bound)),
            Err(cause) => {
                leftovers.extend([&self.model_path, &drafts[0].path]);
                outcome.warnings.push(format!("the certificate could not be written: {cause}"));
            }
        }
        for path in leftovers {
            let _ = std::fs::remove_file(path);
        }
    }

    fn close_best(&self, drafts: &[Arc<Draft>], outcome: &Outcome) -> Result<f64, String> {
        let mut best = &drafts[0];
        for draft in drafts {
            if let Some(answer) = outcome.solution.as_ref() {
                self.offer(draft, answer);
            }
            if draft.proof.bound() > best.proof.bound() {
                best = draft;
            }
        }
        let bound = best.proof.close().map_err(|error| error.to_string())?;
        drafts[0].proof.abandon();
        std::fs::rename(&best.path, &drafts[0].path).map_err(|error| error.to_string())?;
        Ok(bound)
    }
}
