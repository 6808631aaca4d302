//! The directed formulation: each chosen vertex has one arc in, and a path from the root.

use ateam_arborescence::{Meaning, Program, RowId, Variable};

use crate::SteinerModel;
use crate::kernels::network::{Link, Network};

/// The budget's row is loosened by this share, which covers the rounding of its scaled coefficients.
const SCALING_ERROR: f64 = 1e-12;

pub(crate) fn build(model: &SteinerModel) -> Program {
    let (network, scale, instance) = (model.programmed(), &model.whole.scale, &model.instance);
    let has_budget = instance.budget.is_some();
    // What choosing a vertex adds to the objective, and what every tree pays.
    let hub_cost = |vertex: u32| match network.is_required(vertex) {
        _ if has_budget => -instance.prize(vertex),
        true => 0.0,
        false => scale.cost(-network.prize(vertex)),
    };
    let root = network.required().iter().copied().max_by_key(|&vertex| network.links(vertex).len());
    let is_in_reach = |vertex: u32| root.is_none() || !network.links(vertex).is_empty();
    let is_wanted = |vertex: u32| network.is_required(vertex) || hub_cost(vertex) < 0.0 && is_in_reach(vertex);
    // A path to any other vertex goes on to a wanted one, so only those need commodities.
    let mut program = Program::new(network.order(), network.vertices().filter(|&vertex| is_wanted(vertex)).count());
    let one_root = root.is_none().then(|| program.equality(1.0, 0.0));
    program.group(1, 1);
    program.star(0, if has_budget { 0.0 } else { scale.cost(network.baseline()) }, Meaning::Auxiliary);

    let (richest, mut commodities) = (network.richest(), 0..);
    let mut variables =
        Variables { hubs: Vec::new(), tops: vec![None; network.order()], arcs: vec![None; 2 * network.wires().len()] };
    for vertex in network.vertices() {
        program.group(usize::from(network.is_required(vertex)), 1);
        // What any arc into a required vertex costs is the vertex's own, so that a dear edge there hides no small ones.
        let is_entered = network.is_required(vertex) && root != Some(vertex) && !has_budget;
        let shift = network.links(vertex).iter().map(|link| link.cost).min().filter(|_| is_entered).unwrap_or(0);
        let cost = hub_cost(vertex) + scale.cost(shift);
        let hub = program.star(usize::from(root != Some(vertex)), cost, Meaning::Vertex(vertex));
        variables.hubs.push(hub);
        if root == Some(vertex) {
            program.arc(hub, None, vertex);
            variables.tops[vertex as usize] = Some(hub);
            continue;
        }
        if let Some(commodity) = is_wanted(vertex).then(|| commodities.next()).flatten() {
            program.demand(commodity, vertex, hub);
            if network.is_required(vertex) {
                program.terminal(commodity, None);
            }
        }
        program.slot(true);
        for link in network.links(vertex) {
            let cost = if has_budget { 0.0 } else { scale.cost(link.cost - shift) };
            let arc = program.option(cost, Meaning::Edge([link.head, vertex]));
            program.arc(arc, Some(link.head), vertex);
            variables.arcs[link.arc as usize ^ 1] = Some(arc);
        }
        if let Some(row) = one_root.filter(|_| is_wanted(vertex) || vertex == richest) {
            let top = program.option(0.0, Meaning::Auxiliary);
            program.arc(top, None, vertex);
            program.coefficient(row, top, 1.0);
            variables.tops[vertex as usize] = Some(top);
        }
    }

    // Some best tree has no leaf that is not wanted.
    for vertex in network
        .vertices()
        .filter(|&vertex| !is_wanted(vertex) && is_in_reach(vertex) && variables.tops[vertex as usize].is_none())
    {
        let row = program.at_least(0.0);
        program.coefficient(row, variables.hubs[vertex as usize], -1.0);
        variables.add_leaving(&mut program, row, network.links(vertex), 1.0);
    }
    add_degrees(model, network, &variables, &mut program);
    add_budget(model, network, &variables, &mut program);
    program
}

struct Variables {
    hubs: Vec<Variable>,
    /// What is 1 where a vertex is the root.
    tops: Vec<Option<Variable>>,
    /// By the network's arcs. None leads into a root that is fixed.
    arcs: Vec<Option<Variable>>,
}

impl Variables {
    fn add_leaving(&self, program: &mut Program, row: RowId, links: &[Link], value: f64) {
        for arc in links.iter().filter_map(|link| self.arcs[link.arc as usize]) {
            program.coefficient(row, arc, value);
        }
    }
}

/// Every vertex but the root spends one of its edges on the way in.
fn add_degrees(model: &SteinerModel, network: &Network, variables: &Variables, program: &mut Program) {
    let Some(limits) = &model.whole.limits else { return };
    for vertex in network.vertices().filter(|&vertex| (limits.degree(vertex) as usize) < network.links(vertex).len()) {
        let (row, hub, top) = (program.at_least(0.0), variables.hubs[vertex as usize], variables.tops[vertex as usize]);
        let onward = f64::from(limits.degree(vertex)) - f64::from(top != Some(hub));
        if onward != 0.0 {
            program.coefficient(row, hub, onward);
        }
        if let Some(top) = top.filter(|&top| top != hub) {
            program.coefficient(row, top, 1.0);
        }
        variables.add_leaving(program, row, network.links(vertex), -1.0);
    }
}

fn add_budget(model: &SteinerModel, network: &Network, variables: &Variables, program: &mut Program) {
    let Some(most_cost) = model.instance.most_cost() else { return };
    let costs = || network.wires().iter().map(|wire| model.graph().cost(wire.ends[0], wire.ends[1]));
    // An edge that passes the budget by itself need only be seen to.
    let seen = |cost: f64| if cost > most_cost && most_cost > 0.0 { cost.min(2.0 * most_cost) } else { cost };
    let total: f64 = costs().map(seen).sum();
    if total * (1.0 + SCALING_ERROR) <= most_cost {
        return;
    }
    // Scaled so that a usual edge counts as 1, like every other coefficient.
    let unit = total / network.wires().len() as f64;
    let row = program.at_least(-most_cost * (1.0 + SCALING_ERROR) / unit);
    for (arcs, cost) in variables.arcs.chunks(2).zip(costs()).filter(|(_, cost)| *cost > 0.0) {
        for &arc in arcs.iter().flatten() {
            program.coefficient(row, arc, -seen(cost) / unit);
        }
    }
}
