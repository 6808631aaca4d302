//! The agents that use HiGHS: on the whole model, and on neighbourhoods.

mod lns;
mod mip;
mod root;
mod run;
mod solve;

pub(super) fn kinds() -> [ateam::AgentKind; 2] {
    [mip::kind(), lns::kind()]
}
