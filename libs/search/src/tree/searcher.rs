//! Finds the multipliers of one node after another.

use ateam::Granularity;

use super::branch::{self, Branch, Entered};
use super::lending::{Move, Transcript};
use super::{Strategy, Subproblem};
use crate::ascent::Ascent;
use crate::{Frontier, Lease, SafeSum};

/// The work of closing a node by the bound that it came with.
const PRUNING_WORK: usize = 10;

/// The node whose bound is being raised.
struct Active<S: Subproblem> {
    node: Entered<S>,
    ascent: Ascent<S::Oracle>,
    iterations_left: usize,
    /// False once the ascent has passed the cutoff by rounding alone.
    trusts_ascent: bool,
}

/// One worker on a tree.
pub struct Searcher<S: Subproblem> {
    /// The open nodes, which it shares with the tree's other searchers.
    pub frontier: Frontier<Branch<S>>,
    granularity: Granularity,
    next: Option<Lease<Branch<S>>>,
    active: Option<Active<S>>,
    /// On a worker: what the host has yet to hear.
    transcript: Option<Transcript>,
    /// Whether it has gone too deep to go on.
    pub overflowed: bool,
    /// How many nodes it has bounded.
    pub nodes: usize,
}

impl<S: Subproblem> Searcher<S> {
    /// A worker that has yet to take a node.
    pub fn new(frontier: Frontier<Branch<S>>, granularity: Granularity) -> Self {
        Self { frontier, granularity, next: None, active: None, transcript: None, overflowed: false, nodes: 0 }
    }

    /// One that notes what it does with every node. It must be alone on a depth-first tree.
    pub(super) fn transcribing(frontier: Frontier<Branch<S>>, granularity: Granularity) -> Self {
        Self { transcript: Some(Transcript::default()), ..Self::new(frontier, granularity) }
    }

    pub(super) fn take_transcript(&mut self) -> Transcript {
        self.transcript.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Enters a node, or works on one for about `budget`, in search of solutions that cost at most
    /// `cutoff`. `report` gets any before its node closes. Returns the work done, or `None` if no
    /// node is to be had.
    pub fn advance(&mut self, cutoff: SafeSum, budget: usize, report: impl FnOnce(SafeSum, Vec<u32>)) -> Option<usize> {
        if let Some(active) = self.active.take() {
            return Some(self.raise_bound(active, cutoff, budget));
        }
        // Depth first, dear nodes come in long runs, so they are pruned one a call and counted as work.
        let is_depth_first = self.strategy() == Strategy::DepthFirst;
        let pruned_above = if is_depth_first { f64::INFINITY } else { cutoff.upper() };
        let lease = self.next.take().or_else(|| self.frontier.take(pruned_above))?;
        if is_depth_first && SafeSum::from(lease.bound()).exceeds(cutoff) {
            self.note(Move::Settled, &[]);
            lease.close();
            return Some(PRUNING_WORK);
        }
        let (opened, work) = branch::enter(lease, cutoff, report);
        if let Some((node, ascent, iterations_left)) = opened {
            self.overflowed = node.is_too_deep();
            self.nodes += 1;
            self.active = Some(Active { node, ascent, iterations_left, trusts_ascent: true });
        } else {
            self.note(Move::Settled, &[]);
        }
        Some(work)
    }

    /// The node at hand, if it has one iteration left and so is likely to be split. Its relaxation is worth rounding.
    pub fn nearly_bounded(&self) -> Option<(&S, &Ascent<S::Oracle>)> {
        let active = self.active.as_ref().filter(|active| active.iterations_left == 1)?;
        Some((&active.node.subproblem, &active.ascent))
    }

    fn strategy(&self) -> Strategy {
        if self.transcript.is_some() { Strategy::DepthFirst } else { S::STRATEGY }
    }

    /// The multipliers that it goes by. On a worker they are rounded to just what the host will get.
    fn multipliers(&self, ascent: &Ascent<S::Oracle>) -> Vec<f64> {
        let best = ascent.best();
        let rounded = |&multiplier: &f64| f64::from((multiplier as f32).clamp(f32::MIN, f32::MAX));
        if self.transcript.is_some() { best.iter().map(rounded).collect() } else { best.to_vec() }
    }

    fn note(&mut self, done: Move, multipliers: &[f64]) {
        if let Some(transcript) = &mut self.transcript {
            transcript.moves.push(done);
            transcript.multipliers.extend(multipliers.iter().map(|&multiplier| multiplier as f32));
        }
    }

    fn raise_bound(&mut self, mut active: Active<S>, cutoff: SafeSum, budget: usize) -> usize {
        let subproblem = &active.node.subproblem;
        let room = (cutoff - subproblem.fixed_cost()).nearest();
        // Aiming beyond the cutoff keeps the steps from vanishing just short of it.
        let target = room + 0.5 * self.granularity.step().max(S::LEAST_OVERSHOOT * room.abs());
        let mut work = 0;
        let mut iteration = 0;
        while active.iterations_left > 0 {
            if work >= budget {
                self.active = Some(active);
                return work;
            }
            iteration = active.ascent.iterate(subproblem.problem(), target);
            work += iteration;
            active.iterations_left -= 1;
            if active.trusts_ascent && active.ascent.estimate() > room {
                let multipliers = self.multipliers(&active.ascent);
                if active.node.price(&multipliers, cutoff).is_none() {
                    work += subproblem.closing_work(iteration, true);
                    self.note(Move::Closed, &multipliers);
                    active.node.lease.close();
                    return work;
                }
                active.trusts_ascent = false;
            }
        }
        work += subproblem.closing_work(iteration, false);
        self.settle(active, cutoff);
        work
    }

    fn settle(&mut self, Active { node, ascent, .. }: Active<S>, cutoff: SafeSum) {
        let multipliers = self.multipliers(&ascent);
        let Some(undecided) = node.price(&multipliers, cutoff) else {
            self.note(Move::Closed, &multipliers);
            return node.lease.close();
        };
        let rated = undecided.open().map(|variable| (node.subproblem.merit(&ascent, variable), variable));
        let choice = rated.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, variable)| variable);
        self.note(Move::Split(choice), &multipliers);
        let (lease, children) = node.split(multipliers, undecided, choice);
        if self.strategy() == Strategy::Plunging {
            self.next = lease.plunge(children);
        } else {
            lease.branch(children);
        }
    }
}
