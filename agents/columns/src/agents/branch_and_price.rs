//! Branch-and-price. A node splits on how many columns have a row that only marks, or else on a pair of rows, which go
//! together or stay apart (Ryan and Foster, 1981).

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use ateam::{Agent, AgentKind, Context, Model, Outlook, Step};
use ateam_search::{Decision, Frontier, Lease, Node, Order, work_left};

use crate::kernels::generation::{Diligence, Generation};
use crate::model::Costed;
use crate::rows::worth;
use crate::{Column, ColumnModel, Fractional, Pair, Plan, Prices, Request, Row};

/// The columns that open nodes may hold between them before the search goes depth first.
const ROOM: usize = 4_000_000;
/// A child gets about this many of its parent's columns for each row.
const INHERITED_PER_ROW: usize = 3;
/// Below this error the master's solution is good enough to branch on, and only a harder pricing can do more.
const NEAR: f64 = 0.002;
/// A node that may yet close gets this many rounds before it is split anyway. HiGHS solves its master after a
/// quarter of them.
const PATIENCE: usize = 60;
/// A pair is in doubt if its sum is further than this from whole. One that is nearer is taken only when nothing
/// else helps.
const DOUBTFUL: f64 = 0.02;
/// A count adds up the errors of many columns.
const DOUBTFUL_COUNT: f64 = 0.1;
/// A tree over no more rows than this often ends long before its forecast says so.
const FEW_ROWS: usize = 200;
/// The run takes a bound for a proof that there is no solution only if it clears the ceiling by a margin.
const ABOVE_CEILING: f64 = 1e-5;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("branch-and-price", "Proves optimality, branching on pairs of rows", |_, _| {
        BranchAndPrice::default()
    });
    kind.reads::<Prices>().may_read::<Column>().may_read::<Fractional>().writes::<Plan>().exact().into()
}

/// Starts from the master's state. Writes the plans that it meets, and claims the bound of what it has yet to search.
#[derive(Default)]
struct BranchAndPrice {
    frontier: Option<Frontier<Subproblem>>,
    visit: Option<Visit>,
    work: usize,
}

#[derive(Clone, Default)]
struct Subproblem {
    decisions: Vec<Decision>,
    /// Its parent's multipliers, and the columns that were of most use there.
    start: Option<Arc<Start>>,
}

type Start = (Vec<f64>, Vec<(Costed, f64)>);

struct Visit {
    lease: Lease<Subproblem>,
    generation: Generation,
    effort: u32,
    rounds: usize,
}

/// What a branching asks. Its two answers hold every solution.
#[derive(Clone, Copy)]
enum Split {
    /// Whether some column has this pair.
    Pair(Pair),
    /// Whether more than this many columns have this row.
    Count(u32, usize),
}

impl Split {
    fn subject(self, model: &ColumnModel) -> usize {
        let (row, other) = match self {
            Self::Pair([first, second]) => (first, second as usize),
            Self::Count(row, count) => (row, model.rows.count() + count),
        };
        other * model.rows.count() + row as usize
    }

    /// `None` if no branching has this subject.
    fn of(model: &ColumnModel, subject: usize) -> Option<Self> {
        let (row, other) = ((subject % model.rows.count()) as u32, subject / model.rows.count());
        match other.checked_sub(model.rows.count()) {
            Some(count) => (model.rows.own()[row as usize] == Row::FREE).then_some(Self::Count(row, count)),
            None => can_branch(model, [row, other as u32]).then_some(Self::Pair([row, other as u32])),
        }
    }
}

/// A solution has a pair in one column or in none, if one of its rows is met exactly once.
fn can_branch(model: &ColumnModel, pair: Pair) -> bool {
    pair[0] != pair[1] && pair.iter().any(|&row| model.rows.own().get(row as usize).is_some_and(|row| row.is_once()))
}

impl Visit {
    fn new(model: &ColumnModel, cx: &mut Context<ColumnModel>, lease: Lease<Subproblem>, prices: &Prices) -> Self {
        let start = lease.start.clone().unwrap_or_else(|| Arc::new((prices.multipliers.clone(), super::pool(cx))));
        let (mut rest, mut pairs) = (model.rows.constraints.clone(), [Vec::new(), Vec::new()]);
        for &(subject, is_so) in &lease.decisions {
            match Split::of(model, subject) {
                Some(Split::Pair(pair)) => pairs[usize::from(is_so)].push(pair),
                Some(Split::Count(row, count)) if is_so => rest[row as usize].least = count as f64 + 1.0,
                Some(Split::Count(row, count)) => rest[row as usize].most = count as f64,
                None => {}
            }
        }
        let [apart, together] = pairs;
        let mut generation = Generation { master: super::master_at(model, rest, &start.0), together, apart };
        for (costed, value) in &start.1 {
            generation.add(model, costed, *value);
        }
        cx.spend(super::WORK_PER_COLUMN * start.1.len());
        Self { lease, generation, effort: 0, rounds: 0 }
    }

    /// The row that only marks whose count is furthest from whole, if that is in doubt.
    fn fractional_count(&self, model: &ColumnModel) -> Option<Split> {
        let mut counts: BTreeMap<u32, f64> = BTreeMap::new();
        for (costed, value) in self.generation.master.support(0.0) {
            for &row in costed.column.rows().iter().filter(|&&row| model.rows.constraints[row as usize] == Row::FREE) {
                *counts.entry(row).or_default() += value;
            }
        }
        let doubt = |count: f64| (count - count.round()).abs();
        let rest = self.generation.master.rest();
        counts.retain(|&row, count| {
            doubt(*count) > DOUBTFUL_COUNT && (rest[row as usize].least..rest[row as usize].most).contains(count)
        });
        counts
            .into_iter()
            .max_by(|a, b| doubt(a.1).total_cmp(&doubt(b.1)))
            .map(|(row, count)| Split::Count(row, count as usize))
    }

    /// The undecided pair that the master's solution has most nearly by half, and how far that is from whole.
    fn most_fractional(&self, model: &ColumnModel) -> Option<(Pair, f64)> {
        let mut flows: BTreeMap<Pair, f64> = BTreeMap::new();
        for (costed, value) in self.generation.master.support(1e-6) {
            for pair in model.pricer.pairs(costed.column.rows()).into_iter().filter(|&pair| can_branch(model, pair)) {
                *flows.entry(pair).or_default() += value;
            }
        }
        flows.retain(|pair, _| !self.generation.together.contains(pair));
        flows.into_iter().map(|(pair, flow)| (pair, flow.min(1.0 - flow))).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn branch(mut self, model: &ColumnModel, split: Split, multipliers: Vec<f64>) {
        let master = &mut self.generation.master;
        master.shrink(INHERITED_PER_ROW * master.open_count());
        let start = Arc::new((multipliers, Vec::from_iter(master.columns())));
        let child = |is_so: bool| {
            let decision = (split.subject(model), is_so);
            let decisions = [&self.lease.decisions[..], &[decision]].concat();
            let node = Node::new(f64::NEG_INFINITY, Subproblem { decisions, start: Some(start.clone()) });
            node.deciding([decision]).holding(start.1.len() / 2)
        };
        let children = [false, true].map(child);
        self.lease.branch(children);
    }

    /// One round. Returns its work, and itself unless the node is settled.
    fn advance(mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> (usize, Option<Self>) {
        let round =
            self.generation.round(model, cx, Diligence { is_exact: self.rounds >= PATIENCE / 4, effort: self.effort });
        self.rounds += 1;
        self.lease.raise(model.bound(worth(self.generation.master.rest(), &round.multipliers), round.found.least));
        let master = &self.generation.master;
        let rounded: Plan =
            master.support(0.5).into_iter().map(|(costed, value)| (costed.column, value.round() as u32)).collect();
        if rounded.penalties(model).is_ok() {
            super::offer(model, cx, rounded);
        }
        let cutoff = cx.cutoff().min(model.ceiling() * (1.0 + ABOVE_CEILING) + ABOVE_CEILING);
        if self.lease.bound() > cutoff {
            self.lease.close();
            return (round.work, None);
        }
        if !round.found.is_complete && (round.error < NEAR || round.added == 0) && self.effort < Request::MOST_EFFORT {
            self.effort += 1;
            return (round.work, Some(self));
        }
        // More rounds could close the node only if its optimum may be above the cutoff.
        let estimate = master.estimate();
        let stays_open = estimate + (estimate - self.lease.bound()).abs() < cutoff && round.error < NEAR;
        if !stays_open && self.rounds < PATIENCE {
            return (round.work, Some(self));
        }
        if let Some(split) = self.fractional_count(model) {
            self.branch(model, split, round.multipliers);
            return (round.work, None);
        }
        match self.most_fractional(model) {
            Some((pair, doubt)) if doubt > DOUBTFUL || self.rounds > 2 * PATIENCE => {
                self.branch(model, Split::Pair(pair), round.multipliers)
            }
            None if self.rounds > 10 * PATIENCE => self.lease.give_up(),
            _ => return (round.work, Some(self)),
        }
        (round.work, None)
    }
}

impl Agent<ColumnModel> for BranchAndPrice {
    fn step(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Step {
        if !model.rows.own().iter().any(|row| row.is_once()) {
            return cx.leave("no row is met exactly once, so there are no pairs to branch on");
        }
        let Some(prices) = cx.best::<Prices>().filter(|prices| self.frontier.is_some() || super::is_settled(prices))
        else {
            return Step::Sleep;
        };
        let frontier = self.frontier.get_or_insert_with(|| {
            let decided = |_: &Subproblem, decisions: &[Decision]| {
                let is_sound = |&(subject, _): &Decision| Split::of(model, subject).is_some();
                let subproblem = Subproblem { decisions: decisions.to_vec(), start: None };
                decisions.iter().all(is_sound).then(|| Node::new(f64::NEG_INFINITY, subproblem))
            };
            let shared = cx.shared::<OnceLock<Frontier<Subproblem>>>();
            shared
                .get_or_init(|| Frontier::kept(cx, Subproblem::default(), Order::BestFirst { room: ROOM }, decided))
                .clone()
        });
        let next = loop {
            let visit = self
                .visit
                .take()
                .or_else(|| frontier.take(cx.cutoff()).map(|lease| Visit::new(model, cx, lease, &prices)));
            let Some(visit) = visit else { break Step::Sleep };
            let (work, visit) = visit.advance(model, cx);
            (self.work, self.visit) = (self.work + work, visit);
            if !cx.spend(work) {
                break Step::Continue;
            }
        };
        // The frontier first: a solution lowers the incumbent before its node closes.
        let is_exhausted = frontier.is_exhausted();
        cx.claim_bound(frontier.bound().min(cx.incumbent()));
        let outlook = cx.forecast(self.work as f64, work_left(self.work as f64, frontier.progress()));
        let floor = if model.rows.count() <= FEW_ROWS { Outlook::Good } else { Outlook::Hopeless };
        cx.set_outlook(outlook.max(floor));
        if frontier.waiting() > 0 {
            cx.wake_copies();
        }
        if is_exhausted { cx.leave("no node is left that it can search") } else { next }
    }
}
