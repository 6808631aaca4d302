//! The task of one copy of an agent. Each step is a future, which a core polls.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};
use std::time::Instant;

use futures::FutureExt;
use futures::future::BoxFuture;
use rand::SeedableRng;

use super::Settings;
use super::agent_link::AgentLink;
use super::board::Board;
use super::member::Member;
use super::scheduler::budget::Budget;
use crate::api::agent::AnyAgent;
use crate::api::error::panic_message;
use crate::{Outlook, Rng, Step, fingerprint};

/// In a repeatable run a step costs at least this part of its quota, so that an agent which
/// counts no work still gives way.
const LEAST_CHARGE: u64 = 10;
/// After a step of this many nanoseconds that improved the score, a core waits for the memories, so
/// that the next agent starts from the news. The wait, some microseconds, would swamp a shorter step.
const WORTH_A_WAIT: u64 = 100_000;

/// What the scheduler tells a step.
#[derive(Clone, Copy, Default)]
pub(super) struct Turn {
    /// The work after which it should end.
    pub quota: u64,
    pub budget: Budget,
}

/// What a step cost, and what the copy wants next.
pub(super) struct Stepped {
    pub cost: f64,
    pub is_first: bool,
    pub deferred: f64,
    pub outlook: Outlook,
    /// By its last forecast, its proof will end in time.
    pub is_in_reach: bool,
    pub next: Step,
    /// What the agent's news would be if nobody else had written since the step began.
    pub known_news: u64,
}

/// All that a copy keeps between steps.
struct AgentCopy {
    /// Built in the first step, on a core, where a panic is caught.
    agent: Option<Box<dyn AnyAgent>>,
    rng: Rng,
    link: AgentLink,
}

impl AgentCopy {
    async fn step(mut self: Box<Self>) -> (Box<Self>, Step) {
        let Self { agent, rng, link } = &mut *self;
        let member = link.member.clone();
        let model = link.board.model.model.clone();
        let step = async {
            let Ok(build) = &member.kind.build else { return Step::Done };
            let board = link.board.clone();
            if let Some(reason) = board.certifier.as_ref().and_then(|own| own.objection(&member.kind, &board.score)) {
                member.account.lock().farewell = Some(reason.to_owned());
                return Step::Done;
            }
            let logging =
                board.certifier.as_ref().and_then(|certifier| Some((certifier, certifier.draft_of(&member)?)));
            if let Some((certifier, draft)) = &logging {
                certifier.offer_incumbent(draft, &board);
            }
            // Taken out, so that a panic or an end drops it here, and whatever it holds goes back.
            let mut own = agent.take().unwrap_or_else(|| build(&*model, &member.spec.params));
            let next = own.step(&*model, link, rng).await;
            if let Some((certifier, draft)) = &logging {
                certifier.report(draft, &board, member.name());
            }
            *agent = (next != Step::Done).then_some(own);
            next
        };
        let next = AssertUnwindSafe(step).catch_unwind().await.unwrap_or_else(|panic| {
            let cause = panic_message(&*panic);
            self.link.board.score.warn(format!("`{}` panicked and is retired: {cause}", member.name()));
            member.account.lock().failure = Some(cause);
            Step::Done
        });
        (self, next)
    }
}

pub(super) struct AgentTask {
    member: Arc<Member>,
    waker: Waker,
    repeatable: bool,
    /// The copy is here between steps, and inside `step` during one.
    resting: Option<Box<AgentCopy>>,
    step: Option<BoxFuture<'static, (Box<AgentCopy>, Step)>>,
    news_at_start: u64,
    nanoseconds: u64,
    pub is_new: bool,
}

impl AgentTask {
    /// `number` tells it from all other copies of all agents.
    pub fn new(board: &Arc<Board>, member: &Arc<Member>, number: usize, settings: &Settings, waker: Waker) -> Self {
        let (seed, repeatable) = (fingerprint((settings.seed, number)), settings.is_repeatable());
        let link = AgentLink::new(board.clone(), member.clone(), number as u32, settings);
        let resting = Some(Box::new(AgentCopy { agent: None, rng: Rng::seed_from_u64(seed), link }));
        Self {
            member: member.clone(),
            waker,
            repeatable,
            resting,
            step: None,
            news_at_start: 0,
            nanoseconds: 0,
            is_new: true,
        }
    }

    /// Begins a step, or goes on with one that was awaiting something.
    pub fn poll(&mut self, turn: Turn) -> Poll<Stepped> {
        if let Some(mut copy) = self.resting.take() {
            self.news_at_start = self.member.news(&copy.link.board.score);
            self.nanoseconds = 0;
            copy.link.begin_step(turn);
            self.step = Some(copy.step().boxed());
        }
        let _span = tracing::info_span!(target: "ateam::step", "step", agent = self.member.name()).entered();
        let began = Instant::now();
        let polled =
            self.step.as_mut().map_or(Poll::Pending, |step| step.poll_unpin(&mut Context::from_waker(&self.waker)));
        let nanoseconds = began.elapsed().as_nanos() as u64;
        self.nanoseconds += nanoseconds;
        self.member.tally.nanoseconds.add(nanoseconds);
        self.member.tally.longest_step.raise_to(nanoseconds);
        polled.map(|(copy, next)| self.conclude(copy, next))
    }

    fn conclude(&mut self, copy: Box<AgentCopy>, next: Step) -> Stepped {
        self.step = None;
        let link = &mut self.resting.insert(copy).link;
        // A run that must repeat needs one order of events. And a team must not be taken for idle
        // while the last writes of an agent that rests are on their way.
        let is_big_news = link.ledger.has_improved && self.nanoseconds > WORTH_A_WAIT;
        link.end_step(self.repeatable || next != Step::Continue || is_big_news);

        let ledger = &link.ledger;
        // The clock is fairer, but only counted work repeats.
        let cost = if self.repeatable { ledger.work.max(ledger.turn.quota / LEAST_CHARGE) } else { self.nanoseconds };
        tracing::trace!(work = ledger.work, nanoseconds = self.nanoseconds, "stepped");
        let known_news = self.news_at_start + ledger.own_news;
        Stepped {
            cost: cost as f64,
            is_first: std::mem::take(&mut self.is_new),
            deferred: ledger.deferred as f64,
            outlook: link.outlook,
            is_in_reach: link.is_in_reach,
            next,
            known_news,
        }
    }
}
