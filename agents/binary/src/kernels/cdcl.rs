//! Conflict-driven clause learning (Marques-Silva and Sakallah) over linear rows.
//!
//! A row stays whole, and gives a clause as its reason only when a conflict asks for one. A row of
//! real numbers is rounded so that it loses no solution: a refutation is a proof, but an assignment
//! must still be checked.

mod analysis;
mod clauses;
mod knapsack;
mod literal;
mod order;

use ateam_search::SafeSum;
use clauses::Clauses;
use knapsack::Knapsacks;
pub(crate) use knapsack::{Knapsack, Term};
pub use literal::Literal;
use order::Order;

use crate::system::System;

/// Restarts follow Luby's sequence, in units of this many conflicts.
const RESTART_UNIT: u64 = 50;
/// Learnt clauses of at most this many literals are worth passing to other agents.
const SHORT_CLAUSE: usize = 2;
/// The work of an assignment and its undoing, apart from the rows that it visits.
const ASSIGNMENT_WORK: usize = 25;

/// How a call of [`Cdcl::solve`] ended.
#[derive(Debug, Clone, PartialEq)]
pub enum Verdict {
    /// Every variable has a value; see [`Cdcl::ones`].
    Assigned,
    /// These assumptions cannot all hold. With none, the rows themselves cannot.
    Refuted(Vec<Literal>),
    /// The work is spent. The same call goes on from here.
    Paused,
}

#[derive(Clone, Copy)]
enum Reason {
    Decision,
    Clause(u32),
    /// The row, and the weight in it of the literal that it ruled out.
    Knapsack(u32, i64),
}

#[derive(Clone, Copy)]
struct Origin {
    level: u32,
    place: u32,
    reason: Reason,
}

/// The literals that are true, in the order in which they became so.
#[derive(Default)]
struct Trail {
    literals: Vec<Literal>,
    /// For each literal: 1 if it is true, -1 if it is false, and else 0.
    truths: Vec<i8>,
    origins: Vec<Origin>,
    /// Where each decision's level begins.
    levels: Vec<usize>,
    work: usize,
}

impl Trail {
    #[inline]
    fn truth(&self, literal: Literal) -> i8 {
        self.truths[literal.index()]
    }

    #[inline]
    fn origin(&self, literal: Literal) -> Origin {
        self.origins[literal.variable() as usize]
    }

    #[inline]
    fn assign(&mut self, literal: Literal, reason: Reason) {
        self.truths[literal.index()] = 1;
        self.truths[(!literal).index()] = -1;
        self.origins[literal.variable() as usize] =
            Origin { level: self.levels.len() as u32, place: self.literals.len() as u32, reason };
        self.literals.push(literal);
        self.work += ASSIGNMENT_WORK;
    }
}

/// A complete search for an assignment that meets some rows.
///
/// ```
/// use ateam_binary::Program;
/// use ateam_binary::toolkit::{Cdcl, Literal, Verdict};
///
/// let mut program = Program::new(vec![0.0; 3], 0.0);
/// program.add_row([(0, 1.0), (1, 1.0), (2, 1.0)], Some(1.0), Some(1.0));
/// let mut cdcl = Cdcl::new(program.presolve().unwrap().system());
/// let both = [Literal::new(0, true), Literal::new(1, true)];
/// assert!(matches!(cdcl.solve(&both, 1_000_000), Verdict::Refuted(core) if core.len() == 2));
/// assert_eq!((cdcl.solve(&both[..1], 1_000_000), cdcl.ones()), (Verdict::Assigned, vec![0]));
/// ```
#[derive(Default)]
pub struct Cdcl {
    trail: Trail,
    /// The literals before this place have been propagated.
    head: usize,
    clauses: Clauses,
    knapsacks: Knapsacks,
    order: Order,
    /// The value that each variable is tried at.
    phases: Vec<bool>,
    /// Whether a variable is next tried at the value that it last had, and not at its preferred one.
    pub saves_phases: bool,
    /// The system's variables, which come before any that were added.
    own_variables: usize,
    is_refuted: bool,
    /// Whether the last call paused, so that its assumptions are still on the trail.
    is_paused: bool,
    conflicts: u64,
    restarts: u64,
    next_restart: u64,
    seen: Vec<bool>,
    short_clauses: Vec<Vec<Literal>>,
}

/// Luby's sequence 1, 1, 2, 1, 1, 2, 4 and so on, from `index` 1.
fn luby(index: u64) -> u64 {
    let half = 1 << index.ilog2();
    if index + 1 == 2 * half { half } else { luby(index + 1 - half) }
}

impl Cdcl {
    /// A search over a system's rows. It tries each variable at its cheaper value first.
    pub fn new(system: &System) -> Self {
        let mut cdcl = Self { saves_phases: true, own_variables: system.costs.len(), ..Self::default() };
        for &cost in &system.costs {
            let variable = cdcl.add_variable();
            cdcl.prefer(Literal::new(variable, cost < 0.0));
        }
        for row in system.row_ids() {
            let line = system.rows.line(row);
            let demand = system.demands[row as usize];
            cdcl.add_limit(line.iter().map(|(variable, value)| (variable, -value)), (-demand).into());
            if system.is_equality(row) {
                cdcl.add_limit(line.iter(), demand.into());
            }
        }
        cdcl.trail.work += 30 * system.size();
        cdcl
    }

    /// Adds a variable that is none of the system's.
    pub fn add_variable(&mut self) -> u32 {
        self.trail.truths.extend([0, 0]);
        self.trail.origins.push(Origin { level: 0, place: 0, reason: Reason::Decision });
        self.phases.push(false);
        self.seen.push(false);
        self.clauses.add_variable();
        self.knapsacks.add_variable();
        self.order.add_variable()
    }

    /// Requires that the sum of some distinct variables, each times its coefficient, is at most `limit`.
    pub fn add_limit(&mut self, entries: impl Iterator<Item = (u32, f64)>, limit: SafeSum) {
        self.add_knapsack(Knapsack::of(entries, limit).0);
    }

    /// Like [`add_limit`](Self::add_limit), in place of the limit that this `slot` had. What was learnt
    /// from the old one stays, so it must still be true. Slots are small numbers of the caller's choice.
    pub fn replace_limit(&mut self, slot: usize, entries: impl Iterator<Item = (u32, f64)>, limit: SafeSum) {
        self.restart();
        let row = self.without_known(Knapsack::of(entries, limit).0);
        self.is_refuted |= row.capacity < 0;
        self.knapsacks.replace(slot, row, &mut self.trail);
    }

    pub(crate) fn add_knapsack(&mut self, row: Knapsack) {
        self.restart();
        let row = self.without_known(row);
        let total: i64 = row.terms.iter().map(|term| term.weight).sum();
        if row.capacity < 0 {
            self.is_refuted = true;
        } else if total <= row.capacity {
        } else if row.terms.iter().all(|term| total - term.weight <= row.capacity) {
            self.add_clause(row.terms.iter().map(|term| !term.literal).collect());
        } else {
            self.knapsacks.add(row, &mut self.trail);
        }
    }

    fn without_known(&self, mut row: Knapsack) -> Knapsack {
        row.capacity -=
            row.terms.iter().filter(|term| self.trail.truth(term.literal) > 0).map(|term| term.weight).sum::<i64>();
        row.terms.retain(|term| self.trail.truth(term.literal) == 0);
        row
    }

    /// Requires that one of these literals, of distinct variables, is true.
    pub fn add_clause(&mut self, mut literals: Vec<Literal>) {
        self.restart();
        if literals.iter().any(|&literal| self.trail.truth(literal) > 0) {
            return;
        }
        literals.retain(|&literal| self.trail.truth(literal) == 0);
        match literals[..] {
            [] => self.is_refuted = true,
            [unit] => self.trail.assign(unit, Reason::Decision),
            _ => _ = self.clauses.add(&literals, 0),
        }
    }

    /// Adds a clause that is somebody's word, if propagation confirms it. Says whether it did.
    pub fn add_confirmed(&mut self, literals: &[Literal]) -> bool {
        self.restart();
        let is_confirmed = !literals.iter().all(|&literal| self.decide(!literal));
        if is_confirmed {
            self.add_clause(literals.to_vec());
        }
        self.restart();
        is_confirmed
    }

    /// What follows from a literal, itself first; `None` if it cannot be true.
    pub fn probe(&mut self, literal: Literal) -> Option<Vec<Literal>> {
        self.restart();
        let known = self.trail.literals.len();
        let implied = self.decide(literal).then(|| self.trail.literals[known..].to_vec());
        self.backtrack(0);
        implied
    }

    /// Makes a literal true on a level of its own. Returns false at a conflict.
    fn decide(&mut self, literal: Literal) -> bool {
        self.trail.levels.push(self.trail.literals.len());
        if self.trail.truth(literal) == 0 {
            self.trail.assign(literal, Reason::Decision);
        }
        self.trail.truth(literal) > 0 && self.propagate().is_none()
    }

    /// Takes back every decision, and propagates what is known for certain.
    pub fn restart(&mut self) {
        self.is_paused = false;
        self.backtrack(0);
        self.is_refuted = self.is_refuted || self.propagate().is_some();
    }

    /// Whether the rows are known to have no solution.
    pub fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    /// The literals that hold in every solution, as far as is known.
    pub fn certainties(&self) -> &[Literal] {
        &self.trail.literals[..self.trail.levels.first().copied().unwrap_or(self.trail.literals.len())]
    }

    /// Whether a variable has a value now. After a [`restart`](Self::restart), that value is certain.
    pub fn is_assigned(&self, variable: u32) -> bool {
        self.trail.truth(Literal::new(variable, true)) != 0
    }

    /// Tries this literal before its opposite.
    pub fn prefer(&mut self, literal: Literal) {
        self.phases[literal.variable() as usize] = literal.value();
    }

    /// The value that a variable would be tried at: if phases are saved, the one that it last had.
    pub fn preference(&self, variable: u32) -> bool {
        self.phases[variable as usize]
    }

    /// Tries these of the system's variables at 1, and all its others at 0.
    pub fn prefer_ones(&mut self, ones: &[u32]) {
        self.restart();
        self.phases[..self.own_variables].fill(false);
        for &variable in ones {
            self.phases[variable as usize] = true;
        }
    }

    /// Decides the variables by falling rank, from 0 to 1, until conflicts show better ones.
    pub fn rank(&mut self, ranks: impl Iterator<Item = f64>) {
        self.restart();
        self.order.rank(ranks);
        self.trail.work += 20 * self.phases.len();
    }

    /// The system's variables that are at 1 now, in rising order.
    pub fn ones(&self) -> Vec<u32> {
        (0..self.own_variables as u32).filter(|&variable| self.trail.truth(Literal::new(variable, true)) > 0).collect()
    }

    /// Rules out the present assignment of the system's variables, and no other.
    pub fn exclude(&mut self) {
        let own = self.trail.literals.iter().filter(|literal| (literal.variable() as usize) < self.own_variables);
        self.add_clause(own.map(|&literal| !literal).collect());
    }

    /// The short clauses over the system's variables that it has learnt since the last call.
    pub fn take_short_clauses(&mut self) -> Vec<Vec<Literal>> {
        std::mem::take(&mut self.short_clauses)
    }

    /// The work done since the last call, for `Context::spend`.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.trail.work)
    }

    /// Searches for about this much work. After a pause, the assumptions must be the same.
    pub fn solve(&mut self, assumptions: &[Literal], work: usize) -> Verdict {
        if !std::mem::take(&mut self.is_paused) {
            self.restart();
        }
        let limit = self.trail.work.saturating_add(work);
        while !self.is_refuted {
            if let Some(conflict) = self.propagate() {
                self.learn_from(conflict);
            } else if self.trail.work > limit {
                self.is_paused = true;
                return Verdict::Paused;
            } else if self.conflicts >= self.next_restart {
                self.restarts += 1;
                self.next_restart = self.conflicts + RESTART_UNIT * luby(self.restarts);
                self.backtrack(assumptions.len());
                if self.clauses.is_crowded() {
                    self.backtrack(0);
                    self.clauses.forget_worse_half(&mut self.trail);
                }
            } else if let Some(&assumed) = assumptions.get(self.trail.levels.len()) {
                if self.trail.truth(assumed) < 0 {
                    return Verdict::Refuted(self.core_against(assumed));
                }
                self.trail.levels.push(self.trail.literals.len());
                if self.trail.truth(assumed) == 0 {
                    self.trail.assign(assumed, Reason::Decision);
                }
            } else if let Some(variable) =
                self.order.next(|variable| self.trail.truth(Literal::new(variable, true)) == 0)
            {
                self.trail.levels.push(self.trail.literals.len());
                self.trail.assign(Literal::new(variable, self.phases[variable as usize]), Reason::Decision);
                self.trail.work += 2 * ASSIGNMENT_WORK;
            } else {
                return Verdict::Assigned;
            }
        }
        Verdict::Refuted(Vec::new())
    }

    /// Returns the row or the clause that is broken, if any is.
    fn propagate(&mut self) -> Option<Reason> {
        while let Some(&literal) = self.trail.literals.get(self.head) {
            self.head += 1;
            let conflict = self
                .knapsacks
                .load(literal, &mut self.trail)
                .or_else(|| self.clauses.falsify(!literal, &mut self.trail));
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.trail.levels.get(level) else { return };
        for place in (kept..self.trail.literals.len()).rev() {
            let literal = self.trail.literals[place];
            if place < self.head {
                self.knapsacks.unload(literal);
            }
            self.trail.truths[literal.index()] = 0;
            self.trail.truths[(!literal).index()] = 0;
            if self.saves_phases {
                self.phases[literal.variable() as usize] = literal.value();
            }
            self.order.reopen(literal.variable());
        }
        self.trail.literals.truncate(kept);
        self.trail.levels.truncate(level);
        self.head = self.head.min(kept);
    }
}
