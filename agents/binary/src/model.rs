//! The program after presolve: what agents see.

use std::collections::BTreeSet;

use ateam::{Granularity, Model};
use ateam_search::SafeSum;
use rand::SeedableRng;

use crate::Assignment;
use crate::coverage::{Coverage, Tally};
use crate::kernels::weighting::Weighting;
use crate::presolve::Alias;
use crate::system::{Part, System};

/// The work that the repair of an earlier answer may take: some tens of milliseconds.
const REPAIR_WORK: usize = 30_000_000;

/// A minimisation over 0-1 variables numbered from 0, with rows that each equal or reach a demand.
pub struct BinaryModel {
    /// Its way back leads to the program's numbering.
    pub(crate) part: Part,
    /// The variables that follow others, to be set last first.
    pub(crate) aliases: Vec<Alias>,
    pub(crate) granularity: Granularity,
    /// The same model as sets and elements, if it has that form.
    pub(crate) coverage: Option<Coverage>,
}

impl BinaryModel {
    pub(crate) fn new(part: Part, granularity: Granularity) -> Self {
        Self { coverage: Coverage::recognise(&part.system), part, aliases: Vec::new(), granularity }
    }

    /// Its rows and columns, for the [`toolkit`](crate::toolkit).
    pub fn system(&self) -> &System {
        &self.part.system
    }

    /// The same model as sets and elements, if it has that form.
    pub fn coverage(&self) -> Option<&Coverage> {
        self.coverage.as_ref()
    }

    /// A variable's rows, with its coefficients.
    pub fn column(&self, variable: u32) -> impl Iterator<Item = (u32, f64)> {
        self.system().columns.line(variable).iter()
    }

    /// The step between objective values.
    pub fn granularity(&self) -> Granularity {
        self.granularity
    }

    /// Each variable's cost.
    pub fn costs(&self) -> &[f64] {
        &self.system().costs
    }

    /// Each row's demand.
    pub fn demands(&self) -> &[f64] {
        &self.system().demands
    }

    /// How many of the first rows must equal their demands. The others must reach theirs.
    pub fn equalities(&self) -> usize {
        self.system().equalities
    }

    /// A row's variables, with their coefficients.
    pub fn row(&self, row: u32) -> impl Iterator<Item = (u32, f64)> {
        self.system().rows.line(row).iter()
    }

    /// The program's variables at 1 in a solution, in rising order.
    pub fn expand(&self, solution: &Assignment) -> Vec<u32> {
        let mut ones: BTreeSet<u32> = self.part.lift(solution.ones()).into_iter().collect();
        for alias in self.aliases.iter().rev() {
            if ones.contains(&alias.literal.variable()) == alias.literal.value() {
                ones.insert(alias.variable);
            }
        }
        ones.into_iter().collect()
    }

    /// A solution as near as a short search gets to one with these of the program's variables at 1.
    pub fn adopt(&self, ones: &[u32]) -> Option<Assignment> {
        self.repair(Assignment::new(self.part.lower(ones)).ones())
    }

    /// The same, for the model's own variables.
    pub fn repair(&self, ones: &[u32]) -> Option<Assignment> {
        let by_sets = self.coverage.as_ref().and_then(|coverage| {
            let mut tally = Tally::new(coverage, &coverage.sets_among(ones));
            let kept = self.solution(tally.ones(coverage));
            kept.or_else(|| {
                tally.complete_greedily(coverage);
                self.solution(tally.ones(coverage))
            })
        });
        by_sets.or_else(|| self.solution(ones.to_vec())).or_else(|| {
            let mut search = Weighting::new(self.system(), ones, self.granularity);
            let mut rng = ateam::Rng::seed_from_u64(1);
            while search.best.is_none() && search.work < REPAIR_WORK {
                search.step(self.system(), &mut rng);
            }
            self.solution(search.best?.1)
        })
    }

    /// These variables at 1, if that meets every row.
    pub fn solution(&self, ones: Vec<u32>) -> Option<Assignment> {
        Some(Assignment::new(ones)).filter(|solution| self.system().broken_row(solution.ones()).is_none())
    }

    /// What these variables at 1 cost, with the constant.
    pub fn total(&self, ones: &[u32]) -> SafeSum {
        self.part.cost + self.system().cost_of(ones)
    }

    /// What a value of the model's own variables must not exceed for the total to be within `cutoff`.
    pub fn room(&self, cutoff: f64) -> SafeSum {
        SafeSum::from(cutoff) - self.part.cost
    }
}

impl Model for BinaryModel {
    type Solution = Assignment;

    fn capacity(&self) -> usize {
        20
    }

    fn floor(&self) -> f64 {
        // With no variable left, this is the optimum. Rounded as its cost is, it ends the run at once.
        if self.costs().is_empty() {
            return self.total(&[]).nearest();
        }
        self.costs().iter().fold(self.part.cost, |sum, cost| sum + cost.min(0.0)).lower()
    }

    fn ceiling(&self) -> f64 {
        (self.part.cost + self.system().ceiling()).upper()
    }

    fn known_solution(&self) -> Option<Assignment> {
        self.solution(Vec::new()).filter(|_| self.costs().is_empty())
    }
}
