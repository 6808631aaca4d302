//! Merges two reserves patch by patch.
//!
//! The units in which they differ form patches that share no boundary, so each changes the cost by an
//! amount of its own. Only the targets tie them together.

use ateam::{Agent, AgentKind, Context, Step};
use rand::Rng;

use crate::{ReserveModel, Selection};

/// Pairs tried before it sleeps. Most fail, and a new reserve in memory is a better prospect.
const TRIES: usize = 6;
/// The search among the patches visits at most this many choices.
const MOST_NODES: usize = 20_000;
/// It goes this deep, through the patches that change the cost most.
const MOST_PATCHES: usize = 400;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define(
        "merge",
        "Gives a reserve the patches of another that save, as far as the targets allow",
        |_, _| Merge,
    );
    kind.reads::<Selection>().writes::<Selection>().into()
}

/// Reads two reserves, and writes the first with patches of the second.
struct Merge;

struct Patch {
    units: Vec<u32>,
    rise: f64,
    /// What it adds to each target.
    amounts: Vec<f64>,
}

/// A depth-first search for the patches that save most.
struct Choice<'a> {
    patches: &'a [Patch],
    /// For each patch, the most that it and the later ones can save, and add to each target.
    prospects: Vec<(f64, Vec<f64>)>,
    path: Vec<usize>,
    best: (f64, Vec<usize>),
    nodes: usize,
}

impl Choice<'_> {
    fn search(&mut self, next: usize, rise: f64, deficits: &mut [f64]) {
        self.nodes += 1;
        if rise < self.best.0 && deficits.iter().all(|&deficit| deficit <= 0.0) {
            self.best = (rise, self.path.clone());
        }
        let (saving, gains) = &self.prospects[next];
        if next == self.patches.len()
            || self.nodes > MOST_NODES
            || rise + saving >= self.best.0
            || deficits.iter().zip(gains).any(|(deficit, gain)| deficit > gain)
        {
            return;
        }
        let patch = &self.patches[next];
        let shift = |deficits: &mut [f64], sign: f64| {
            deficits.iter_mut().zip(&patch.amounts).for_each(|(deficit, amount)| *deficit -= sign * amount)
        };
        self.path.push(next);
        shift(deficits, 1.0);
        self.search(next + 1, rise + patch.rise, deficits);
        shift(deficits, -1.0);
        self.path.pop();
        self.search(next + 1, rise, deficits);
    }
}

fn patch(model: &ReserveModel, is_chosen: &[bool], differs: &[bool], units: Vec<u32>) -> Patch {
    let (mut rise, mut amounts) = (0.0, vec![0.0; model.demands.len()]);
    let graph = &model.neighbours;
    for &unit in &units {
        let sign = if is_chosen[unit as usize] { -1.0 } else { 1.0 };
        let outer = graph.arcs(unit).filter(|&arc| !differs[graph.heads[arc] as usize]);
        let sides =
            outer.map(|arc| if is_chosen[graph.heads[arc] as usize] { -graph.prices[arc] } else { graph.prices[arc] });
        rise += sign * (model.costs[unit as usize] + sides.sum::<f64>());
        model.amounts.line(unit).visit(|target, amount| amounts[target] += sign * amount);
    }
    Patch { units, rise, amounts }
}

fn merged(model: &ReserveModel, base: &Selection, other: &Selection) -> Option<Selection> {
    let mut is_chosen = model.reserve.flags(base.units());
    let differs: Vec<bool> =
        model.reserve.flags(other.units()).into_iter().zip(&is_chosen).map(|(a, &b)| a != b).collect();
    let mut patches: Vec<Patch> =
        model.neighbours.patches(&differs).into_iter().map(|units| patch(model, &is_chosen, &differs, units)).collect();
    patches.sort_by(|a, b| b.rise.abs().total_cmp(&a.rise.abs()));
    patches.truncate(MOST_PATCHES);
    let mut prospects = vec![(0.0, vec![0.0; model.demands.len()]); patches.len() + 1];
    for (place, patch) in patches.iter().enumerate().rev() {
        let (saving, gains) = &prospects[place + 1];
        prospects[place] = (
            saving + patch.rise.min(0.0),
            gains.iter().zip(&patch.amounts).map(|(gain, amount)| gain + amount.max(0.0)).collect(),
        );
    }
    let mut deficits: Vec<f64> = model
        .reserve
        .targets
        .iter()
        .zip(&model.demands)
        .map(|(target, demand)| demand - target.held(&is_chosen).nearest())
        .collect();
    let mut choice = Choice { patches: &patches, prospects, path: Vec::new(), best: (0.0, Vec::new()), nodes: 0 };
    choice.search(0, 0.0, &mut deficits);
    for &unit in choice.best.1.iter().flat_map(|&place| &patches[place].units) {
        is_chosen[unit as usize] ^= true;
    }
    (!choice.best.1.is_empty()).then(|| Selection::of(&is_chosen))
}

impl Agent<ReserveModel> for Merge {
    fn step(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> Step {
        if model.allowance.is_some() {
            return cx.leave("the objective is a number of features");
        }
        for _ in 0..TRIES {
            let first = if cx.rng().random_bool(0.5) { cx.best::<Selection>() } else { cx.read::<Selection>() };
            let Some((first, second)) = first.zip(cx.read::<Selection>()) else { break };
            let (base, other) = if first.value() <= second.value() { (first, second) } else { (second, first) };
            let may_go_on = cx.spend(6 * model.size() + MOST_NODES * model.demands.len());
            if let Some(selection) = merged(model, &base, &other) {
                super::offer(model, cx, selection);
                return Step::Continue;
            } else if !may_go_on {
                break;
            }
        }
        Step::Sleep
    }
}
