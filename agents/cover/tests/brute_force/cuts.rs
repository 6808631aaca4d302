//! Clique and zero-half cuts.

use super::graphs::graph_case;
use super::*;

#[test]
fn no_dual_with_random_cuts_passes_the_optimum() {
    let mut cliques = 0;
    for (seed, kind) in (0..1800).zip([Kind::Cover, Kind::Partition, Kind::Packing].into_iter().cycle()) {
        let case = if kind == Kind::Partition { wide_case(kind, seed) } else { graph_case(kind, seed, 0.1) };
        let (Ok(model), Some(optimum)) = (Arc::new(case.instance).presolve(), case.optimum) else { continue };
        let (rows, columns) = (model.row_count() as u32, model.column_count() as u32);
        let mut rng = Rng::seed_from_u64(seed);
        for _ in 0..if rows > 0 { 40 } else { 0 } {
            let mut some = |limit| (0..3).map(|_| rng.random_range(0..limit)).collect();
            let cuts = [Cut::zero_half(some(rows)), Cut::clique(some(columns))];
            let valid: Vec<Cut> = cuts.into_iter().filter(|cut| cut.check(&model).is_ok()).collect();
            cliques += valid.len() - 1;
            // A false cut with a large multiplier would lift the bound without end.
            let scale = model.cost(0).abs() * [1.0, 1e6][rng.random_range(0..2)];
            let dual =
                Dual::new(vec![0.0; rows as usize]).with_cuts(valid.into_iter().map(|cut| (Arc::new(cut), scale)));
            assert!(dual.check(&model).unwrap() <= case.sign * optimum + 1e-9 * optimum.abs(), "seed {seed}");
        }
    }
    assert!(cliques > 500, "{cliques}");
}

#[test]
fn a_cut_that_its_recipe_does_not_prove_is_refused() {
    let ring = (0..9).map(|set| (1.0, vec![set, (set + 1) % 9, (set + 3) % 9]));
    let model = Arc::new(CoverInstance::new(Kind::Cover, 9, ring).unwrap()).presolve().unwrap();
    assert_eq!(model.column_count(), 9);
    for cut in [Cut::clique(vec![0, 1]), Cut::clique(vec![9]), Cut::clique(vec![]), Cut::zero_half(vec![0, 1, 9])] {
        assert!(cut.check(&model).is_err(), "{cut:?}");
    }
}

#[test]
fn cutting_planes_pass_the_lagrangian_bound_but_not_the_optimum() {
    let registry = registry();
    for (problem, kind) in [("cover", Kind::Cover), ("partition", Kind::Partition), ("packing", Kind::Packing)] {
        let team = |agent: &str| {
            let wiring = format!("agent.a = {{ kind = '{agent}', reads = ['d'], writes = ['d'] }}");
            // A team needs an agent that could find a solution, and these leave at once.
            let idle = match kind {
                Kind::Cover => "kind = 'greedy', params.covers = 1",
                _ => "kind = 'ryan-foster', params.rows = 1",
            };
            let rest =
                format!("memory.m.holds = 'primal'\nmemory.d.holds = 'dual'\nagent.g = {{ {idle}, writes = ['m'] }}");
            Team::parse(&registry, agent, &format!("problem = '{problem}'\n{rest}\n{wiring}")).unwrap()
        };
        let teams = [team("subgradient"), team("cutting-planes")];
        let gains = (0..150).filter(|&seed| {
            let case = || if kind == Kind::Cover { graph_case(kind, seed, 0.2) } else { wide_case(kind, seed) };
            let [plain, cut] = teams.each_ref().map(|team| solve_case(&registry, team, case(), seed, 60).0.bound);
            plain.zip(cut).is_some_and(|(plain, cut)| case().sign * (cut - plain) > 0.01)
        });
        assert!(gains.count() > 10, "{problem}");
    }
}

#[test]
fn a_dual_that_is_carried_to_another_model_proves_only_what_holds_there() {
    let ring = |reach: u32| {
        let sets = (0..11).map(|post| (1.0, (0..reach).map(|step| (post + step) % 11).collect()));
        Arc::new(CoverInstance::new(Kind::Cover, 11, sets).unwrap()).presolve_as_of(1).unwrap()
    };
    let dual = || Dual::new(vec![0.0; 11]).with_cuts([(Arc::new(Cut::zero_half((0..11).collect())), 0.5)]);
    let carried = dual();
    let (first, second) = (ring(3), ring(5));
    assert_ne!(carried.check(&first), dual().check(&second));
    assert_eq!(carried.check(&second), dual().check(&second));
}
