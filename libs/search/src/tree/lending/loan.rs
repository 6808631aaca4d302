//! The host's copy of one worker's search, which advances only by what the host has checked.

use super::{Move, Report, Terms};
use crate::tree::branch::{self, Entered};
use crate::tree::{Branch, Outline, Rebuild, Subproblem};
use crate::{Frontier, Lease, Node, SafeSum};

/// Some nodes that a worker is searching. Dropping it reopens them.
pub struct Loan<S> {
    /// The worker is at the last.
    open: Vec<Lease<Branch<S>>>,
    /// The lowest that the worker has been told.
    cutoff: f64,
}

impl<S: Subproblem> Loan<S> {
    /// Takes up to `count` large nodes that need a search, and gives the outlines from which a worker can
    /// make them. At least half the open nodes stay, for the host's own searchers. `found` gets any solution
    /// on the way.
    pub fn begin(
        frontier: &Frontier<Branch<S>>,
        count: usize,
        cutoff: SafeSum,
        rebuild: Rebuild<S>,
        found: &mut dyn FnMut(SafeSum, Vec<u32>),
    ) -> Option<(Self, Vec<Outline>)> {
        let (mut open, mut outlines) = (Vec::new(), Vec::new());
        while open.len() < count
            && frontier.waiting() > open.len() + 1
            && let Some(lease) = frontier.take_largest()
        {
            if SafeSum::from(lease.bound()).exceeds(cutoff) {
                lease.close();
                continue;
            }
            let Some((node, ascent, _)) = branch::enter(lease, cutoff, &mut *found).0 else { continue };
            let outline = Outline::of(&node.subproblem, ascent.best());
            // Rebuilding may narrow it further, so the host too goes on from what the worker will have.
            let Some(root) = outline.root(rebuild) else { break };
            let root = Node::new(f64::NEG_INFINITY, Branch::of_root(root, Vec::new()));
            open.extend(node.lease.divide([root.holding(node.subproblem.size())]));
            outlines.push(outline);
        }
        // The first that was taken is the first to be searched.
        open.reverse();
        outlines.reverse();
        (!open.is_empty()).then_some((Self { open, cutoff: f64::INFINITY }, outlines))
    }

    /// How many of its nodes are open.
    pub fn size(&self) -> usize {
        self.open.len()
    }

    /// Lets the worker go by these terms from now on.
    pub fn allow(&mut self, terms: Terms) {
        self.cutoff = self.cutoff.min(terms.cutoff.unwrap_or(f64::INFINITY));
    }

    /// Reopens the node that the worker would come to last. It need not know: the loan ends when it gets there.
    pub fn give_back_one(&mut self) {
        if !self.open.is_empty() {
            drop(self.open.remove(0));
        }
    }

    /// Repeats the worker's moves for as long as each holds. Returns the work done, or what was false.
    pub fn check(&mut self, report: &Report, found: &mut dyn FnMut(SafeSum, Vec<u32>)) -> Result<usize, &'static str> {
        let cutoff = report.cutoff.unwrap_or(f64::INFINITY);
        if cutoff < self.cutoff {
            return Err("it pruned by a lower cutoff than it was given");
        }
        let cutoff = SafeSum::from(cutoff);
        let mut unread = &report.transcript.multipliers[..];
        let mut work = 0;
        for &next in &report.transcript.moves {
            let Some(lease) = self.open.pop() else { break };
            if matches!(next, Move::Settled) && SafeSum::from(lease.bound()).exceeds(cutoff) {
                lease.close();
                continue;
            }
            let (opened, narrowing) = branch::enter(lease, cutoff, &mut *found);
            work += narrowing;
            match (opened, next) {
                (None, Move::Settled) => {}
                (Some(_), Move::Settled) => return Err("it closed a node and gave no dual"),
                (None, _) => return Err("it gave a dual for a node that has none"),
                (Some((node, ..)), _) if node.is_too_deep() => self.open.clear(),
                (Some((node, ..)), _) => {
                    work += node.subproblem.size();
                    let multipliers = read_multipliers(&node.subproblem, &mut unread)?;
                    self.settle(node, next, multipliers, cutoff)?;
                }
            }
        }
        Ok(work)
    }

    fn settle(
        &mut self,
        node: Entered<S>,
        next: Move,
        multipliers: Vec<f64>,
        cutoff: SafeSum,
    ) -> Result<(), &'static str> {
        match (node.price(&multipliers, cutoff), next) {
            (None, Move::Closed) => node.lease.close(),
            (Some(undecided), Move::Split(choice)) => {
                // Any other split would be valid too, but might never end.
                let is_open = |choice| undecided.open().any(|variable| variable == choice);
                if !choice.map_or_else(|| undecided.open().next().is_none(), is_open) {
                    return Err("it split a node on no free variable");
                }
                let (lease, children) = node.split(multipliers, undecided, choice);
                self.open.extend(lease.divide(children));
            }
            (Some(_), _) => return Err("it closed a node with a dual that is too weak"),
            (None, _) => return Err("it split a node that its dual closes"),
        }
        Ok(())
    }
}

/// Any multipliers of the right signs give a true bound.
fn read_multipliers(subproblem: &impl Subproblem, unread: &mut &[f32]) -> Result<Vec<f64>, &'static str> {
    let multipliers = unread.split_off(..subproblem.rows().len()).ok_or("its dual has too few multipliers")?;
    let are_signs_right = multipliers[subproblem.equalities()..].iter().all(|&multiplier| multiplier >= 0.0);
    if !are_signs_right || !multipliers.iter().all(|multiplier| multiplier.is_finite()) {
        return Err("a multiplier of its dual is negative or not a usable number");
    }
    Ok(multipliers.iter().copied().map(f64::from).collect())
}
