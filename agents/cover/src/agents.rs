//! The built-in agents, by what they do: `construct`, `improve`, `bound` and `prove`. Those in `ruled` serve 0-1 models.
//!
//! The model and the toolkit are another crate, so these can use nothing that an outside agent lacks.

mod bound;
mod construct;
#[cfg(feature = "highs")]
mod highs;
mod improve;
mod order;
mod prove;
mod ruled;

use ateam::Registry;

/// For the agents that serve neither partitioning nor packing.
const COVER: &[&str] = &["cover"];

pub(crate) fn register(registry: &mut Registry) {
    #[cfg(feature = "highs")]
    let with_highs = highs::kinds();
    #[cfg(not(feature = "highs"))]
    let with_highs =
        ["lp", "mip", "lns"].map(|name| ateam::AgentKind::missing::<ateam_cover_model::CoverModel>(name, "highs"));
    let groups =
        [construct::kinds(), improve::kinds(), bound::kinds(), prove::kinds(), ruled::kinds(), with_highs.into()];
    for kind in groups.into_iter().flatten() {
        registry.add_agent(kind);
    }
    registry.add_order(order::usual).add_order(order::learnt);
}
