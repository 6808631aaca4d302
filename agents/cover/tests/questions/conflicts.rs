//! A conflict must have no solution by itself, with everything that it does not name taken away.

use ateam::input::{Input, Source};
use ateam::{Outcome, Rng, Status};
use rand::{Rng as _, SeedableRng};

use crate::integers::{grid, model, solve};

fn text(name: &str, content: String) -> Source {
    Source::from_text(name, content)
}

/// Four sets that may repeat, over three elements, with a limit, a ban and a demand for a set.
#[test]
fn conflicts_of_sets_against_enumeration() {
    let mut conflicts = 0;
    for seed in 0..400 {
        let rng = &mut Rng::seed_from_u64(seed);
        let has: Vec<Vec<bool>> =
            (0..3).map(|element| (0..4).map(|set| set == element || rng.random_bool(0.5)).collect()).collect();
        let (times, most) = (rng.random_range(1..=3), rng.random_range(1..=6));
        let (banned, required, repeats) = (rng.random_range(0..3), 3, seed % 3 > 0);
        let mut pairs = "set,element\n".to_owned();
        for (element, sets) in has.iter().enumerate() {
            pairs.extend((0..4).filter(|&set| sets[set]).map(|set| format!("s{set},e{element}\n")));
        }
        if !pairs.contains("s3") {
            continue;
        }
        let options = [("times", times.to_string()), ("max-sets", most.to_string()), ("forbid", format!("s{banned}"))];
        let input = Input::new(text("sets.csv", pairs)).with("problem", "cover").with("require", "s3");
        let input = options.into_iter().fold(input, |input, (name, value)| input.with(name, value));
        let outcome = solve(&if repeats { input.with("repeat", "") } else { input }).unwrap();

        let holds = |name: &String, counts: &[f64]| match &name[..] {
            "--max-sets" => counts.iter().sum::<f64>() <= most.into(),
            "require s3" => counts[required] > 0.0,
            _ if name.starts_with("forbid") => counts[banned] == 0.0,
            _ => {
                let sets = &has[name[1..].parse::<usize>().unwrap()];
                (0..4).filter(|&set| sets[set]).map(|set| counts[set]).sum::<f64>() >= times.into()
            }
        };
        let has_solution = |names: &[String]| {
            grid(4, 0..=if repeats { 3 } else { 1 }).any(|counts| names.iter().all(|name| holds(name, &counts)))
        };
        if outcome.status == Status::Infeasible {
            let names = &outcome.conflict;
            assert!(!has_solution(names), "seed {seed}: {names:?}");
            assert!(
                (0..names.len()).all(|out| has_solution(&[&names[..out], &names[out + 1..]].concat())),
                "seed {seed}"
            );
            conflicts += 1;
        }
    }
    assert!(conflicts > 100, "{conflicts}");
}

#[test]
fn a_row_that_fixes_a_continuous_variable_is_part_of_a_conflict() {
    for need in ["a + y >= 1", "a + b + y >= 2"] {
        let rows = format!("shut: y = 0\n need: {need}\n spare: a + b >= 1");
        let file = format!("Minimize\n a + b\nSubject To\n {rows}\nBounds\n a = 0\nBinaries\n a b\nEnd\n");
        let conflict = solve(&model(&file)).unwrap().conflict;
        assert!(["need", "shut"].iter().all(|row| conflict.iter().any(|name| name == row)), "{conflict:?}");
    }
}

/// Places of load 3 on a line, and as many sites as there are capacities, each of cost 2.
fn town(places: usize, capacities: &[u32], options: &[(&str, &str)]) -> Outcome {
    let people: String = (0..places).map(|place| format!("p{place},{},0,3\n", 1000 + place)).collect();
    let site = |(site, capacity)| format!("s{site},{},5,{capacity},2\n", 1000 + site);
    let sites: String = capacities.iter().enumerate().map(site).collect();
    let input = Input::new(text("places.csv", format!("name,x,y,population\n{people}")))
        .with_source("sets", text("sites.csv", format!("name,x,y,capacity,cost\n{sites}")))
        .with("problem", "facility-location");
    let outcome = solve(&options.iter().fold(input, |input, (name, value)| input.with(name, *value))).unwrap();
    assert_eq!(outcome.status, Status::Infeasible);
    outcome
}

#[test]
fn too_little_capacity_is_shown_by_a_plain_sum() {
    let reason = |outcome: Outcome| outcome.reason.unwrap();
    let large = town(2000, &[25; 200], &[]);
    assert_eq!(large.conflict, ["all limits on capacity", "all places"]);
    assert!(reason(large).starts_with("the places have a load of 6000, and the sites a capacity of only 5000"));
    let few = town(2000, &[40; 200], &[("max-sets", "100")]);
    assert_eq!(few.conflict, ["--max-sets", "all limits on capacity", "all places"]);
    assert!(reason(few).contains("at least 150 are needed"));
    assert!(reason(town(2000, &[40; 200], &[("budget", "299")])).contains("cannot buy that much capacity"));
    assert!(reason(town(1, &[2, 2], &[])).starts_with("`p0` has a load of 3, and no site a capacity above 2"));
    assert_eq!(town(2, &[3, 4], &[("forbid", "s1")]).conflict, ["capacity of s0", "p0", "p1", "forbid s1"]);
}

/// There is room for 15, but each site has room for only one place.
#[test]
fn capacity_that_cannot_be_used_is_named_in_the_users_words() {
    let outcome = town(4, &[5, 5, 5], &[]);
    assert_eq!(outcome.conflict, ["p0", "p1", "p2", "p3", "capacity of s0", "capacity of s1", "capacity of s2"]);
}
