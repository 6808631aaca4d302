//! What agents see: a reduced network, and the way between its trees and the user's.

use std::sync::{Arc, OnceLock};

use ateam::{Context, Item, Model, Rng};
use ateam_arborescence::{Program, TreeModel};
use ateam_graph::{Graph, Tree};
use rand::{Rng as _, SeedableRng};

use crate::SteinerInstance;
use crate::kernels::limited::{Draft, Limits};
use crate::kernels::network::{Cost, Network, SETTLE};
use crate::kernels::paths::{Noise, along};
use crate::kernels::reduce::Reduced;
use crate::kernels::subtree::Subtree;
use crate::scale::Scale;

/// The instance before any reduction, in its own numbering.
pub(crate) struct Whole {
    pub scale: Scale,
    pub network: Network,
    /// What the network leaves out, if that is anything.
    pub limits: Option<Limits>,
}

impl Whole {
    pub fn to_tree(&self, tree: &Subtree) -> Tree {
        tree.to_tree(&self.network)
    }

    /// A tree like this one that keeps the limits, if one is found.
    pub fn within_limits(&self, tree: &Subtree, rng: &mut Rng, work: &mut usize) -> Option<Tree> {
        let Some(limits) = &self.limits else { return Some(self.to_tree(tree)) };
        let richest = self.network.richest_of(&tree.vertices);
        let noise = Noise { seed: rng.random(), size: 0.0 };
        let mut draft = Draft::new(&self.network, limits, tree.edges.clone(), richest, noise);
        let mended = draft.complete(None, rng);
        *work += draft.work;
        mended.map(|tree| self.to_tree(&tree))
    }

    /// The network's numbers for a tree's edges.
    pub fn edges_of(&self, tree: &Tree) -> Vec<u32> {
        tree.edges().iter().filter_map(|&[from, to]| Some(self.network.between(from, to)?.edge())).collect()
    }
}

/// An instance, with the network that presolve has left of it.
///
/// That network has no budget and no greatest degrees. Its trees are mended to keep those as they are
/// [written](Self::write).
pub struct SteinerModel {
    pub(crate) instance: Arc<SteinerInstance>,
    pub(crate) whole: Whole,
    pub(crate) reduced: Reduced,
    /// No tree of the network has a lower value.
    pub(crate) least_value: Cost,
    pub(crate) ceiling: f64,
    pub(crate) known: Option<Tree>,
    pub(crate) program: OnceLock<Program>,
}

impl SteinerModel {
    /// The user's graph, in which the memories' trees lie.
    pub fn graph(&self) -> &Graph {
        &self.instance.graph
    }

    /// The prize of a vertex of that graph, or infinity if it is required.
    pub fn prize(&self, vertex: u32) -> f64 {
        if self.whole.network.is_required(vertex) { f64::INFINITY } else { self.instance.prize(vertex) }
    }

    /// The greatest degree of each of its vertices, if they have any.
    pub fn max_degrees(&self) -> Option<&[u32]> {
        Some(&self.instance.max_degrees[..]).filter(|degrees| !degrees.is_empty())
    }

    /// What presolve has left.
    pub fn network(&self) -> &Network {
        self.reduced.network()
    }

    /// Whether there is a budget, or a greatest degree that could bind.
    pub fn has_limits(&self) -> bool {
        self.whole.limits.is_some()
    }

    /// A tree of the [network](Self::network) that is like one from a memory.
    pub fn project(&self, tree: &Tree, work: &mut usize) -> Subtree {
        let flags = self.whole.network.flags(tree.vertices().iter().copied());
        self.reduced.project(&flags, work).expect("presolve leaves the required vertices connected")
    }

    /// Writes the tree that one of the [network](Self::network) stands for, and pays for that. Returns whether a
    /// memory took it.
    pub fn write(&self, cx: &mut Context<Self>, tree: &Subtree) -> bool {
        let mut work = 0;
        let lifted = self.reduced.lift(&self.whole.network, tree, &mut work);
        let tree = self.whole.within_limits(&lifted, cx.rng(), &mut work);
        cx.spend(work);
        tree.is_some_and(|tree| self.write_own(cx, tree))
    }

    /// Costs are rounded down in a network, so a tree may pass the budget by a hair. Such a one is dropped.
    pub(crate) fn write_own(&self, cx: &mut Context<Self>, tree: Tree) -> bool {
        cx.spend(self.instance.prizes.len() + 3 * SETTLE * tree.vertices().len());
        (self.instance.budget.is_none() || Item::check(&tree, self).is_ok()) && cx.write(tree)
    }

    /// The greatest value in the network that could improve on the team's best.
    pub(crate) fn limit(&self, cx: &Context<Self>) -> Cost {
        self.whole.scale.limit(cx.cutoff())
    }

    /// A valid tree that keeps what it can of some vertices.
    pub(crate) fn repaired(&self, remains: &Tree) -> Option<Tree> {
        let network = &self.whole.network;
        let tree = along(network, &network.flags(remains.vertices().iter().copied()), &mut 0)?;
        self.whole
            .within_limits(&tree, &mut Rng::seed_from_u64(0), &mut 0)
            .filter(|tree| Item::check(tree, self).is_ok())
    }

    /// The network of the program. The reductions do not hold under limits.
    pub(crate) fn programmed(&self) -> &Network {
        if self.has_limits() { &self.whole.network } else { self.network() }
    }
}

impl Model for SteinerModel {
    type Solution = Tree;

    fn capacity(&self) -> usize {
        20
    }

    fn floor(&self) -> f64 {
        self.whole.scale.bound(self.least_value)
    }

    fn ceiling(&self) -> f64 {
        self.ceiling
    }

    fn known_solution(&self) -> Option<Tree> {
        self.known.clone()
    }
}

impl TreeModel for SteinerModel {
    fn program(&self) -> &Program {
        self.program.get_or_init(|| crate::program::build(self))
    }

    fn lift(&self, tree: Tree) -> Tree {
        if self.has_limits() {
            return tree;
        }
        let (network, work) = (self.network(), &mut 0);
        let joined = along(network, &network.flags(tree.vertices().iter().copied()), work);
        joined.map_or(tree, |own| self.whole.to_tree(&self.reduced.lift(&self.whole.network, &own, work)))
    }

    fn project(&self, tree: &Tree) -> Tree {
        if self.has_limits() { tree.clone() } else { self.project(tree, &mut 0).to_tree(self.network()) }
    }
}
