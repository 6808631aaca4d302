//! A worker's side: it searches what it is lent, and reports as it goes.

use std::time::{Duration, Instant};

use ateam::{Context, Granularity, Model, Peer, Step};

use super::letters::{ToWorker, encode};
use super::{Report, Terms};
use crate::tree::{Branch, Outline, Rebuild, Searcher, Subproblem};
use crate::{Frontier, Node, Order};

/// A report holds about 10 ms of work, so that messages cost little beside it.
const REPORT_WORK: usize = 10_000_000;
/// With little CPU it reports at least this often, so as not to be taken for dead.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);
/// It waits when this many reports are unchecked: more than a round trip between continents takes.
const MOST_UNCHECKED: u64 = 32;
/// With nothing to do for this long, it asks for a job.
const PATIENCE: Duration = Duration::from_millis(250);
/// The work between two looks at the clock and the step's quota.
const SLICE: usize = 200_000;

/// The search of one loan.
pub struct Task<S: Subproblem> {
    loan: u64,
    searcher: Searcher<S>,
    /// It changes only between reports, as each has one.
    cutoff: Option<f64>,
    /// The latest from the host.
    pub terms: Terms,
    sent_reports: u64,
    unreported_work: usize,
    has_found_solution: bool,
}

impl<S: Subproblem> Task<S> {
    /// `None` if an outline does not fit the model.
    pub fn new(
        loan: u64,
        outlines: &[Outline],
        terms: Terms,
        granularity: Granularity,
        rebuild: Rebuild<S>,
    ) -> Option<Self> {
        let node =
            |outline: &Outline| Some(Node::new(f64::NEG_INFINITY, Branch::of_root(outline.root(rebuild)?, Vec::new())));
        let frontier = Frontier::of(outlines.iter().map(node).collect::<Option<_>>()?, Order::DepthFirst);
        let searcher = Searcher::transcribing(frontier, granularity);
        Some(Self {
            loan,
            searcher,
            cutoff: terms.cutoff,
            terms,
            sent_reports: 0,
            unreported_work: 0,
            has_found_solution: false,
        })
    }

    /// Whether it can do no more.
    pub fn is_over(&self) -> bool {
        self.searcher.overflowed || self.searcher.frontier.is_exhausted()
    }

    /// Searches for about `budget` work, and returns what it did.
    pub fn run(&mut self, budget: usize) -> usize {
        let cutoff = self.cutoff.unwrap_or(f64::INFINITY).into();
        let mut work = 0;
        while work < budget && !self.searcher.overflowed {
            // The host finds the solution again as it checks, and then lowers the cutoff.
            let Some(done) = self.searcher.advance(cutoff, budget - work, |_, _| self.has_found_solution = true) else {
                break;
            };
            work += done;
        }
        self.unreported_work += work;
        work
    }

    /// What it has done since the last report.
    pub fn report(&mut self) -> Report {
        let cutoff = std::mem::replace(&mut self.cutoff, self.terms.cutoff);
        let report =
            Report { loan: self.loan, number: self.sent_reports, cutoff, transcript: self.searcher.take_transcript() };
        self.sent_reports += 1;
        (self.unreported_work, self.has_found_solution) = (0, false);
        report
    }

    fn has_news(&self) -> bool {
        self.unreported_work >= REPORT_WORK
            || self.has_found_solution
            || self.cutoff != self.terms.cutoff
            || self.is_over()
    }
}

/// One copy of an agent on a worker.
pub struct Borrower<S: Subproblem> {
    task: Option<Task<S>>,
    checked_reports: u64,
    /// When it last sent or received a letter.
    last_letter: Option<Instant>,
}

impl<S: Subproblem> Default for Borrower<S> {
    fn default() -> Self {
        Self { task: None, checked_reports: 0, last_letter: None }
    }
}

impl<S: Subproblem> Borrower<S> {
    /// One step of the agent.
    pub fn step<M: Model>(&mut self, cx: &mut Context<M>, granularity: Granularity, rebuild: Rebuild<S>) -> Step {
        while let Some((_, letter)) = cx.receive() {
            self.read(&letter, granularity, rebuild);
        }
        let has_been_quiet = |since: Option<Instant>, time| since.is_none_or(|since| since.elapsed() >= time);
        while let Some(task) = &mut self.task
            && !task.is_over()
            && task.sent_reports < self.checked_reports + MOST_UNCHECKED
        {
            cx.set_outlook(task.terms.outlook);
            let work = task.run(SLICE);
            if task.has_news() || has_been_quiet(self.last_letter, REPORT_INTERVAL) {
                cx.send(Peer::HOST, encode(Some(&task.report())));
                self.last_letter = Some(Instant::now());
            }
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
        if has_been_quiet(self.last_letter, PATIENCE) {
            cx.send(Peer::HOST, encode(None));
            (self.task, self.last_letter) = (None, Some(Instant::now()));
        }
        Step::Sleep
    }

    fn read(&mut self, letter: &[u8], granularity: Granularity, rebuild: Rebuild<S>) {
        self.last_letter = Some(Instant::now());
        match serde_json::from_slice(letter) {
            Ok(ToWorker::Job { loan, outlines, terms }) => {
                self.task = Task::new(loan, &outlines, terms, granularity, rebuild);
                self.checked_reports = 0;
            }
            Ok(ToWorker::Receipt { loan, reports, terms }) => {
                if let Some(task) = self.task.as_mut().filter(|task| task.loan == loan) {
                    (self.checked_reports, task.terms) = (reports, terms);
                }
            }
            Err(error) => tracing::debug!(target: super::LOG, %error, "cannot read the host's letter"),
        }
    }
}
