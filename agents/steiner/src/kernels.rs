//! The searches inside the agents. All work on a [`Network`](network::Network), in whole numbers, so that every
//! comparison is exact. Each adds the work that it does to a counter.

pub(crate) mod ascent;
pub(crate) mod dijkstra_steiner;
pub(crate) mod exchange;
pub(crate) mod flow_search;
pub(crate) mod flows;
pub(crate) mod heaps;
pub(crate) mod limited;
pub(crate) mod moats;
pub(crate) mod network;
pub(crate) mod paths;
pub(crate) mod primal_dual;
pub(crate) mod reduce;
pub(crate) mod reducer;
pub(crate) mod region;
pub(crate) mod search;
pub(crate) mod spanning;
pub(crate) mod starts;
pub(crate) mod subtree;
#[cfg(test)]
mod tests;
pub(crate) mod voronoi;
