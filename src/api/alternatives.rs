//! How an instance finds answers beside the best.

use crate::Allowance;

/// What [`Instance::alternatives`](crate::Instance::alternatives) gives, for answers of type `A`.
pub trait Alternatives<A> {
    /// About `count` answers like this one. They fill the list of alternatives where presolve or
    /// a quick proof has left the memories short of them, and are checked like any others.
    fn variations(&self, _answer: &A, _count: usize) -> Vec<A> {
        Vec::new()
    }

    /// The share of its choices in which each alternative is to differ from each other, unless the user says.
    fn usual_difference(&self) -> f64 {
        0.0
    }

    /// Whether two answers with the same [choices](crate::Report::choices) are too alike to be alternatives, as
    /// two assignments to the same sites are.
    fn must_differ_in_choices(&self) -> bool {
        false
    }

    /// Whether the run is to keep some time for [`break_tie`](Self::break_tie).
    fn has_tie_break(&self) -> bool {
        false
    }

    /// An answer that users would prefer to the best one, and whose objective is no worse. That is checked.
    fn break_tie(&self, _answer: &A, _allowance: &Allowance) -> Option<A> {
        None
    }

    /// A good answer that differs from each of some checked ones in about this share of its
    /// [choices](crate::Report::choices). It is checked like any other.
    fn distant_answer(&self, _earlier: &[A], _share: f64, _allowance: &Allowance) -> Option<A> {
        None
    }
}

impl<A> Alternatives<A> for () {}
