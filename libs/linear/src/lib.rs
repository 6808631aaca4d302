//! Linear models as users state them, for the families that solve them.
//!
//! A file or some arrays give a [`Linear`]. A [`Statement`] keeps it as it was written, and judges every answer.

mod model;
mod read;
pub mod report;
mod statement;
mod tolerance;

pub use model::{Constraint, Linear, Literal, OrderedSet, Relation, Variable, limit};
pub use read::{Format, LinearInput, PRODUCT_ROW, RENAMED, WeightedSet, wcnf};
pub use statement::{Column, Row, Statement};
pub use tolerance::tolerance;
