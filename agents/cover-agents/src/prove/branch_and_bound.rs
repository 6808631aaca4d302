//! Lagrangian branch-and-bound, one independent part at a time.

use std::sync::Arc;

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_cover_model::toolkit::{LagrangianTree, Limits, Part, Searcher, components};
use ateam_cover_model::{CoverModel, Dual, Kind, Selection};
use ateam_sparse::pick;
use ateam_sum::SafeSum;
use parking_lot::Mutex;

const ITERATIONS: Param<usize> = Param::whole("iterations", 30, 1..=100_000, "subgradient iterations at each node");
/// The work between two looks at the team's incumbent.
const SLICE: usize = 200_000;
/// A reduced instance larger than this is beyond any tree; it waits for the bounds to close.
const MOST_ENTRIES: usize = 2_000_000;
/// Before this much work, about 20 ms, the guess at a tree's size means nothing.
const TRIAL_WORK: f64 = 2e7;
/// A tree is promising while its guessed remaining work is below this: about a minute.
const PROMISING_WORK: f64 = 5e10;
/// Past this much work on a promising tree, about 0.3 s, heuristics seldom improve the incumbent
/// any more, and the proof gets nearly all the CPU.
const SETTLED_WORK: f64 = 3e8;
/// A tree starts over when fixing leaves less than this share of its root's columns.
const RESTART_SHARE: f64 = 0.5;
/// LP-based searches seldom close a wider gap than this on a cover or a packing.
const GAP_IN_REACH: f64 = 0.03;
/// In partitioning they are also good heuristics, so more of the gap may be the incumbent's.
const PARTITION_GAP_IN_REACH: f64 = 0.06;

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| BranchAndBound {
        limits: Limits::EXACT.with_node_iterations(params.get(&ITERATIONS)),
        searcher: None,
    };
    let kind = AgentKind::define(
        "branch-and-bound",
        "Proves optimality by search, from the team's incumbent and duals",
        build,
    );
    kind.may_read::<Dual>().writes::<Selection>().exact().param(&ITERATIONS).into()
}

/// Reads the best dual, and prunes by the incumbent. Writes better solutions, and claims the bound of
/// what it has yet to search. Its copies search one tree together.
struct BranchAndBound {
    limits: Limits,
    searcher: Option<Searcher>,
}

/// The columns that reduced-cost fixing leaves, and the multipliers that left them.
pub(crate) fn reduced_instance(model: &CoverModel, cx: &mut Context<CoverModel>) -> (Vec<u32>, Vec<f64>) {
    cx.spend(2 * model.matrix().size());
    match cx.best::<Dual>() {
        Some(dual) => (dual.open_columns(model, cx.cutoff()), dual.multipliers().to_vec()),
        None => (model.matrix().column_ids().collect(), model.matrix().cheapest_shares()),
    }
}

/// Whether an LP-based search deserves much CPU.
pub(crate) fn proof_is_in_reach(model: &CoverModel, cx: &Context<CoverModel>) -> bool {
    match model.kind() {
        Kind::Partition => cx.incumbent() - cx.bound() <= PARTITION_GAP_IN_REACH * cx.bound().abs(),
        _ => cx.incumbent() - cx.bound() <= GAP_IN_REACH * cx.incumbent().abs(),
    }
}

/// What the copies share. Parts have no row in common, so the best of each make the best of all.
struct Proof {
    /// The incumbent when the columns were fixed. Nothing is proved about dearer solutions.
    ceiling: f64,
    root_columns: usize,
    multipliers: Vec<f64>,
    /// The parts still to come, largest first, each with its Lagrangian bound.
    waiting: Vec<(Part, SafeSum)>,
    tree: Option<Arc<LagrangianTree>>,
    /// The best columns of the finished parts.
    settled: Vec<u32>,
    /// The least that all parts but the present one cost together, with the model's constant.
    others: SafeSum,
    /// The last incumbent for which a restart was considered.
    considered: f64,
    work: f64,
}

impl Agent<CoverModel> for BranchAndBound {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let shared = cx.shared::<Mutex<Option<Proof>>>();
        renew(&mut shared.lock(), model, cx);
        loop {
            let (tree, others) = match &mut *shared.lock() {
                None => {
                    cx.set_outlook(Outlook::Hopeless);
                    return Step::Sleep;
                }
                Some(proof) => match proof.present_tree(model, cx, self.limits) {
                    Some(tree) => (tree, proof.others),
                    None => return cx.leave("its search is complete"),
                },
            };
            self.searcher.take_if(|searcher| !Arc::ptr_eq(&searcher.tree, &tree));
            let searcher = self.searcher.get_or_insert_with(|| tree.searcher());
            let work = searcher.run(SafeSum::from(cx.cutoff()) - others, SLICE);

            let mut guard = shared.lock();
            let is_current = |proof: &&mut Proof| proof.tree.as_ref().is_some_and(|own| Arc::ptr_eq(own, &tree));
            let Some(proof) = guard.as_mut().filter(is_current) else { continue };
            proof.report(searcher, work, cx);
            if searcher.has_overflowed() {
                // Any better incumbent is then reason to start over.
                proof.root_columns = usize::MAX;
                return if cx.incumbent() < proof.considered { Step::Continue } else { Step::Sleep };
            } else if tree.has_spare_nodes() {
                cx.wake_copies();
            } else if work == 0 && !tree.is_exhausted() {
                return Step::Sleep;
            }
            if !cx.spend(work + proof.waiting.len() + proof.settled.len()) {
                return Step::Continue;
            }
        }
    }
}

/// Begins a proof, or begins again if a better incumbent fixes many more columns.
fn renew(shared: &mut Option<Proof>, model: &CoverModel, cx: &mut Context<CoverModel>) {
    if let Some(proof) = shared {
        let improved = cx.incumbent() < proof.considered;
        proof.considered = cx.incumbent();
        if !improved || reduced_instance(model, cx).0.len() as f64 >= RESTART_SHARE * proof.root_columns as f64 {
            return;
        }
    }
    *shared = Proof::begin(model, cx);
}

impl Proof {
    fn begin(model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<Self> {
        let ceiling = cx.incumbent();
        let (columns, multipliers) = reduced_instance(model, cx);
        if model.entries(&columns) > MOST_ENTRIES && model.kind() != Kind::Partition {
            return None;
        }
        let open = Part::with_all_rows(model.matrix(), columns);
        let with_bound = |part: Part| {
            let bound = part.matrix.price(&pick(&multipliers, &part.rows)).bound;
            (Part { columns: open.lift(&part.columns), ..part }, bound)
        };
        let waiting: Vec<_> = components(&open.matrix, usize::MAX).into_iter().rev().map(with_bound).collect();
        cx.spend(10 * open.matrix.size());
        Some(Self {
            ceiling,
            root_columns: open.columns.len(),
            multipliers,
            others: waiting.iter().fold(model.constant(), |sum, (_, bound)| sum + *bound),
            waiting,
            tree: None,
            settled: Vec::new(),
            considered: ceiling,
            work: 0.0,
        })
    }

    /// The tree of the first part that is not finished. With none left, the proof is complete.
    fn present_tree(
        &mut self,
        model: &CoverModel,
        cx: &mut Context<CoverModel>,
        limits: Limits,
    ) -> Option<Arc<LagrangianTree>> {
        if let Some(tree) = &self.tree {
            if !tree.is_exhausted() {
                return Some(tree.clone());
            }
            let Some(best) = tree.record.columns() else {
                // One part has nothing within the cutoff, so the whole has nothing either.
                cx.claim_bound(self.ceiling);
                return None;
            };
            self.others += tree.record.cost();
            self.settled.extend(best);
            self.tree = None;
        }
        let Some((part, bound)) = self.waiting.pop() else {
            cx.write(Selection::new(self.settled.clone()));
            // This is a solution's cost, so it is rounded as those are.
            cx.claim_bound(model.total(&self.settled).nearest().min(self.ceiling));
            return None;
        };
        self.others -= bound;
        let multipliers = pick(&self.multipliers, &part.rows);
        Some(
            self.tree.insert(LagrangianTree::new(model.kind(), model.granularity(), part, multipliers, limits)).clone(),
        )
    }

    fn report(&mut self, searcher: &mut Searcher, work: usize, cx: &mut Context<CoverModel>) {
        if let Some(columns) = searcher.take_solution().filter(|_| self.waiting.is_empty()) {
            cx.write(Selection::new([&self.settled[..], &columns].concat()));
        }
        cx.claim_bound((self.others + searcher.tree.bound()).lower().min(self.ceiling));
        self.work += work as f64;
        let remaining = self.work * (1.0 / searcher.tree.progress().max(1e-12) - 1.0);
        cx.set_outlook(match self.work {
            ..TRIAL_WORK => Outlook::Fair,
            _ if remaining >= PROMISING_WORK => Outlook::Hopeless,
            ..SETTLED_WORK => Outlook::Good,
            _ => Outlook::Decisive,
        });
    }
}
