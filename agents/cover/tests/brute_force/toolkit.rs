//! What an outside agent builds on: the cover state, fixing, a family of cuts, and partial covers.

use ateam_cover::Partial;
use ateam_cover::toolkit::{CoverState, CutFamily, Inequality};
use serde::{Deserialize, Serialize};

use super::*;

fn models() -> impl Iterator<Item = CoverModel> {
    let models = (0..300).filter_map(|seed| Arc::new(case(Kind::Cover, seed).instance).presolve().ok());
    models.filter(|model| model.row_count() > 0)
}

fn covers(model: &CoverModel) -> impl Iterator<Item = (Selection, f64)> {
    let columns = |subset: u32| model.matrix().column_ids().filter(|column| subset >> column & 1 == 1).collect();
    let all = (0..1 << model.column_count()).map(move |subset| Selection::new(columns(subset)));
    all.filter_map(|cover| cover.check(model).ok().map(|cost| (cover, cost)))
}

#[test]
fn a_state_passes_its_check_until_it_is_damaged() {
    let mut rng = Rng::seed_from_u64(1);
    assert!(models().count() > 20);
    for model in models() {
        let matrix = model.matrix();
        let mut state = CoverState::new(matrix, &[]);
        for _ in 0..50 {
            let column = rng.random_range(matrix.column_ids());
            if state.contains(column) {
                state.remove(matrix, column)
            } else {
                state.add(matrix, column)
            }
            assert_eq!(state.check(matrix), Ok(()));
        }
        state.cost += matrix.cost(0);
        assert!(state.check(matrix).is_err());
    }
}

#[test]
fn fixing_keeps_every_cover_within_the_cutoff() {
    let mut fixed = 0;
    for model in models() {
        let dual = Dual::new(model.matrix().cheapest_shares());
        let optimum = model_optimum(&model).unwrap();
        let open = dual.open_columns(&model, optimum);
        fixed += model.column_count() - open.len();
        for (cover, _) in covers(&model).filter(|(_, cost)| *cost < optimum + 1e-12) {
            assert!(cover.columns().iter().all(|column| open.contains(column)));
        }
    }
    assert!(fixed > 0);
}

/// No column covers more of some rows than the best does, so a cover needs several.
#[derive(Serialize, Deserialize)]
struct Counting(Vec<u32>);

impl CutFamily for Counting {
    const NAME: &'static str = "counting";

    fn derive(&self, model: &CoverModel) -> Result<Inequality, String> {
        if !self.0.is_sorted_by(|a, b| a < b) || self.0.last().is_none_or(|&row| row as usize >= model.row_count()) {
            return Err("the rows must be the model's, in rising order".to_owned());
        }
        let reach = |column: u32| model.rows_of(column).iter().filter(|row| self.0.contains(row)).count();
        let columns: Vec<u32> = model.matrix().column_ids().filter(|&column| reach(column) > 0).collect();
        let most = columns.iter().map(|&column| reach(column)).max().unwrap_or(1);
        Ok(Inequality::new(columns, self.0.len().div_ceil(most) as u32))
    }
}

#[test]
fn a_family_of_ones_own_is_checked_stored_and_priced() {
    for model in models() {
        assert!(Cut::of_family(&Counting(vec![99])).check(&model).is_err());
        let cut = Cut::of_family(&Counting(model.matrix().row_ids().collect()));
        let cheapest = model.matrix().costs().iter().copied().fold(f64::INFINITY, f64::min);
        let expected = model.offset() + cheapest * cut.inequality(&model).unwrap().demand;
        let dual = Dual::new(vec![0.0; model.row_count()]).with_cuts([(Arc::new(cut), cheapest)]);
        let stored: Dual = serde_json::from_str(&serde_json::to_string(&dual).unwrap()).unwrap();
        let bound = stored.check(&model).unwrap();
        assert!((bound - expected).abs() < 1e-9 && bound <= model_optimum(&model).unwrap());
    }
}

#[test]
fn partial_covers_and_cuts_feed_the_greedy_agent() {
    let registry = registry();
    let toml = "memory.covers.holds = 'primal'
        memory.parts.holds = 'partial'
        memory.cuts = { holds = 'cut', capacity = 5, destroy = 'unused' }
        agent.agree = { kind = 'agree', reads = ['covers'], writes = ['parts'] }
        agent.cut = { kind = 'bellmore-ratliff', reads = ['covers'], writes = ['cuts'] }
        agent.build = { kind = 'greedy', reads = ['parts', 'cuts'], writes = ['covers'] }";
    let team = Team::parse(&registry, "parts", toml).unwrap();
    let mut sources = BTreeMap::new();
    for seed in 0..40 {
        let (outcome, _) = solve(&registry, &team, Kind::Cover, seed, 20);
        sources
            .extend(outcome.agents.into_iter().filter(|agent| agent.name == "build").flat_map(|agent| agent.read_from));
    }
    assert_eq!(sources.into_keys().collect::<Vec<_>>(), ["agree", "cut"]);
    assert!(models().all(|model| Partial::new(vec![99]).check(&model).is_err()));
}
