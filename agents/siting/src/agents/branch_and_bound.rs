//! Lagrangian branch-and-bound on the sites, with reduced-cost fixing.

use std::sync::{Arc, OnceLock};

use ateam::{Agent, AgentKind, Context, Item, Outlook, Step};
use ateam_search::ascent::Pace;
use ateam_search::{Decision, Frontier, Lease, Node, Order};

use super::subgradient::{starting_multipliers, table_for};
use crate::kernels::ascent::Ascent;
use crate::kernels::table::Table;
use crate::{Dual, Plan, SitingModel};

/// With more links than this a node takes too long for any tree.
const MOST_LINKS: f64 = 3e6;
/// While the open nodes hold more entries than this, about 300 MB, the search goes depth first.
const ROOM: usize = 25_000_000;
const ITERATIONS: usize = 60;
/// A node starts from its parent's multipliers, so its steps shrink after few failures.
const PACE: Pace = Pace { step: 0.2, blend: 0.15, patience: 5 };
/// A node gets a table of its own once this share of its parent's sites is left.
const COMPACTION: f64 = 0.7;
/// A tree is likely to close a gap below this share, if it has at most this many sites to place.
const GAP_IN_REACH: f64 = 0.02;
const FEW_SITES: usize = 60;
/// With more places than this, it starts only once the gap is that small.
const FEW_PLACES: usize = 300;
/// Any tree is likely to close one below this.
const NARROW_GAP: f64 = 3e-4;

pub(super) fn kind() -> AgentKind {
    let kind =
        AgentKind::define("branch-and-bound", "Proves optimality by search over the sites", |_, _| BranchAndBound);
    kind.reads::<Dual>().may_read::<Plan>().writes::<Plan>().exact().starts_after(60).only_for(super::SUMS).into()
}

/// Reads the best dual. Writes better plans, and claims the bound of what it has yet to search. Its copies search one tree together.
struct BranchAndBound;

struct Branch {
    table: Arc<Table>,
    statuses: Vec<Option<bool>>,
    multipliers: Arc<Vec<f64>>,
}

impl Agent<SitingModel> for BranchAndBound {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        if model.has_capacities() {
            return cx.leave(super::WITH_CAPACITIES);
        }
        let gap = (cx.incumbent() - cx.bound()) / cx.incumbent().abs();
        let shared = cx.shared::<OnceLock<Option<Frontier<Branch>>>>();
        if shared.get().is_none()
            && (cx.best::<Dual>().is_none() || gap > GAP_IN_REACH && model.place_count() > FEW_PLACES)
        {
            return Step::Sleep;
        }
        let Some(frontier) = shared.get_or_init(|| plant(model, cx)) else {
            return cx.leave(format!("the lists would have more than {MOST_LINKS} pairs"));
        };
        let is_small = cx.best::<Plan>().is_none_or(|plan| plan.open().len() <= FEW_SITES);
        cx.set_outlook(if gap < NARROW_GAP || is_small { Outlook::Good } else { Outlook::Poor });
        frontier.search_step(cx, |cx, lease| explore(model, cx, lease))
    }
}

fn plant(model: &SitingModel, cx: &mut Context<SitingModel>) -> Option<Frontier<Branch>> {
    let multipliers = starting_multipliers(model, cx);
    let table = Arc::new(table_for(model, model.candidates.clone(), &multipliers, cx, MOST_LINKS)?);
    let statuses = ateam_search::sparse::pick(&model.siting().statuses, &table.sites);
    let root = Branch { table, statuses, multipliers: Arc::new(multipliers) };
    Some(Frontier::kept(cx, root, Order::BestFirst { room: ROOM }, decided))
}

/// The root with some sites opened and some closed.
fn decided(root: &Branch, decisions: &[Decision]) -> Option<Node<Branch>> {
    let mut statuses = root.statuses.clone();
    for &(site, is_open) in decisions {
        statuses[root.table.sites.binary_search(&site.try_into().ok()?).ok()?] = Some(is_open);
    }
    let size = statuses.len() / 8;
    let branch = Branch { table: root.table.clone(), statuses, multipliers: root.multipliers.clone() };
    Some(Node::new(f64::NEG_INFINITY, branch).holding(size))
}

/// Whether some limit is broken whatever becomes of the free sites, by more than rounding.
fn breaks_a_limit(model: &SitingModel, branch: &Branch) -> bool {
    let mut least = vec![0.0; model.limits.len()];
    for (&site, status) in branch.table.sites.iter().zip(&branch.statuses) {
        model.takings.line(site).visit(|limit, amount| {
            least[limit] += status.map_or(amount.min(0.0), |is_open| f64::from(is_open) * amount)
        });
    }
    least.iter().zip(&model.limits).any(|(least, most)| *least > most + 1e-9 * most.abs().max(1.0))
}

fn write_if_better(model: &SitingModel, cx: &mut Context<SitingModel>, table: &Table, is_open: impl Fn(usize) -> bool) {
    let plan =
        Plan::new((0..table.sites.len()).filter(|&site| is_open(site)).map(|site| table.sites[site]).collect(), None);
    if plan.check(model).is_ok_and(|cost| model.granularity.tidy(cost) <= cx.cutoff()) {
        cx.write(plan);
    }
}

fn explore(model: &SitingModel, cx: &mut Context<SitingModel>, mut lease: Lease<Branch>) -> usize {
    let mut work = model.check_work();
    if breaks_a_limit(model, &lease) {
        lease.close();
        return work;
    } else if lease.statuses.iter().all(Option::is_some) {
        write_if_better(model, cx, &lease.table, |site| lease.statuses[site] == Some(true));
        lease.close();
        return work;
    }
    let mut ascent = Ascent::new(model, lease.table.clone(), lease.statuses.clone(), lease.multipliers.to_vec(), PACE);
    let constant = model.siting().constant().nearest();
    let cutoff = cx.cutoff().min(ateam::Model::ceiling(model).next_up());
    while ascent.iterations < ITERATIONS && ascent.estimate() + constant <= cutoff {
        work += ascent.iterate(model, cx.incumbent() - constant + model.granularity.step());
    }
    let pricing = ascent.price(model);
    if pricing.bound.exceeds(cutoff) {
        lease.close();
        return work;
    }
    write_if_better(model, cx, &ascent.table, |site| ascent.levels[site] > 0.5);
    lease.raise(pricing.bound.lower());
    let mut statuses = ascent.statuses;
    for fixing in pricing.fixings(cutoff.into()) {
        statuses[fixing.variable as usize].get_or_insert(fixing.value);
    }
    // The level of a site that is often open and often not says most.
    let merit = |site: usize| ascent.average[site].powi(2) * (1.0 - ascent.average[site]) + 1e-6 * ascent.average[site];
    let choice =
        (0..statuses.len()).filter(|&site| statuses[site].is_none()).max_by(|&a, &b| merit(a).total_cmp(&merit(b)));
    let kept = ateam_search::sparse::positions(&statuses, |&status| status != Some(false));
    let is_compacted = (kept.len() as f64) < COMPACTION * statuses.len() as f64;
    let table = if is_compacted { Arc::new(ascent.table.restricted(&kept)) } else { ascent.table.clone() };
    let multipliers = Arc::new(ascent.best);
    let size = multipliers.len() + statuses.len() / 8 + if is_compacted { table.size() } else { 0 };
    let child = |fixing: Option<(usize, bool)>| {
        let mut statuses = statuses.clone();
        fixing.inspect(|&(site, value)| statuses[site] = Some(value));
        let statuses = if is_compacted { ateam_search::sparse::pick(&statuses, &kept) } else { statuses };
        let bound = fixing.map_or(pricing.bound, |(site, value)| pricing.bound_if(site as u32, value));
        Node::new(bound.lower(), Branch { table: table.clone(), statuses, multipliers: multipliers.clone() })
            .holding(size)
            .deciding(fixing.map(|(site, value)| (ascent.table.sites[site] as usize, value)))
    };
    lease.branch(
        choice.map_or_else(|| vec![child(None)], |site| [false, true].map(|value| child(Some((site, value)))).into()),
    );
    work
}
