//! A conflict must have no solution by itself, with everything that it does not name taken away.

use ateam::input::{Input, Source};
use ateam::{Rng, Status};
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
