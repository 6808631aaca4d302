//! Splits a program in ways that the Lagrangian subproblem can keep: a star is opened or shut, or
//! variables are removed.

use ateam_search::SafeSum;
use ateam_search::sparse::pick;

use crate::program::Row;
use crate::{Program, Variable};

/// A hub decides many edges at once, so it is preferred to a list that is this much more in doubt.
const HUB_PREFERENCE: f64 = 10.0;

pub(super) struct Restriction {
    /// The variables that elimination leaves.
    keep: Vec<bool>,
    /// Hubs that must be 1, and variables that must be 0.
    pub decisions: Vec<(Variable, bool)>,
}

impl Restriction {
    pub fn new(keep: &[bool], decisions: impl IntoIterator<Item = (Variable, bool)>) -> Self {
        Self { keep: keep.to_vec(), decisions: decisions.into_iter().collect() }
    }

    /// The smaller program, less the variables that its equalities then rule out. Also returns where
    /// each variable came from.
    pub fn applied_to(&self, parent: &Program) -> (Program, Vec<Variable>) {
        let (mut keep, mut opened) = (self.keep.clone(), Vec::new());
        for &(variable, is_open) in &self.decisions {
            keep[variable as usize] = is_open;
            if is_open {
                opened.push(variable);
            }
        }
        let (mut program, mut origins) = parent.restricted_opening(&keep, &opened);
        loop {
            let is_open = open_hubs(&program);
            let mut keep = vec![true; is_open.len()];
            for row in &program.rows[..program.equalities] {
                // Once the open hubs meet the demand, and nothing can offset an excess, all else is 0.
                let met: f64 = row.entries.iter().filter(|entry| is_open[entry.0 as usize]).map(|entry| entry.1).sum();
                let free = || row.entries.iter().filter(|entry| !is_open[entry.0 as usize]);
                let is_one_sided = free().all(|entry| entry.1 > 0.0) || free().all(|entry| entry.1 < 0.0);
                if met == row.demand && is_one_sided {
                    for &(variable, _) in free() {
                        keep[variable as usize] = false;
                    }
                }
            }
            if !keep.contains(&false) {
                return (program, origins);
            }
            let (smaller, kept) = program.restricted(&keep);
            (program, origins) = (smaller, pick(&origins, &kept));
        }
    }
}

/// Flags the hubs of the groups that need all their stars.
fn open_hubs(program: &Program) -> Vec<bool> {
    let mut is_open = vec![false; program.costs.len()];
    for group in program.groups.iter().filter(|group| group.least >= group.stars.len()) {
        for star in &program.stars[group.stars.clone()] {
            is_open[star.hub as usize] = true;
        }
    }
    is_open
}

/// The hubs within `keep` that may be either 0 or 1.
pub(super) fn undecided_hubs(program: &Program, keep: &[bool]) -> impl Iterator<Item = Variable> {
    let is_open = open_hubs(program);
    program.stars.iter().map(|star| star.hub).filter(move |&hub| keep[hub as usize] && !is_open[hub as usize])
}

/// Whether some row falls short even with all that could help it. Multipliers would have to grow
/// without end to show that, where it falls short by a unit in millions.
pub(super) fn has_unmet_row(program: &Program) -> bool {
    let most = |row: &Row| row.entries.iter().map(|entry| entry.1.max(0.0)).sum::<SafeSum>().upper();
    program.rows.iter().any(|row| most(row) < row.demand)
}

/// Whether every variable must be 1: each is an open hub, or the only one left to meet an equality
/// or to fill a slot that an open star needs.
pub(super) fn is_settled(program: &Program) -> bool {
    let is_open = open_hubs(program);
    let mut is_one = is_open.clone();
    for row in &program.rows[..program.equalities] {
        let met: f64 = row.entries.iter().filter(|entry| is_open[entry.0 as usize]).map(|entry| entry.1).sum();
        let mut free = row.entries.iter().filter(|entry| !is_open[entry.0 as usize]);
        if let (Some(&(variable, _)), None) = (free.next(), free.next()) {
            is_one[variable as usize] |= met != row.demand;
        }
    }
    for star in program.stars.iter().filter(|star| is_open[star.hub as usize]) {
        let counting = || program.slots[star.slots.clone()].iter().filter(|slot| slot.counts);
        if counting().count() == star.least {
            for slot in counting().filter(|slot| slot.options.len() == 1) {
                is_one[slot.options.start as usize] = true;
            }
        }
    }
    !is_one.contains(&false)
}

/// Lists of variables of which at most one is 1: the arcs into a node, and rows that sum to 1.
fn exclusive_lists(program: &Program) -> impl Iterator<Item = Vec<Variable>> {
    let picks_one = |row: &&Row| row.demand == 1.0 && row.entries.iter().all(|entry| entry.1 == 1.0);
    let rows = program.rows[..program.equalities].iter().filter(picks_one);
    let arcs = program.entering.iter().map(|arcs| arcs.iter().map(|arc| arc.1).collect());
    arcs.chain(rows.map(|row| row.entries.iter().map(|entry| entry.0).collect()))
}

/// Children that together hold every solution within `keep`; none if nothing is left to decide.
pub(super) fn split(program: &Program, average: &[f64], keep: &[bool]) -> Vec<Restriction> {
    let share = |variable: Variable| average[variable as usize];
    let doubt = |variable: Variable| share(variable) * (1.0 - share(variable));
    let without = |dropped: &[Variable]| Restriction::new(keep, dropped.iter().map(|&variable| (variable, false)));

    let hub = undecided_hubs(program, keep).max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)));
    let lists = exclusive_lists(program).filter_map(|mut list| {
        list.retain(|&variable| keep[variable as usize]);
        list.sort_by(|&a, &b| share(b).total_cmp(&share(a)));
        (list.len() > 1).then_some(list)
    });
    let list = lists.max_by(|a, b| doubt(a[0]).total_cmp(&doubt(b[0])));

    match (hub, list) {
        (Some(hub), list) if list.as_ref().is_none_or(|list| HUB_PREFERENCE * doubt(hub) >= doubt(list[0])) => {
            [false, true].map(|is_open| Restriction::new(keep, [(hub, is_open)])).into()
        }
        // A solution has at most one of the list, so it lacks the first, or else all the others.
        (_, Some(list)) => vec![without(&list[..1]), without(&list[1..])],
        _ if keep.contains(&false) => vec![without(&[])],
        _ => Vec::new(),
    }
}
