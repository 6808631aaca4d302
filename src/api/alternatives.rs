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

    /// A good answer that differs from each of some checked ones in about this share of its
    /// [choices](crate::Report::choices). It is checked like any other.
    fn distant_answer(&self, _earlier: &[A], _share: f64, _allowance: &Allowance) -> Option<A> {
        None
    }
}

impl<A> Alternatives<A> for () {}
