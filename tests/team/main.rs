//! The framework, driven through its public API on a toy problem.

mod files;
mod misbehaviour;
mod scheduling;
mod steering;
mod toy;
