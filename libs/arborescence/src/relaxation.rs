//! Relax-and-cut (Lucena) on a core of a program.

mod drift;
mod multipliers;

use std::sync::Arc;

use ateam_search::ascent::Volume;
use drift::Drift;
use multipliers::Multipliers;
use rustc_hash::FxHashSet;

use crate::items::Pricing;
use crate::program::{Program, Subproblem, Variable};
use crate::{Cut, Dual};

/// The core has this many variables for each node, those of least regret.
const CORE_PER_NODE: usize = 7;
/// And this many of the best in each row, at each node and of each commodity.
const CORE_PER_LIST: usize = 4;
/// A cut is dropped after this many rounds with a zero multiplier.
const IDLE_ROUNDS: u8 = 6;
/// A core that changed all at once would let the multipliers swing.
const PRICINGS_TO_STAY: u8 = 8;

struct ActiveCut {
    cut: Arc<Cut>,
    /// Its variables in the core: those with coefficient 1, and then those with -1.
    variables: Vec<Variable>,
    positive: usize,
    idle: u8,
}

pub(crate) struct Relaxation {
    pub core: Program,
    origins: Vec<Variable>,
    /// For each variable of the whole program, the pricings for which it has yet to stay in the core.
    stay: Vec<u8>,
    /// The estimate of the LP solution, over the core.
    pub average: Vec<f64>,
    pub multipliers: Multipliers,
    /// The greatest value that the core has given.
    pub reached: f64,
    cuts: Vec<ActiveCut>,
    known: FxHashSet<Arc<Cut>>,
    /// For each variable of the core, its rows and coefficients.
    columns: Vec<Vec<(u32, f32)>>,
    subproblem: Subproblem,
    reduced_costs: Vec<f64>,
    subgradient: Vec<f64>,
    inside: Vec<bool>,
}

impl Relaxation {
    /// It has no core until `renew_core`.
    pub fn new(program: &Program, start: &Dual, drifts: bool) -> Self {
        let values = start.rows.iter().copied().chain(start.cuts.iter().map(|cut| cut.1)).collect();
        let multipliers = match drifts {
            true => Multipliers::Drift(Drift::new(program, values, start.cuts.iter().map(|cut| &*cut.0))),
            false => Multipliers::Volume(Volume::new(values, program.equalities)),
        };
        Self {
            core: Program::default(),
            origins: Vec::new(),
            stay: Vec::new(),
            average: Vec::new(),
            multipliers,
            reached: f64::NEG_INFINITY,
            cuts: start
                .cuts
                .iter()
                .map(|(cut, _)| ActiveCut { cut: cut.clone(), variables: Vec::new(), positive: 0, idle: 0 })
                .collect(),
            known: start.cuts.iter().map(|(cut, _)| cut.clone()).collect(),
            columns: Vec::new(),
            subproblem: Subproblem::default(),
            reduced_costs: Vec::new(),
            subgradient: Vec::new(),
            inside: vec![false; program.entering.len()],
        }
    }

    /// Its core is the whole of a small program, for good.
    pub fn whole(program: &Program, start: &Dual) -> Self {
        let mut relaxation = Self::new(program, start, false);
        relaxation.core = program.clone();
        relaxation.average = vec![0.0; program.costs.len()];
        relaxation.index_cuts();
        relaxation
    }

    pub fn cut_count(&self) -> usize {
        self.cuts.len()
    }

    pub fn dual(&self) -> Dual {
        let (rows, cuts) = self.multipliers.best().split_at(self.multipliers.best().len() - self.cuts.len());
        let cuts = self.cuts.iter().zip(cuts).filter(|(_, multiplier)| **multiplier > 0.0);
        Dual { rows: rows.to_vec(), cuts: cuts.map(|(active, &multiplier)| (active.cut.clone(), multiplier)).collect() }
    }

    /// Chooses the core by a pricing of the whole program. Variables in use stay, and so do all
    /// the others if the core must `grow` because it has misled the multipliers.
    pub fn renew_core(&mut self, program: &Program, pricing: &Pricing, grow: bool) {
        let regret = |variable: Variable| pricing.regrets[variable as usize];
        let mut keep = vec![false; program.costs.len()];
        let keep_best = |keep: &mut [bool], mut variables: Vec<Variable>, count: usize| {
            if variables.len() > count {
                variables.select_nth_unstable_by(count, |&a, &b| regret(a).total_cmp(&regret(b)));
            }
            for &variable in variables.iter().take(count) {
                keep[variable as usize] = true;
            }
        };
        keep_best(&mut keep, (0..program.costs.len() as Variable).collect(), CORE_PER_NODE * program.entering.len());
        for row in &program.rows {
            keep_best(&mut keep, row.entries.iter().map(|entry| entry.0).collect(), CORE_PER_LIST);
        }
        for list in program.entering.iter().chain(&program.demands) {
            keep_best(&mut keep, list.iter().map(|entry| entry.1).collect(), CORE_PER_LIST);
        }
        self.stay.resize(keep.len(), 0);
        for (keep, stay) in keep.iter_mut().zip(&mut self.stay) {
            *stay = if *keep { PRICINGS_TO_STAY } else { stay.saturating_sub(u8::from(!grow)) };
            *keep = *stay > 0;
        }
        let mut shares = vec![0.0; program.costs.len()];
        for (&origin, &share) in self.origins.iter().zip(&self.average) {
            shares[origin as usize] = share;
            keep[origin as usize] |= share > 1e-3;
        }
        // A star that has any variable in the core also needs its hub and its best options.
        for star in &program.stars {
            let end = program.slots[star.slots.clone()].last().map_or(star.hub + 1, |slot| slot.options.end);
            if regret(star.hub) <= 0.0 || keep[star.hub as usize..end as usize].contains(&true) {
                let needed = (star.hub..end)
                    .filter(|&variable| regret(variable) <= regret(star.hub) * (1.0 + 1e-9) + 1e-9)
                    .count();
                keep_best(&mut keep, (star.hub..end).collect(), needed + star.least);
                keep[star.hub as usize] = true;
            }
        }

        (self.core, self.origins) = program.restricted(&keep);
        self.average = self.origins.iter().map(|&origin| shares[origin as usize]).collect();
        self.index_cuts();
    }

    /// Finds each cut's variables in a new core.
    fn index_cuts(&mut self) {
        for active in &mut self.cuts {
            *active =
                ActiveCut { idle: active.idle, ..ActiveCut::new(active.cut.clone(), &self.core, &mut self.inside) };
        }
        self.index();
        self.reached = f64::NEG_INFINITY;
        self.multipliers.volume().map(Volume::revalue);
    }

    /// Takes a cut, if it is new and the averaged solution violates it. Call `tidy` before iterating.
    pub fn offer(&mut self, cut: Arc<Cut>, tolerance: f64) -> bool {
        if self.known.contains(&cut) {
            return false;
        }
        let active = ActiveCut::new(cut.clone(), &self.core, &mut self.inside);
        let total =
            |variables: &[Variable]| variables.iter().map(|&variable| self.average[variable as usize]).sum::<f64>();
        let violation = total(&active.variables[active.positive..]) - total(&active.variables[..active.positive]);
        if violation > tolerance {
            self.multipliers.push(&cut, violation);
            self.known.insert(cut);
            self.cuts.push(active);
        }
        violation > tolerance
    }

    /// Drops idle cuts, and indexes the others. Returns the work done.
    pub fn tidy(&mut self) -> usize {
        let mut keep = vec![true; self.core.rows.len()];
        for (active, &multiplier) in self.cuts.iter_mut().zip(&self.multipliers.best()[self.core.rows.len()..]) {
            active.idle = if multiplier > 0.0 { 0 } else { active.idle + 1 };
            keep.push(active.idle <= IDLE_ROUNDS);
        }
        self.multipliers.retain(&keep);
        self.cuts.retain(|active| active.idle <= IDLE_ROUNDS || !self.known.remove(&active.cut));
        self.index()
    }

    fn index(&mut self) -> usize {
        for column in &mut self.columns {
            column.clear();
        }
        self.columns.resize(self.core.costs.len(), Vec::new());
        for (number, row) in (0..).zip(&self.core.rows) {
            for &(variable, value) in &row.entries {
                self.columns[variable as usize].push((number, value as f32));
            }
        }
        for (number, active) in (self.core.rows.len() as u32..).zip(&self.cuts) {
            for (place, &variable) in active.variables.iter().enumerate() {
                self.columns[variable as usize].push((number, if place < active.positive { 1.0 } else { -1.0 }));
            }
        }
        5 * self.columns.iter().map(Vec::len).sum::<usize>()
    }

    /// One step of the ascent. Returns the work done.
    pub fn iterate(&mut self, gap: f64) -> usize {
        let (rows, cuts) = self.multipliers.trial().split_at(self.core.rows.len());
        let reduced_costs = &mut self.reduced_costs;
        let mut value = 0.0;
        let mut work = 100 + 8 * self.core.costs.len() + 4 * self.cuts.len();
        reduced_costs.clone_from(&self.core.costs);
        for (row, multiplier) in self.core.rows.iter().zip(rows) {
            value += multiplier * row.demand;
            for &(variable, coefficient) in &row.entries {
                reduced_costs[variable as usize] -= multiplier * coefficient;
            }
        }
        for (active, &multiplier) in self.cuts.iter().zip(cuts).filter(|(_, multiplier)| **multiplier > 0.0) {
            let (positive, negative) = active.variables.split_at(active.positive);
            for &variable in positive {
                reduced_costs[variable as usize] -= multiplier;
            }
            for &variable in negative {
                reduced_costs[variable as usize] += multiplier;
            }
            work += 10 + active.variables.len();
        }
        value += self.subproblem.solve(&self.core, reduced_costs);
        self.reached = self.reached.max(value);
        work += self.subproblem.extra_work;

        self.subgradient.clear();
        self.subgradient.extend(self.core.rows.iter().map(|row| row.demand).chain(self.cuts.iter().map(|_| 0.0)));
        for &(row, coefficient) in self.subproblem.chosen.iter().flat_map(|&variable| &self.columns[variable as usize])
        {
            self.subgradient[row as usize] -= f64::from(coefficient);
        }
        let blend = self.multipliers.advance(value, &self.subgradient, gap);
        // Flushed to zero, as denormal numbers are slow.
        for share in &mut self.average {
            *share = if *share > 1e-9 { *share * (1.0 - blend) } else { 0.0 };
        }
        for &variable in &self.subproblem.chosen {
            self.average[variable as usize] += blend;
        }
        work
    }
}

impl ActiveCut {
    fn new(cut: Arc<Cut>, core: &Program, inside: &mut [bool]) -> Self {
        let mut variables = Vec::new();
        let mut positive = 0;
        core.visit_cut(&cut, inside, |variable, sign| {
            variables.push(variable);
            positive += usize::from(sign > 0.0);
        });
        Self { cut, variables, positive, idle: 0 }
    }
}
