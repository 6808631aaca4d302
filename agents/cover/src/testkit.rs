//! Checks a family of cuts against every solution of small models. [`ateam::testkit`] checks agents.

use std::sync::Arc;

use ateam::rand::seq::index::sample;
use ateam::rand::{Rng as _, SeedableRng};
use ateam::{Instance, Item, Rng};

use crate::toolkit::CutFamily;
use crate::{CoverInstance, CoverModel, Cut, Kind, Selection};

/// A few seconds of work, even without optimisation.
const MODELS: usize = 100;
/// Every subset of the columns is tried.
const MOST_COLUMNS: usize = 16;

/// Each element is in a few sets, whose costs are equal or close, so that presolve finds few to drop.
fn small_model(kind: Kind, rng: &mut Rng) -> Option<CoverModel> {
    let (elements, sets, most_sets) = match kind {
        Kind::Cover => (rng.random_range(5..=18), rng.random_range(5..=12), 4),
        Kind::Packing => (rng.random_range(5..=7), rng.random_range(5..=9), 3),
        Kind::Partition => (rng.random_range(4..=7), rng.random_range(10..=MOST_COLUMNS), 7),
    };
    let mut members = vec![Vec::new(); sets];
    for element in 0..elements {
        let count = rng.random_range(most_sets / 2..=most_sets).max(2);
        for set in sample(rng, sets, count) {
            members[set].push(element);
        }
    }
    let dearest = rng.random_range(4..=7);
    let sets = members.into_iter().map(|members| (f64::from(rng.random_range(4..=dearest)), members));
    let model = Arc::new(CoverInstance::new(kind, elements as usize, sets).ok()?).presolve().ok()?;
    (1..=MOST_COLUMNS).contains(&model.column_count()).then_some(model)
}

/// Every solution, with its cost.
fn solutions(model: &CoverModel) -> Vec<(Selection, f64)> {
    let columns = |subset: u32| model.matrix().column_ids().filter(move |column| subset >> column & 1 == 1);
    let mask = |row: u32| model.columns_of(row).iter().fold(0_u32, |mask, column| mask | 1 << column);
    let rows: Vec<u32> = model.matrix().row_ids().map(mask).collect();
    let is_solution = |subset: &u32| rows.iter().all(|row| model.kind().allows((row & subset).count_ones()));
    let subsets = (0..1 << model.column_count()).filter(is_solution);
    let checked = |solution: Selection| solution.check(model).ok().map(|cost| (solution, cost));
    subsets.filter_map(|subset| checked(Selection::new(columns(subset).collect()))).collect()
}

/// Makes small models of one kind, asks `recipes` for cuts of each, and checks that no cut rules out a solution.
/// Gives the number of cuts that it checked, or a cut that is wrong. A recipe that `derive` refuses is skipped, so
/// offer bad ones too.
///
/// ```
/// use ateam_cover::toolkit::{CutFamily, Inequality};
/// use ateam_cover::{CoverModel, Kind, testkit};
///
/// /// It says that a row needs so many columns, which is true only of one.
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Needs(u32);
///
/// impl CutFamily for Needs {
///     const NAME: &'static str = "needs";
///     fn derive(&self, model: &CoverModel) -> Result<Inequality, String> {
///         Ok(Inequality::new(model.columns_of(0).to_vec(), self.0))
///     }
/// }
///
/// assert!(testkit::check_cut_family(Kind::Cover, |_, _| vec![Needs(1)]).is_ok());
/// assert!(testkit::check_cut_family(Kind::Cover, |_, _| vec![Needs(2)]).is_err());
/// ```
pub fn check_cut_family<F: CutFamily>(
    kind: Kind,
    mut recipes: impl FnMut(&CoverModel, &mut Rng) -> Vec<F>,
) -> Result<usize, String> {
    let mut checked = 0;
    let rng = &mut Rng::seed_from_u64(1);
    // Presolve settles most instances this small, and leaves no model of them.
    let models: Vec<CoverModel> = std::iter::repeat_with(|| small_model(kind, rng)).flatten().take(MODELS).collect();
    for model in models {
        let solutions = solutions(&model);
        for cut in recipes(&model, rng).iter().map(Cut::of_family) {
            let Ok(inequality) = cut.inequality(&model) else { continue };
            if let Some((solution, _)) =
                solutions.iter().find(|(solution, cost)| inequality.excludes(&model, solution, *cost))
            {
                let rows: Vec<&[u32]> = model.matrix().row_ids().map(|row| model.columns_of(row)).collect();
                return Err(format!(
                    "a cut of `{}` rules out a solution. The cut is {inequality:?}, the solution has the columns {:?}, \
                    and the model's rows have the columns {rows:?}",
                    F::NAME,
                    solution.columns()
                ));
            }
            checked += 1;
        }
    }
    if checked == 0 { Err(format!("no recipe of `{}` gave a cut", F::NAME)) } else { Ok(checked) }
}
