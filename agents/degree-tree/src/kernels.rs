//! The search machinery that agents share.

pub(crate) mod annealer;
pub(crate) mod chains;
pub(crate) mod completion;
pub(crate) mod descent;
pub(crate) mod kruskal;
pub(crate) mod penalised;
pub(crate) mod prices;
pub(crate) mod rooted;
pub(crate) mod splice;
mod transportation;
