//! Branch-and-bound on the units, with a minimum cut for the bound and fixing by the flow that it leaves.

use std::sync::{Arc, OnceLock};

use ateam::{Agent, AgentKind, Context, Item, Model, Outlook, Step};
use ateam_search::ascent::Pace;
use ateam_search::{Frontier, Lease, Node, Order};

use crate::kernels::ascent::Ascent;
use crate::kernels::relaxation::Relaxation;
use crate::{Dual, ReserveModel, Selection};

/// With more units than this a node takes too long for any tree.
const MOST_UNITS: usize = 20_000;
/// A tree is likely to end with up to this many.
const FEW_UNITS: usize = 150;
/// While the open nodes hold more units than this, about 300 MB, the search goes depth first.
const ROOM: usize = 300_000_000;
const ITERATIONS: usize = 40;
/// A node starts from its parent's multipliers, so its steps shrink after few failures.
const PACE: Pace = Pace { step: 0.15, blend: 0.2, patience: 4 };

pub(super) fn kind() -> AgentKind {
    let build =
        |model: &ReserveModel, _: &_| BranchAndBound((model.costs.len() <= MOST_UNITS).then(|| Relaxation::new(model)));
    let kind = AgentKind::define("branch-and-bound", "Proves optimality by search over the units", build);
    kind.reads::<Dual>().writes::<Selection>().exact().starts_after(100).into()
}

/// Reads the best dual. Writes better reserves, and claims the bound of what it has yet to search. Its copies search one tree together.
struct BranchAndBound(Option<Relaxation>);

struct Branch {
    statuses: Vec<Option<bool>>,
    multipliers: Arc<Vec<f64>>,
}

impl Agent<ReserveModel> for BranchAndBound {
    fn step(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> Step {
        let Some(relaxation) = &mut self.0 else { return cx.leave(format!("there are more than {MOST_UNITS} units")) };
        let Some(dual) = cx.best::<Dual>() else { return Step::Sleep };
        // Even a hopeless tree lifts the bound.
        cx.set_outlook(if model.costs.len() <= FEW_UNITS { Outlook::Good } else { Outlook::Poor });
        let shared = cx.shared::<OnceLock<Frontier<Branch>>>();
        let frontier = shared.get_or_init(|| plant(model, cx, &dual));
        frontier.search_step(cx, |cx, lease| explore(model, relaxation, cx, lease))
    }
}

fn plant(model: &ReserveModel, cx: &mut Context<ReserveModel>, dual: &Dual) -> Frontier<Branch> {
    let root = Branch { statuses: model.statuses.clone(), multipliers: Arc::new(dual.multipliers.clone()) };
    Frontier::kept(cx, root, Order::BestFirst { room: ROOM }, |root, decisions| {
        let mut statuses = root.statuses.clone();
        for &(unit, is_chosen) in decisions {
            *statuses.get_mut(unit)? = Some(is_chosen);
        }
        let branch = Branch { statuses, multipliers: root.multipliers.clone() };
        Some(Node::new(f64::NEG_INFINITY, branch).holding(node_size(model)))
    })
}

/// In bytes: a status for each unit, and what the frontier keeps.
fn node_size(model: &ReserveModel) -> usize {
    model.costs.len() + 300
}

fn write_if_better(model: &ReserveModel, cx: &mut Context<ReserveModel>, is_chosen: &[bool]) {
    let selection = Selection::of(is_chosen);
    if selection.check(model).is_ok_and(|cost| model.granularity.tidy(cost) <= cx.cutoff()) {
        cx.write(selection);
    }
}

/// In a connected reserve, whatever is cut off from a chosen unit stays out. Returns false if a chosen unit is.
fn drop_cut_off(model: &ReserveModel, statuses: &mut [Option<bool>]) -> bool {
    let is_allowed: Vec<bool> = statuses.iter().map(|&status| status != Some(false)).collect();
    let has_chosen = |land: &Vec<u32>| land.iter().any(|&unit| statuses[unit as usize] == Some(true));
    let (held, others): (Vec<_>, Vec<_>) = model.neighbours.patches(&is_allowed).into_iter().partition(has_chosen);
    others.into_iter().flatten().filter(|_| !held.is_empty()).for_each(|unit| statuses[unit as usize] = Some(false));
    held.len() <= 1
}

fn explore(
    model: &ReserveModel,
    relaxation: &mut Relaxation,
    cx: &mut Context<ReserveModel>,
    mut lease: Lease<Branch>,
) -> usize {
    let mut work = 10 * model.size() + 500;
    let mut statuses = lease.statuses.clone();
    if model.reserve.connected && !drop_cut_off(model, &mut statuses) {
        lease.close();
        return work;
    } else if let Some(is_chosen) = statuses.iter().copied().collect::<Option<Vec<bool>>>() {
        write_if_better(model, cx, &is_chosen);
        lease.close();
        return work;
    }
    let cutoff = cx.cutoff().min(model.ceiling());
    let mut ascent = Ascent::new(model, lease.multipliers.to_vec(), PACE);
    while ascent.iterations < ITERATIONS && !ascent.bound.exceeds(cutoff) {
        work += ascent.iterate(model, relaxation, &statuses, super::goal(model, cx) + model.granularity.step());
    }
    if ascent.bound.exceeds(cutoff) {
        lease.close();
        return work;
    }
    let bound = relaxation.solve(model, &statuses, &ascent.best);
    let pricing = relaxation.pricing(bound);
    write_if_better(model, cx, &relaxation.is_chosen);
    lease.raise(bound.lower());
    for fixing in pricing.fixings(cutoff.into()) {
        statuses[fixing.variable as usize].get_or_insert(fixing.value);
    }
    // A unit matters by how much it is in doubt, and by what the targets pay for it.
    let merit = |unit: u32| {
        let level = ascent.average[unit as usize];
        (1e-3 + level * (1.0 - level)) * (model.amounts.line(unit).dot(&ascent.best).abs() + f64::MIN_POSITIVE)
    };
    let choice = model
        .unit_ids()
        .filter(|&unit| statuses[unit as usize].is_none())
        .max_by(|&a, &b| merit(a).total_cmp(&merit(b)));
    let multipliers = Arc::new(ascent.best);
    let child = |fixing: Option<(u32, bool)>| {
        let mut statuses = statuses.clone();
        fixing.inspect(|&(unit, value)| statuses[unit as usize] = Some(value));
        let bound = fixing.map_or(bound, |(unit, value)| pricing.bound_if(unit, value));
        Node::new(bound.lower(), Branch { statuses, multipliers: multipliers.clone() })
            .holding(node_size(model))
            .deciding(fixing.map(|(unit, value)| (unit as usize, value)))
    };
    lease.branch(
        choice.map_or_else(|| vec![child(None)], |unit| [false, true].map(|value| child(Some((unit, value)))).into()),
    );
    work
}
