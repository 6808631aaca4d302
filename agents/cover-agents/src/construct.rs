//! Agents that build solutions.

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
