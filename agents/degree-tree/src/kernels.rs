//! The search machinery that agents share.

pub(crate) mod annealer;
pub(crate) mod completion;
mod rooted;
mod transportation;
