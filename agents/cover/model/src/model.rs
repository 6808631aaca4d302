//! The instance after presolve: what agents see.

use std::sync::OnceLock;

use ateam::{Granularity, Model};
use ateam_search::SafeSum;
use ateam_search::sparse::positions;

use crate::presolve::Mapping;
use crate::toolkit::{Conflicts, Greedy, LagrangianTree, Limits, Matrix, Part, UserSet, ratio};
use crate::{Kind, Selection};

/// The work that the repair of a partition may take.
const REPAIR_WORK: usize = 50_000_000;

/// A minimisation over rows and columns numbered from 0.
///
/// Every row has a column and every column a row. In covering, costs are positive. In packing,
/// costs are the values negated, and each row has a slack column of cost zero, so that a method
/// for partitioning works on it unchanged.
pub struct CoverModel {
    /// Differs from that of every other model in this process, so that what is cached is never used for another.
    pub(crate) identity: u64,
    pub(crate) kind: Kind,
    pub(crate) matrix: Matrix,
    /// The cost of what presolve fixed.
    pub(crate) constant: SafeSum,
    pub(crate) granularity: Granularity,
    pub(crate) mapping: Mapping,
    pub(crate) conflicts: OnceLock<Option<Conflicts>>,
}

impl CoverModel {
    /// Which of the three problems this is.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Its rows, columns and costs.
    #[inline]
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// The cost of what presolve fixed. Every objective and bound includes it.
    pub fn constant(&self) -> SafeSum {
        self.constant
    }

    /// The step between objective values.
    pub fn granularity(&self) -> Granularity {
        self.granularity
    }

    /// The user's sets that a solution stands for, with those that presolve fixed.
    pub fn user_sets(&self, solution: &Selection) -> Vec<UserSet> {
        self.mapping.expand(solution.columns())
    }

    /// The columns for some of the user's sets. Those that presolve removed have none.
    pub fn columns_for(&self, sets: &[UserSet]) -> Vec<u32> {
        self.mapping.contract(sets)
    }

    /// How many rows there are.
    pub fn row_count(&self) -> usize {
        self.matrix.row_count()
    }

    /// How many columns there are.
    pub fn column_count(&self) -> usize {
        self.matrix.column_count()
    }

    /// A column's cost.
    pub fn cost(&self, column: u32) -> f64 {
        self.matrix.cost(column)
    }

    /// The rows that a column covers.
    pub fn rows_of(&self, column: u32) -> &[u32] {
        self.matrix.column(column)
    }

    /// The columns that cover a row.
    pub fn columns_of(&self, row: u32) -> &[u32] {
        self.matrix.row(row)
    }

    /// Makes a solution that keeps as much as it can of these columns. A cover is completed
    /// greedily and pruned. Only for partitioning can this fail.
    pub fn repair(&self, mut columns: Vec<u32>) -> Option<Selection> {
        columns.sort_unstable();
        columns.dedup();
        if self.kind == Kind::Cover {
            let mut greedy = Greedy::default();
            greedy.start(&self.matrix, &columns);
            greedy.complete(&self.matrix, None, |_, cost, rows| ratio(cost, rows));
            return Some(Selection::new(greedy.pruned(&self.matrix)));
        }
        let covered =
            ateam_search::sparse::keep_disjoint(&mut columns, self.row_count(), |column| self.rows_of(column));
        if self.kind == Kind::Partition && covered.contains(&false) {
            let fits = |&column: &u32| self.rows_of(column).iter().all(|&row| !covered[row as usize]);
            let rest = Part::of(
                &self.matrix,
                positions(&covered, |covered| !covered),
                self.matrix.column_ids().filter(fits).collect(),
            );
            let multipliers = rest.matrix.cheapest_shares();
            let mut searcher =
                LagrangianTree::new(self.kind, self.granularity, rest, multipliers, Limits::DIVE).searcher();
            searcher.run(f64::INFINITY, REPAIR_WORK);
            columns.extend(searcher.take_solution()?);
        }
        Some(Selection::new(columns))
    }

    /// The constant as a plain float, for heuristics.
    pub fn offset(&self) -> f64 {
        self.constant.nearest()
    }

    /// The objective of a solution with these columns.
    pub fn total(&self, columns: &[u32]) -> SafeSum {
        self.constant + self.matrix.exact_cost(columns)
    }

    /// How many entries of the matrix these columns have.
    pub fn entries(&self, columns: &[u32]) -> usize {
        columns.iter().map(|&column| self.rows_of(column).len()).sum()
    }

    /// The conflict graph, if the model has one that fits in memory. The first call builds it.
    pub fn conflicts(&self) -> Option<&Conflicts> {
        self.conflicts.get_or_init(|| Conflicts::of(self)).as_ref()
    }

    /// Whether all columns cost the same.
    pub fn has_equal_costs(&self) -> bool {
        self.matrix.costs().windows(2).all(|pair| pair[0] == pair[1])
    }

    /// Whether rows must be covered exactly, which frees their multipliers' signs.
    pub fn has_equalities(&self) -> bool {
        self.kind != Kind::Cover
    }
}

impl Model for CoverModel {
    type Solution = Selection;

    /// Longo found two to four times the smaller dimension best; the cap keeps large instances small in memory.
    fn capacity(&self) -> usize {
        (2 * self.row_count().min(self.column_count())).min(4_000_000 / (1 + self.row_count())).clamp(8, 200)
    }

    fn floor(&self) -> f64 {
        // The one solution left is the optimum. Rounded as its cost is, this ends the run before any
        // agent can meet a model with no columns.
        if self.row_count() == 0 {
            return self.total(&[]).nearest();
        }
        (self.constant + self.matrix.price(&self.matrix.cheapest_shares()).bound).lower()
    }

    fn ceiling(&self) -> f64 {
        match self.kind {
            Kind::Partition => (self.constant + self.matrix.dearest_total()).upper(),
            _ => f64::INFINITY,
        }
    }

    fn known_solution(&self) -> Option<Selection> {
        (self.row_count() == 0).then(|| Selection::new(Vec::new()))
    }
}
