//! Lagrangian branch-and-bound, one independent part at a time.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};

use crate::kernels::components::components;
use crate::kernels::tree::{Limits, Tree};
use crate::matrix::{Part, pick};
use crate::{CoverModel, Dual, Kind, Selection};

const ITERATIONS: Param<usize> = Param::whole("iterations", 30, 1..=100_000, "subgradient iterations at each node");
const SLICE: usize = 200_000;
/// A reduced instance larger than this is beyond any tree; it waits for the bounds to close.
const MOST_ENTRIES: usize = 2_000_000;
/// A tree is promising while its guessed remaining work is below this: about a minute.
const PROMISING_WORK: f64 = 5e10;
/// A tree starts over when fixing leaves less than this share of its root's columns.
const RESTART_SHARE: f64 = 0.5;

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| BranchAndBound {
        limits: Limits { node_iterations: params.get(&ITERATIONS), ..Limits::EXACT },
        search: None,
    };
    let kind = AgentKind::define(
        "branch-and-bound",
        "Proves optimality by search, from the team's incumbent and duals",
        build,
    );
    kind.may_read::<Dual>().writes::<Selection>().exact().param(&ITERATIONS).into()
}

/// Reads the best dual, and prunes by the incumbent. Writes better solutions, and claims the bound of
/// what it has yet to search.
struct BranchAndBound {
    limits: Limits,
    search: Option<Search>,
}

/// The columns that reduced-cost fixing leaves, and the multipliers that left them.
pub(super) fn reduced_instance(model: &CoverModel, cx: &mut Context<CoverModel>) -> (Vec<u32>, Vec<f64>) {
    cx.spend(2 * model.matrix.size());
    match cx.best::<Dual>() {
        Some(dual) => (dual.price(model).open_columns(cx.cutoff()), dual.multipliers().to_vec()),
        None => (model.matrix.column_ids().collect(), model.matrix.cheapest_shares()),
    }
}

/// Whether an LP-based search deserves much CPU. In partitioning it is also the best heuristic.
pub(super) fn proof_is_in_reach(model: &CoverModel, cx: &Context<CoverModel>) -> bool {
    model.kind == Kind::Partition || cx.incumbent() - cx.bound() <= 0.03 * cx.incumbent().abs()
}

struct Search {
    /// The incumbent when the columns were fixed. Nothing is proved about dearer solutions.
    ceiling: f64,
    root_columns: usize,
    multipliers: Vec<f64>,
    /// The parts still to come, largest first, each with its Lagrangian bound.
    waiting: Vec<(Part, f64)>,
    tree: Option<Tree>,
    /// The best columns of the finished parts, and of the present one.
    settled: Vec<u32>,
    found: Option<Vec<u32>>,
    /// The last incumbent for which a restart was considered.
    considered: f64,
    work: f64,
}

impl Agent<CoverModel> for BranchAndBound {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        if let Some(search) = &mut self.search
            && std::mem::replace(&mut search.considered, cx.incumbent()) > cx.incumbent()
            && (reduced_instance(model, cx).0.len() as f64) < RESTART_SHARE * search.root_columns as f64
        {
            self.search = None;
        }
        let Some(mut search) = self.search.take().or_else(|| Search::begin(model, cx)) else {
            cx.set_priority(0.02);
            return Step::Sleep;
        };
        let step = search.advance(model, cx, self.limits);
        self.search = Some(search);
        step
    }
}

impl Search {
    fn begin(model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<Self> {
        let ceiling = cx.incumbent();
        let (columns, multipliers) = reduced_instance(model, cx);
        let entries: usize = columns.iter().map(|&column| model.rows_of(column).len()).sum();
        if entries > MOST_ENTRIES && model.kind != Kind::Partition {
            return None;
        }
        let open = Part::with_all_rows(&model.matrix, columns);
        let with_bound = |part: Part| {
            let prices = pick(&multipliers, &part.rows);
            let bound =
                prices.iter().sum::<f64>() + part.matrix.reduced_costs(&prices).map(|cost| cost.min(0.0)).sum::<f64>();
            (Part { columns: open.lift(&part.columns), ..part }, bound)
        };
        let waiting = components(&open.matrix, usize::MAX).into_iter().rev().map(with_bound).collect();
        cx.spend(10 * open.matrix.size());
        Some(Self {
            ceiling,
            root_columns: open.columns.len(),
            multipliers,
            waiting,
            tree: None,
            settled: Vec::new(),
            found: None,
            considered: ceiling,
            work: 0.0,
        })
    }

    fn advance(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>, limits: Limits) -> Step {
        loop {
            if self.tree.is_none() {
                let Some((part, _)) = self.waiting.pop() else { return Step::Done };
                let multipliers = pick(&self.multipliers, &part.rows);
                self.tree = Some(Tree::new(model.kind, model.granularity, part, multipliers, limits));
            }
            let Some(tree) = &mut self.tree else { return Step::Done };
            // The least that all the other parts cost together.
            let others = model.offset
                + model.matrix.cost_of(&self.settled)
                + self.waiting.iter().map(|part| part.1).sum::<f64>();
            let work = tree.run(cx.cutoff() - others, SLICE) + self.waiting.len() + self.settled.len();
            self.work += work as f64;
            if let Some(columns) = tree.take_solution() {
                if self.waiting.is_empty() {
                    cx.write(Selection::new([&self.settled[..], &columns].concat()));
                }
                self.found = Some(columns);
            }
            let found_cost = self.found.as_ref().map_or(f64::INFINITY, |columns| model.matrix.cost_of(columns));
            cx.claim_bound((others + tree.open_bound().min(found_cost)).min(self.ceiling));

            if tree.is_exhausted() {
                let Some(best) = self.found.take() else { return Step::Done };
                self.settled.extend(best);
                self.tree = None;
            } else if tree.is_over() {
                // Any better incumbent is then reason to start over.
                self.root_columns = usize::MAX;
                return if cx.incumbent() < self.considered { Step::Continue } else { Step::Sleep };
            } else {
                let remaining = self.work * (1.0 / tree.progress().max(1e-12) - 1.0);
                cx.set_priority(if self.work < 2e7 {
                    1.0
                } else if remaining < PROMISING_WORK {
                    2.0
                } else {
                    0.05
                });
            }
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
    }
}
