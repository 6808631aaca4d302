//! The built-in agents and teams of covering, partitioning and packing.
//!
//! They use only the public API of `ateam-cover-model`, so any of them could be an outside crate.
//! They are grouped by what they do: `construct`, `improve`, `bound` and `prove`.
//!
//! This crate is internal to ateam: its interface may change in any release.

mod bound;
mod construct;
#[cfg(feature = "highs")]
mod highs;
mod improve;
mod prove;
mod teams;

use ateam::Registry;

/// For the agents that serve neither partitioning nor packing.
const COVER: &[&str] = &["cover"];

/// Adds the agents and the teams.
pub fn register(registry: &mut Registry) {
    #[cfg(feature = "highs")]
    let with_highs = highs::kinds();
    #[cfg(not(feature = "highs"))]
    let with_highs =
        ["lp", "mip", "lns"].map(|name| ateam::AgentKind::missing::<ateam_cover_model::CoverModel>(name, "highs"));
    let groups = [construct::kinds(), improve::kinds(), bound::kinds(), prove::kinds(), with_highs.into()];
    for kind in groups.into_iter().flatten() {
        registry.add_agent(kind);
    }
    teams::register(registry);
}
