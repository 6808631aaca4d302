//! Sets an agent's weight from its own outlook, its role, and what it has lately gained for its CPU.

use std::sync::Arc;

use super::allowance::Allowances;
use super::budget::Budget;
use super::race::{self, Form};
use super::tuning::*;
use crate::runtime::agent_task::Stepped;
use crate::runtime::member::{Member, Writing};
use crate::{Outlook, Role};

/// The team as it stands when a step ends.
pub(super) struct Field<'a> {
    pub members: &'a [Arc<Member>],
    /// Whether some copy of a member has asked for another step.
    pub wants_steps: &'a dyn Fn(&Arc<Member>) -> bool,
    pub has_solution: bool,
}

#[derive(Default)]
pub(super) struct Weights {
    allowances: Allowances,
    /// Some improver that wants more steps has lately gained, or is trusted to.
    has_leader: bool,
}

impl Weights {
    /// The cost of all steps so far.
    pub fn spent(&self) -> f64 {
        self.allowances.total()
    }

    /// Whether a copy may take its first step now.
    pub fn admits_newcomer(&self, budget: Budget) -> bool {
        !self.has_leader || self.allowances.allows_opening(budget)
    }

    /// Records a step, and returns the weight at which to charge it.
    pub fn charge(&mut self, field: &Field, payer: &Member, step: &Stepped, budget: Budget) -> f64 {
        let is_overdrawn = self.allowances.draw(payer.role, step.cost, budget);
        self.allowances.openings += if step.is_first { step.cost } else { 0.0 };
        self.has_leader = false;
        // A long first step says nothing of the others' form, and must not make the leader seem to have stalled.
        let is_long_opening = step.is_first && !self.allowances.allows_opening(budget);
        let keep = if is_long_opening { 1.0 } else { (-step.cost / (FADING * self.spent()).max(1.0)).exp() };
        // Until it has written something, it has not had its chance.
        let has_tried = payer.tally.writes.get() + payer.tally.duplicates.get() > 0;
        // A method that is slow to its first solution could never win a race. So one that has high hopes counts as the leader until then.
        let is_trusted = payer.role.races() && !has_tried && step.outlook >= Outlook::Good;
        {
            let mut account = payer.account.lock();
            (account.effort, account.is_trusted) = (account.effort + 1.0 - keep, is_trusted);
        }
        let (mut own, mut top, mut best_rival, mut racers) = (Form::default(), 0.0_f64, 0.0_f64, Vec::new());
        for member in field.members {
            let form = fade(member, keep);
            let is_racing = member.role.races() && (field.wants_steps)(member) && !member.is_removed();
            self.has_leader |= is_racing && (form.reward > FRESH_REWARD || member.account.lock().is_trusted);
            top = top.max(form.merit);
            if std::ptr::eq(&**member, payer) {
                own = form;
            } else if share_a_memory(member, payer) {
                // An exact agent's reward may come only at its end.
                if !member.kind.exact && !payer.kind.exact {
                    best_rival = best_rival.max(form.merit);
                }
                if is_racing {
                    racers.push(form);
                }
            }
        }

        let ration = if has_tried { race::ration(own.merit, best_rival) } else { 1.0 };
        let boost = 1.0 + (MOST_BOOST - 1.0) * if is_trusted { top } else { own.merit } / top.max(FULL_MERIT);
        let is_ending = step.is_in_reach || step.outlook == Outlook::Decisive;
        // A cut overrides the agent's own outlook, which is only a prior.
        let cut_to = |most: f64| (most / step.outlook.priority().max(1.0)).powf(budget.haste());
        let by_role = match payer.role {
            Role::Start if !field.has_solution => HEAD_START,
            _ if is_trusted => 1.0,
            Role::Bound if is_overdrawn => cut_to(OVERDRAWN),
            Role::Proof if is_overdrawn && !is_ending => cut_to(OVERDRAWN),
            role if role.races() && race::is_outrun(own, &racers, self.allowances.racers / budget.whole()) => {
                cut_to(OUTRUN)
            }
            _ => 1.0,
        };

        let mut account = payer.account.lock();
        let cutback = match payer.role {
            _ if account.share.is_some() || ration * by_role >= 2.0 * STARVED => None,
            role if role.races() || by_role == 1.0 => Some("others have lately done better"),
            _ => Some("the time is short, and better solutions come first"),
        };
        if std::mem::replace(&mut account.cutback, cutback) != cutback {
            let news = if cutback.is_some() { "is starved" } else { "is starved no longer" };
            tracing::debug!(agent = payer.name(), merit = own.merit, best_rival, reason = cutback, "{news}");
        }
        account.share.unwrap_or(step.outlook.priority() * boost * ration * by_role)
    }
}

/// Lets a member's reward and effort fade, and gives what is left.
fn fade(member: &Member, keep: f64) -> Form {
    let (mut account, mut credit) = (member.account.lock(), member.author.credit.lock());
    credit.reward *= keep;
    account.effort *= keep;
    Form { reward: credit.reward, merit: credit.reward / (LEAST_EFFORT + account.effort) }
}

fn share_a_memory(a: &Member, b: &Member) -> bool {
    let is_shared = |mine: &Writing| b.writes.iter().any(|theirs| Arc::ptr_eq(&mine.memory, &theirs.memory));
    a.writes.iter().any(is_shared)
}
