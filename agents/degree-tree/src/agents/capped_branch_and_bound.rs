//! Branch-and-bound on edges within the greatest degrees, with Lagrangian bounds and elimination at every node.

use std::sync::Arc;

use ateam::{AgentKind, Context, Granularity, Model, Outlook};
use ateam_graph::{Tree, UnionFind};
use ateam_search::ascent::{Ascent, Pace};
use ateam_search::sparse::{pick, positions};
use ateam_search::tree::{BranchAndBound, Exact, Narrowed, Outline, Root, Strategy, Subproblem};
use ateam_search::{Fixing, Pricing, SafeSum};

use super::kruskal::offer;
use crate::CappedModel;
use crate::items::Penalties;
use crate::kernels::penalised::{Link, Relaxation};

/// A node starts from its parent's penalties, so a short, brisk ascent is enough.
const ITERATIONS: usize = 60;
const PACE: Pace = Pace { step: 0.3, blend: 0.2, patience: 6 };
/// It waits until elimination leaves at most this many links for each vertex.
const MOST_LINKS_PER_VERTEX: usize = 12;

pub(super) fn kind() -> AgentKind {
    let kind = BranchAndBound::<Links>::define("Proves optimality by search, from the team's incumbent and duals");
    kind.may_read::<Penalties>().into()
}

/// The trees that have the forced links, and no others but free ones. Links go by their places in the model's list.
struct Links {
    model: Arc<CappedModel>,
    forced: Vec<u32>,
    free: Vec<u32>,
}

/// The agent has left a model that has no list.
fn all_links(model: &CappedModel) -> &[Link] {
    model.links().unwrap_or_default()
}

impl Links {
    fn relaxation(&self) -> Relaxation {
        Relaxation::new(pick(all_links(&self.model), &[&self.forced[..], &self.free].concat()), self.forced.len())
    }

    /// Drops each free link that would close a cycle of forced ones, or meet a vertex that they fill. `None` if
    /// the forced links break a rule themselves, or the rest do not span the graph.
    fn propagated(mut self) -> Option<Self> {
        let ends = |link: u32| all_links(&self.model)[link as usize].ends;
        let mut spare = self.model.max_degrees().to_vec();
        let mut parts = UnionFind::new(spare.len());
        for [from, to] in self.forced.iter().map(|&link| ends(link)) {
            parts.join(from, to).then_some(())?;
            for end in [from, to] {
                spare[end as usize] = spare[end as usize].checked_sub(1)?;
            }
        }
        self.free.retain(|&link| {
            let [from, to] = ends(link);
            spare[from as usize] > 0 && spare[to as usize] > 0 && parts.find(from) != parts.find(to)
        });
        let joins = self.free.iter().map(|&link| ends(link)).filter(|&[from, to]| parts.join(from, to)).count();
        (self.forced.len() + joins + 1 == spare.len()).then_some(self)
    }
}

impl Subproblem for Links {
    type Oracle = Relaxation;

    const STRATEGY: Strategy = Strategy::BestFirst;

    fn problem(&self) -> &CappedModel {
        &self.model
    }

    fn size(&self) -> usize {
        self.forced.len() + self.free.len()
    }

    fn variables(&self) -> &[u32] {
        &self.free
    }

    fn rows(&self) -> Vec<u32> {
        self.model.graph().vertices().collect()
    }

    fn ones(&self) -> &[u32] {
        &self.forced
    }

    fn ceiling(&self) -> Option<SafeSum> {
        Some(self.model.ceiling().into())
    }

    fn narrow(&self, fixings: &[Fixing], penalties: &[f64], _: bool) -> (Narrowed<Self>, usize) {
        let work = 20 * self.size();
        let mut values = vec![None; self.free.len()];
        for fixing in fixings {
            values[fixing.variable as usize] = Some(fixing.value);
        }
        let with = |wanted: Option<bool>| pick(&self.free, &positions(&values, |&value| value == wanted));
        let child = Self {
            model: self.model.clone(),
            forced: [self.forced.clone(), with(Some(true))].concat(),
            free: with(None),
        };
        let Some(child) = child.propagated() else { return (Narrowed::Infeasible, work) };
        if child.free.is_empty() {
            let cost = child.forced.iter().map(|&link| all_links(&self.model)[link as usize].cost).sum();
            return (Narrowed::Solved(cost, child.forced), work);
        }
        let ascent = Ascent::new(child.relaxation(), penalties.to_vec(), 0, PACE);
        (Narrowed::Open(child, ascent, ITERATIONS), work)
    }

    fn price(&self, penalties: &[f64]) -> Pricing {
        let mut relaxation = self.relaxation();
        let bound = relaxation.cheapest_tree(&self.model, penalties).expect("an open node's links span the graph");
        Pricing::new(bound, relaxation.reduced_costs().split_off(self.forced.len()))
    }

    fn merit(&self, ascent: &Ascent<Relaxation>, variable: u32) -> f64 {
        let share = ascent.average[self.forced.len() + variable as usize];
        share * (1.0 - share)
    }
}

impl Exact for Links {
    type Model = CappedModel;

    /// About 300 MB.
    const ROOM: usize = 50_000_000;

    fn granularity(model: &CappedModel) -> Granularity {
        model.granularity
    }

    fn misfit(model: &CappedModel) -> Option<String> {
        model.links().err()
    }

    /// What elimination leaves of the graph, once that is little enough to search.
    fn root(model: &Arc<CappedModel>, cx: &mut Context<CappedModel>) -> Root<Self> {
        let order = model.graph().order();
        let penalties = cx.best::<Penalties>().map_or_else(|| vec![0.0; order], |dual| dual.0.clone());
        let mut whole = Relaxation::new(all_links(model).to_vec(), 0);
        cx.spend(2 * whole.work());
        let Some(bound) = whole.cheapest_tree(model, &penalties) else { return Root::Closed };
        let free = positions(&whole.reduced_costs(), |&rise| !(bound + rise).exceeds(cx.cutoff()));
        match free.len() <= MOST_LINKS_PER_VERTEX * order {
            true => Root::Open(Self { model: model.clone(), forced: Vec::new(), free }, penalties),
            false => Root::Premature,
        }
    }

    fn rebuild(model: &Arc<CappedModel>, outline: &Outline) -> Option<Self> {
        let fits = outline.fits(model.graph().order(), all_links(model).len());
        fits.then(|| Self { model: model.clone(), forced: outline.ones.clone(), free: outline.variables.clone() })
    }

    fn solution(model: &CappedModel, links: Vec<u32>) -> Tree {
        model.tree(pick(all_links(model), &links).iter().map(|link| link.ends).collect())
    }

    fn round(&self, ascent: &Ascent<Relaxation>, cx: &mut Context<CappedModel>) {
        offer(&self.model, cx, (0..self.size()).map(|place| ascent.oracle.ranked(place)));
    }

    fn outlook(_: &CappedModel, _: &mut Context<CappedModel>, _: Outlook) -> Outlook {
        Outlook::Good
    }

    /// There, a link is its lower end times the order of the graph, and its higher.
    fn stored_variable(model: &CappedModel, subject: usize) -> Option<usize> {
        let order = model.graph().order();
        let ends = [subject / order, subject % order];
        all_links(model).binary_search_by_key(&ends, |link| link.ends.map(|end| end as usize)).ok()
    }
}
