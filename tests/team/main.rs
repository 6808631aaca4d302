//! The framework, driven through its public API on a toy problem.

mod actors;
mod composing;
mod declarations;
mod explanations;
mod files;
mod growing;
mod keeping;
mod layers;
mod misbehaviour;
mod scheduling;
mod steering;
mod toy;
