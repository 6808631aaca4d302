//! Steering a run from outside.

use std::sync::Arc;
use std::time::Duration;

use futures::Stream;

use super::Shared;
use super::board::Board;
use super::event::{Event, Progress};
use super::handle::MemoryHandle;
use super::member::Member;
use super::team::{AgentSpec, check_share};
use crate::{Error, Model, Result, StoppedBy, unknown};

/// A cheap handle on a running team, usable from any thread.
///
/// Calls that concern agents wait for presolve to end. [`Solver`](crate::Solver) shows where
/// to get one.
#[derive(Clone)]
pub struct Control(pub(crate) Arc<Shared>);

impl Control {
    /// Ends the run now, keeping the best answer.
    pub fn stop(&self) {
        self.0.score.close(StoppedBy::Signal);
        self.0.interrupt.cancel();
    }

    /// Starts no more steps, and stops the budget from running down.
    pub fn pause(&self) {
        self.0.clock.set_paused(true);
    }

    /// Ends a pause.
    pub fn resume(&self) {
        self.0.clock.set_paused(false);
        self.0.scheduler.wake();
    }

    /// Adds to the time budget.
    pub fn extend(&self, extra: Duration) {
        self.0.clock.extend(extra);
    }

    /// Adds the agents of one or more `[agent.NAME]` tables, written as in a team file. If one is
    /// refused, none is added.
    pub fn add_agents(&self, toml: &str) -> Result<()> {
        let specs = self.0.team.parse_agents(&self.0.registry, toml)?;
        self.0.board.wait();
        let is_taken =
            |spec: &&AgentSpec| self.0.scheduler.member(&spec.name).is_some_and(|member| !member.is_removed());
        if let Some(spec) = specs.iter().find(is_taken) {
            return Err(Error::team(format!("there is already an agent `{}`; choose another name", spec.name)));
        }
        specs.into_iter().try_for_each(|spec| self.add(spec))
    }

    /// Removes an agent. Its items stay, and so does its row in the result.
    pub fn remove_agent(&self, name: &str) -> Result<()> {
        self.0.scheduler.remove(&self.member(name)?);
        Ok(())
    }

    /// Fixes an agent's share of the CPU, or with `None` leaves it to the scheduler.
    pub fn set_share(&self, name: &str, share: Option<f64>) -> Result<()> {
        let share = share.map(check_share).transpose().map_err(Error::team)?;
        self.0.scheduler.set_share(&self.member(name)?, share);
        Ok(())
    }

    /// Where the run stands.
    pub fn progress(&self) -> Progress {
        let Shared { clock, score, scheduler, .. } = &*self.0;
        let paused_seconds = clock.time_paused().as_secs_f64();
        Progress {
            paused_seconds,
            seconds: clock.elapsed().as_secs_f64() + paused_seconds,
            limit: clock.limit().as_secs_f64() + paused_seconds,
            objective: score.for_user(score.incumbent()),
            bound: score.for_user(score.bound()),
            steps: scheduler.members().iter().map(|member| member.tally.steps.get()).sum(),
            paused: clock.is_paused(),
        }
    }

    /// Every improvement and notice since the start, and then each event as it comes, until the run ends.
    pub fn events(&self) -> impl Stream<Item = Event> + Send + Unpin + use<> {
        self.0.journal.stream()
    }

    /// A handle on the team's memory of this name, which must hold items of type `T`.
    pub async fn memory<T: Send + Sync + 'static>(&self, name: &str) -> Result<MemoryHandle<T>> {
        self.0.team.memory(name).map_err(Error::team)?;
        MemoryHandle::new(self.presolved().await?, name)
    }

    /// The model that presolve made, in whose numbering the memories' items are.
    pub async fn model<M: Model>(&self) -> Result<Arc<M>> {
        let model = self.presolved().await?.model.model.clone();
        model.downcast().map_err(|_| Error::new("the run's model is of another type"))
    }

    async fn presolved(&self) -> Result<&Arc<Board>> {
        self.0.presolved.cancelled().await;
        self.0.ready_board().ok_or_else(|| Error::new("the run ended in presolve"))
    }

    pub(crate) fn add(&self, spec: AgentSpec) -> Result<()> {
        let board = self.0.board.wait().as_ref().filter(|_| !self.0.score.is_closed());
        let board = board.ok_or_else(|| Error::new("the run has ended"))?;
        self.0.recruit(board, spec).map_err(Error::team)
    }

    fn member(&self, name: &str) -> Result<Arc<Member>> {
        self.0.board.wait();
        let mut members = self.0.scheduler.members();
        members.retain(|member| !member.is_removed());
        let found = members.iter().find(|member| member.name() == name).cloned();
        found.ok_or_else(|| Error::team(unknown("agent", name, members.iter().map(|member| member.name()))))
    }
}
