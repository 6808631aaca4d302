//! A tree searched by many machines, of which only the host is trusted.
//!
//! The host lends a node to a worker, which searches it depth first and reports, for each node, the
//! multipliers that it ended with and the variable that it split on. The host does the same to its own
//! nodes, with its own pricing. So it is spared only the ascent, which is most of the work, and a node
//! is never closed on a worker's word. Whenever a loan ends, the nodes that are still open go back.

mod borrower;
mod lender;
mod letters;
mod loan;

pub use borrower::{Borrower, Task};
pub use lender::{Lender, Serving};
pub use letters::{Move, Report, Terms, Transcript};
pub use loan::Loan;

/// What `RUST_LOG` calls the events of leases.
const LOG: &str = "ateam_lagrangian";
