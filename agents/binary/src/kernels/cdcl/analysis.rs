//! From a conflict to the clause that prevents it.

use super::{Cdcl, Literal, Reason, SHORT_CLAUSE};

/// A literal of a longer clause is not tested for being implied by the others, as that is seldom worth its cost.
const LONGEST_MINIMISED: usize = 300;

impl Cdcl {
    /// Sets `causes` to true literals that force `literal` through a row, or with none that break the row.
    fn explain(&mut self, reason: Reason, literal: Option<Literal>, causes: &mut Vec<Literal>) {
        causes.clear();
        match reason {
            Reason::Decision => {}
            Reason::Clause(clause) => {
                let others = self.clauses.cite(clause).iter().filter(|&&other| Some(other) != literal);
                causes.extend(others.map(|&other| !other).filter(|&cause| self.trail.origin(cause).level > 0));
            }
            Reason::Knapsack(row, weight) => {
                let before = literal.map_or(u32::MAX, |literal| self.trail.origin(literal).place);
                self.knapsacks.explain(row, weight, before, &mut self.trail, causes);
            }
        }
        self.trail.work += 20 + 6 * causes.len();
    }

    /// Learns the clause of the first unique implication point, and goes back to where it propagates.
    pub(super) fn learn_from(&mut self, conflict: Reason) {
        self.conflicts += 1;
        let mut causes = Vec::new();
        self.explain(conflict, None, &mut causes);
        let Some(level) = causes.iter().map(|&cause| self.trail.origin(cause).level).max() else {
            self.is_refuted = true;
            return;
        };
        let mut earlier = Vec::new();
        let mut unresolved = 0;
        let mut place = self.trail.literals.len();
        let last = loop {
            for &cause in &causes {
                if !std::mem::replace(&mut self.seen[cause.variable() as usize], true) {
                    self.order.bump(cause.variable());
                    self.trail.work += 15;
                    if self.trail.origin(cause).level == level { unresolved += 1 } else { earlier.push(cause) }
                }
            }
            place = self.trail.literals[..place]
                .iter()
                .rposition(|literal| self.seen[literal.variable() as usize])
                .expect("a cause is unresolved");
            let literal = self.trail.literals[place];
            self.seen[literal.variable() as usize] = false;
            unresolved -= 1;
            if unresolved == 0 {
                break literal;
            }
            self.explain(self.trail.origin(literal).reason, Some(literal), &mut causes);
        };
        let mut clause = vec![!last];
        for &literal in &earlier {
            if earlier.len() > LONGEST_MINIMISED || !self.is_implied_by_seen(literal, &mut causes) {
                clause.push(!literal);
            }
        }
        for literal in earlier {
            self.seen[literal.variable() as usize] = false;
        }
        self.order.decay();
        self.assert_clause(clause);
    }

    fn is_implied_by_seen(&mut self, literal: Literal, causes: &mut Vec<Literal>) -> bool {
        let reason = self.trail.origin(literal).reason;
        self.explain(reason, Some(literal), causes);
        !matches!(reason, Reason::Decision) && causes.iter().all(|cause| self.seen[cause.variable() as usize])
    }

    /// Its first literal is the only one of the latest level.
    fn assert_clause(&mut self, mut clause: Vec<Literal>) {
        let level = |literal: &Literal| self.trail.origin(*literal).level;
        clause[1..].sort_unstable_by_key(|literal| std::cmp::Reverse(level(literal)));
        let glue = clause.chunk_by(|a, b| level(a) == level(b)).count() as u32;
        self.backtrack(clause.get(1).map_or(0, level) as usize);
        self.trail.work += 20 * clause.len();
        let reason = if clause.len() == 1 { Reason::Decision } else { Reason::Clause(self.clauses.add(&clause, glue)) };
        self.trail.assign(clause[0], reason);
        if clause.len() <= SHORT_CLAUSE
            && clause.iter().all(|literal| (literal.variable() as usize) < self.own_variables)
        {
            self.short_clauses.push(clause);
        }
    }

    /// The assumptions on the trail that make this one false, with itself.
    pub(super) fn core_against(&mut self, assumed: Literal) -> Vec<Literal> {
        let mut core = vec![assumed];
        let mut causes = Vec::new();
        self.seen[assumed.variable() as usize] = self.trail.origin(assumed).level > 0;
        for place in (self.certainties().len()..self.trail.literals.len()).rev() {
            let literal = self.trail.literals[place];
            if std::mem::take(&mut self.seen[literal.variable() as usize]) {
                let reason = self.trail.origin(literal).reason;
                if matches!(reason, Reason::Decision) {
                    core.push(literal);
                }
                self.explain(reason, Some(literal), &mut causes);
                for cause in &causes {
                    self.seen[cause.variable() as usize] = true;
                }
            }
        }
        core
    }
}
