//! What the memories of a tree problem hold, besides trees.

use std::sync::Arc;

use ateam::Item;
use ateam_graph::Edge;
use ateam_search::SafeSum;
use serde::{Deserialize, Serialize};

use crate::TreeModel;
use crate::program::{Meaning, Program, Subproblem};

/// The arcs that enter a set of nodes must carry a commodity's demand inside it. Any set and any
/// commodity give a valid cut.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Cut {
    /// In rising order.
    pub(crate) nodes: Vec<u32>,
    pub(crate) commodity: u32,
}

impl Cut {
    fn check_range(&self, program: &Program) -> Result<(), String> {
        let in_range = self.nodes.last().is_some_and(|&last| (last as usize) < program.entering.len())
            && (self.commodity as usize) < program.demands.len();
        match in_range && self.nodes.is_sorted_by(|a, b| a < b) {
            true => Ok(()),
            false => Err("a cut's nodes or commodity are repeated or out of range".to_owned()),
        }
    }
}

impl<M: TreeModel> Item<M> for Cut {
    const KIND: &'static str = "cut";

    /// All cuts rank alike, so the newest come first.
    fn check(&self, model: &M) -> Result<f64, String> {
        self.check_range(model.program()).map(|()| 0.0)
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(self)
    }
}

/// Lagrange multipliers for a program's side rows and for some cuts, which it keeps alive.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Dual {
    pub(crate) rows: Vec<f64>,
    pub(crate) cuts: Vec<(Arc<Cut>, f64)>,
}

/// What a dual says about a whole program.
#[non_exhaustive]
pub struct Pricing {
    /// No tree costs less.
    pub bound: f64,
    /// How much the bound would rise if each variable had to be 1.
    pub regrets: Vec<f64>,
    /// The most by which rounding can have lifted a regret.
    regret_error: f64,
    /// The work that the pricing took, for `Context::spend`.
    pub work: usize,
}

impl Pricing {
    /// Reduced-cost elimination: the variables that a tree of cost `cutoff` or less can have.
    pub fn open_variables(&self, program: &Program, cutoff: f64) -> Vec<bool> {
        let sure = |&regret: &f64| {
            if regret.is_finite() { (SafeSum::from(regret) - self.regret_error).lower().max(0.0) } else { regret }
        };
        let mut regrets: Vec<f64> = self.regrets.iter().map(sure).collect();
        program.add_paths(&mut regrets);
        let slack = (SafeSum::from(cutoff) - self.bound).upper();
        regrets.into_iter().map(|regret| regret <= slack && regret.is_finite()).collect()
    }
}

impl Dual {
    pub(crate) fn scale(&mut self, factor: f64) {
        let of_cuts = self.cuts.iter_mut().map(|(_, multiplier)| multiplier);
        for multiplier in self.rows.iter_mut().chain(of_cuts) {
            *multiplier *= factor;
        }
    }

    pub(crate) fn first_guess(program: &Program) -> Self {
        Self { rows: program.rows.iter().map(|row| row.first_multiplier).collect(), cuts: Vec::new() }
    }

    /// What a dual from a memory proves about its program.
    pub fn price(&self, program: &Program) -> Pricing {
        let mut subproblem = Subproblem::default();
        let (bound, reduced_costs, work) = self.relax(program, &mut subproblem);
        // A regret trades chosen variables for others. Those others are shaded; the chosen may cancel.
        let chosen = subproblem.chosen.iter().map(|&variable| reduced_costs[variable as usize].abs());
        let regret_error = SafeSum::rounded(0.0, program.longest_sum(), chosen.sum()).upper();
        Pricing { bound, regrets: subproblem.regrets(program, &reduced_costs), regret_error, work }
    }

    /// Solves the subproblem. Returns the bound, the reduced costs and the work of a whole pricing.
    fn relax(&self, program: &Program, subproblem: &mut Subproblem) -> (f64, Vec<f64>, usize) {
        let mut reduced_costs: Vec<SafeSum> = program.costs.iter().map(|&cost| cost.into()).collect();
        let mut inside = vec![false; program.entering.len()];
        let mut income = SafeSum::ZERO;
        let mut work = 12 * program.costs.len();
        for (row, &multiplier) in program.rows.iter().zip(&self.rows) {
            income += SafeSum::product(multiplier, row.demand);
            for &(variable, coefficient) in &row.entries {
                reduced_costs[variable as usize] -= SafeSum::product(multiplier, coefficient);
            }
        }
        for (cut, multiplier) in &self.cuts {
            work += 2 * cut.nodes.iter().map(|&node| program.entering[node as usize].len()).sum::<usize>();
            program.visit_cut(cut, &mut inside, |variable, sign| reduced_costs[variable as usize] -= multiplier * sign);
        }
        let terms = program.longest_sum();
        let shaded: Vec<f64> = reduced_costs.into_iter().map(|cost| cost.shaded(terms)).collect();
        ((income + subproblem.solve(program, &shaded)).lower(), shaded, work)
    }
}

impl<M: TreeModel> Item<M> for Dual {
    const KIND: &'static str = "dual";
    const PROVES_BOUND: bool = true;

    fn check(&self, model: &M) -> Result<f64, String> {
        let program = model.program();
        if self.rows.len() != program.rows.len() {
            return Err(format!("it has {} multipliers for {} rows", self.rows.len(), program.rows.len()));
        }
        let mut signed = self.rows[program.equalities..].iter().chain(self.cuts.iter().map(|cut| &cut.1));
        if !self.rows.iter().all(|multiplier| multiplier.abs() < 1e100)
            || !signed.all(|multiplier| (0.0..1e100).contains(multiplier))
        {
            return Err("a multiplier is negative or not a usable number".to_owned());
        }
        self.cuts.iter().try_for_each(|(cut, _)| cut.check_range(program))?;
        // Memories take finite values; this one is still above any ceiling.
        Ok(self.relax(program, &mut Subproblem::default()).0.min(1e300))
    }

    fn fingerprint(&self) -> u64 {
        self.rows
            .iter()
            .chain(self.cuts.iter().map(|cut| &cut.1))
            .fold(0, |hash, multiplier| ateam::fingerprint((hash, multiplier.to_bits())))
    }
}

/// A solution of the LP relaxation, or an estimate of one, for heuristics to round.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fractional {
    /// Vertices, and how far each is chosen, or is a central.
    pub vertices: Vec<(u32, f64)>,
    /// Edges, and how far each is used.
    pub edges: Vec<(Edge, f64)>,
}

impl Fractional {
    pub(crate) fn of(program: &Program, values: &[f64]) -> Self {
        let mut point = Self::default();
        for (meaning, &value) in program.meanings.iter().zip(values).filter(|(_, value)| **value > 0.01) {
            match *meaning {
                Meaning::Vertex(vertex) => point.vertices.push((vertex, value)),
                Meaning::Edge([from, to]) => point.edges.push(([from.min(to), from.max(to)], value)),
                _ => {}
            }
        }
        point.edges.sort_by_key(|edge| edge.0);
        point.edges = point
            .edges
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|edge| edge.1).sum()))
            .collect();
        point
    }
}

impl<M: TreeModel> Item<M> for Fractional {
    const KIND: &'static str = "fractional";

    /// All points rank alike, so the newest come first.
    fn check(&self, model: &M) -> Result<f64, String> {
        let sound =
            |vertex: u32, value: f64| (vertex as usize) < model.program().entering.len() && value > 0.0 && value < 10.0;
        let edges_are_sound = self.edges.iter().all(|&([from, to], value)| from != to && sound(from.max(to), value));
        match edges_are_sound && self.vertices.iter().all(|&(vertex, value)| sound(vertex, value)) {
            true => Ok(0.0),
            false => Err("a vertex or a value is out of range".to_owned()),
        }
    }

    fn fingerprint(&self) -> u64 {
        self.edges
            .iter()
            .fold(self.vertices.len() as u64, |hash, (edge, value)| ateam::fingerprint((hash, edge, value.to_bits())))
    }
}
