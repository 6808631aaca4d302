//! First the root, and then the tree, depth first.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use ateam::Proof;
use ateam_search::ascent::{Ascent, Pace};
use ateam_search::{Frontier, Lease, Node, Order};

use crate::ascent::{Combination, PartOracle, climb};
use crate::node::Path;
use crate::part::Part;
use crate::root::Root;

/// A node starts from its parent's multipliers, so its steps shrink after very few failures.
const NODE_PACE: Pace = Pace { step: 0.15, blend: 0.3, patience: 2 };
const NODE_ITERATIONS: usize = 40;
/// Where fixing takes this share of a node's variables, it is bounded again before it is split.
const WORTH_ANOTHER_ASCENT: f64 = 0.6;
/// Keeps a variable that the averaged solution has at 0 or 1 from having no merit at all.
const LEAST_DOUBT: f64 = 1e-3;

/// What the searchers share.
#[derive(Default)]
pub(crate) struct Search {
    has_begun: AtomicBool,
    pub tree: OnceLock<Frontier<Branch>>,
    pub tree_work: AtomicUsize,
}

impl Search {
    fn plant(&self, part: Part, prices: Vec<f64>) {
        let values = vec![None; part.variables.len()];
        let root = Branch { parent: Arc::new((part, prices)), values, path: Path::default() };
        self.tree.get_or_init(|| Frontier::new(root, Order::DepthFirst));
    }
}

pub(crate) struct Branch {
    /// The parent's part and prices, and the values to fix in it.
    parent: Arc<(Part, Vec<f64>)>,
    values: Vec<Option<bool>>,
    path: Path,
}

#[derive(Default)]
pub(crate) struct Searcher {
    /// The first searcher has it, until the tree begins.
    root: Option<Root>,
    /// The node that it is bounding.
    active: Option<(Part, Ascent<PartOracle>, Lease<Branch>)>,
}

impl Searcher {
    /// Enters a node or takes one iteration. Returns the work done, or `None` if no node is to be had.
    pub fn advance(&mut self, search: &Search, proof: &Proof) -> Option<usize> {
        if !search.has_begun.swap(true, Ordering::Relaxed) {
            return Some(10 * self.root.insert(Root::new(proof)).size());
        } else if let Some(root) = &mut self.root {
            let work = root.advance(proof);
            if let Some((part, prices)) = root.take_result() {
                self.root = None;
                search.plant(part, prices);
            }
            return Some(work);
        }
        let work = if self.active.is_some() { self.iterate(proof)? } else { self.enter(search, proof)? };
        search.tree_work.fetch_add(work, Ordering::Relaxed);
        Some(work)
    }

    fn iterate(&mut self, proof: &Proof) -> Option<usize> {
        let (part, ascent, _) = self.active.as_mut()?;
        let work = part.size();
        if !climb(ascent, part, proof) && ascent.iterations < NODE_ITERATIONS {
            return Some(work);
        }
        let (part, ascent, lease) = self.active.take()?;
        settle(part, &ascent, lease, proof);
        Some(5 * work)
    }

    fn enter(&mut self, search: &Search, proof: &Proof) -> Option<usize> {
        // Every node must be logged, so none is pruned unseen.
        let lease = search.tree.get()?.take(f64::INFINITY)?;
        let (parent, prices) = &*lease.parent;
        let work = 4 * parent.size();
        match parent.narrowed(lease.values.clone()) {
            Some((part, kept)) => {
                let ascent = PartOracle::ascent(&part, ateam_search::sparse::pick(prices, &kept), NODE_PACE);
                self.active = Some((part, ascent, lease));
            }
            None => {
                lease.path.close(proof, Vec::new());
                lease.close();
            }
        }
        Some(work)
    }
}

/// Logs a node's constraint, and closes or splits it.
fn settle(part: Part, ascent: &Ascent<PartOracle>, lease: Lease<Branch>, proof: &Proof) {
    if let Some((_, ones)) = &ascent.oracle.solution {
        proof.improve(ones);
    }
    let sum = Combination::of(&part, ascent.best());
    // The rows alone propagate all that they would with a demand that every assignment meets.
    let (most, first) = proof
        .cutoff()
        .map_or((part.ceiling(), Proof::EMPTY_SUM.to_owned()), |(most, id)| (most, format!("{id} {} *", sum.weight)));
    let id = proof.derive(sum.rule(&part, &first));
    let slack = sum.weight * i128::from(most) - sum.bound;
    if slack < 0 {
        lease.path.close(proof, vec![id]);
        return lease.close();
    }
    let values: Vec<Option<bool>> =
        sum.reduced_costs.iter().map(|&cost| (cost.abs() > slack).then_some(cost < 0)).collect();
    let prices = ascent.best().to_vec();
    let merit = |&variable: &usize| {
        let level = ascent.average[variable];
        let worth: f64 = part.column(variable).map(|(row, entry)| prices[row] * entry.abs() as f64).sum();
        (LEAST_DOUBT + level * (1.0 - level)) * (worth + 1e-9 * part.span(variable).len() as f64)
    };
    let free = (0..values.len()).filter(|&variable| values[variable].is_none());
    let is_much_smaller = (free.clone().count() as f64) < (1.0 - WORTH_ANOTHER_ASCENT) * values.len() as f64;
    let choice = free.max_by(|a, b| merit(a).total_cmp(&merit(b))).filter(|_| !is_much_smaller);
    let paths = lease.path.split(id, choice.map(|variable| part.variables[variable]));
    let parent = Arc::new((part, prices));
    let child = |(path, value): (Path, bool)| {
        let mut values = values.clone();
        if let Some(variable) = choice {
            values[variable] = Some(value);
        }
        Node::new(f64::NEG_INFINITY, Branch { parent: parent.clone(), values, path })
    };
    lease.branch(paths.into_iter().zip([false, true]).map(child));
}
