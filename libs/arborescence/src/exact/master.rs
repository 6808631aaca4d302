//! The LP of a program, with the cuts and slot rows that it needs just now.

use std::sync::Arc;

use ateam_highs::{Lp, Row};
use rustc_hash::FxHashSet;

use crate::program::{Slot, Star};
use crate::separation::Separator;
use crate::{Cut, Meaning, Program, Variable};

/// A row that can come and go is dropped after this many solves with a zero dual.
const IDLE_SOLVES: u32 = 8;

/// Several cuts for each commodity save solves, and more than this only make them slower.
const NESTED_CUTS: usize = 5;

enum Origin {
    Lasting,
    Slot,
    Cut(Cut),
}

pub(super) struct Master {
    pub program: Arc<Program>,
    pub lp: Lp,
    /// For each row of the LP, what it is and for how long it has been idle.
    rows: Vec<(Origin, u32)>,
    known: FxHashSet<Cut>,
    /// The variable of each node, where elimination has left it.
    hubs: Vec<Option<Variable>>,
}

fn ones(variables: impl Iterator<Item = Variable>) -> Vec<(Variable, f64)> {
    variables.map(|variable| (variable, 1.0)).collect()
}

fn slot_row(star: &Star, slot: &Slot) -> Row {
    Row { entries: [ones(slot.options.clone()), vec![(star.hub, -1.0)]].concat(), lower: f64::NEG_INFINITY, upper: 0.0 }
}

/// A cut less the identities that tie each of its nodes' arcs to its hub. What remains are the
/// arcs inside the set, which for a small set are far fewer than those that enter it.
fn inner_form(
    program: &Program,
    hubs: &[Option<Variable>],
    cut: &Cut,
    entries: &[(Variable, f64)],
) -> Vec<(Variable, f64)> {
    let arcs = cut.nodes.iter().flat_map(|&node| &program.entering[node as usize]).map(|&(_, arc)| (arc, -1.0));
    let mut terms: Vec<_> = arcs
        .chain(cut.nodes.iter().filter_map(|&node| Some((hubs[node as usize]?, 1.0))))
        .chain(entries.iter().copied())
        .collect();
    terms.sort_unstable_by_key(|term| term.0);
    terms
        .chunk_by(|a, b| a.0 == b.0)
        .map(|run| (run[0].0, run.iter().map(|term| term.1).sum()))
        .filter(|term| term.1 != 0.0)
        .collect()
}

impl Master {
    pub fn new(program: Arc<Program>) -> Self {
        let mut rows = Vec::new();
        for (number, row) in program.rows.iter().enumerate() {
            rows.push(Row {
                entries: row.entries.clone(),
                lower: row.demand,
                upper: if number < program.equalities { row.demand } else { f64::INFINITY },
            });
        }
        for group in &program.groups {
            let hubs = ones(program.stars[group.stars.clone()].iter().map(|star| star.hub));
            rows.push(Row { lower: group.least as f64, upper: (group.most as f64).min(1e15), entries: hubs });
        }
        for star in program.stars.iter().filter(|star| star.least > 0) {
            let counting = || program.slots[star.slots.clone()].iter().filter(|slot| slot.counts);
            let entries =
                [ones(counting().flat_map(|slot| slot.options.clone())), vec![(star.hub, -(star.least as f64))]]
                    .concat();
            rows.push(Row {
                entries,
                lower: 0.0,
                upper: if counting().count() == star.least { 0.0 } else { f64::INFINITY },
            });
        }
        let mut hubs = vec![None; program.entering.len()];
        for star in &program.stars {
            if let Meaning::Vertex(node) = program.meanings[star.hub as usize] {
                hubs[node as usize] = Some(star.hub);
            }
        }
        let mut master =
            Self { lp: Lp::new(program.costs.clone()), hubs, program, rows: Vec::new(), known: FxHashSet::default() };
        master.add(rows.into_iter().map(|row| (row, Origin::Lasting)).collect());
        master
    }

    pub fn cuts(&self) -> Vec<Cut> {
        let cut = |(origin, _): &(Origin, u32)| if let Origin::Cut(cut) = origin { Some(cut.clone()) } else { None };
        self.rows.iter().filter_map(cut).collect()
    }

    pub fn add_lasting_row(&mut self, row: Row) {
        self.add(vec![(row, Origin::Lasting)]);
    }

    fn add(&mut self, rows: Vec<(Row, Origin)>) {
        let (rows, origins): (Vec<Row>, Vec<Origin>) = rows.into_iter().unzip();
        self.lp.add_rows(rows);
        self.rows.extend(origins.into_iter().map(|origin| (origin, 0)));
    }

    pub fn add_cuts(&mut self, cuts: impl Iterator<Item = Cut>) {
        let mut inside = vec![false; self.program.entering.len()];
        let row = |cut: Cut| {
            let mut entries = Vec::new();
            self.program.visit_cut(&cut, &mut inside, |variable, sign| entries.push((variable, sign)));
            let inner = inner_form(&self.program, &self.hubs, &cut, &entries);
            let entries = if inner.len() < entries.len() { inner } else { entries };
            (Row { entries, lower: 0.0, upper: f64::INFINITY }, Origin::Cut(cut))
        };
        let rows = cuts.filter(|cut| self.known.insert(cut.clone())).map(row).collect();
        self.add(rows);
    }

    /// Adds what the LP's solution violates by more than `tolerance`. Returns how many rows that
    /// was, the cuts among them, and the work done.
    pub fn separate(&mut self, tolerance: f64) -> (usize, Vec<Cut>, usize) {
        let program = &self.program;
        let values = self.lp.values();
        let before = self.rows.len();
        let overfull = |star: &Star, slot: &Slot| {
            slot.options.clone().map(|option| values[option as usize]).sum::<f64>()
                > values[star.hub as usize] + tolerance
        };
        let slots = program
            .stars
            .iter()
            .flat_map(|star| program.slots[star.slots.clone()].iter().map(move |slot| (star, slot)));
        let slot_rows = slots
            .filter(|(star, slot)| overfull(star, slot))
            .map(|(star, slot)| (slot_row(star, slot), Origin::Slot))
            .collect();

        let mut separator = Separator::new(program, values, tolerance);
        let cuts: Vec<Cut> = (0..program.demands.len())
            .flat_map(|commodity| separator.separate(program, values, commodity, NESTED_CUTS))
            .collect();
        self.add(slot_rows);
        self.add_cuts(cuts.iter().cloned());
        (self.rows.len() - before, cuts, separator.work)
    }

    /// After an optimal solve: ages the rows, and drops the idle ones once there are enough of them.
    pub fn drop_idle_rows(&mut self) {
        let is_slack = |row: &Row| {
            let activity: f64 =
                row.entries.iter().map(|&(variable, value)| value * self.lp.values()[variable as usize]).sum();
            activity > row.lower + 1e-6 && activity < row.upper - 1e-6
        };
        let mut keep = Vec::new();
        for (((origin, idle), &dual), row) in self.rows.iter_mut().zip(self.lp.duals()).zip(self.lp.rows()) {
            *idle = if dual == 0.0 { *idle + 1 } else { 0 };
            // Tight rows get longer, or a degenerate LP would go round in circles.
            keep.push(
                matches!(origin, Origin::Lasting) || *idle < IDLE_SOLVES || *idle < 5 * IDLE_SOLVES && !is_slack(row),
            );
        }
        if 10 * keep.iter().filter(|&&keep| !keep).count() < keep.len() {
            return;
        }
        self.lp.retain_rows(&keep);
        let mut flags = keep.into_iter();
        self.rows.retain(|(origin, _)| {
            let keep = flags.next() == Some(true);
            if let (Origin::Cut(cut), false) = (origin, keep) {
                self.known.remove(cut);
            }
            keep
        });
    }
}
