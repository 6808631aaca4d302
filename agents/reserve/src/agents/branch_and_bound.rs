//! Branch-and-bound on the units, with a minimum cut for the bound and fixing by the flow that it leaves.

use std::sync::Arc;

use ateam::{AgentKind, Context, Granularity, Item, Model, Outlook};
use ateam_search::ascent::{Ascent, Pace};
use ateam_search::sparse::positions;
use ateam_search::tree::{BranchAndBound, Exact, Narrowed, Outline, Root, Strategy, Subproblem};
use ateam_search::{Fixing, Pricing, SafeSum};

use crate::kernels::ascent::CutOracle;
use crate::kernels::relaxation::Relaxation;
use crate::{Dual, ReserveModel, Selection};

/// With more units than this a node takes too long for any tree.
const MOST_UNITS: usize = 20_000;
/// A tree is likely to end with up to this many.
const FEW_UNITS: usize = 150;
/// What a node holds beside its units, in the same measure.
const BARE_SIZE: usize = 60;
const ITERATIONS: usize = 40;
/// A node starts from its parent's multipliers, so its steps shrink after few failures.
const PACE: Pace = Pace { step: 0.15, blend: 0.2, patience: 4 };
/// Keeps a unit that the averaged solution has at 0 or 1 from having no merit at all.
const LEAST_DOUBT: f64 = 1e-3;

pub(super) fn kind() -> AgentKind {
    BranchAndBound::<Units>::define("Proves optimality by search over the units").reads::<Dual>().into()
}

/// The reserves in which some units are fixed.
struct Units {
    model: Arc<ReserveModel>,
    /// The root's flow, from which every node's begins. Fixing depends on the flow, so it must not on earlier nodes.
    start: Arc<Relaxation>,
    statuses: Vec<Option<bool>>,
    free: Vec<u32>,
    chosen: Vec<u32>,
}

impl Units {
    fn new(model: Arc<ReserveModel>, start: Arc<Relaxation>, statuses: Vec<Option<bool>>) -> Self {
        let (free, chosen) =
            (positions(&statuses, Option::is_none), positions(&statuses, |&status| status == Some(true)));
        Self { model, start, statuses, free, chosen }
    }

    fn whole(model: &Arc<ReserveModel>, statuses: Vec<Option<bool>>, multipliers: &[f64]) -> Self {
        let mut start = Relaxation::new(model);
        start.solve(model, &statuses, multipliers);
        start.take_work(model);
        Self::new(model.clone(), Arc::new(start), statuses)
    }
}

/// In a connected reserve, whatever is cut off from a chosen unit stays out. Returns false if a chosen unit is.
fn drop_cut_off(model: &ReserveModel, statuses: &mut [Option<bool>]) -> bool {
    let is_allowed: Vec<bool> = statuses.iter().map(|&status| status != Some(false)).collect();
    let has_chosen = |land: &Vec<u32>| land.iter().any(|&unit| statuses[unit as usize] == Some(true));
    let (held, others): (Vec<_>, Vec<_>) = model.neighbours.patches(&is_allowed).into_iter().partition(has_chosen);
    if !held.is_empty() {
        for unit in others.into_iter().flatten() {
            statuses[unit as usize] = Some(false);
        }
    }
    held.len() <= 1
}

impl Subproblem for Units {
    type Oracle = CutOracle;

    const STRATEGY: Strategy = Strategy::BestFirst;

    fn problem(&self) -> &ReserveModel {
        &self.model
    }

    fn size(&self) -> usize {
        BARE_SIZE + self.statuses.len()
    }

    fn variables(&self) -> &[u32] {
        &self.free
    }

    fn rows(&self) -> Vec<u32> {
        (0..self.model.row_count() as u32).collect()
    }

    fn ones(&self) -> &[u32] {
        &self.chosen
    }

    fn ceiling(&self) -> Option<SafeSum> {
        Some(self.model.ceiling().into())
    }

    fn narrow(&self, fixings: &[Fixing], multipliers: &[f64], _: bool) -> (Narrowed<Self>, usize) {
        let model = &self.model;
        let work = 10 * model.size() + 500;
        let mut statuses = self.statuses.clone();
        for fixing in fixings {
            statuses[self.free[fixing.variable as usize] as usize] = Some(fixing.value);
        }
        if model.reserve.connected && !drop_cut_off(model, &mut statuses) {
            return (Narrowed::Infeasible, work);
        }
        let child = Self::new(model.clone(), self.start.clone(), statuses);
        if child.free.is_empty() {
            let cost = Selection::new(child.chosen.clone()).check(model);
            return (cost.map_or(Narrowed::Infeasible, |cost| Narrowed::Solved(cost.into(), child.chosen)), work);
        }
        let relaxation = Relaxation::clone(&self.start);
        let ascent = CutOracle::ascent(model, relaxation, child.statuses.clone(), multipliers.to_vec(), PACE);
        (Narrowed::Open(child, ascent, ITERATIONS), work)
    }

    fn price(&self, multipliers: &[f64]) -> Pricing {
        let mut relaxation = Relaxation::clone(&self.start);
        let bound = relaxation.solve(&self.model, &self.statuses, multipliers);
        relaxation.pricing(bound, &self.free)
    }

    /// A unit matters by how much it is in doubt, and by what the targets pay for it.
    fn merit(&self, ascent: &Ascent<CutOracle>, variable: u32) -> f64 {
        let unit = self.free[variable as usize];
        let (level, paid) = (ascent.average[unit as usize], self.model.amounts.line(unit).dot(ascent.best()));
        (LEAST_DOUBT + level * (1.0 - level)) * (paid.abs() + f64::MIN_POSITIVE)
    }
}

impl Exact for Units {
    type Model = ReserveModel;

    /// About 300 MB.
    const ROOM: usize = 100_000_000;

    fn granularity(model: &ReserveModel) -> Granularity {
        model.granularity
    }

    fn misfit(model: &ReserveModel) -> Option<String> {
        (model.costs.len() > MOST_UNITS).then(|| format!("there are more than {MOST_UNITS} units"))
    }

    fn root(model: &Arc<ReserveModel>, cx: &mut Context<ReserveModel>) -> Root<Self> {
        let Some(dual) = cx.best::<Dual>() else { return Root::Premature };
        Root::Open(Self::whole(model, model.statuses.clone(), &dual.multipliers), dual.multipliers.clone())
    }

    fn rebuild(model: &Arc<ReserveModel>, outline: &Outline) -> Option<Self> {
        let (rows, units) = (model.row_count(), model.costs.len());
        let fits = outline.fits(rows, units) && outline.rows.len() == rows;
        fits.then(|| Self::whole(model, outline.values(units), &outline.multipliers))
    }

    fn solution(_: &ReserveModel, units: Vec<u32>) -> Selection {
        Selection::new(units)
    }

    fn round(&self, ascent: &Ascent<CutOracle>, cx: &mut Context<ReserveModel>) {
        let selection = Selection::of(&ascent.oracle.relaxation.is_chosen);
        if selection.check(&self.model).is_ok_and(|cost| self.model.granularity.tidy(cost) <= cx.cutoff()) {
            cx.write(selection);
        }
    }

    /// Even a hopeless tree lifts the bound.
    fn outlook(model: &ReserveModel, _: &mut Context<ReserveModel>, _: Outlook) -> Outlook {
        if model.costs.len() <= FEW_UNITS { Outlook::Good } else { Outlook::Poor }
    }
}
