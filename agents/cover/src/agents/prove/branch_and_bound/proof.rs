//! A proof of a whole model, as a tree for each of its independent parts.

use std::sync::Arc;

use ateam::{Context, Outlook};
use ateam_cover_model::toolkit::{LagrangianTree, Limits, Part, SavedTree, Searcher, components};
use ateam_cover_model::{CoverModel, Kind, Selection};
use ateam_search::sparse::{are_below, are_rising_below, pick};
use ateam_search::{SafeSum, work_left};
use serde::{Deserialize, Serialize};

use super::reduced_instance;

/// A reduced instance larger than this is beyond any tree; it waits for the bounds to close.
const MOST_ENTRIES: usize = 2_000_000;

/// What the copies share. Parts have no row in common, so the best of each make the best of all.
pub(super) struct Proof {
    /// The incumbent when the columns were fixed. Nothing is proved about dearer solutions.
    ceiling: f64,
    pub root_columns: usize,
    multipliers: Vec<f64>,
    /// The parts still to come, largest first, each with its Lagrangian bound.
    waiting: Vec<(Part, SafeSum)>,
    pub tree: Option<Arc<LagrangianTree>>,
    /// The best columns of the finished parts.
    settled: Vec<u32>,
    /// The least that all parts but the present one cost together, with the model's constant.
    pub others: SafeSum,
    /// The last incumbent for which a restart was considered.
    pub considered: f64,
    work: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedProof {
    ceiling: Option<f64>,
    root_columns: usize,
    multipliers: Vec<f64>,
    /// Of all the parts still to come.
    rows: Vec<u32>,
    columns: Vec<u32>,
    tree: Option<SavedTree>,
    settled: Vec<u32>,
    work: f64,
}

impl Proof {
    pub fn begin(model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<Self> {
        let ceiling = cx.incumbent();
        let (columns, multipliers) = reduced_instance(model, cx);
        if model.entries(&columns) > MOST_ENTRIES && model.kind() != Kind::Partition {
            return None;
        }
        let open = Part::with_all_rows(model.matrix(), columns);
        cx.spend(10 * open.matrix.size());
        Some(Self::of(model, &open, multipliers, ceiling))
    }

    fn of(model: &CoverModel, open: &Part, multipliers: Vec<f64>, ceiling: f64) -> Self {
        let with_bound = |part: Part| {
            let rows = pick(&open.rows, &part.rows);
            let bound = part.matrix.price(&pick(&multipliers, &rows)).bound;
            (Part { columns: open.lift(&part.columns), rows, ..part }, bound)
        };
        let waiting: Vec<_> = components(&open.matrix, usize::MAX).into_iter().rev().map(with_bound).collect();
        Self {
            ceiling,
            root_columns: open.columns.len(),
            multipliers,
            others: waiting.iter().fold(model.constant(), |sum, (_, bound)| sum + *bound),
            waiting,
            tree: None,
            settled: Vec::new(),
            considered: ceiling,
            work: 0.0,
        }
    }

    pub fn save(&self) -> SavedProof {
        let united = |list: fn(&Part) -> &[u32]| {
            let mut all: Vec<u32> = self.waiting.iter().flat_map(|(part, _)| list(part)).copied().collect();
            all.sort_unstable();
            all
        };
        SavedProof {
            ceiling: Some(self.ceiling).filter(|ceiling| ceiling.is_finite()),
            root_columns: self.root_columns,
            multipliers: self.multipliers.clone(),
            rows: united(|part| &part.rows),
            columns: united(|part| &part.columns),
            tree: self.tree.as_ref().map(|tree| tree.save()),
            settled: self.settled.clone(),
            work: self.work,
        }
    }

    pub fn resume(model: &CoverModel, saved: SavedProof, limits: Limits, incumbent: f64) -> Option<Self> {
        let SavedProof { ceiling, root_columns, multipliers, rows, columns, tree, settled, work } = saved;
        let fits = multipliers.len() == model.row_count()
            && are_rising_below(&rows, model.row_count())
            && are_rising_below(&columns, model.column_count())
            && are_below(&settled, model.column_count());
        let open = fits.then(|| Part::of(model.matrix(), rows, columns))?;
        let tree = match tree {
            Some(tree) => Some(LagrangianTree::resume(model, tree, limits)?),
            None => None,
        };
        let waiting = Self::of(model, &open, multipliers, ceiling.unwrap_or(f64::INFINITY));
        let others = waiting.others + model.matrix().exact_cost(&settled);
        Some(Self { root_columns, tree, settled, others, considered: incumbent, work, ..waiting })
    }

    /// The work of one look at it.
    pub fn size(&self) -> usize {
        self.waiting.len() + self.settled.len()
    }

    /// The tree of the first part that is not finished. With none left, the proof is complete.
    pub fn present_tree(
        &mut self,
        model: &CoverModel,
        cx: &mut Context<CoverModel>,
        limits: Limits,
    ) -> Option<Arc<LagrangianTree>> {
        if let Some(tree) = &self.tree {
            if !tree.is_exhausted() {
                return Some(tree.clone());
            }
            let Some(best) = tree.record.columns() else {
                // One part has nothing within the cutoff, so the whole has nothing either.
                cx.claim_bound(self.ceiling);
                return None;
            };
            self.others += tree.record.cost();
            self.settled.extend(best);
            self.tree = None;
        }
        let Some((part, bound)) = self.waiting.pop() else {
            cx.write(Selection::new(self.settled.clone()));
            // This is a solution's cost, so it is rounded as those are.
            cx.claim_bound(model.total(&self.settled).nearest().min(self.ceiling));
            return None;
        };
        self.others -= bound;
        let multipliers = pick(&self.multipliers, &part.rows);
        Some(
            self.tree.insert(LagrangianTree::new(model.kind(), model.granularity(), part, multipliers, limits)).clone(),
        )
    }

    pub fn report(&mut self, searcher: &mut Searcher, work: usize, cx: &mut Context<CoverModel>) {
        if let Some(columns) = searcher.take_solution().filter(|_| self.waiting.is_empty()) {
            cx.write(Selection::new([&self.settled[..], &columns].concat()));
        }
        cx.claim_bound((self.others + searcher.tree.bound()).lower().min(self.ceiling));
        self.work += work as f64;
        let outlook = self.outlook(cx);
        cx.set_outlook(outlook);
    }

    pub fn outlook(&self, cx: &mut Context<CoverModel>) -> Outlook {
        let progress = self.tree.as_ref().map_or(1.0, |tree| tree.progress());
        cx.forecast(self.work, work_left(self.work, progress))
    }
}
