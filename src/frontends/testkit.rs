//! Checks for your own tests: [`check_agent`] for an agent, and [`Conformance`] for a problem.

mod agent;
mod conformance;

pub use agent::{check_agent, check_agent_on};
pub use conformance::{Conformance, subsets};
