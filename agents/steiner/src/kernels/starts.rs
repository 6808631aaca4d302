//! Trees to start from.

use super::ascent::Dual;
use super::network::{INFINITE, Link, Network};
use super::paths::shortest_paths;
use super::primal_dual::primal_dual;
use super::subtree::Subtree;

/// A tree in little more than one search: by moats if there are prizes, and otherwise by shortest paths.
pub(crate) fn first_tree(network: &Network, work: &mut usize) -> Option<Subtree> {
    match network.has_prizes() {
        true => primal_dual(network, 1.0, work),
        false => shortest_paths(network, network.richest(), |_, link| link.cost, |_| true, work),
    }
}

/// Shortest paths along the arcs that a dual has left without slack.
pub(crate) fn tree_of_dual(network: &Network, dual: &Dual, work: &mut usize) -> Option<Subtree> {
    let root = dual.roots.iter().min_by_key(|root| root.1)?.0;
    let length = |_, link: &Link| match dual.slacks[link.arc as usize] {
        0 => link.cost - network.discount(link.head),
        _ => INFINITE,
    };
    shortest_paths(network, root, length, |_| true, work)
}
