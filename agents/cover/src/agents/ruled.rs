//! The covering and partitioning methods, on a 0-1 model that is theirs but for some further rows, the *rules*.

mod priced;
mod row_weighting;
pub(crate) mod rules;
mod split;
mod wedelin;

use ateam::AgentKind;

pub(crate) fn kinds() -> Vec<AgentKind> {
    vec![priced::kind(), row_weighting::kind(), wedelin::kind()]
}
