//! One node of branch-and-reduce: dual ascent, heuristics and reductions in turn, until they close it or stall.

use ateam::Rng;
use rand::seq::IndexedRandom;

use super::ascent::ascend;
use super::exchange::descend;
use super::network::{Cost, NONE, Network};
use super::reduce::{Reduced, Test};
use super::starts::tree_of_dual;
use super::subtree::Subtree;

/// The tests that need no bound are run again once a network has shrunk to this share.
const RETEST_SHARE: f64 = 0.93;
/// A round that leaves more than this share of a network has stalled.
const STALL_SHARE: f64 = 0.98;
/// Each round of local search costs a search of the whole network, and the first few gain the most.
pub(crate) const DESCENT_ROUNDS: usize = 3;

/// The best tree of a search, in its base network.
pub(crate) struct Incumbent {
    pub tree: Option<Subtree>,
    /// The greatest value that is of interest.
    pub limit: Cost,
    /// Whether trees that tie with this one are of interest too, so that what is left of a network keeps its optimum.
    pub keeps_ties: bool,
}

impl Incumbent {
    /// It wants a tree within a limit, and then only better ones.
    pub fn within(limit: Cost) -> Self {
        Self { tree: None, limit, keeps_ties: false }
    }

    pub fn offer(&mut self, base: &Network, tree: Subtree) {
        if self.tree.as_ref().is_none_or(|own| tree.value < own.value) {
            self.limit = self.limit.min(tree.value - if self.keeps_ties { 0 } else { base.step() });
            self.tree = Some(tree);
        }
    }
}

/// What a search works with.
pub(crate) struct Means<'a> {
    pub base: &'a Network,
    pub incumbent: &'a mut Incumbent,
    pub rng: &'a mut Rng,
    pub work: &'a mut usize,
}

impl Means<'_> {
    /// Whether nothing better lies at or above a bound.
    pub fn is_met_by(&self, bound: Cost) -> bool {
        let Incumbent { tree, limit, .. } = &*self.incumbent;
        bound > *limit || tree.as_ref().is_some_and(|tree| bound > tree.value - self.base.step())
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Progress {
    Going,
    /// It is time to branch, on this vertex.
    Stalled(u32),
    /// It holds nothing that is of interest.
    Closed,
}

/// One network on its way to being as small as the tests can make it.
#[derive(Clone)]
pub(crate) struct Reducer {
    pub reduced: Reduced,
    /// No tree of interest has a lower value.
    pub bound: Cost,
    /// How many ascents in a row may gain little before it stalls.
    patience: usize,
    idle: usize,
    ascents: usize,
    /// Its size when the tests without bounds last began, and the next of them.
    tested_size: Option<usize>,
    next_test: usize,
    leads_with_ascent: bool,
    /// The vertices of a good tree, flagged in the base.
    guide: Option<Vec<bool>>,
}

const TESTS: [Test; 3] = [Test::Walks, Test::Bottlenecks, Test::Links];

impl Reducer {
    /// `None` if the required vertices are apart.
    pub fn new(mut reduced: Reduced, patience: usize, work: &mut usize) -> Option<Self> {
        reduced.apply(Test::Degrees, work).then_some(())?;
        let bound = reduced.network().offset();
        Some(Self {
            reduced,
            bound,
            patience,
            idle: 0,
            ascents: 0,
            tested_size: None,
            next_test: TESTS.len(),
            leads_with_ascent: false,
            guide: None,
        })
    }

    /// Has it try an ascent before any other test. That often closes a small network, or leaves little of it.
    pub fn leading_with_ascent(self, leads_with_ascent: bool) -> Self {
        Self { leads_with_ascent, ..self }
    }

    /// `guide` flags, in the base, the vertices of a good tree.
    pub fn guided_by(self, guide: Vec<bool>) -> Self {
        Self { guide: Some(guide), ..self }
    }

    /// The part of a stalled one in which some vertices are required or deleted, if that holds a tree.
    pub fn child(&self, decisions: &[(u32, bool)], work: &mut usize) -> Option<Self> {
        let mut child = Self { patience: 1, idle: 0, ascents: 0, ..self.clone() };
        child.reduced.apply(Test::Decide(decisions), work).then_some(child)
    }

    /// Has one that was stalled take up its tests again.
    pub fn go_on(&mut self) -> Progress {
        self.idle = 0;
        Progress::Going
    }

    /// A tree of its network that is like the best that it knows.
    pub fn guiding_tree(&self, work: &mut usize) -> Option<Subtree> {
        self.reduced.project(self.guide.as_ref()?, work)
    }

    /// Offers a tree of its network to the incumbent, and is guided by it from now on unless it knows a better.
    pub fn consider(&mut self, tree: Option<Subtree>, means: &mut Means) {
        let known = self.guiding_tree(means.work);
        self.take_better([tree, known], means);
    }

    fn take_better(&mut self, trees: [Option<Subtree>; 2], means: &mut Means) {
        let Some(tree) = trees.into_iter().flatten().min_by_key(|tree| tree.value) else { return };
        self.guide = Some(means.base.flags(tree.vertices.iter().map(|&vertex| self.reduced.origin(vertex))));
        let Incumbent { tree: best, limit, .. } = &*means.incumbent;
        if tree.value <= best.as_ref().map_or(*limit, |best| best.value - 1) {
            means.incumbent.offer(means.base, self.reduced.lift(means.base, &tree, means.work));
        }
    }

    /// Runs one test.
    pub fn step(&mut self, means: &mut Means) -> Progress {
        let network = self.reduced.network();
        let size = network.size();
        self.bound = self.bound.max(network.offset());
        if network.order() <= 2 || network.required().len() == network.order() {
            let all = Subtree::spanning(network, &vec![true; network.order()], means.work);
            self.take_better([all, None], means);
            return Progress::Closed;
        }
        let is_due = self.tested_size.is_none_or(|tested| (size as f64) < RETEST_SHARE * tested as f64);
        if is_due && self.next_test == TESTS.len() && !std::mem::take(&mut self.leads_with_ascent) {
            (self.next_test, self.tested_size) = (0, Some(size));
        }
        let holds_a_tree = match TESTS.get(self.next_test) {
            _ if means.is_met_by(self.bound) => false,
            Some(&test) => {
                self.next_test += 1;
                self.reduced.apply(test, means.work)
            }
            None if self.idle >= self.patience => return Progress::Stalled(self.choose(means.work)),
            None => self.ascend(means),
        };
        if holds_a_tree { Progress::Going } else { Progress::Closed }
    }

    /// A dual, a tree from it, and the tests that both allow. Returns whether anything of interest may be left.
    fn ascend(&mut self, means: &mut Means) -> bool {
        let network = self.reduced.network();
        let size = network.size();
        let root = network.required().choose(means.rng).copied().unwrap_or(NONE);
        let known = self.guiding_tree(means.work);
        let guide =
            known.as_ref().filter(|_| root != NONE && self.ascents % 2 == 1).map(|tree| tree.hung_from(network, root));
        let dual = ascend(network, root, &guide.unwrap_or_default(), means.incumbent.limit, means.work, |_| {});
        self.bound = self.bound.max(dual.bound);
        if means.is_met_by(self.bound) {
            return false;
        }
        let found =
            tree_of_dual(network, &dual, means.work).map(|tree| descend(network, tree, DESCENT_ROUNDS, means.work));
        self.take_better([found, known], means);
        let limit = means.incumbent.limit;
        // Voronoi bounds seldom add to an ascent's, so only a root tries them, and once.
        let holds_a_tree = !means.is_met_by(self.bound)
            && self.reduced.apply(Test::Slacks(&dual, limit), means.work)
            && (self.ascents != 1 || self.patience == 1 || self.reduced.apply(Test::Regions(limit), means.work));
        let has_shrunk = (self.reduced.network().size() as f64) < STALL_SHARE * size as f64;
        self.idle = if has_shrunk { 0 } else { self.idle + 1 };
        self.ascents += 1;
        holds_a_tree
    }

    /// With no root, the richest vertex; otherwise the one at which a good tree forks most (Pajor, Uchoa and Werneck).
    fn choose(&self, work: &mut usize) -> u32 {
        let network = self.reduced.network();
        if network.required().is_empty() {
            return network.richest();
        }
        let mut degrees = vec![0; network.order()];
        let tree = self.guiding_tree(work);
        for end in tree.iter().flat_map(|tree| &tree.edges).flat_map(|&edge| network.wire(edge).ends) {
            degrees[end as usize] += 1;
        }
        let open = network.vertices().filter(|&vertex| !network.is_required(vertex));
        let rank = |&vertex: &u32| {
            (degrees[vertex as usize] + usize::from(network.is_terminal(vertex)), network.links(vertex).len())
        };
        open.max_by_key(rank).expect("a network of only required vertices is closed")
    }
}
