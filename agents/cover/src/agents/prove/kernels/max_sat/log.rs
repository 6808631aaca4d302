//! Writes the solver's clauses and counting constraints to a proof, for VeriPB.
//!
//! The derivations follow Berg, Bogaerts, Nordström, Oertel and Vandesande (2023).

use std::fmt::{Display, Write};
use std::sync::Arc;

use ateam::Proof;
use rustc_hash::FxHashMap;

use super::sat::Lit;

/// The id of a constraint in the proof.
pub(super) type Id = u64;

pub(crate) struct Log {
    pub proof: Arc<Proof>,
    /// For each of the solver's first variables, the formula's. The later ones are new to the proof.
    columns: Vec<u32>,
    /// The learnt clauses that the solver still has, each with its literals in order.
    learnt: FxHashMap<Box<[Lit]>, Id>,
    /// Those that it has dropped, and the checker has yet to.
    dropped: Vec<Id>,
    /// The last core. The solver gives it as a learnt clause, but does not keep it.
    core: Option<Id>,
    /// How many of the solver's fixed literals the checker has as clauses.
    logged_units: usize,
}

/// A literal as the proof calls it.
struct Name<'a>(&'a Log, Lit);

impl Display for Name<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (variable, sign) = (self.1.var().idx(), if self.1.sign() { "" } else { "~" });
        match self.0.columns.get(variable as usize) {
            Some(column) => write!(out, "{sign}x{}", column + 1),
            None => write!(out, "{sign}y{variable}"),
        }
    }
}

/// The two halves of what a new variable means: that at least so many of some inputs are true.
#[derive(Clone, Copy)]
pub(super) struct Definition {
    /// If it is true, they are.
    pub implies_count: Id,
    /// If they are, it is true.
    pub follows_count: Id,
}

impl Log {
    pub fn new(proof: Arc<Proof>, columns: Vec<u32>) -> Self {
        Self { proof, columns, learnt: FxHashMap::default(), dropped: Vec::new(), core: None, logged_units: 0 }
    }

    pub(super) fn name(&self, literal: Lit) -> impl Display {
        Name(self, literal)
    }

    fn terms(&self, literals: impl IntoIterator<Item = Lit>) -> String {
        let mut terms = String::new();
        for literal in literals {
            let _ = write!(terms, " 1 {}", self.name(literal));
        }
        terms
    }

    /// A clause that unit propagation shows.
    pub(super) fn clause(&self, clause: &[Lit]) -> Id {
        self.proof.derive(format_args!("rup{} >= 1", self.terms(clause.iter().copied())))
    }

    pub(super) fn learn(&mut self, clause: &[Lit]) {
        let id = self.clause(clause);
        // If the solver has it twice, the first stays for good.
        self.learnt.insert(sorted(clause), id);
    }

    /// A clause that the solver has shortened is not found, and stays. That only costs the checker time.
    pub(super) fn unlearn(&mut self, clause: &[Lit]) {
        self.dropped.extend(self.learnt.remove(&sorted(clause)));
    }

    /// After a call of the solver. A dropped clause may be why a literal is fixed, so those are logged first.
    pub(super) fn end_call(&mut self, fixed: &[Lit], core: Option<&[Lit]>) {
        for &unit in &fixed[self.logged_units..] {
            self.clause(&[unit]);
        }
        self.logged_units = fixed.len();
        if let Some(core) = core {
            self.dropped.extend(std::mem::replace(&mut self.core, self.learnt.remove(&sorted(core))));
        }
        self.proof.forget(&std::mem::take(&mut self.dropped));
    }

    /// Lets a new variable say that at least `count` of the inputs are true. No solution is lost, as
    /// the variable can always be given the right value.
    pub(super) fn define(&self, output: Lit, inputs: &[Lit], count: usize) -> Definition {
        let (name, misses) = (self.name(output), inputs.len() - count + 1);
        let [trues, falses] = [self.terms(inputs.iter().copied()), self.terms(inputs.iter().map(|&input| !input))];
        Definition {
            implies_count: self.proof.derive(format_args!("red {count} ~{name}{trues} >= {count} : {name} -> 0")),
            follows_count: self.proof.derive(format_args!("red {misses} {name}{falses} >= {misses} : {name} -> 1")),
        }
    }

    /// `account` says that some inputs number at least `count - 1`, less one for each earlier output that
    /// is false. This gives the same with `count`, and with the output for that.
    pub(super) fn extend_account(&self, account: Id, implies_count: Id, count: usize) -> Id {
        self.proof.derive(format_args!("pol {account} {} * {implies_count} + {count} d", count - 1))
    }

    /// Adds up accounts and penalties, each times its weight. A penalty is the axiom that it is at least 0.
    pub(super) fn sum(
        &self,
        accounts: impl Iterator<Item = (Id, u64)>,
        penalties: impl Iterator<Item = (Lit, u64)>,
    ) -> String {
        let mut sum = String::new();
        for (account, weight) in accounts {
            let _ = write!(sum, " {account} {weight} * +");
        }
        for (penalty, weight) in penalties {
            let _ = write!(sum, " {} {weight} * +", self.name(penalty));
        }
        sum
    }
}

fn sorted(clause: &[Lit]) -> Box<[Lit]> {
    let mut literals: Box<[Lit]> = clause.into();
    literals.sort_unstable();
    literals
}
