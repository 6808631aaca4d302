//! Agents that build solutions.

mod agree;
mod beam;
mod belief;
mod cft;
mod consensus;
mod greedy;
pub(crate) mod kernels;
mod lagrangian;
mod propagate;
mod wedelin;

use ateam::AgentKind;

pub(crate) fn kinds() -> Vec<AgentKind> {
    vec![
        agree::kind(),
        beam::kind(),
        belief::kind(),
        cft::kind(),
        consensus::kind(),
        greedy::kind(),
        lagrangian::kind(),
        propagate::kind(),
        wedelin::kind(),
    ]
}
